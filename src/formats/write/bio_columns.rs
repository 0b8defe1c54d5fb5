//! Spans as tags on tokens, for the formats that have a row for each token.

use std::cmp::Reverse;

use super::format::Format;
use crate::corpus::{Corpus, LayerId, LayerKind, Span, SpanColumn};

/// Spans that nest deeper than this are left out, so that a table keeps a width that can be read.
pub const MOST_COLUMNS: usize = 8;

pub fn span_layers(corpus: &Corpus) -> Vec<LayerId> {
    corpus.layers.with_labels().filter(|&layer| corpus.layers[layer].kind.lies_on_spans()).collect()
}

/// Spans shared out so that none in a column overlap. The outermost come first.
pub fn by_depth(column: &SpanColumn) -> Vec<Vec<Span>> {
    let mut spans = column.spans().to_vec();
    spans.sort_by_key(|span| (span.tokens.start, Reverse(span.tokens.end)));
    let mut depths: Vec<Vec<Span>> = Vec::new();
    for span in spans {
        let has_room = |own: &&mut Vec<Span>| {
            own.last().is_none_or(|last| last.tokens.end <= span.tokens.start)
        };
        match depths.iter_mut().find(has_room) {
            Some(own) => own.push(span),
            None => depths.push(vec![span]),
        }
    }
    depths
}

/// How many columns the result's spans need, and the annotators' too if `with_annotators`.
pub fn depth(corpus: &Corpus, layer: LayerId, with_annotators: bool) -> usize {
    let all = corpus.sentences.iter().flat_map(|sentence| {
        let annotated = sentence.annotations.iter().map(|own| &own.labels);
        annotated.take(if with_annotators { usize::MAX } else { 0 }).chain([sentence.gold()])
    });
    let nested =
        all.filter_map(|labels| labels.spans(layer)).filter(|column| column.has_overlaps());
    nested.map(|column| by_depth(column).len()).max().unwrap_or(1)
}

/// A copy in which each layer of spans is one of tags, with further layers for nested spans.
pub fn with_spans_as_tags(corpus: &Corpus, format: Format) -> anyhow::Result<Corpus> {
    let with_annotators = format == Format::Jsonl;
    // In CoNLL-U, an undecided token without a tag would pass for one in no span.
    let tag_in_gaps = if format.is_conllu() { Some("_") } else { None };
    let mut tagged = corpus.clone();
    for layer in span_layers(corpus) {
        let scheme = corpus.layers[layer].bio_scheme.unwrap_or_default();
        let mut targets = vec![layer];
        for number in 2..=depth(corpus, layer, with_annotators).min(MOST_COLUMNS) {
            let name = format!("{}_nested{number}", corpus.layers[layer].name);
            targets.push(tagged.layers.find_or_add(&name, LayerKind::Text)?);
        }
        for &target in &targets {
            (tagged.layers[target].kind, tagged.layers[target].bio_scheme) =
                (LayerKind::Text, Some(scheme));
        }
        for sentence in &mut tagged.sentences {
            let token_count = sentence.len();
            let skipped = if with_annotators || sentence.result.is_none() {
                0
            } else {
                sentence.annotations.len()
            };
            for labels in sentence.all_labels_mut().skip(skipped) {
                let Some(column) = labels.spans(layer).cloned() else { continue };
                let mut depths = by_depth(&column).into_iter();
                for &target in &targets {
                    let own = SpanColumn::new(depths.next().unwrap_or_default())
                        .with_gaps(column.gaps.clone());
                    for (token, tag) in
                        scheme.tags(&own, corpus.labels(layer), token_count).iter().enumerate()
                    {
                        let tag = tag.as_deref().or(tag_in_gaps);
                        labels.set_label(
                            token,
                            target,
                            tag.map(|tag| tagged.layers[target].intern(tag)).transpose()?,
                        );
                    }
                }
            }
        }
    }
    Ok(tagged)
}
