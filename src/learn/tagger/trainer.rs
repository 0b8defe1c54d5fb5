//! One run of the cost-sensitive structured perceptron (Plank, Hovy and Søgaard 2014, figure 4).

use std::sync::Arc;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use super::adversary::Adversary;
use super::averaging::Stamps;
use super::features::Data;
use super::lattice::{Gold, Lattice};
use super::model::Model;
use super::settings::{Settings, Weighs};
use super::update::{TaggerUpdate, WeightChange};
use super::weights::{Block, Row, Weights, prefetch};
use crate::control::{Cancelled, Control};
use crate::corpus::Label;
use crate::learn::{Cost, VoteCosts, dense};

#[derive(Debug, Clone)]
pub struct Trainer {
    pub(super) data: Arc<Data>,
    /// Row-major, with a column for each predicted tag. A row is a gold tag, or one of `votes`.
    gamma: Vec<f32>,
    /// Under the loss `votes` these take the place of the data's own tags.
    votes: Option<VoteCosts>,
    margins: Weights,
    pub(super) weights: Weights,
    pub(super) stamps: Stamps,
    dense: Option<dense::Trainer>,
    pub(super) steps: u64,
    pub(super) order: Vec<u32>,
    rng: Pcg64Mcg,
    pub(super) adversary: Adversary,
    lattice: Lattice,
    /// The tags decoded for the last sentence.
    pub(super) predicted: Vec<Label>,
    /// The tags that counted as right in the last sentence.
    pub(super) right: Vec<Option<Label>>,
    /// The features of the last sentence's wrongly tagged tokens.
    to_update: Vec<Row>,
}

impl Trainer {
    /// Trainers with one seed see the same sentences in the same order, whatever else differs.
    pub fn new(data: Arc<Data>, settings: &Settings, cost: &Cost, seed: u64) -> Self {
        let table = cost.table(data.tags());
        Self::with_table(data, settings, &table, None, seed)
    }

    /// As [`Trainer::new`], under the loss `votes`.
    pub fn by_votes(data: Arc<Data>, settings: &Settings, votes: &VoteCosts, seed: u64) -> Self {
        Self::with_table(data, settings, &votes.table, Some(votes.clone()), seed)
    }

    fn with_table(
        data: Arc<Data>,
        settings: &Settings,
        table: &[f32],
        votes: Option<VoteCosts>,
        seed: u64,
    ) -> Self {
        let tags = data.tags().len();
        let gamma =
            if settings.weighs == Weighs::Margin { vec![1.0; table.len()] } else { table.to_vec() };
        let mut margins = Weights::zeros(table.len() / tags.max(1), tags);
        for (cell, &own_gamma) in table.iter().enumerate() {
            let (row, tag) = (cell / tags, cell % tags);
            let is_right = if votes.is_some() { own_gamma == 0.0 } else { row == tag };
            let width = if settings.weighs == Weighs::Updates { 1.0 } else { own_gamma };
            if !is_right {
                margins[(Row(row as u32), tag)] = settings.margin * width;
            }
        }
        let adversary = Adversary::new(settings, &data, seed);
        Self {
            gamma,
            votes,
            margins,
            right: Vec::new(),
            weights: Weights::zeros(data.row_count(), tags),
            stamps: Stamps::new(&data, adversary.is_idle()),
            dense: None,
            steps: 0,
            order: (0..data.corpus.sentences.len() as u32).collect(),
            rng: Pcg64Mcg::seed_from_u64(seed),
            adversary,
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

    /// Also learns from an encoder's vectors of the data. No regularizer touches them.
    pub fn with_vectors(self, features: Option<Arc<dense::Features>>) -> Self {
        let dense = features.map(|it| dense::Trainer::new(it, self.data.tags().len()));
        Self { dense, ..self }
    }

    /// The averaged weights of the vectors, if there are any.
    pub fn dense_weights(&self) -> Option<dense::Weights> {
        Some(self.dense.as_ref()?.averaged(self.steps))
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
        self.stamps.average_into(averaged, &self.weights, &self.data, self.steps);
    }

    pub fn model(&self) -> Model {
        let mut averaged = Weights::default();
        self.average_into(&mut averaged);
        Model::new(&self.data, &averaged)
    }

    /// `token` counts through all sentences.
    pub(super) fn gamma(&self, token: usize, gold: Label, predicted: Label) -> f32 {
        let row = self.votes.as_ref().map_or(gold.index(), |votes| votes.rows[token] as usize);
        self.gamma[row * self.weights.tags() + predicted.index()]
    }

    /// Decodes the next sentence and updates on its errors. Returns which sentence that was.
    pub(super) fn learn_next(&mut self, watch: impl FnMut(WeightChange)) -> Option<usize> {
        let position = self.steps.checked_rem(self.order.len() as u64)? as usize;
        if position == 0 {
            self.order.shuffle(&mut self.rng);
            self.adversary.begin_epoch();
        }
        let sentence = self.order[position] as usize;
        let Self { data, votes, weights, stamps, adversary, predicted, right, to_update, .. } =
            self;
        let width = data.encoded.width();
        let tokens = data.encoded.tokens(sentence);
        let (votes, first_token) = (votes.as_ref(), tokens.start);
        let (gold, cost_rows) = match votes {
            Some(votes) => (&votes.most_voted[tokens.clone()], Some(&votes.rows[tokens.clone()])),
            None => (&data.gold[tokens.clone()], None),
        };
        let rows = adversary.corrupt(data, sentence, weights);
        let ahead = |by: usize| {
            self.order.get(position + by).map_or(&[][..], |&n| data.encoded.sentence(n as usize))
        };
        ahead(2)
            .chunks(size_of::<Block>() / size_of::<Row>())
            .for_each(|line| prefetch(line.as_ptr()));
        let known =
            Gold { tags: gold, margin_rows: cost_rows, margins: &self.margins, upcoming: ahead(1) };
        let added = self.dense.as_ref().map(|dense| dense.scores(sentence)).unwrap_or_default();
        predicted.clear();
        predicted.extend(self.lattice.decode(weights, rows, width, &added, Some(known)));

        right.clear();
        right.extend_from_slice(gold);
        if let Some(votes) = votes {
            // A tag with as many votes as the first is right, also as its neighbours' context.
            for ((token, right), &said) in tokens.zip(right.iter_mut()).zip(predicted.iter()) {
                if right.is_some() && votes.gamma(token, said) == 0.0 {
                    *right = Some(said);
                }
            }
        }
        let (gold, tags) = (&right[..], weights.tags());
        let error = |token: usize| {
            let (right, wrong) = (gold[token]?, predicted[token]);
            if right == wrong {
                return None;
            }
            let row = cost_rows.map_or(right.index(), |rows| rows[token] as usize);
            Some((right, self.gamma[row * tags + wrong.index()]))
        };
        let errors = || (0..predicted.len()).filter_map(|token| Some((token, error(token)?)));
        to_update.clear();
        for (token, _) in errors() {
            to_update.extend(&rows[token * width..][..width]);
        }

        let mut update = TaggerUpdate {
            weights,
            stamps,
            first_token,
            adversary,
            steps: self.steps as f32,
            watch,
        };
        for ((token, (right, gamma)), features) in errors().zip(to_update.chunks_exact(width)) {
            let wrong = predicted[token];
            update.move_features(token, features, [right, wrong], gamma);
            if let Some(dense) = &mut self.dense {
                dense.update((sentence, token), [right.index(), wrong.index()], gamma, self.steps);
            }
            let mut nudge = |token, row, tag, by| update.move_weight(token, row, tag, by);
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
