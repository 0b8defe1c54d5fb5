//! The CRF's training data, and one run of training by AdaGrad.

use std::ops::Range;
use std::sync::Arc;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;
use serde::{Deserialize, Serialize};

use super::chain::Gradient;
use super::clusters::Clusters;
use super::features::{CrfText, SpanTask};
use super::model::Model;
use crate::control::{Cancelled, Control};
use crate::corpus::LayerId;
use crate::learn::Cost;
use crate::learn::hashed::linear::{DataError, Matrix, TrainingTokens, add_scaled};

/// A token whose squared gradient is below this is already learnt; most are, and cost no update.
const NEGLIGIBLE: f32 = 1e-6;
/// What each sum of squared gradients starts at, so that a small first gradient makes a small step.
const DAMPING: f32 = 1.0;

#[derive(Debug)]
pub struct Data {
    examples: TrainingTokens,
    task: SpanTask,
    clusters: Arc<Clusters>,
}

impl Data {
    /// Learns the labels of `layer`.
    pub fn new(
        text: CrfText,
        layer: LayerId,
        task: SpanTask,
        clusters: Arc<Clusters>,
    ) -> Result<Self, DataError> {
        let mut examples = TrainingTokens::new();
        let mut keys = Vec::new();
        for (sentence, gold) in examples.adopt(text.corpus, layer)?.into_iter().enumerate() {
            let words = text.words(sentence, &clusters);
            for (token, gold) in gold.into_iter().enumerate() {
                task.keys(&words, token, &mut keys);
                examples.push_token(&keys, gold);
            }
            examples.end_sentence();
        }
        Ok(Self { examples: examples.checked()?, task, clusters })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// How often the caller is to call [`Trainer::epoch`].
    pub epochs: usize,
    pub learning_rate: f32,
    /// In training, this times γ is added to the score of each wrong label (softmax-margin).
    pub margin: f32,
}

impl Default for Settings {
    fn default() -> Self {
        Self { epochs: 6, learning_rate: 0.5, margin: 4.0 }
    }
}

/// Weights with a step size for each row, which shrinks as the row's gradients add up.
#[derive(Debug, Clone)]
struct Adaptive {
    weights: Matrix,
    squares: Vec<f32>,
}

impl Adaptive {
    fn new(rows: usize, labels: usize) -> Self {
        Self { weights: Matrix::zeros(rows, labels), squares: vec![DAMPING; rows] }
    }

    fn climb(&mut self, rows: impl IntoIterator<Item = usize>, gradient: &[f32], rate: f32) {
        let square: f32 = gradient.iter().map(|it| it * it).sum();
        if square > NEGLIGIBLE {
            for row in rows {
                self.squares[row] += square;
                add_scaled(self.weights.row_mut(row), gradient, rate / self.squares[row].sqrt());
            }
        }
    }
}

#[derive(Debug, Clone)]
pub struct Trainer {
    data: Arc<Data>,
    learning_rate: f32,
    /// Row g is added to the scores of a token whose gold label is g.
    margins: Matrix,
    order: Vec<Range<usize>>,
    rng: Pcg64Mcg,
    features: Adaptive,
    transitions: Adaptive,
}

impl Trainer {
    /// `cost` is over the CRF's own labels, not the tagger's. `sentences` picks training sentences
    /// by index, repeats allowed; `None` is all.
    pub fn new(
        data: Arc<Data>,
        settings: &Settings,
        cost: &Cost,
        seed: u64,
        sentences: Option<&[usize]>,
    ) -> Self {
        let examples = &data.examples;
        let labels = examples.labels.len();
        let mut margins = Matrix::zeros(labels, labels);
        for (gold, gammas) in cost.table(examples.labels.names()).chunks(labels).enumerate() {
            let row = margins.row_mut(gold);
            row.iter_mut()
                .zip(gammas)
                .for_each(|(margin, gamma)| *margin = settings.margin * gamma);
            row[gold] = 0.0;
        }
        Self {
            learning_rate: settings.learning_rate,
            margins,
            order: examples.sentences(sentences),
            rng: Pcg64Mcg::seed_from_u64(seed),
            features: Adaptive::new(examples.index.keys().len() + 1, labels),
            transitions: Adaptive::new(labels + 1, labels),
            data,
        }
    }

    /// Reads every training sentence once. Checks `control` but leaves its progress to the caller.
    pub fn epoch(&mut self, control: &Control) -> Result<(), Cancelled> {
        let (examples, rate) = (&self.data.examples, self.learning_rate);
        let (labels, width) = (examples.labels.len(), self.margins.width());
        let (mut scores, mut gradient) = (Vec::new(), Gradient::new(labels));
        self.order.shuffle(&mut self.rng);
        for tokens in &self.order {
            control.check()?;
            scores.resize(tokens.len() * width, 0.0);
            for (token, scores) in tokens.clone().zip(scores.chunks_mut(width)) {
                self.features.weights.score(examples.features(token), scores);
                if let Some(gold) = examples.gold[token] {
                    add_scaled(scores, self.margins.row(gold.index()), 1.0);
                }
            }
            gradient.compute(&scores, &self.transitions.weights, &examples.gold[tokens.clone()]);
            for (token, gradient) in tokens.clone().zip(gradient.tokens.chunks(width)) {
                let rows = examples.features(token).iter().map(|&feature| feature as usize);
                self.features.climb(rows, gradient, rate);
            }
            for before in 0..=labels {
                self.transitions.climb([before], gradient.transitions.row(before), rate);
            }
        }
        Ok(())
    }

    pub fn model(&self) -> Model {
        Model {
            labels: self.data.examples.labels.names().to_vec(),
            task: self.data.task,
            clusters: Arc::clone(&self.data.clusters),
            index: self.data.examples.index.clone(),
            features: self.features.weights.clone(),
            transitions: self.transitions.weights.clone(),
        }
    }
}
