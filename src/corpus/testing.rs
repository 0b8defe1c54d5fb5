//! Small corpora for tests.

use std::path::PathBuf;

use super::{
    Annotation, AnnotatorId, Corpus, Head, LayerId, LayerKind, Sentence, Span, SpanColumn,
    TokenLabels, TokenRange,
};

/// A list of sentences for each annotator, tokens written `word/TAG`; `_` is missing.
pub fn tagged(annotators: &[&[&str]]) -> Corpus {
    trees(annotators)
}

/// As [`tagged`], with tokens written `word/TAG/head/relation`.
pub fn trees(annotators: &[&[&str]]) -> Corpus {
    let mut corpus = Corpus::default();
    corpus.sentences.resize(annotators[0].len(), Sentence::default());
    for (id, lines) in (0u8..).zip(annotators) {
        corpus.annotators.push(char::from(b'a' + id).to_string());
        for (sentence, line) in corpus.sentences.iter_mut().zip(*lines) {
            let tokens: Vec<Vec<&str>> = line.split(' ').map(|t| t.split('/').collect()).collect();
            sentence.forms = tokens.iter().map(|parts| parts[0].into()).collect();
            let mut labels = TokenLabels::blank(tokens.len());
            for (token, parts) in tokens.iter().enumerate() {
                for (layer, place) in [(LayerId::TAG, 1), (LayerId::ARC, 3)] {
                    if let Some(&name) = parts.get(place)
                        && name != "_"
                    {
                        labels.set_label(token, layer, corpus.layers[layer].intern(name).ok());
                    }
                }
                labels.set_head(token, parts.get(2).and_then(|head| head.parse().ok()).map(Head));
            }
            sentence.annotations.push(Annotation { annotator: AnnotatorId(id.into()), labels });
        }
    }
    corpus
}

/// For each annotator, each text's spans on the layer `entities`, written `0-2:LOC 3-4:PER`.
pub fn with_spans(texts: &[&str], annotators: &[&[&str]]) -> Corpus {
    let mut corpus = trees(&vec![texts; annotators.len()]);
    let layer = corpus.layers.find_or_add("entities", LayerKind::Span).unwrap();
    for (nth, versions) in annotators.iter().enumerate() {
        for (sentence, version) in corpus.sentences.iter_mut().zip(*versions) {
            let span = |written: &str| {
                let [start, end, label] = written.split(['-', ':']).collect::<Vec<_>>()[..] else {
                    panic!("{written}")
                };
                let tokens = TokenRange::new(start.parse().unwrap()..end.parse().unwrap());
                Span { tokens, label: corpus.layers[layer].intern(label).unwrap() }
            };
            let column = SpanColumn::new(version.split_whitespace().map(span).collect());
            sentence.annotations[nth].labels.set_spans(layer, column);
        }
    }
    corpus
}

/// A file of the public corpora, for `#[ignore]`d tests.
pub fn public_corpus(path: &str) -> PathBuf {
    let folder = std::env::var_os("ADJUDICA_CORPORA");
    PathBuf::from(folder.expect("ADJUDICA_CORPORA names the folder of public corpora")).join(path)
}

/// Property tests are seeded and quick.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(2014),
        failure_persistence: None,
        ..Default::default()
    }
}

/// A line for each annotator, with a label for each text on the layer `label`; `.` is missing.
pub fn labelled_texts(kind: super::LayerKind, annotators: &[&str]) -> Corpus {
    let mut corpus = Corpus::default();
    let layer = corpus.layers.find_or_add("label", kind).unwrap();
    for (id, line) in (0u8..).zip(annotators) {
        corpus.annotators.push(char::from(b'a' + id).to_string());
        for (at, name) in line.split(' ').enumerate() {
            if at == corpus.sentences.len() {
                let forms = vec![format!("post{at}").into()];
                corpus.sentences.push(Sentence { forms, ..Sentence::default() });
            }
            if name != "." {
                let mut labels = TokenLabels::blank(1);
                labels.set_text_label(layer, corpus.layers[layer].intern(name).ok());
                let annotator = AnnotatorId(id.into());
                corpus.sentences[at].annotations.push(Annotation { annotator, labels });
            }
        }
    }
    corpus
}
