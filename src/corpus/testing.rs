//! Small corpora for tests.

use std::path::PathBuf;

use super::{Annotation, AnnotatorId, Corpus, Head, Labels, Layer, Sentence};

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
            let labels = tokens.iter().map(|parts| {
                let mut label = |layer: Layer, at: usize| {
                    let name = parts.get(at).filter(|&&name| name != "_")?;
                    corpus.vocabulary[layer].intern(name).ok()
                };
                Labels {
                    tag: label(Layer::Tag, 1),
                    fine_tag: None,
                    relation: label(Layer::Arc, 3),
                    head: parts.get(2).and_then(|head| head.parse().ok()).map(Head),
                }
            });
            let annotator = AnnotatorId(id.into());
            sentence.annotations.push(Annotation { annotator, labels: labels.collect() });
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
