//! A token's gold labels as the text of cells.

use std::borrow::Cow;

use crate::corpus::{Corpus, LayerId, Sentence};

pub fn label_cell<'a>(
    corpus: &'a Corpus,
    sentence: &Sentence,
    token: usize,
    layer: LayerId,
) -> Cow<'a, str> {
    match sentence.gold().label(token, layer) {
        Some(label) => one_cell(corpus.labels(layer).name(label)),
        None => "_".into(),
    }
}

pub fn head_cell(sentence: &Sentence, token: usize) -> Cow<'static, str> {
    sentence.gold().head(token).map_or("_".into(), |head| head.0.to_string().into())
}

/// For formats that have no way to hold a tab or a line end.
pub fn one_cell(text: &str) -> Cow<'_, str> {
    const BREAKS: [char; 3] = ['\t', '\n', '\r'];
    if text.contains(BREAKS) { text.replace(BREAKS, " ").into() } else { text.into() }
}

/// The layers of tokens that CoNLL-U has no column for.
pub fn extra_layers(corpus: &Corpus) -> Vec<LayerId> {
    let is_extra = |&layer: &LayerId| {
        layer.is_extra_column() && !corpus.layers[layer].kind.labels_whole_text()
    };
    corpus.layers.with_labels().filter(is_extra).collect()
}
