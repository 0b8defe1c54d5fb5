//! A trained CRF.

use std::sync::Arc;

use super::chain::best_path;
use super::clusters::Clusters;
use super::features::{CrfText, SpanTask};
use crate::control::{Cancelled, Control};
use crate::corpus::Label;
use crate::learn::hashed::index::Index;
use crate::learn::hashed::linear::Matrix;

#[derive(Debug, Clone, PartialEq)]
pub struct Model {
    pub(super) labels: Vec<String>,
    pub(super) task: SpanTask,
    pub(super) clusters: Arc<Clusters>,
    pub(super) index: Index,
    pub(super) features: Matrix,
    pub(super) transitions: Matrix,
}

impl Model {
    pub fn labels(&self) -> &[String] {
        &self.labels
    }

    /// For each sentence its labels, as indices into [`Model::labels`].
    pub fn predict(&self, text: CrfText, control: &Control) -> Result<Vec<Vec<Label>>, Cancelled> {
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
