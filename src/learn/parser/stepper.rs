//! Training one transition at a time, with everything the learner looked at, for teaching.

use std::sync::Arc;

use itertools::Itertools;

use super::features::describe;
use super::moves::{MoveId, MoveKind};
use super::projective::Link;
use super::trainer::{Judgement, Rival, Trainer};
use super::treebank::Tree;
use crate::corpus::Head;

/// One transition, described as things stood before it. Words are indices into `words`.
#[derive(Debug, Clone, PartialEq)]
pub struct ParserStep {
    /// From 0.
    pub epoch: usize,
    /// The sentence's index in the training data.
    pub sentence: usize,
    pub words: Vec<WordView>,
    /// Bottom first.
    pub stack: Vec<usize>,
    pub buffer: std::ops::Range<usize>,
    /// Every valid move, highest score first. The indices below point into it.
    pub moves: Vec<MoveView>,
    /// The highest-scoring move among the cheapest.
    pub best: usize,
    /// The move made: `best`, or the highest-scoring one when the parser explores.
    pub taken: usize,
    /// `None` when the best move won by more than the margin.
    pub update: Option<ParserUpdate>,
    pub ends_sentence: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct WordView {
    pub form: String,
    /// Head and relation in the projectivized gold tree.
    pub gold: Option<(Head, String)>,
    /// Head and relation as built so far.
    pub built: Option<(Head, String)>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct MoveView {
    pub kind: MoveKind,
    /// Such as `SHIFT` or `LEFT nsubj`.
    pub name: String,
    pub score: f32,
    /// How many gold arcs it puts out of reach.
    pub cost: usize,
}

#[derive(Debug, Clone, PartialEq)]
pub struct ParserUpdate {
    /// The wrong move that is pushed down: the predicted one, or one inside the margin.
    pub rival: usize,
    /// The gold and the predicted category; `None` for a move that makes no arc.
    pub cell: Option<(String, String)>,
    pub gamma: f32,
    pub weights: Vec<WeightChange>,
}

/// All that one feature adds to the score of one move.
#[derive(Debug, Clone, PartialEq)]
pub struct WeightChange {
    /// Such as `s0.word=dog n0.tag=VERB`.
    pub feature: String,
    /// [`ParserStep::best`] or [`ParserUpdate::rival`].
    pub of_move: usize,
    pub before: f32,
    pub after: f32,
}

/// Drives a [`Trainer`] exactly as its epochs would. Steppers with one seed read the same sentences
/// in the same order, in two steps a word each, so they stay side by side whatever their costs.
#[derive(Debug, Clone)]
pub struct ParserStepper(pub(super) Trainer);

impl ParserStepper {
    pub fn new(trainer: Trainer) -> Self {
        Self(trainer)
    }

    /// Goes on from epoch to epoch; `None` only if the trainer was given no usable sentence.
    pub fn step(&mut self) -> Option<ParserStep> {
        let data = Arc::clone(&self.0.data);
        let (tree, target) = self.0.sentence(&data)?;
        let verdict = self.0.judge(tree, target);
        let before = self.0.state.clone();
        let (ids, moves): (Vec<_>, _) = self.valid_moves(&verdict).into_iter().unzip();
        let place = |id| ids.iter().position(|&valid| valid == id).unwrap_or(0);
        let words = self.words(tree, &target.arcs);
        let pair = verdict.rival.map(|rival| [verdict.best, rival.id]);
        let old_weights = pair.map(|pair| self.weights(pair)).unwrap_or_default();

        let taken = match before.forced_move(&data.moves) {
            Some(forced) => {
                self.0.state.apply(data.moves.get(forced));
                forced
            }
            None => self.0.learn(&verdict),
        };

        let update = verdict.rival.map(|Rival { id, cell, gamma }| {
            let names = describe(&before, tree, &data.treebank);
            let pair = [verdict.best, id];
            let subjects = names.iter().flat_map(|name| pair.map(|id| (name, place(id))));
            let weights = (subjects.zip(old_weights).zip(self.weights(pair)))
                .filter(|&((_, before), after)| before != after)
                .map(|(((feature, of_move), before), after)| WeightChange {
                    feature: feature.clone(),
                    of_move,
                    before,
                    after,
                });
            let name = |category| self.0.gamma.name(category).to_owned();
            let cell = cell.map(|(gold, predicted)| (name(gold), name(predicted)));
            ParserUpdate { rival: place(id), cell, gamma, weights: weights.collect() }
        });
        let step = ParserStep {
            epoch: self.0.finished_epochs,
            sentence: self.0.order[self.0.position],
            words,
            buffer: before.next..before.root(),
            stack: before.stack,
            moves,
            best: place(verdict.best),
            taken: place(taken),
            update,
            ends_sentence: self.0.state.is_final(),
        };
        if step.ends_sentence {
            self.0.next_sentence();
        }
        Some(step)
    }

    fn valid_moves(&self, verdict: &Judgement) -> Vec<(MoveId, MoveView)> {
        let Trainer { data, state, scores, .. } = &self.0;
        let view = |id| {
            let candidate = data.moves.get(id);
            let kind = candidate.kind;
            let name = candidate.name(&data.treebank.relations);
            let cost = verdict.prices[kind as usize].of(candidate);
            (id, MoveView { kind, name, score: scores.of(kind, id), cost })
        };
        let ids = state.valid_kinds().iter().flat_map(|&kind| data.moves.of_kind(kind));
        ids.map(view).sorted_by(|a, b| b.1.score.total_cmp(&a.1.score)).collect()
    }

    fn words(&self, tree: &Tree, gold: &[Option<Link>]) -> Vec<WordView> {
        let Trainer { data, state, .. } = &self.0;
        let arc = |link: Link| {
            let relation = link.relation.map(|relation| relation.name(&data.treebank.relations));
            (link.conll_head(state.root()), relation.unwrap_or_else(|| "_".to_owned()))
        };
        let view = |(word, built): (usize, Link)| WordView {
            form: tree.forms[word].to_string(),
            gold: gold[word].map(arc),
            built: state.has_head(word).then(|| arc(built)),
        };
        state.links().into_iter().enumerate().map(view).collect()
    }

    /// For each feature of the state last judged, its weight for each of the two moves.
    fn weights(&self, pair: [MoveId; 2]) -> Vec<f32> {
        let Trainer { data, features, perceptron, .. } = &self.0;
        let of_feature = |&key| pair.map(|id| perceptron.weight(key, &data.moves, id));
        features.keys().iter().flat_map(of_feature).collect()
    }
}
