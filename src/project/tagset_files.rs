//! Reads the tagset that a user names, and finds the layer that it is for.

use std::path::Path;

use anyhow::{Result, bail};

use crate::adjudication::described_labels::{coverage, layers_that_take_a_tagset};
use crate::adjudication::guideline::{GuidelineChange, Tagset, built_in};
use crate::corpus::{Corpus, LayerId};
use crate::formats::{Source, Warning, read_tagset};
use crate::words::{count, listed};

pub struct LoadedTagset {
    pub layer: LayerId,
    pub tagset: Tagset,
    pub warnings: Vec<Warning>,
}

impl LoadedTagset {
    /// `path` is a file, or the name of a built-in tagset. Without a `layer`, the tagset goes to
    /// the one of whose labels it describes most.
    pub fn read(path: &Path, corpus: &Corpus, layer: Option<LayerId>) -> Result<Self> {
        let layers = layer.map_or_else(|| layers_that_take_a_tagset(corpus), |layer| vec![layer]);
        let in_use =
            layers.iter().flat_map(|&layer| corpus.layers[layer].single_labels()).collect();
        let (tagset, warnings) = match path.to_str().and_then(built_in) {
            Some(tagset) if !path.exists() => (tagset.clone(), Vec::new()),
            _ => {
                let file = read_tagset(&Source::read(path)?, &in_use)?;
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                (Tagset::new(name, file.entries), file.warnings)
            }
        };
        let coverages = layers.iter().rev().map(|&layer| (coverage(corpus, layer, &tagset), layer));
        let Some((1.., layer)) = coverages.max_by_key(|&(covered, _)| covered) else {
            bail!(
                "{} describes none of the labels in use. It has {}, and the annotators have {}",
                path.display(),
                listed(tagset.labels()),
                listed(&in_use)
            );
        };
        Ok(Self { layer, tagset, warnings })
    }

    pub fn describe(&self, corpus: &Corpus) -> String {
        let (labels, layer) =
            (count(self.tagset.labels().len(), "label"), &corpus.layers[self.layer].name);
        format!("The layer {layer} now has the tagset {}, with {labels}.", self.tagset.name)
    }

    pub fn into_change(self, corpus: &Corpus) -> GuidelineChange {
        let layer = corpus.layers[self.layer].name.to_string();
        GuidelineChange::SetTagset { layer, tagset: Some(self.tagset) }
    }
}
