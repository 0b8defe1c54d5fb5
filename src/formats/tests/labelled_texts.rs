//! Showing spans and labels of whole texts as text, for the tests of their readers and writers.

use super::*;
use crate::corpus::{LayerKind, TokenRange};

/// `[New York]LOC` for a span, `[New York]?` for a gap, and the name of a label.
pub fn show_layer(
    corpus: &Corpus,
    sentence: &Sentence,
    labels: &TokenLabels,
    layer: LayerId,
) -> Option<String> {
    let names = corpus.labels(layer);
    if corpus.layers[layer].kind != LayerKind::Span {
        return Some(names.name(labels.text_label(layer)?).to_owned());
    }
    let column = labels.spans(layer)?;
    let words = |tokens: TokenRange| sentence.words(tokens);
    let spans = column
        .spans()
        .iter()
        .map(|span| format!("[{}]{}", words(span.tokens), names.name(span.label)));
    let gaps = column.gaps.iter().map(|&gap| format!("[{}]?", words(gap)));
    Some(spans.chain(gaps).sorted().collect())
}

/// A line for each text and layer: `layer: anna=… ben=…`.
pub fn votes(corpus: &Corpus) -> Vec<String> {
    let mut layers: Vec<LayerId> = corpus.layers.with_labels().collect();
    layers.sort_by_key(|&layer| &corpus.layers[layer].name);
    let mut lines = Vec::new();
    for sentence in &corpus.sentences {
        for &layer in &layers {
            let vote = |own: &crate::corpus::Annotation| {
                Some(format!(
                    "{}={}",
                    corpus.annotator(own.annotator),
                    show_layer(corpus, sentence, &own.labels, layer)?
                ))
            };
            let votes = sentence.annotations.iter().filter_map(vote).join(" ");
            lines.push(format!("{}: {votes}", corpus.layers[layer].name));
        }
    }
    lines
}

pub fn texts(corpus: &Corpus) -> Vec<&str> {
    corpus
        .sentences
        .iter()
        .filter_map(|sentence| Some(sentence.written.as_ref()?.text.as_str()))
        .collect()
}
