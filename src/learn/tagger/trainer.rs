//! One run of the cost-sensitive structured perceptron (Plank, Hovy and Søgaard 2014, figure 4).

use std::sync::Arc;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use super::adversary::Adversary;
use super::features::Data;
use super::lattice::{Gold, Lattice};
use super::model::Model;
use super::settings::{Settings, Weighs};
use super::weights::{Block, Row, Weights, prefetch};
use crate::control::{Cancelled, Control};
use crate::corpus::Label;
use crate::learn::Cost;

/// One weight moving, as reported to an observer.
#[derive(Debug, Clone, Copy)]
pub(super) struct Change {
    /// The token whose feature it is; for a transition, a wrongly tagged token next to it.
    pub token: usize,
    pub row: Row,
    pub tag: Label,
    pub before: f32,
    pub after: f32,
}

#[derive(Debug, Clone)]
pub struct Trainer {
    pub(super) data: Arc<Data>,
    /// Row-major: gold by predicted.
    gamma: Vec<f32>,
    margins: Weights,
    pub(super) weights: Weights,
    /// Each change times the steps before it, from which the mean follows.
    stamped: Weights,
    pub(super) steps: u64,
    pub(super) order: Vec<u32>,
    rng: Pcg64Mcg,
    pub(super) adversary: Adversary,
    lattice: Lattice,
    /// The tags decoded for the last sentence.
    pub(super) predicted: Vec<Label>,
    /// The features of the last sentence's wrongly tagged tokens.
    to_update: Vec<Row>,
}

impl Trainer {
    /// Trainers with one seed see the same sentences in the same order, whatever else differs.
    pub fn new(data: Arc<Data>, settings: &Settings, cost: &Cost, seed: u64) -> Self {
        let tags = data.tags().len();
        let unless = |unweighted| {
            if settings.weighs == unweighted {
                vec![1.0; tags * tags]
            } else {
                cost.table(data.tags())
            }
        };
        let (gamma, widths) = (unless(Weighs::Margin), unless(Weighs::Updates));
        let mut margins = Weights::zeros(tags, tags);
        for (cell, width) in widths.iter().enumerate().filter(|(at, _)| at / tags != at % tags) {
            margins[(Row((cell / tags) as u32), cell % tags)] = settings.margin * width;
        }
        Self {
            gamma,
            margins,
            weights: Weights::zeros(data.row_count(), tags),
            stamped: Weights::zeros(data.row_count(), tags),
            steps: 0,
            order: (0..data.corpus.sentences.len() as u32).collect(),
            rng: Pcg64Mcg::seed_from_u64(seed),
            adversary: Adversary::new(settings, &data, seed),
            lattice: Lattice::default(),
            predicted: Vec::new(),
            to_update: Vec::new(),
            data,
        }
    }

    /// Trains on these sentences of the data only, each as often as it is listed.
    pub fn on(self, sentences: Vec<u32>) -> Self {
        Self { order: sentences, ..self }
    }

    pub fn epoch(&mut self, control: &Control) -> Result<(), Cancelled> {
        for _ in 0..self.order.len() {
            control.check()?;
            self.learn_next(|_| {});
        }
        Ok(())
    }

    /// Puts the averaged weights into a table that can be reused from epoch to epoch.
    pub fn average_into(&self, averaged: &mut Weights) {
        averaged.set_to_mean(&self.weights, &self.stamped, self.steps);
    }

    pub fn model(&self) -> Model {
        let mut averaged = Weights::default();
        self.average_into(&mut averaged);
        Model::new(&self.data, &averaged)
    }

    pub(super) fn gamma(&self, gold: Label, predicted: Label) -> f32 {
        self.gamma[gold.index() * self.weights.tags() + predicted.index()]
    }

    /// Decodes the next sentence and updates on its errors. Returns which sentence that was.
    pub(super) fn learn_next(&mut self, mut watch: impl FnMut(Change)) -> Option<usize> {
        let position = self.steps.checked_rem(self.order.len() as u64)? as usize;
        if position == 0 {
            self.order.shuffle(&mut self.rng);
            self.adversary.begin_epoch();
        }
        let sentence = self.order[position] as usize;
        let Self { data, weights, stamped, adversary, predicted, to_update, .. } = self;
        let width = data.encoded.width();
        let gold = &data.gold[data.encoded.tokens(sentence)];
        let rows = adversary.corrupt(data, sentence, weights);
        let ahead = |by: usize| {
            self.order.get(position + by).map_or(&[][..], |&n| data.encoded.sentence(n as usize))
        };
        ahead(2)
            .chunks(size_of::<Block>() / size_of::<Row>())
            .for_each(|line| prefetch(line.as_ptr()));
        let known = Gold { tags: gold, margins: &self.margins, upcoming: ahead(1) };
        predicted.clear();
        predicted.extend(self.lattice.decode(weights, rows, width, Some(known)));

        let tags = weights.tags();
        let error = |token: usize| {
            let (right, wrong) = (gold[token]?, predicted[token]);
            (right != wrong).then(|| (right, self.gamma[right.index() * tags + wrong.index()]))
        };
        let errors = || (0..predicted.len()).filter_map(|token| Some((token, error(token)?)));
        to_update.clear();
        for (token, _) in errors() {
            to_update.extend(&rows[token * width..][..width]);
        }

        to_update.iter().for_each(|&row| stamped.prefetch(row));

        let steps = self.steps as f32;
        let mut nudge = |token: usize, row: Row, tag: Label, by: f32| {
            let cell = (row, tag.index());
            let before = weights[cell];
            let after = adversary.allow(before, before + by);
            weights[cell] = after;
            stamped[cell] += (after - before) * steps;
            watch(Change { token, row, tag, before, after });
        };
        for ((token, (right, gamma)), features) in errors().zip(to_update.chunks_exact(width)) {
            let wrong = predicted[token];
            for &feature in features.iter().filter(|&&feature| feature != Row::ABSENT) {
                nudge(token, feature, right, gamma);
                nudge(token, feature, wrong, -gamma);
            }
            // A transition between two errors moves once, by the mean of their γ. One next to a
            // token without a gold tag does not move.
            if token == 0 {
                nudge(token, Row::START, right, gamma);
                nudge(token, Row::START, wrong, -gamma);
            } else if let Some(before) = gold[token - 1] {
                let gamma = error(token - 1).map_or(gamma, |(_, other)| (gamma + other) / 2.0);
                nudge(token, Row::after(before.index()), right, gamma);
                nudge(token, Row::after(predicted[token - 1].index()), wrong, -gamma);
            }
            if token + 1 == gold.len() {
                nudge(token, Row::END, right, gamma);
                nudge(token, Row::END, wrong, -gamma);
            } else if let Some(next) = gold[token + 1]
                && error(token + 1).is_none()
            {
                nudge(token, Row::after(right.index()), next, gamma);
                nudge(token, Row::after(wrong.index()), next, -gamma);
            }
        }
        self.steps += 1;
        Some(sentence)
    }
}
