//! The public corpora of spans give their reference values by a plain count.

use super::*;
use crate::corpus::LayerKind;
use crate::corpus::testing::public_corpus;

/// The annotators, the spans over all their pairs, and exact F1.
fn figures(path: &str) -> (usize, usize, f64) {
    let corpus = try_import(&load(&[public_corpus(path)]).unwrap()).unwrap().corpus;
    assert!(corpus.is_sound(), "{path}");
    let layer =
        corpus.layers.with_labels().find(|&it| corpus.layers[it].kind == LayerKind::Span).unwrap();
    let (mut spans, mut matches) = (0, 0);
    for sentence in &corpus.sentences {
        let columns: Vec<_> =
            sentence.span_columns(layer).map(|(_, column)| column.spans()).collect();
        for (nth, one) in columns.iter().enumerate() {
            for other in &columns[..nth] {
                spans += one.len() + other.len();
                matches += one.iter().filter(|span| other.contains(span)).count();
            }
        }
    }
    (corpus.annotators.len(), spans, 2.0 * matches as f64 / spans as f64)
}

#[test]
#[ignore = "needs the public corpora"]
fn corpora_of_spans_give_their_reference_values() {
    for (path, annotators, spans, f1) in [
        ("spans/danish", 2, Some(1_084), Some(0.833948)),
        ("spans/persian-tweets", 2, None, None),
        ("spans/bavarian", 3, None, None),
        ("crowd/news-ner/votes.jsonl", 47, None, Some(0.460120)),
        ("exports/brat", 4, Some(4_701), Some(0.891725)),
        ("exports/inception-xmi", 2, Some(1_514), Some(0.750330)),
        ("exports/inception-tsv", 2, None, None),
        ("exports/inception-cas-json.zip", 2, Some(159), None),
    ] {
        let found = figures(path);
        assert_eq!(found.0, annotators, "{path}");
        assert!(spans.is_none_or(|spans| spans == found.1), "{path}: {found:?}");
        assert!(f1.is_none_or(|f1: f64| (f1 - found.2).abs() < 1e-6), "{path}: {found:?}");
    }
}
