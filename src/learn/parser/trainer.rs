//! One run of training.

use std::sync::Arc;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde::{Deserialize, Serialize};

use super::data::Data;
use super::features::{Features, Templates};
use super::gamma::{CostCell, Gamma};
use super::model::Model;
use super::moves::{MoveId, MoveKind};
use super::oracle::{Price, Target};
use super::projective::Link;
use super::state::State;
use super::treebank::Tree;
use super::vote_oracle::{SharePrice, VotedTree};
use super::voted_trees::{ROUNDING, VotedTrees};
use super::weights::{Perceptron, Scores};
use crate::agreement::Factorization;
use crate::control::{Cancelled, Control};
use crate::learn::Cost;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// How often the caller is to call [`Trainer::epoch`].
    pub epochs: usize,
    /// A right move must beat each wrong one by more than this times γ.
    pub margin: f32,
    /// From the second epoch on, how often the parser follows its own wrong move.
    pub exploration: f32,
}

impl Default for Settings {
    fn default() -> Self {
        Self { epochs: 5, margin: 30.0, exploration: 0.9 }
    }
}

/// The wrong move that an update pushes down.
#[derive(Debug, Clone, Copy)]
pub(super) struct Rival {
    pub id: MoveId,
    pub cell: Option<CostCell>,
    pub gamma: f32,
}

/// What the learner makes of one state.
#[derive(Debug, Clone, Copy)]
pub(super) struct Judgement {
    /// By [`MoveKind`]; only those of valid kinds are set.
    pub prices: [Price; 5],
    /// The highest-scoring move.
    pub predicted: MoveId,
    /// The highest-scoring move among the cheapest.
    pub best: MoveId,
    pub rival: Option<Rival>,
}

#[derive(Debug, Clone)]
pub struct Trainer {
    pub(super) data: Arc<Data>,
    settings: Settings,
    pub(super) gamma: Gamma,
    /// Under the loss `votes` these price the moves, in place of the data's targets and `gamma`.
    pub(super) voted: Option<VotedTrees>,
    pub(super) perceptron: Perceptron,
    /// Apart from `exploring`, so that every run of one seed reads the sentences in one order.
    shuffling: Pcg64Mcg,
    exploring: Pcg64Mcg,
    pub(super) order: Vec<usize>,
    /// The place in `order` of the sentence being read.
    pub(super) position: usize,
    pub(super) finished_epochs: usize,
    pub(super) state: State,
    pub(super) features: Features,
    pub(super) scores: Scores,
}

impl Trainer {
    /// `cost` is over the categories of `factorization`; `Cost::default()` is the baseline under
    /// any of them. `sentences` picks training sentences by index, repeats allowed; `None` is all.
    pub fn new(
        data: Arc<Data>,
        settings: &Settings,
        cost: &Cost,
        factorization: Factorization,
        seed: u64,
        sentences: Option<&[usize]>,
    ) -> Self {
        let mut order = sentences.map_or_else(|| (0..data.targets.len()).collect(), <[_]>::to_vec);
        order.retain(|&sentence| data.targets.get(sentence).is_some_and(Option::is_some));
        let mut shuffling = Pcg64Mcg::seed_from_u64(seed);
        let exploring = Pcg64Mcg::seed_from_u64(shuffling.random());
        order.shuffle(&mut shuffling);
        let mut trainer = Self {
            settings: *settings,
            gamma: Gamma::new(&data, cost, factorization),
            voted: None,
            perceptron: Perceptron::new(&data.moves),
            shuffling,
            exploring,
            order,
            position: 0,
            finished_epochs: 0,
            state: State::default(),
            features: Features::new(Templates::built_in()),
            scores: Scores::default(),
            data,
        };
        trainer.open_sentence();
        trainer
    }

    /// Learns under the loss `votes`. The data must come from [`Data::from_votes`].
    pub fn by_votes(self) -> Self {
        Self { voted: self.data.voted.clone(), ..self }
    }

    /// As [`Trainer::by_votes`], with the shares exchanged among its own training words.
    pub fn by_shuffled_votes(self, seed: u64) -> Self {
        let shuffled = |voted: &VotedTrees| voted.shuffled(&self.order, &self.data.moves, seed);
        Self { voted: self.data.voted.as_ref().map(shuffled), ..self }
    }

    /// Reads every training sentence once. Checks `control` but leaves its progress to the caller.
    pub fn epoch(&mut self, control: &Control) -> Result<(), Cancelled> {
        let (data, epoch) = (Arc::clone(&self.data), self.finished_epochs);
        while self.finished_epochs == epoch
            && let Some((tree, target)) = self.sentence(&data)
        {
            control.check()?;
            while !self.state.is_final() {
                if let Some(forced) = self.state.forced_move(&data.moves) {
                    self.state.apply(data.moves.get(forced));
                } else {
                    let verdict = self.judge(tree, target);
                    self.learn(&verdict);
                }
            }
            self.next_sentence();
        }
        Ok(())
    }

    /// The averaged weights so far, at a small part of the cost of an epoch.
    pub fn model(&self) -> Model {
        Model::new(&self.data, self.perceptron.averaged())
    }

    /// The sentence being read; `None` only when there are none to learn from.
    pub(super) fn sentence<'a>(&self, data: &'a Data) -> Option<(&'a Tree, &'a Target)> {
        let index = *self.order.get(self.position)?;
        Some((&data.treebank.sentences[index], data.targets[index].as_ref()?))
    }

    fn open_sentence(&mut self) {
        let words = self.sentence(&self.data).map_or(0, |(tree, _)| tree.words.len());
        self.state.reset(words);
    }

    pub(super) fn next_sentence(&mut self) {
        self.position += 1;
        if self.position >= self.order.len() {
            self.position = 0;
            self.finished_epochs += 1;
            self.order.shuffle(&mut self.shuffling);
        }
        self.open_sentence();
    }

    pub(super) fn judge(&mut self, tree: &Tree, target: &Target) -> Judgement {
        self.features.extract(&self.state, &tree.words);
        let (moves, kinds) = (&self.data.moves, self.state.valid_kinds());
        self.perceptron.current.score(&self.features, moves, kinds, &mut self.scores);
        let mut prices = [Price::default(); 5];
        for &kind in kinds {
            prices[kind as usize] = target.price(&self.state, kind);
        }
        if let Some(voted) = &self.voted {
            return self.judge_by_votes(&voted.0[self.order[self.position]], prices);
        }
        // Zero for a whole tree; with heads missing, the arcs that remain may not all fit together.
        let cheapest = kinds.iter().map(|&kind| prices[kind as usize].lost_arcs).min().unwrap_or(0);

        let mut predicted = (MoveId(moves.run(kinds[0]).start), f32::NEG_INFINITY);
        let mut best = predicted;
        let mut tops = [0.0; 5];
        for &kind in kinds {
            let (top, price) = (self.scores.best_of(moves, kind), prices[kind as usize]);
            tops[kind as usize] = top.1;
            if top.1 > predicted.1 {
                predicted = top;
            }
            if price.lost_arcs == cheapest {
                let required = price.required.and_then(|relation| moves.find(kind, relation));
                let right = required.map_or(top, |id| (id, self.scores.of(kind, id)));
                if right.1 > best.1 {
                    best = right;
                }
            }
        }

        // The wrong move that is highest with its margin, if that reaches the best: a tie is an error.
        let margin = self.settings.margin;
        let widest = margin * self.gamma.highest;
        let (mut rival, mut bar) = (None, best.1);
        for &kind in kinds {
            if tops[kind as usize] + widest < bar {
                continue;
            }
            for id in moves.of_kind(kind) {
                let score = self.scores.of(kind, id);
                if score + widest < bar || prices[kind as usize].of(moves.get(id)) == cheapest {
                    continue;
                }
                let cell = self.cell(tree, target, kind, id);
                let gamma = self.gamma.at(cell);
                let reach = score + margin * gamma;
                if reach > bar || reach == bar && rival.is_none() {
                    (rival, bar) = (Some(Rival { id, cell, gamma }), reach);
                }
            }
        }
        Judgement { prices, predicted: predicted.0, best: best.0, rival }
    }

    /// A move's γ is the share that it loses beyond the cheapest move's, and at most 1.
    fn judge_by_votes(&self, voted: &VotedTree, prices: [Price; 5]) -> Judgement {
        let (moves, kinds) = (&self.data.moves, self.state.valid_kinds());
        let mut share_prices: [SharePrice; 5] = Default::default();
        for &kind in kinds {
            share_prices[kind as usize] = voted.price(&self.state, moves, kind);
        }
        let of_kinds = kinds.iter().map(|&kind| share_prices[kind as usize].cheapest());
        let cheapest = of_kinds.fold(f32::INFINITY, f32::min);
        let mut predicted = (MoveId(moves.run(kinds[0]).start), f32::NEG_INFINITY);
        let mut best = predicted;
        let (mut rival, mut bar) = (None, f32::NEG_INFINITY);
        for &kind in kinds {
            for id in moves.of_kind(kind) {
                let score = self.scores.of(kind, id);
                let gamma = (share_prices[kind as usize].of(id) - cheapest).min(1.0);
                if score > predicted.1 {
                    predicted = (id, score);
                }
                let reach = score + self.settings.margin * gamma;
                if gamma < ROUNDING {
                    if score > best.1 {
                        best = (id, score);
                    }
                } else if reach > bar {
                    (rival, bar) = (Some(Rival { id, cell: None, gamma }), reach);
                }
            }
        }
        // A tie is an error.
        let rival = if bar >= best.1 { rival } else { None };
        Judgement { prices, predicted: predicted.0, best: best.0, rival }
    }

    fn cell(&self, tree: &Tree, target: &Target, kind: MoveKind, id: MoveId) -> Option<CostCell> {
        let (head, dependent) = self.state.arc(kind)?;
        let predicted = Link { head, relation: self.data.moves.get(id).relation };
        self.gamma.cell(tree, dependent, target.arcs[dependent]?, predicted)
    }

    /// Updates the weights if `verdict` asks for it, and makes a move, which is returned.
    pub(super) fn learn(&mut self, verdict: &Judgement) -> MoveId {
        let moves = &self.data.moves;
        if let Some(rival) = verdict.rival.filter(|rival| rival.gamma > 0.0) {
            let pair = [verdict.best, rival.id];
            self.perceptron.update(&self.features, &mut self.scores, moves, pair, rival.gamma);
        }
        // So few epochs leave the early weights poor: the nth epoch counts n times in the average.
        self.perceptron.tick(self.finished_epochs as u64 + 1);
        let explores = self.finished_epochs > 0
            && verdict.predicted != verdict.best
            && self.exploring.random::<f32>() < self.settings.exploration;
        let taken = if explores { verdict.predicted } else { verdict.best };
        self.state.apply(moves.get(taken));
        taken
    }
}
