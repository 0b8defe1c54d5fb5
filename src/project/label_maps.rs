//! Adding a label map to a project, and undoing one. The files' labels and the decisions stay
//! stored as they are.

use std::collections::BTreeSet;
use std::path::Path;

use super::Changed;
use super::format2::corpus;
use super::format2::history::{self, Action};
use super::upgrade::WriteTransaction;
use super::{contents, file, layers};
use crate::adjudication::{Adjudication, InvalidChoice};
use crate::control::Control;
use crate::corpus::{Corpus, LabelMap, LayerId};
use crate::formats::LabelSource;
use crate::words::listed;

#[derive(Debug, Clone)]
pub enum LabelMapChange {
    /// Its layer and its new label are as a user types them.
    Add(LabelMap),
    Undo(LabelMap),
}

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum LabelMapError {
    #[error(transparent)]
    Layer(#[from] layers::LayerError),
    #[error(transparent)]
    Spelling(#[from] InvalidChoice),
    #[error("the labels come from {}, and not from {name}", listed(.known))]
    UnknownSource { name: String, known: Vec<String> },
    #[error("nobody gave the label “{label}” on this layer; the labels are {}", listed(.known))]
    UnknownLabel { label: String, known: BTreeSet<String> },
    #[error("it would change no label: give a second label, or a new name")]
    ChangesNothing,
    #[error("the project has no map {0}")]
    UnknownMap(String),
}

/// What a map on `layer` can take in, with the labels that only gold, models and results have.
pub fn labels_to_map(corpus: &Corpus, layer: LayerId) -> BTreeSet<String> {
    let mut labels = corpus.layers[layer].single_labels();
    if let Some(others) = &corpus.others
        && let Some(same) = others.work.layers.with_name(&corpus.layers[layer].name)
    {
        labels.extend(others.work.layers[same].single_labels());
    }
    labels
}

impl LabelMapChange {
    /// Every site keeps its meaning, so decisions and undo are untouched.
    pub fn apply(&self, project: &Path, control: &Control) -> anyhow::Result<Changed> {
        let mut connection = file::connect(project)?;
        let mut transaction = WriteTransaction::begin(&mut connection)?;
        let state = contents::read_state(transaction.for_reading(), control)?;
        let mut maps = state.corpus.label_maps().to_vec();
        let summary = match self {
            Self::Add(typed) => {
                let map = checked(typed, &state)?;
                maps.push(map.clone());
                format!("Saved. Figures, cases and exports now have {map}.")
            }
            Self::Undo(map) => {
                let at = maps.iter().rposition(|own| own == map);
                maps.remove(at.ok_or_else(|| LabelMapError::UnknownMap(map.to_string()))?);
                format!("Saved. Undone: {map}.")
            }
        };
        control.check()?;
        let connection = transaction.for_writing(project)?;
        corpus::write_label_maps(connection, &maps)?;
        history::append(connection, Action::ChangeLayers)?;
        Ok(Changed::saying(vec![summary], transaction.commit()?))
    }
}

fn checked(typed: &LabelMap, state: &Adjudication) -> Result<LabelMap, LabelMapError> {
    let corpus = &state.whole_corpus;
    let layer = layers::named(corpus, &typed.layer)?;
    let known = labels_to_map(corpus, layer);
    let into = if known.contains(typed.into.trim()) {
        typed.into.trim().to_owned()
    } else {
        state.kind(layer).spelling(&Default::default(), &typed.into)?
    };
    if let Some(label) = typed.labels.iter().find(|&label| !known.contains(label)) {
        return Err(LabelMapError::UnknownLabel { label: label.clone(), known });
    }
    if typed.labels.iter().all(|label| *label == into) {
        return Err(LabelMapError::ChangesNothing);
    }
    let known = corpus.source_names();
    if let Some(name) = typed.annotator.as_ref().filter(|&name| !known.contains(name)) {
        return Err(LabelMapError::UnknownSource { name: name.clone(), known });
    }
    Ok(LabelMap { layer: corpus.layers[layer].name.to_string(), into, ..typed.clone() })
}

/// A map goes with its annotator when an update gives them another name.
pub(super) fn with_new_names(
    maps: &[LabelMap],
    before: &[LabelSource],
    now: &[LabelSource],
) -> Vec<LabelMap> {
    let mut maps = maps.to_vec();
    for name in maps.iter_mut().filter_map(|map| map.annotator.as_mut()) {
        if let Some(earlier) = before.iter().find(|source| source.name == *name)
            && let Some(same) = now.iter().find(|it| it.found_name == earlier.found_name)
        {
            name.clone_from(&same.name);
        }
    }
    maps
}
