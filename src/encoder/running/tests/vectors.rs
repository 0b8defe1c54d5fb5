use std::fs;
use std::path::PathBuf;

use anyhow::Result;
use tempfile::TempDir;

use super::tiny::{POSITIONS, WIDTH};
use super::tiny_model;
use crate::control::{Control, is_cancelled};
use crate::encoder::running::encode::encode;
use crate::encoder::running::files::{ALL, CONFIG, ModelFiles, TOKENIZER};
use crate::encoder::running::pieces::Cutter;
use crate::encoder::{EncoderName, Standardisation, WordVectors, word_vectors};

const SENTENCES: [&[&str]; 4] =
    [&["The", "dog", "barks"], &[], &["a", "", "\u{200b}", "dog"], &["The", "dog", "barks"]];

struct Setup(TempDir);

impl Setup {
    fn new() -> Self {
        let setup = Self(TempDir::new().unwrap());
        tiny_model(&setup.path("model"), 1);
        setup
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn encode(&self, sentences: &[&[&str]], control: &Control) -> Result<WordVectors> {
        let files = ModelFiles::in_folder(&self.path("model"))?;
        encode(&files, Some(&self.path("cache")), sentences, control)
    }

    /// The vectors, and whether the model was run for them.
    fn run(&self, sentences: &[&[&str]]) -> (Vec<Vec<Vec<f32>>>, bool) {
        let control = Control::default();
        let vectors = all(&self.encode(sentences, &control).unwrap());
        assert!(control.fraction().is_none_or(|done| done == 1.0));
        (vectors, control.fraction().is_some())
    }
}

fn all(vectors: &WordVectors) -> Vec<Vec<Vec<f32>>> {
    let of_word = |sentence, token: usize| {
        let mut vector = vec![f32::NAN; vectors.width()];
        vectors.of_words(sentence, token..token + 1, &mut vector);
        vector
    };
    let of_sentence = |at| (0..vectors.word_count(at)).map(|token| of_word(at, token)).collect();
    (0..vectors.sentence_count()).map(of_sentence).collect()
}

fn assert_close(found: &[f32], expected: &[f32]) {
    let are_close = found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 2e-3);
    assert!(are_close, "{found:?} is not {expected:?}");
}

#[test]
fn a_vector_depends_on_the_sentence_and_not_on_the_batch() {
    let (vectors, _) = Setup::new().run(&SENTENCES);
    assert_ne!(vectors[0][1], vectors[2][3]);
    assert_eq!(vectors[0], vectors[3]);
    assert_eq!(vectors[2][1..3], [[0.0; WIDTH]; 2], "words without pieces");
    assert_eq!(Setup::new().run(&SENTENCES[2..3]).0[0], vectors[2]);
}

#[test]
fn means_and_standardised_vectors_are_what_they_say() {
    let vectors = Setup::new().encode(&SENTENCES, &Control::default()).unwrap();
    let (words, mut mean) = (all(&vectors), [f32::NAN; WIDTH]);
    vectors.of_words(0, 1..3, &mut mean);
    assert_close(&mean, &[0, 1, 2].map(|at| (words[0][1][at] + words[0][2][at]) / 2.0));
    vectors.of_words(1, 0..0, &mut mean);
    assert_eq!(mean, [0.0; WIDTH]);

    let (standardisation, mut words) = (Standardisation::of(&vectors), words.concat());
    words.iter_mut().for_each(|it| standardisation.apply(it));
    for dimension in 0..WIDTH {
        let moment = |power| words.iter().map(|it| it[dimension].powi(power)).sum::<f32>() / 10.0;
        assert_close(&[moment(1), moment(2)], &[0.0, 1.0]);
    }
}

#[test]
fn windows_keep_each_piece_once_with_context_on_both_sides() {
    let cutter = Cutter::read(&Setup::new().path("model").join(TOKENIZER)).unwrap();
    for length in 0..200 {
        let pieces: Vec<u32> = (100..100 + length).collect();
        let windows = cutter.windows(&pieces, POSITIONS);
        let kept = windows.iter().flat_map(|it| &it.pieces[it.kept.clone()]);
        assert!(kept.eq(&pieces));
        assert!(windows.iter().all(|it| it.pieces.len() == POSITIONS.min(pieces.len() + 2)));
        for pair in windows.windows(2) {
            assert!(pair[0].kept.end < POSITIONS - 4 && pair[1].kept.start > 4);
        }
    }
}

#[test]
fn the_end_of_a_long_text_is_read_like_a_text_of_its_own() {
    let letters: Vec<_> = ('a'..='z').cycle().take(1000).map(String::from).collect();
    let long: Vec<_> = letters.iter().map(String::as_str).collect();
    let (vectors, _) = Setup::new().run(&[&long, &long[1000 - (POSITIONS - 2)..]]);
    assert_eq!(vectors[0].last(), vectors[1].last());
}

#[test]
fn the_cache_spares_the_model_until_the_model_changes() {
    let setup = Setup::new();
    let (first, was_run) = setup.run(&SENTENCES);
    assert!(was_run);
    assert_eq!(setup.run(&SENTENCES), (first.clone(), false));
    assert_eq!(setup.run(&SENTENCES[2..]), (first[2..].to_vec(), false));
    let (partly_new, was_run) = setup.run(&[&["Thedog", "barks"], SENTENCES[0]]);
    assert!(was_run && partly_new[1] == first[0]);
    tiny_model(&setup.path("model"), 2);
    assert_ne!(setup.run(&SENTENCES).0, first);
}

#[test]
fn a_damaged_cache_is_made_again_and_an_unwritable_one_is_done_without() {
    let setup = Setup::new();
    let (expected, _) = setup.run(&SENTENCES);
    let block = fs::read_dir(setup.path("cache")).unwrap().next().unwrap().unwrap().path();
    let whole = fs::read(&block).unwrap();
    for at in (0..whole.len()).step_by(7) {
        let mut flipped = whole.clone();
        flipped[at] ^= 0x80;
        for damaged in [&flipped, &whole[..at]] {
            fs::write(&block, damaged).unwrap();
            assert_eq!(setup.run(&SENTENCES), (expected.clone(), true));
            assert_eq!(fs::read(&block).unwrap(), whole);
        }
    }
    fs::remove_dir_all(setup.path("cache")).unwrap();
    fs::write(setup.path("cache"), "a file").unwrap();
    assert_eq!(setup.run(&SENTENCES), (expected, true));
}

#[test]
fn blocks_that_are_long_unused_are_removed() {
    let setup = Setup::new();
    setup.run(&[&["used"]]);
    setup.run(&[&["unused"]]);
    for entry in fs::read_dir(setup.path("cache")).unwrap() {
        let file = fs::File::options().write(true).open(entry.unwrap().path()).unwrap();
        file.set_modified(std::time::UNIX_EPOCH).unwrap();
    }
    setup.run(&[&["used"], &["new"]]);
    assert!(!setup.run(&[&["used"]]).1);
    assert!(setup.run(&[&["unused"]]).1);
}

#[test]
fn encoding_can_be_cancelled() {
    let control = Control::default();
    control.cancel();
    assert!(is_cancelled(&Setup::new().encode(&SENTENCES, &control).unwrap_err()));
}

#[test]
fn a_broken_model_is_refused_with_the_file_and_the_cause() {
    let error_of =
        |setup: &Setup| format!("{:#}", setup.encode(&SENTENCES, &Control::default()).unwrap_err());
    for file in ALL {
        let setup = Setup::new();
        let path = setup.path("model").join(file);
        fs::write(&path, &fs::read(&path).unwrap()[..100]).unwrap();
        assert!(error_of(&setup).contains(file));
        fs::remove_file(path).unwrap();
        assert!(error_of(&setup).contains(&format!("lacks {file}")));
    }
    for (old, new, cause) in [
        ("\"bert\"", "\"gpt2\"", "of the type “gpt2”"),
        ("heads\": 2", "heads\": 0", "sizes do not fit"),
        ("layers\": 2", "layers\": 3", "lacks encoder.layer.2"),
        ("size\": 24", "size\": 25", "has the shape [24, 16]"),
    ] {
        let setup = Setup::new();
        let path = setup.path("model").join(CONFIG);
        fs::write(&path, fs::read_to_string(&path).unwrap().replace(old, new)).unwrap();
        assert!(error_of(&setup).contains(cause), "{}", error_of(&setup));
    }
}

/// The expected numbers here and below are those of the Python library `transformers`.
#[test]
fn the_tiny_model_gives_the_vectors_of_an_outside_implementation() {
    let (vectors, _) = Setup::new().run(&SENTENCES);
    assert_close(&vectors[0][2], &[-0.062, 0.896, 0.0866, 0.0471, 0.6559, -0.1194]);
}

#[test]
#[ignore = "needs the Hugging Face hub"]
fn the_english_model_gives_the_vectors_of_an_outside_implementation() {
    let (name, control) = ("english".parse::<EncoderName>().unwrap(), Control::default());
    name.download(&control).unwrap();
    let sentence = ["Annotators", "don't", "always", "agree", "."];
    let vectors = all(&word_vectors(&name, &[&sentence], &control).unwrap());
    assert_close(&vectors[0][0], &[-0.3114, 0.0384, 0.0258, -0.1434, 0.6494, 0.0618]);
    assert_close(&vectors[0][3], &[0.068, 0.1896, -0.2488, -0.0655, -0.0702, 0.5535]);
}
