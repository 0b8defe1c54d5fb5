//! What is done at import for the layers beyond tags and arcs, and for the columns that are none.

use itertools::Itertools;
use rayon::prelude::*;

use crate::corpus::features::NO_FEATURES;
use crate::corpus::{
    Annotation, CopiedColumn, Corpus, LayerId, LayerKind, MAX_LABELS, Sentence, bio,
};
use crate::formats::base::error::{ImportError, Result, Warning};
use crate::formats::base::limits::MAX_LABEL_BYTES;
use crate::formats::part::COPIED_COLUMNS;
use crate::formats::part::named_remark::EXPORTED_RESULT;
use crate::formats::records::values::LARGEST_SMALL_TAGSET;
use crate::words::count;

/// Settles what only the aligned corpus can show.
pub fn finish(corpus: &mut Corpus, warnings: &mut Vec<Warning>) -> Result<()> {
    count_and_drop_copied_columns(corpus)?;
    for column in &corpus.copied_columns {
        warnings.push(Warning::general(format!(
            "the annotators differ in {} on {}; that is not adjudicated, and an export \
             takes it from the first annotator",
            column.name,
            count(column.differing_tokens, "token")
        )));
    }
    // CoNLL-U writes `_` for a missing value, for no features, and for the lemma of `_`.
    read_gaps_as_underscores(corpus, LayerId::FEATS, |_| true)?;
    read_gaps_as_underscores(corpus, LayerId::LEMMA, |form| form == "_")?;
    for layer in corpus.layers.ids().filter(|layer| layer.is_extra_column()) {
        if corpus.layers[layer].kind == LayerKind::Text && looks_like_a_tagset(corpus, layer) {
            corpus.layers[layer].kind = LayerKind::Tag;
        }
    }
    Ok(())
}

fn count_and_drop_copied_columns(corpus: &mut Corpus) -> Result<()> {
    let copied: Vec<LayerId> =
        COPIED_COLUMNS.iter().filter_map(|name| corpus.layers.with_name(name)).collect();
    if copied.is_empty() {
        return Ok(());
    }
    for &layer in &copied {
        let differing_tokens =
            corpus.sentences.par_iter().map(|it| differing_tokens(it, layer)).sum();
        if differing_tokens > 0 {
            let name = corpus.layers[layer].name.to_string();
            corpus.copied_columns.push(CopiedColumn { name, differing_tokens });
        }
    }
    let mut all_layers = std::mem::take(&mut corpus.layers);
    let mut moves = Vec::new();
    for old in all_layers.ids().filter(|layer| !copied.contains(layer)) {
        let new = corpus.layers.find_or_add(&all_layers[old].name, all_layers[old].kind);
        let new = new.map_err(|error| ImportError::general(error.to_string()))?;
        corpus.layers[new].labels = std::mem::take(&mut all_layers[old].labels);
        corpus.layers[new].attribute_of = all_layers[old].attribute_of.take();
        moves.push((old, new));
    }
    corpus.sentences.par_iter_mut().flat_map_iter(Sentence::all_labels_mut).for_each(|labels| {
        let used = labels.layers().chain(labels.span_columns().iter().map(|(layer, _)| *layer));
        let own_moves =
            moves.iter().copied().filter(|(old, _)| used.clone().any(|own| own == *old));
        *labels = labels.with_layers_moved(own_moves);
    });
    Ok(())
}

/// An empty cell is a value here: `SpaceAfter=No` against nothing is a difference.
fn differing_tokens(sentence: &Sentence, layer: LayerId) -> usize {
    let differing = sentence.tokens_where(layer, |token, columns| {
        let all = sentence.annotations.iter().zip(columns);
        let with_token = all.filter(|(own, _)| sentence.has_token(own.annotator, token));
        !with_token.map(|(_, column)| column.label(token)).all_equal()
    });
    differing.count()
}

/// A gap is the value `_` if its annotator uses the layer anywhere and has worked on the token.
fn read_gaps_as_underscores(
    corpus: &mut Corpus,
    layer: LayerId,
    applies_to_form: impl Fn(&str) -> bool + Sync,
) -> Result<()> {
    if corpus.labels(layer).is_empty() {
        return Ok(());
    }
    let mut uses_layer = vec![false; corpus.annotators.len()];
    for own in corpus.sentences.iter().flat_map(|sentence| &sentence.annotations) {
        let uses = &mut uses_layer[own.annotator.index()];
        *uses = *uses || own.labels.labels(layer).any(|label| label.is_some());
    }
    // An export's result says `_` where it means it, and has gaps where nothing was decided.
    if let Some(result) = corpus.annotators.iter().position(|name| name == EXPORTED_RESULT) {
        uses_layer[result] = false;
    }
    let is_gap = |form: &str, own: &Annotation, token: usize| {
        uses_layer[own.annotator.index()]
            && applies_to_form(form)
            && own.labels.label(token, layer).is_none()
            && !own.labels.is_blank_at(token)
    };
    let has_gap = |sentence: &Sentence| {
        let mut forms = sentence.forms.iter().enumerate();
        forms.any(|(token, form)| sentence.annotations.iter().any(|own| is_gap(form, own, token)))
    };
    if !corpus.sentences.par_iter().any(has_gap) {
        return Ok(());
    }
    let underscore = corpus.layers[layer].intern(NO_FEATURES)?;
    corpus.sentences.par_iter_mut().for_each(|Sentence { forms, annotations, .. }| {
        for own in annotations {
            for (token, form) in forms.iter().enumerate() {
                if is_gap(form, own, token) {
                    own.labels.set_label(token, layer, Some(underscore));
                }
            }
        }
    });
    Ok(())
}

/// An extra column is read as free text, which any value fits. It is a tagset if it behaves as one.
fn looks_like_a_tagset(corpus: &Corpus, layer: LayerId) -> bool {
    let names = corpus.labels(layer).names();
    let is_label = |name: &String| {
        let is_phrase = name.contains(char::is_whitespace) && bio::split_tag(name).is_none();
        name.len() <= MAX_LABEL_BYTES && !is_phrase
    };
    let values_recur = names.len() <= MAX_LABELS && names.len() * 10 <= corpus.token_count();
    (names.len() <= LARGEST_SMALL_TAGSET || values_recur) && names.iter().all(is_label)
}
