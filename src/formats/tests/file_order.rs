//! Tokens pair by their place in the text, and the order of the files changes no figure.

use proptest::prelude::*;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::Value;

use super::*;
use crate::agreement::{Confusion, Factorization, Scheme};
use crate::corpus::testing::seeded;
use crate::json::Summary;

#[test]
fn a_repeated_word_pairs_by_its_place_between_typos() {
    let anna = ("a.txt", "moo/A zon't/A zo/V blicket/A fim/A");
    let ben = ("b.txt", "mo/B zo/B n't/B zo/V blicket/B fimm/B");
    for files in [[anna, ben], [ben, anna]] {
        assert_says(&show(&open(&files).corpus)[0], " zo/V/V ");
    }
}

#[test]
fn a_third_version_shares_tokens_with_both_others() {
    let files = [("a.txt", "ab/A cd/A"), ("b.txt", "a/B b/B c/B d/B"), ("c.txt", "a/C b/C cd/C")];
    assert_eq!(show(&open(&files).corpus), ["ab/A/_/_ a/_/B/C b/_/B/C cd/A/_/C c/_/B/_ d/_/B/_"]);
}

/// One annotator's trees of `text`, with words and sentences split, joined, mistyped and skipped.
fn careless_copy(text: &[Vec<&str>], rng: &mut Pcg64Mcg) -> String {
    let mut sentences: Vec<Vec<String>> = Vec::new();
    for words in text {
        if rng.random_bool(0.1) {
            continue;
        }
        if sentences.is_empty() || rng.random_bool(0.85) {
            sentences.push(Vec::new());
        }
        for &word in words {
            if rng.random_bool(0.02) {
                sentences.push(Vec::new());
            }
            let sentence = sentences.last_mut().unwrap();
            match rng.random_range(0..30) {
                0 | 1 => sentence.extend([word[..1].to_owned(), word[1..].to_owned()]),
                2 => sentence.push(format!("{word}x")),
                3 => {}
                _ => sentence.push(word.to_owned()),
            }
        }
    }
    if rng.random_bool(0.2) {
        sentences.shuffle(rng);
    }
    sentences.push(vec!["the".into(), "end".into()]);
    let mut lines = String::new();
    for (number, words) in sentences.iter().filter(|words| !words.is_empty()).enumerate() {
        lines += &format!("# sent_id = {number}\n");
        for (id, word) in (1..).zip(words) {
            let tag = ["NOUN", "NOUN", "VERB"].choose(rng).unwrap();
            let head = rng.random_range(0..id);
            lines += &format!("{id}\t{word}\t_\t{tag}\t_\t_\t{head}\tr{}\t_\t_\n", head % 2);
        }
        lines.push('\n');
    }
    lines
}

/// Every number by its path, with the pairs of annotators under their names.
fn figures(files: &[Source]) -> Vec<(String, Option<f64>)> {
    let corpus = try_import(files).unwrap().corpus;
    let summary = serde_json::to_value(Summary::of(&corpus, &Control::default()).unwrap()).unwrap();
    let (mut found, mut pending) = (Vec::new(), vec![(String::new(), &summary)]);
    while let Some((mut path, value)) = pending.pop() {
        if let Some((list, _)) = path.split_once("/pairs/")
            && let Some(pair) = value["annotators"].as_array()
        {
            let name = |who: &Value| &corpus.annotators[who.as_u64().unwrap() as usize];
            let (one, other) = (name(&pair[0]), name(&pair[1]));
            path = format!("{list}/{} and {}", one.min(other), one.max(other));
        }
        match value {
            // Twins, and two annotators' sentences, are resampled in the order of the first file.
            _ if path.ends_with("/annotators") || path.contains("interval") => {}
            Value::Object(fields) => {
                pending.extend(fields.iter().map(|(key, value)| (format!("{path}/{key}"), value)));
            }
            Value::Array(items) => {
                pending.extend((0..).zip(items).map(|(at, item)| (format!("{path}/{at}"), item)));
            }
            _ => found.push((path, value.as_f64())),
        }
    }
    let by_head = Confusion::of(&corpus, Scheme::Arcs(Factorization::HeadPos)).f1_by_name();
    found.extend(by_head.into_iter().map(|(name, f1)| (name, Some(f1))));
    found.sort_by(|a, b| a.0.cmp(&b.0));
    found
}

fn careless_files(seed: u64, annotators: usize) -> Vec<Source> {
    let rng = &mut Pcg64Mcg::seed_from_u64(seed);
    let words = ["zo", "zon", "no", "on", "blicket", "wug", "dax", "toma", "fep"];
    let mut text: Vec<Vec<&str>> = (0..6)
        .map(|_| (0..rng.random_range(1..9)).map(|_| *words.choose(rng).unwrap()).collect())
        .collect();
    text.push(text[1].clone());
    let file = |name: &&str| Source::new(format!("{name}.conllu"), careless_copy(&text, rng));
    ["anna", "ben", "cleo", "dan"][..annotators].iter().map(file).collect()
}

/// Each annotator's own sentences as `name: word/head …`, sorted.
fn own_sentences(corpus: &Corpus) -> Vec<String> {
    let mut found = Vec::new();
    for sentence in &corpus.sentences {
        let all_tokens: Vec<u16> = (0..sentence.len() as u16).collect();
        for own in &sentence.annotations {
            let version = sentence.tokenisations.iter().find(|it| it.is_by(own.annotator));
            for tokens in version.map_or(vec![&all_tokens[..]], |it| it.sentences().collect()) {
                let mut line = format!("{}:", corpus.annotator(own.annotator));
                for token in tokens.iter().map(|&token| usize::from(token)) {
                    let head = own.labels.head(token).unwrap().token();
                    let head = head.map(|head| tokens.binary_search(&(head as u16)).unwrap());
                    line += &format!(" {}/{head:?}", sentence.forms[token]);
                }
                found.push(line);
            }
        }
    }
    found.sort();
    found
}

/// Each token with what each annotator tagged it, sorted.
fn shared_tokens(corpus: &Corpus) -> Vec<String> {
    let mut found = Vec::new();
    for sentence in &corpus.sentences {
        for (token, form) in sentence.forms.iter().enumerate() {
            let mut tags = std::collections::BTreeMap::new();
            for own in &sentence.annotations {
                let tag = own.labels.label(token, LayerId::TAG);
                let name = tag.map(|tag| corpus.labels(LayerId::TAG).name(tag));
                tags.insert(corpus.annotator(own.annotator), name);
            }
            found.push(format!("{form} {tags:?}"));
        }
    }
    found.sort();
    found
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn in_any_order_the_same_tokens_pair_and_no_tree_is_changed(seed: u64, annotators in 2..5usize) {
        let mut files = careless_files(seed, annotators);
        let alone = |file: &Source| read_text(file, &ImportOptions::default()).unwrap().corpus;
        let expected: Vec<_> = files.iter().flat_map(|file| own_sentences(&alone(file))).collect();
        let corpus = try_import(&files).unwrap().corpus;
        prop_assert!(corpus.is_sound());
        prop_assert_eq!(own_sentences(&corpus), expected);
        files.shuffle(&mut Pcg64Mcg::seed_from_u64(seed));
        prop_assert_eq!(shared_tokens(&try_import(&files).unwrap().corpus), shared_tokens(&corpus));
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn the_order_of_the_files_changes_no_figure(seed: u64, annotators in 2..5usize) {
        let mut files = careless_files(seed, annotators);
        let expected = figures(&files);
        files.reverse();
        for _ in 1..annotators {
            let found = figures(&files);
            prop_assert_eq!(found.len(), expected.len());
            for (found, expected) in found.iter().zip(&expected) {
                let is_near = found.1.zip(expected.1).is_some_and(|(a, b)| (a - b).abs() < 1e-9);
                prop_assert!(found == expected || is_near, "{:?} is not {:?}", found, expected);
            }
            files.rotate_left(1);
        }
    }
}
