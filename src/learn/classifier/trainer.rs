//! One run of training.

use std::sync::Arc;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use super::features::{Data, Encoded};
use super::model::{Model, best_labels};
use crate::control::{Cancelled, Control};
use crate::corpus::Label;
use crate::learn::hashed::linear::{Matrix, add_scaled};
use crate::learn::{Cost, VoteCosts, dense};

pub const DEFAULT_MARGIN: f32 = 120.0;
pub const DEFAULT_EPOCHS: usize = 13;

enum Costs {
    /// Row-major: gold by predicted.
    Table(Vec<f32>),
    Votes(VoteCosts),
}

pub struct Trainer {
    data: Arc<Data>,
    costs: Costs,
    margin: f32,
    weights: Matrix,
    /// Each change times the steps before it, from which the mean follows.
    stamped: Matrix,
    dense: Option<dense::Trainer>,
    steps: u64,
    order: Vec<usize>,
    rng: Pcg64Mcg,
}

impl Trainer {
    /// Trainers with one seed see `texts` in the same order, whatever else differs.
    pub fn new(data: Arc<Data>, margin: f32, cost: &Cost, seed: u64, texts: Vec<usize>) -> Self {
        let zeros = Matrix::zeros(data.examples.index.keys().len() + 1, data.labels().len());
        Self {
            costs: Costs::Table(cost.table(data.labels())),
            margin,
            weights: zeros.clone(),
            stamped: zeros,
            dense: None,
            steps: 0,
            order: texts,
            rng: Pcg64Mcg::seed_from_u64(seed),
            data,
        }
    }

    /// Learns under the loss `votes`, in place of its table.
    pub fn by_votes(self, votes: VoteCosts) -> Self {
        Self { costs: Costs::Votes(votes), ..self }
    }

    /// Also learns from an encoder's vectors of the texts.
    pub fn with_vectors(self, features: Option<Arc<dense::Features>>) -> Self {
        let dense = features.map(|it| dense::Trainer::new(it, self.data.labels().len()));
        Self { dense, ..self }
    }

    /// The averaged weights of the vectors, if there are any.
    pub fn dense_weights(&self) -> Option<dense::Weights> {
        Some(self.dense.as_ref()?.averaged(self.steps))
    }

    pub fn epoch(&mut self, control: &Control) -> Result<(), Cancelled> {
        self.order.shuffle(&mut self.rng);
        let mut scores = vec![0.0; self.weights.width()];
        for position in 0..self.order.len() {
            control.check()?;
            self.learn(self.order[position], &mut scores);
            self.steps += 1;
        }
        Ok(())
    }

    /// `None` for a label that is right: the gold one, or one with as many votes as any.
    fn gamma(&self, text: usize, gold: Label, label: usize) -> Option<f32> {
        match &self.costs {
            Costs::Table(_) if label == gold.index() => None,
            Costs::Table(table) => Some(table[gold.index() * self.data.labels().len() + label]),
            Costs::Votes(votes) => {
                let gamma = votes.gamma(text, Label::from_index(label));
                if gamma == 0.0 { None } else { Some(gamma) }
            }
        }
    }

    /// The best right label must beat each wrong one by more than the margin times its γ.
    fn learn(&mut self, text: usize, scores: &mut [f32]) {
        let gold = match &self.costs {
            Costs::Table(_) => self.data.examples.gold[text],
            Costs::Votes(votes) => votes.most_voted[text],
        };
        let Some(gold) = gold else { return };
        let features = self.data.examples.features(text);
        self.weights.score(features, scores);
        if let Some(dense) = &self.dense {
            scores.iter_mut().zip(dense.scores(text)).for_each(|(own, added)| *own += added);
        }
        let (mut right, mut rival, mut bar) = (gold.index(), None, f32::NEG_INFINITY);
        for (label, &score) in scores[..self.data.labels().len()].iter().enumerate() {
            match self.gamma(text, gold, label) {
                None if score > scores[right] => right = label,
                Some(gamma) if score + self.margin * gamma > bar => {
                    (rival, bar) = (Some((label, gamma)), score + self.margin * gamma);
                }
                _ => {}
            }
        }
        let Some((wrong, gamma)) = rival else { return };
        // A tie is an error.
        if bar < scores[right] {
            return;
        }
        if let Some(dense) = &mut self.dense {
            dense.update((text, 0), [right, wrong], gamma, self.steps);
        }
        for &feature in features {
            for (label, change) in [(right, gamma), (wrong, -gamma)] {
                self.weights.row_mut(feature as usize)[label] += change;
                self.stamped.row_mut(feature as usize)[label] += change * self.steps as f32;
            }
        }
    }

    fn averaged(&self) -> Matrix {
        let mut mean = self.weights.clone();
        for row in 0..=self.data.examples.index.keys().len() {
            add_scaled(mean.row_mut(row), self.stamped.row(row), -1.0 / self.steps.max(1) as f32);
        }
        mean
    }

    /// What the model so far says of the chosen texts of each set.
    pub fn classify(
        &self,
        sets: &[(&Encoded, Option<dense::Scorer>, Vec<usize>)],
    ) -> Vec<Vec<Label>> {
        let (weights, label_count) = (self.averaged(), self.data.labels().len());
        let of_set = |(texts, scorer, chosen): &(&Encoded, Option<dense::Scorer>, Vec<usize>)| {
            best_labels(&weights, label_count, texts, *scorer, chosen.iter().copied())
        };
        sets.iter().map(of_set).collect()
    }

    pub fn model(&self) -> Model {
        let (labels, index) = (self.data.labels().to_vec(), self.data.examples.index.clone());
        Model { labels, index, weights: self.averaged() }
    }
}
