//! Switching a project's layers off and on, and adding those that format 1 did not read.

use std::path::{Path, PathBuf};

use anyhow::Context;
use rusqlite::Connection;

use super::format2::corpus;
use super::format2::history::{self, Action};
use super::open_project::Project;
use super::origin::{Files, Origin};
use super::upgrade::WriteTransaction;
use super::{contents, file};
use crate::adjudication::carry_over::match_sentences;
use crate::adjudication::kinds;
use crate::control::Control;
use crate::corpus::{AnnotatorId, CopiedColumn, Corpus, LayerId, LayerKind, Sentence};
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

    pub fn of_project(project: &Project, control: &Control) -> anyhow::Result<Self> {
        Self::of(project.path(), project.origin(), &project.state().corpus, control)
    }

    /// `None` if there are no disagreements.
    pub fn describe(&self) -> Option<String> {
        if self.disagreements.is_empty() {
            return None;
        }
        let counts = self
            .disagreements
            .iter()
            .map(|(name, tokens)| format!("{name} ({})", count(*tokens, "token")));
        Some(format!(
            "the annotators also differ in {}, which this project has no cases for, so an export takes the first annotator's",
            listed(counts)
        ))
    }
}

/// Layers are named as a user types them.
#[derive(Debug, Clone, Default)]
pub struct LayerChange {
    pub add_unread: bool,
    pub switch_on: Vec<String>,
    pub switch_off: Vec<String>,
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

#[derive(Debug, Default)]
pub struct LayersChanged {
    /// How often an annotator's sentence was not found when the files were read again.
    pub sentences_not_found: usize,
    pub backup: Option<PathBuf>,
}

impl LayersChanged {
    pub fn warning(&self) -> Option<String> {
        if self.sentences_not_found == 0 {
            return None;
        }
        Some(format!(
            "the added layers lack {}, which the files now give differently; updating the project reads them anew",
            count(self.sentences_not_found, "annotated sentence")
        ))
    }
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
pub fn change(
    path: &Path,
    change: &LayerChange,
    control: &Control,
) -> anyhow::Result<LayersChanged> {
    try_change(path, change, control)
        .with_context(|| format!("the layers of {} were not changed", path.display()))
}

fn try_change(
    path: &Path,
    change: &LayerChange,
    control: &Control,
) -> anyhow::Result<LayersChanged> {
    let mut connection = file::connect(path)?;
    let mut transaction = WriteTransaction::begin(&mut connection)?;
    let state = contents::read_state(transaction.for_reading(), control)?;
    let mut origin = contents::read_origin(transaction.for_reading())?;
    let mut changed = LayersChanged::default();
    let mut extended = None;
    if change.add_unread && !origin.has_every_layer {
        let (corpus, not_found) =
            with_unread_layers(transaction.for_reading(), &origin, &state.corpus, control)?;
        (extended, changed.sentences_not_found) = (Some(corpus), not_found);
    }
    let corpus = extended.as_ref().unwrap_or(&state.corpus);
    let mut switched_off = state.cases.switched_off.clone();
    for name in &change.switch_on {
        switched_off.remove(&named(corpus, name)?);
    }
    for name in &change.switch_off {
        switched_off.insert(named(corpus, name)?);
    }
    let (tokenisation, with_labels): (Vec<_>, Vec<_>) = corpus
        .layers_in_use()
        .into_iter()
        .partition(|&layer| corpus.layers[layer].kind == LayerKind::Tokenisation);
    if tokenisation.iter().any(|layer| switched_off.contains(layer)) {
        return Err(LayerError::Tokenisation.into());
    }
    if !change.switch_off.is_empty() && with_labels.iter().all(|layer| switched_off.contains(layer))
    {
        return Err(LayerError::NoneLeft.into());
    }
    if extended.is_none() && switched_off == state.cases.switched_off {
        return Ok(changed);
    }
    let connection = transaction.for_writing(path)?;
    if extended.is_some() {
        origin.has_every_layer = true;
        contents::write_origin(connection, &origin)?;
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
    let (fresh, _) = files.import_again(&origin.options, &stored.annotators, control)?;
    let mut corpus = Corpus { copied_columns: fresh.copied_columns.clone(), ..stored.clone() };
    let mut layers = Vec::new();
    for fresh_layer in fresh.layers.with_labels().filter(|&layer| is_beyond_format_1(layer)) {
        let layer = corpus
            .layers
            .find_or_add(&fresh.layers[fresh_layer].name, fresh.layers[fresh_layer].kind)?;
        corpus.layers[layer].labels = fresh.labels(fresh_layer).clone();
        layers.push((fresh_layer, layer));
    }
    if layers.is_empty() {
        return Ok((corpus, 0));
    }
    let fresh_annotators: Vec<Option<AnnotatorId>> = (stored.annotators.iter())
        .map(|name| {
            Some(AnnotatorId(fresh.annotators.iter().position(|other| other == name)? as u16))
        })
        .collect();
    let mut not_found = 0;
    for (sentence, successor) in corpus.sentences.iter_mut().zip(match_sentences(stored, &fresh)) {
        for nth in 0..sentence.annotations.len() {
            let fresh_annotator = fresh_annotators[sentence.annotations[nth].annotator.index()];
            let was_copied = match (successor, fresh_annotator) {
                (Some(successor), Some(annotator)) if successor.is_sure => {
                    copy_labels(fresh.sentence(successor.id), annotator, sentence, nth, &layers)
                }
                _ => false,
            };
            not_found += usize::from(!was_copied);
        }
    }
    Ok((corpus, not_found))
}

/// Returns whether `annotator` has the same words in `from` as the `nth` annotation has in `to`.
fn copy_labels(
    from: &Sentence,
    annotator: AnnotatorId,
    to: &mut Sentence,
    nth: usize,
    layers: &[(LayerId, LayerId)],
) -> bool {
    let Some(annotation) = from.annotation_by(annotator) else { return false };
    let tokens_of = |sentence: &Sentence, annotator| -> Vec<usize> {
        (0..sentence.len()).filter(|&token| sentence.has_token(annotator, token)).collect()
    };
    let (from_tokens, to_tokens) =
        (tokens_of(from, annotator), tokens_of(to, to.annotations[nth].annotator));
    if !from_tokens
        .iter()
        .map(|&token| &from.forms[token])
        .eq(to_tokens.iter().map(|&token| &to.forms[token]))
    {
        return false;
    }
    for (from_token, to_token) in from_tokens.into_iter().zip(to_tokens) {
        for &(from_layer, to_layer) in layers {
            to.annotations[nth].labels.set_label(
                to_token,
                to_layer,
                annotation.labels.label(from_token, from_layer),
            );
        }
    }
    true
}
