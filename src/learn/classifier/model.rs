//! A trained classifier, as it is saved and applied.

use anyhow::ensure;
use serde::{Deserialize, Serialize};

use super::features::Encoded;
use crate::corpus::{Label, Sentence};
use crate::learn::dense;
use crate::learn::hashed::index::Index;
use crate::learn::hashed::linear::{Matrix, highest};

/// Model files store this: changing a field or a feature needs a new format version.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Model {
    pub(super) labels: Vec<String>,
    pub(super) index: Index,
    pub(super) weights: Matrix,
}

impl Model {
    /// Whether a model that was read from a file is safe to use.
    pub fn validate(&self) -> anyhow::Result<()> {
        let fits = self.weights.has_shape(self.index.keys().len() + 1, self.labels.len());
        ensure!(fits && self.index.is_sound(), "the weights are damaged");
        Ok(())
    }

    pub fn labels(&self) -> &[String] {
        &self.labels
    }

    /// For each text, an index into [`Model::labels`].
    pub fn classify(&self, texts: &[Sentence], scorer: Option<dense::Scorer>) -> Vec<Label> {
        let encoded = Encoded::new(texts, &self.index);
        best_labels(&self.weights, self.labels.len(), &encoded, scorer, 0..texts.len())
    }
}

pub(super) fn best_labels(
    weights: &Matrix,
    label_count: usize,
    texts: &Encoded,
    scorer: Option<dense::Scorer>,
    chosen: impl Iterator<Item = usize>,
) -> Vec<Label> {
    let mut scores = vec![0.0; weights.width()];
    let best = |text: usize| {
        weights.score(&texts.0[text], &mut scores);
        scores.iter_mut().zip(dense::scores(scorer, text)).for_each(|(own, added)| *own += added);
        Label::from_index(highest(&scores[..label_count]))
    };
    chosen.map(best).collect()
}
