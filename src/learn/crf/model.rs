//! A trained CRF.

use std::sync::Arc;

use anyhow::ensure;
use serde::{Deserialize, Serialize};

use super::chain::best_path;
use super::clusters::Clusters;
use super::features::{Task, Text};
use crate::control::{Cancelled, Control};
use crate::corpus::Label;
use crate::learn::parser::index::Index;
use crate::learn::svm::linear::Matrix;

/// Call [`Model::validate`] on one that was read from a file.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Model {
    pub(super) labels: Vec<String>,
    pub(super) task: Task,
    pub(super) clusters: Arc<Clusters>,
    pub(super) index: Index,
    pub(super) features: Matrix,
    pub(super) transitions: Matrix,
}

impl Model {
    pub fn validate(&self) -> anyhow::Result<()> {
        let labels = self.labels.len();
        let fits = self.features.has_shape(self.index.keys().len() + 1, labels)
            && self.transitions.has_shape(labels + 1, labels);
        ensure!(fits && self.index.is_sound(), "the weights are damaged");
        Ok(())
    }

    pub fn labels(&self) -> &[String] {
        &self.labels
    }

    /// For each sentence its labels, as indices into [`Model::labels`].
    pub fn predict(&self, text: Text, control: &Control) -> Result<Vec<Vec<Label>>, Cancelled> {
        let width = self.features.width();
        let (mut scores, mut features) = (Vec::new(), Vec::new());
        let sentences = (0..text.corpus.sentences.len()).map(|sentence| {
            control.check()?;
            let words = text.words(sentence, &self.clusters);
            scores.resize(words.len() * width, 0.0);
            for (token, scores) in scores.chunks_mut(width).enumerate() {
                self.task.keys(&words, token, &mut features);
                features.iter_mut().for_each(|key| *key = self.index.get(*key));
                self.features.score(&features, scores);
            }
            Ok(best_path(&mut scores, &self.transitions, self.labels.len()))
        });
        sentences.collect()
    }
}
