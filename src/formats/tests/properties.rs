use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::*;
use crate::corpus::testing::seeded;
use crate::corpus::{Annotation, AnnotatorId, Head, Remark};

const FORMS: &[&str] = &[
    "dog", "word", "token", "#", "#tbt", "\"", "\"a\"", "\"\"", "a,b", ",", ";", "=SUM(A1)",
    "@user", "+1", "-", "'", "'=", "_", "NA", "1", "2", "007", "1/2", "a_b", "10 000", "é", "中",
    "שלום", "🔥", "\\n", "|", "{", "[", "<", "_x000D_", "NOUN", "sep=;", "\"a,b\"",
];
const LABELS: &[&str] = &["NOUN", "VERB", ".", ",", "''", "@", "-LRB-", "a|b", "%2C", "obl:tmod"];

type Token =
    (&'static str, [Option<&'static str>; 3], Option<Index>, Option<(usize, bool, String)>);

fn token() -> impl Strategy<Value = Token> {
    let labels = proptest::array::uniform3(option::weighted(0.8, select(LABELS)));
    let remark = (0..3usize, any::<bool>(), "[a\t\n |=\\\\\",;'#\u{2028}é]{0,6}");
    (select(FORMS), labels, option::of(any::<Index>()), option::weighted(0.1, remark))
}

/// One annotator's corpus, with tags alone or with every layer.
fn corpus() -> impl Strategy<Value = Corpus> {
    (vec(vec(token(), 1..6), 1..4), any::<bool>()).prop_map(|(sentences, has_trees)| {
        let mut corpus = Corpus { annotators: vec!["t".into()], ..Corpus::default() };
        let layers = &[LayerId::TAG, LayerId::XPOS, LayerId::ARC][..if has_trees { 3 } else { 1 }];
        for tokens in sentences {
            let (mut sentence, mut all) = (Sentence::default(), TokenLabels::blank(tokens.len()));
            for (at, (form, names, head, remark)) in (0u16..).zip(&tokens) {
                let head = if has_trees {
                    head.map(|it| Head(it.index(tokens.len() + 1) as u16))
                } else {
                    None
                };
                all.set_head(at.into(), head);
                for (&layer, name) in layers.iter().zip(names) {
                    all.set_label(
                        at.into(),
                        layer,
                        name.map(|name| corpus.layers[layer].intern(name).unwrap()),
                    );
                }
                if let Some((layer, flag, note)) = remark.clone() {
                    let layer = layers[layer % layers.len()];
                    let acceptable = all.label(at.into(), layer).into_iter().collect();
                    let debatable = flag || note.is_empty();
                    sentence.remarks.push(Remark { token: at, layer, debatable, acceptable, note });
                }
                sentence.forms.push((*form).into());
            }
            sentence.annotations.push(Annotation { annotator: AnnotatorId(0), labels: all });
            corpus.sentences.push(sentence);
        }
        corpus
    })
}

fn show_remarks(corpus: &Corpus) -> Vec<String> {
    let remarks = corpus.iter().flat_map(|(id, it)| it.remarks.iter().map(move |it| (id, it)));
    let one = |(id, it): (_, &Remark)| {
        let names: Vec<_> =
            it.acceptable.iter().map(|&l| corpus.labels(it.layer).name(l)).collect();
        format!("{:?}", (id, it.token, it.layer, it.debatable, names, &it.note))
    };
    remarks.map(one).collect()
}

/// A file of every format that is read.
fn samples() -> Vec<Source> {
    let corpus = open(&[("a.conllu", exports::TREEBANK), ("b.conllu", exports::TREEBANK)]).corpus;
    let in_one_file = Format::ALL.into_iter().filter(|format| *format != Format::Brat);
    let written = in_one_file
        .map(|it| Source::new(format!("t.{}", it.extension()), write(&corpus, it).unwrap()));
    let inception = zip_of(&[("annotation/d.txt/ann.xmi", tools::XMI.as_bytes())]);
    let mut samples = sources(&[
        ("t.tsv", tools::WEBANNO),
        ("t.xmi", tools::XMI),
        ("t.txt", "é/X 1/2/NUM\nb/X\n"),
        ("t.txt", "a NN B-NP\n# # O\n\nb VB O\n"),
        ("t.csv", "Title;;\nWord;A;B\n\"\"\"\";.;.\né;X;X\n"),
        (
            "t.csv",
            "sentence,position,token,annotator,tag,note\n1,2,b,x,X,n\n1,1,a,y,X,\n1,1,a,x,X,\n",
        ),
        ("t.json", r#"[{"tokens": [{"form": "a", "head": 0, "tags": {"x": "X"}}]}, [["b", "X"]]]"#),
        ("t.jsonl", "{\"sentence\": 1, \"token\": \"a\", \"x\": \"X\", \"y\": null}\n"),
    ]);
    samples.extend(written.chain([Source::new("t.zip", inception)]));
    samples
}

/// The entries of a zip, but for a workbook's decoration.
fn entries(source: &Source) -> Vec<(String, Vec<u8>)> {
    let Ok(mut zip) = zip::ZipArchive::new(std::io::Cursor::new(&source.bytes[..])) else {
        return Vec::new();
    };
    let count = zip.len();
    let entry = |index| {
        let (mut entry, mut bytes) = (zip.by_index(index).unwrap(), Vec::new());
        std::io::copy(&mut entry, &mut bytes).unwrap();
        (entry.name().unwrap().into_owned(), bytes)
    };
    let all = (0..count).map(entry);
    all.filter(|(name, _)| !name.contains("theme") && !name.starts_with("docProps")).collect()
}

/// What the rest of the program relies on without checking.
fn assert_sound(corpus: &Corpus) {
    for sentence in &corpus.sentences {
        assert!(
            sentence.len() > 0
                && sentence.annotations.is_sorted_by(|a, b| a.annotator < b.annotator)
        );
        for Annotation { annotator, labels } in &sentence.annotations {
            assert!(
                annotator.index() < corpus.annotators.len()
                    && labels.token_count() == sentence.len()
            );
            assert!(
                labels
                    .heads()
                    .iter()
                    .filter_map(|&head| head?.token())
                    .all(|at| at < sentence.len())
            );
        }
        assert!(sentence.remarks.iter().all(|it| usize::from(it.token) < sentence.len()));
        assert!(sentence.tokenisations.iter().all(|it| it.tokens.is_sorted_by(|a, b| a < b)));
    }
    for format in [Format::Conllu, Format::Csv, Format::Jsonl] {
        write(corpus, format).unwrap();
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn writing_then_reading_is_the_identity(corpus in corpus()) {
        for format in Format::ALL.into_iter().filter(|format| !format.is_for_a_tool()) {
            let source = Source::new(format!("t.{}", format.extension()), write(&corpus, format).unwrap());
            let text = String::from_utf8_lossy(&source.bytes);
            let read = read_text(&source, &ImportOptions::default());
            let read = read.map(|it| (show(&it.corpus), show_remarks(&it.corpus)));
            prop_assert_eq!(read, Ok((show(&corpus), show_remarks(&corpus))), "{}", text);
        }
    }

    /// Each annotator splits, skips and orders the same few texts in their own way.
    #[test]
    fn aligning_loses_nothing_of_any_annotator(
        work in vec(vec((select(&["aaab", "abab", "ccccd", "ccccde"][..]), 0..32usize), 1..5), 2..5),
    ) {
        let mut expected = Vec::new();
        let files = work.iter().enumerate().map(|(who, sentences)| {
            let lines = sentences.iter().enumerate().map(|(nth, (text, cuts))| {
                let tag = format!("/T{who}{nth}");
                let cut = |(at, c): (usize, char)| {
                    if cuts >> at & 1 == 1 { format!("{c}{tag} ") } else { c.to_string() }
                };
                format!("go{tag} {}.{tag}", text.chars().enumerate().map(cut).collect::<String>())
            });
            let lines: Vec<_> = lines.chain([format!("the/T{who} end/T{who}")]).collect();
            expected.extend(lines.clone());
            Source::new(format!("{who}.txt"), lines.join("\n"))
        });
        let corpus = try_import(&files.collect::<Vec<_>>()).unwrap().corpus;
        assert_sound(&corpus);
        // Nobody skipped the last sentence, and a text that each has once is one sentence.
        let once = |text: &&str| work.iter().all(|all| all.iter().filter(|it| it.0 == *text).count() == 1);
        let common = work[0].iter().map(|it| it.0).filter(once).count();
        let complete = corpus.sentences.iter().filter(|it| it.annotations.len() == work.len());
        prop_assert!(complete.count() > common);
        let mut found = Vec::new();
        for sentence in &corpus.sentences {
            for Annotation { annotator, labels } in &sentence.annotations {
                let own = (0..sentence.len()).filter(|&at| sentence.has_token(*annotator, at));
                let mut own = own.map(|at| format!("{}/{}", sentence.forms[at], show_labels(&corpus, labels, at)));
                found.push(own.join(" "));
            }
        }
        found.sort();
        expected.sort();
        prop_assert_eq!(found, expected);
    }
}

#[test]
fn no_reader_panics_on_mutated_input() {
    let samples = samples();
    let scraps = [
        "", "\t", "\n", "\n\n", " ", "\"", ",", ";", "#", "# ", "_", "0", "1", "99999", "-", ".",
        "/", "\\", "|", "[", "]", "{", "}", "é", "🔥", "\0",
    ];
    let edits = vec((any::<Index>(), 0..12usize, select(scraps.to_vec())), 1..4);
    let mut runner = proptest::test_runner::TestRunner::new(seeded(2_000));
    let outcome = runner.run(&(0..samples.len(), any::<Index>(), edits), |(nth, entry, edits)| {
        // A changed zip only fails its checksum, so half the time the change goes inside it.
        let mut entries = entries(&samples[nth]);
        let inside = entry.index(2 * entries.len() + 1);
        let mut whole = samples[nth].bytes.to_vec();
        let bytes = entries.get_mut(inside).map_or(&mut whole, |(_, bytes)| bytes);
        for (at, length, scrap) in edits {
            let start = at.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + length.saturating_sub(5)), scrap.bytes());
        }
        if inside < entries.len() {
            whole =
                zip_of(&entries.iter().map(|(name, it)| (&name[..], &it[..])).collect::<Vec<_>>());
        }
        let both = [Source::new(samples[nth].name.clone(), whole), samples[nth].clone()];
        let options = ImportOptions::default();
        preview(&both[..1], &options);
        for read in [try_import(&both), read_text(&both[0], &options)] {
            match read {
                Ok(import) => assert_sound(&import.corpus),
                Err(error) => assert_says(&error.to_string(), &both[0].name),
            }
        }
        Ok(())
    });
    outcome.unwrap();
}
