//! Switching a project's layers off and on, and adding those that format 1 did not read.

use std::path::Path;

use compact_str::CompactString;
use rusqlite::Connection;
use rustc_hash::FxHashMap;

use super::Changed;
use super::format2::corpus;
use super::format2::history::{self, Action};
use super::label_order::LabelOrder;
use super::origin::{Files, Origin};
use super::read_again::keeping_tags_of;
use super::upgrade::WriteTransaction;
use super::{contents, file};
use crate::adjudication::carry_over::match_sentences;
use crate::adjudication::kinds;
use crate::control::Control;
use crate::corpus::{AnnotatorId, CopiedColumn, Corpus, LayerId, Sentence, TokenLabels};
use crate::words::{count, listed};

/// The layers that a corpus from format 1 has from the start.
const LAYERS_OF_FORMAT_1: [LayerId; 4] =
    [LayerId::TOKENISATION, LayerId::TAG, LayerId::XPOS, LayerId::ARC];

pub(super) fn is_beyond_format_1(layer: LayerId) -> bool {
    !LAYERS_OF_FORMAT_1.contains(&layer)
}

/// What the stored files of a project from format 1 have, and its corpus lacks.
#[derive(Debug, Clone, Default)]
pub struct UnreadLayers {
    /// Each layer's name, with the number of tokens on which the annotators differ.
    pub disagreements: Vec<(String, usize)>,
    pub copied_columns: Vec<CopiedColumn>,
    /// The names of the columns that CoNLL-U has no place for, and that no export therefore has.
    pub extra_columns: Vec<String>,
}

impl UnreadLayers {
    /// Reads all the files again, unless the project has every layer.
    pub fn of(
        path: &Path,
        origin: &Origin,
        stored: &Corpus,
        control: &Control,
    ) -> anyhow::Result<Self> {
        if origin.has_every_layer {
            return Ok(Self::default());
        }
        let (corpus, _) =
            with_unread_layers(&file::connect_to_known_project(path)?, origin, stored, control)?;
        let mut disagreements = Vec::new();
        for layer in corpus.layers.with_labels().filter(|&layer| is_beyond_format_1(layer)) {
            let cases = kinds::of(&corpus, layer).cases(&corpus, layer).len();
            if cases > 0 {
                disagreements.push((corpus.layers[layer].name.to_string(), cases));
            }
        }
        let extra = corpus.layers.with_labels().filter(|layer| layer.is_extra_column());
        let extra_columns = extra.map(|layer| corpus.layers[layer].name.to_string()).collect();
        Ok(Self { disagreements, copied_columns: corpus.copied_columns, extra_columns })
    }

    /// `None` if there are no disagreements.
    pub fn describe(&self) -> Option<String> {
        if self.disagreements.is_empty() {
            return None;
        }
        let in_words = |(name, tokens): &(_, _)| format!("{name} ({})", count(*tokens, "token"));
        Some(format!(
            "the annotators also differ in {}, which this project has no cases for, so an export takes the first annotator's",
            listed(self.disagreements.iter().map(in_words))
        ))
    }
}

/// Layers are named as a user types them.
#[derive(Debug, Clone, Default)]
pub struct LayerChange {
    pub add_unread: bool,
    pub switch_on: Vec<String>,
    pub switch_off: Vec<String>,
    pub label_orders: Vec<LabelOrder>,
}

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum LayerError {
    #[error("the project has no layer {name}, only {}", listed(.known))]
    Unknown { name: String, known: Vec<String> },
    #[error("the tokenisation cannot be switched off, since every other layer rests on it")]
    Tokenisation,
    #[error("at least one layer of labels must stay switched on")]
    NoneLeft,
}

/// The layer in use that a user means by `name`.
pub fn named(corpus: &Corpus, name: &str) -> Result<LayerId, LayerError> {
    let in_use = corpus.layers_in_use();
    let layer = match corpus.layers.with_typed_name(name) {
        Some(LayerId::TAG) => corpus.tag_layer(),
        other => other,
    };
    match layer {
        Some(layer) if in_use.contains(&layer) => Ok(layer),
        _ => Err(LayerError::Unknown {
            name: name.to_owned(),
            known: in_use.iter().map(|&layer| corpus.layers[layer].name.to_string()).collect(),
        }),
    }
}

/// Every site keeps its meaning, so decisions and undo are untouched.
pub fn change(path: &Path, change: &LayerChange, control: &Control) -> anyhow::Result<Changed> {
    let mut connection = file::connect(path)?;
    let mut transaction = WriteTransaction::begin(&mut connection)?;
    let state = contents::read_state(transaction.for_reading(), control)?;
    let mut origin = contents::read_origin(transaction.for_reading())?;
    let mut changed = Changed::default();
    let mut changed_corpus = None;
    if change.add_unread && !origin.has_every_layer {
        let (stored, maps) = (state.whole_corpus.unmapped(), state.whole_corpus.label_maps());
        let (corpus, not_found) =
            with_unread_layers(transaction.for_reading(), &origin, stored, control)?;
        changed_corpus = Some(corpus.with_label_maps(maps.to_vec()));
        if not_found > 0 {
            changed.warnings.push(format!(
                "the added layers lack {}, which this release reads differently; updating the project reads them anew",
                count(not_found, "annotated sentence")
            ));
        }
    }
    for order in &change.label_orders {
        order.apply_to(changed_corpus.get_or_insert_with(|| (*state.whole_corpus).clone()))?;
    }
    let corpus = changed_corpus.as_ref().unwrap_or(&state.whole_corpus);
    let mut switched_off = state.cases.switched_off.clone();
    for name in &change.switch_on {
        switched_off.remove(&named(corpus, name)?);
    }
    for name in &change.switch_off {
        switched_off.insert(named(corpus, name)?);
    }
    let in_use = corpus.layers_in_use().into_iter();
    let (with_labels, tokenisation): (Vec<_>, Vec<_>) =
        in_use.partition(|&layer| corpus.layers[layer].kind.has_labels());
    if tokenisation.iter().any(|layer| switched_off.contains(layer)) {
        return Err(LayerError::Tokenisation.into());
    }
    if !change.switch_off.is_empty() && with_labels.iter().all(|layer| switched_off.contains(layer))
    {
        return Err(LayerError::NoneLeft.into());
    }
    if changed_corpus.is_none() && switched_off == state.cases.switched_off {
        return Ok(changed);
    }
    let connection = transaction.for_writing(path)?;
    if change.add_unread && !origin.has_every_layer {
        origin.has_every_layer = true;
        contents::write_origin(connection, &origin)?;
    }
    if changed_corpus.is_some() {
        corpus::write(connection, corpus, control)?;
    }
    corpus::write_switched_off(connection, &corpus.layers, &switched_off)?;
    history::append(connection, Action::ChangeLayers)?;
    changed.backup = transaction.commit()?;
    Ok(changed)
}

/// The stored corpus with the further layers of its files laid over it. Its sentences and tokens
/// stay as they are, however today's readers align the files. Also returns how many annotations
/// found no counterpart.
fn with_unread_layers(
    connection: &Connection,
    origin: &Origin,
    stored: &Corpus,
    control: &Control,
) -> anyhow::Result<(Corpus, usize)> {
    let files = Files { sources: file::read_sources(connection)?, ..Files::default() };
    let options = keeping_tags_of(stored, origin.options_to_read_again());
    let known = files.known_sources(origin, stored, control)?;
    let (fresh, _) = files.import_again(&options, &known, control)?;
    let mut corpus = Corpus { copied_columns: fresh.copied_columns.clone(), ..stored.clone() };
    let mut layers = Vec::new();
    for fresh_layer in fresh.layers.with_labels().filter(|&layer| is_beyond_format_1(layer)) {
        let unread = &fresh.layers[fresh_layer];
        let layer = corpus.layers.find_or_add(&unread.name, unread.kind)?;
        corpus.layers[layer].labels = unread.labels.clone();
        corpus.layers[layer].bio_scheme = unread.bio_scheme;
        layers.push((fresh_layer, layer));
    }
    if layers.is_empty() {
        return Ok((corpus, 0));
    }
    let place_in_fresh = |name| fresh.annotators.iter().position(|other| other == name);
    let fresh_annotators: Vec<Option<AnnotatorId>> =
        stored.annotators.iter().map(|it| Some(AnnotatorId(place_in_fresh(it)? as u16))).collect();
    let in_passages = sentences_in_passages(&fresh);
    let mut not_found = 0;
    for (sentence, successor) in corpus.sentences.iter_mut().zip(match_sentences(stored, &fresh)) {
        for nth in 0..sentence.annotations.len() {
            let annotator = sentence.annotations[nth].annotator;
            let tokens = sentence.tokens_of(annotator);
            let forms = forms_at(sentence, &tokens);
            let find = |annotator: AnnotatorId| {
                if let Some(successor) = successor
                    && successor.is_sure
                {
                    let whole = fresh.sentence(successor.id);
                    let own_tokens = whole.tokens_of(annotator);
                    if let Some(own) = whole.annotation_by(annotator)
                        && forms_at(whole, &own_tokens) == forms
                    {
                        return Some((&own.labels, own_tokens));
                    }
                }
                in_passages.get(&(annotator, forms))?.clone()
            };
            let Some((fresh_labels, fresh_tokens)) =
                fresh_annotators[annotator.index()].and_then(find)
            else {
                not_found += 1;
                continue;
            };
            for &(fresh_layer, layer) in &layers {
                if let Some(spans) = fresh_labels.spans(fresh_layer) {
                    let place =
                        |fresh_token| Some(tokens[fresh_tokens.binary_search(&fresh_token).ok()?]);
                    sentence.annotations[nth].labels.set_spans(layer, spans.moved(place));
                }
            }
            for (fresh_token, token) in fresh_tokens.into_iter().zip(tokens) {
                for &(fresh_layer, layer) in &layers {
                    let label = fresh_labels.label(fresh_token, fresh_layer);
                    sentence.annotations[nth].labels.set_label(token, layer, label);
                }
            }
        }
    }
    Ok((corpus, not_found))
}

fn forms_at(sentence: &Sentence, tokens: &[usize]) -> Vec<CompactString> {
    tokens.iter().map(|&token| sentence.forms[token].clone()).collect()
}

/// By annotator and words: the labels of the passage, and the sentence's tokens in it. `None` for
/// a sentence that its annotator has labelled twice, and differently.
type SentencesInPassages<'a> =
    FxHashMap<(AnnotatorId, Vec<CompactString>), Option<(&'a TokenLabels, Vec<usize>)>>;

/// Format 1 kept each annotator's sentences apart where today's alignment makes one passage.
fn sentences_in_passages(corpus: &Corpus) -> SentencesInPassages<'_> {
    let mut found = SentencesInPassages::default();
    for passage in corpus.sentences.iter().filter(|sentence| sentence.is_cut_differently()) {
        for own in &passage.annotations {
            let versions =
                passage.tokenisations.iter().filter(|version| version.is_by(own.annotator));
            for tokens in versions.flat_map(|version| version.sentences()) {
                let tokens: Vec<usize> = tokens.iter().map(|&token| token.into()).collect();
                let key = (own.annotator, forms_at(passage, &tokens));
                let known = found.entry(key).or_insert_with(|| Some((&own.labels, tokens.clone())));
                let is_alike = known.as_ref().is_some_and(|(labels, known_tokens)| {
                    let mut further_layers =
                        corpus.layers.with_labels().filter(|&layer| is_beyond_format_1(layer));
                    further_layers.all(|layer| {
                        known_tokens.iter().zip(&tokens).all(|(&one, &other)| {
                            labels.label(one, layer) == own.labels.label(other, layer)
                        })
                    })
                });
                if !is_alike {
                    *known = None;
                }
            }
        }
    }
    found
}
