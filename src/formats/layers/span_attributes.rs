//! Gives each span just one value of each attribute, once the work of all annotators is known.

use rustc_hash::FxHashSet;

use crate::corpus::attributes::UNSET;
use crate::corpus::{Corpus, Label, Layer, LayerId, Span, SpanColumn, TokenRange, combination};
use crate::formats::base::error::Result;
use crate::formats::part::relabel::drop_unused_labels;

pub fn finish(corpus: &mut Corpus) -> Result<()> {
    for layer in corpus.layers.ids() {
        if let Some(span_layer) = corpus.layers.span_layer_of(layer) {
            settle_values(corpus, layer, span_layer)?;
            drop_unused_labels(corpus, layer)?;
        }
    }
    Ok(())
}

/// A span without a value has the value “unset”, if it is of a kind that takes the attribute and
/// its annotator has done the layer. Of a tick box nothing shows who has, so everyone has.
fn settle_values(corpus: &mut Corpus, layer: LayerId, span_layer: LayerId) -> Result<()> {
    let is_tick_box = corpus.labels(layer).len() == 1;
    let mut has_done_layer = vec![is_tick_box; corpus.annotators.len()];
    let mut labels_that_take_it: FxHashSet<Label> = FxHashSet::default();
    for own in corpus.sentences.iter().flat_map(|sentence| &sentence.annotations) {
        let (Some(values), Some(spans)) = (own.labels.spans(layer), own.labels.spans(span_layer))
        else {
            continue;
        };
        has_done_layer[own.annotator.index()] |= !values.spans().is_empty();
        let with_value = spans.spans().iter().filter(|it| values.label_on(it.tokens).is_some());
        labels_that_take_it.extend(with_value.map(|span| span.label));
    }
    for sentence in &mut corpus.sentences {
        let with_any_value = sentence.span_extents(layer);
        let takes_it = |span: &&Span| {
            labels_that_take_it.contains(&span.label)
                || with_any_value.binary_search(&span.tokens).is_ok()
        };
        for own in sentence.annotations.iter_mut().filter(|it| has_done_layer[it.annotator.index()])
        {
            let Some(spans) = own.labels.spans(span_layer) else { continue };
            let given = own.labels.spans(layer).cloned().unwrap_or_default();
            let mut values = Vec::new();
            for &Span { tokens, .. } in spans.spans().iter().filter(takes_it) {
                if !given.gaps.contains(&tokens) {
                    let label = one_value(&given, tokens, &mut corpus.layers[layer])?;
                    values.push(Span { tokens, label });
                }
            }
            own.labels.set_spans(layer, SpanColumn::new(values).with_gaps(given.gaps));
        }
    }
    Ok(())
}

/// Several values, of one span or of spans on the same words, count as one: `a|b`.
fn one_value(given: &SpanColumn, tokens: TokenRange, layer: &mut Layer) -> Result<Label> {
    let nearby = given.starting_in(TokenRange::of_token(tokens.first())).iter();
    let labels: Vec<Label> = nearby.filter(|it| it.tokens == tokens).map(|it| it.label).collect();
    let name = match labels[..] {
        [] => UNSET.to_owned(),
        [only] => return Ok(only),
        _ => combination::name_of(labels.iter().map(|&it| layer.labels.name(it))),
    };
    Ok(layer.intern(&name)?)
}
