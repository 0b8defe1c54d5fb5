//! Expectation-maximisation over the stretches.

use rayon::prelude::*;

use super::chain::{Chain, Sums};
use super::habits::{Habits, Said, Tally};
use super::stretches::{BioState, Mark, MarkedRun, SpanBallots};
use super::verdict::RunBelief;
use crate::control::{Cancelled, Control};
use crate::crowd::confusions::add;
use crate::crowd::dawid_skene;
use crate::crowd::item_features::ItemFeatures;
use crate::crowd::probabilities::{normalise, softmax};
use crate::crowd::text_model::TextModel;

/// Further iterations drift towards taking whatever anyone marked.
const ITERATIONS: usize = 4;
const MAX_CELLS: usize = 64 << 20;

/// The powers to which the three kinds of evidence are raised.
#[derive(Clone, Copy)]
struct Weights {
    votes: f32,
    text: f32,
    /// From 0, where a state is as likely as it is frequent, to 1, where the state before it decides.
    /// In full it would let one annotator's long span outweigh all who marked nothing.
    previous_state: f32,
}

const WHILE_LEARNING: Weights = Weights { votes: 1.0, text: 1.0, previous_state: 0.0 };
/// Annotators err together, so in the end their votes are discounted.
const IN_THE_END: Weights = Weights { votes: 0.8, text: 2.0, previous_state: 0.65 };

/// A stretch as each iteration reads it.
struct Prepared<'a> {
    stretch: &'a MarkedRun,
    /// Its first token's place among those of all stretches.
    first_item: usize,
    /// Outside, and those of the labels that anyone gave here.
    states: Vec<BioState>,
    /// A row of tokens for each version.
    said: Vec<Said>,
}

/// Whether the tables for so many labels are small enough to hold.
pub fn suits(ballots: &SpanBallots) -> bool {
    let states = BioState::count(ballots.label_count);
    let tokens: usize = ballots.stretches.iter().map(|stretch| stretch.length).sum();
    ballots.label_count > 0
        && states * tokens.max(states * ballots.unmarked_tokens_seen.len()) <= MAX_CELLS
}

/// `features` has an item for each token of each stretch. `control` advances as far as
/// for any other model.
pub fn fit(
    ballots: &SpanBallots,
    features: Option<&ItemFeatures>,
    control: &Control,
) -> Result<Vec<RunBelief>, Cancelled> {
    let state_count = BioState::count(ballots.label_count);
    let (mut prepared, mut is_known) = (Vec::new(), Vec::new());
    for stretch in &ballots.stretches {
        prepared.push(Prepared::new(stretch, is_known.len()));
        is_known.resize(is_known.len() + stretch.length, stretch.known.is_some());
    }
    let mut text_model =
        features.map(|features| TextModel::new(features, state_count, |item| is_known[item]));
    let mut verdicts: Vec<RunBelief> = Vec::new();
    for iteration in 0..ITERATIONS {
        let is_last = iteration + 1 == ITERATIONS;
        control.check()?;
        let mut counts = Counts::new(ballots, is_known.len());
        for (index, stretch) in prepared.iter().enumerate() {
            counts.add(stretch, verdicts.get(index));
        }
        let mut shares = vec![1.0; state_count];
        counts.beliefs.chunks_exact(state_count).for_each(|belief| add(&mut shares, belief));
        normalise(&mut shares);
        if let Some(text_model) = &mut text_model
            && (iteration == 0 || is_last)
        {
            text_model.refit(&counts.beliefs, &shares);
        }
        let weights = if is_last { IN_THE_END } else { WHILE_LEARNING };
        let step = Step {
            habits: counts.tally.into_habits(),
            transitions: transitions(counts.steps, state_count, weights.previous_state),
            shares,
            text_model: text_model.as_ref(),
            weights,
        };
        verdicts = prepared.par_iter().map(|stretch| step.verdict(stretch)).collect();
        control.advance(1);
    }
    control.advance((dawid_skene::ITERATIONS - ITERATIONS) as u64);
    Ok(verdicts)
}

/// From the expected `steps`. One that BIO forbids stays at 0.
fn transitions(mut steps: Vec<f32>, state_count: usize, weight_of_previous: f32) -> Vec<f32> {
    let mut shares = vec![0.0; state_count];
    steps.chunks_exact(state_count).for_each(|row| add(&mut shares, row));
    normalise(&mut shares);
    for row in steps.chunks_exact_mut(state_count) {
        normalise(row);
        for (transition, share) in row.iter_mut().zip(&shares) {
            if *transition > 0.0 {
                *transition =
                    transition.powf(weight_of_previous) * share.powf(1.0 - weight_of_previous);
            }
        }
    }
    steps
}

impl<'a> Prepared<'a> {
    fn new(stretch: &'a MarkedRun, first_item: usize) -> Self {
        let marks = stretch.versions.iter().flat_map(|version| &version.marks);
        let mut labels: Vec<usize> = marks.map(|mark| mark.label).collect();
        labels.sort_unstable();
        labels.dedup();
        let mut said = Vec::new();
        for version in &stretch.versions {
            let states = BioState::of_tokens(&version.marks, stretch.length);
            said.extend(states.map(|state| Said { annotator: version.annotator, state }));
        }
        Self { stretch, first_item, states: BioState::all_with(labels), said }
    }

    fn said_at(&self, token: usize) -> impl Iterator<Item = Said> {
        self.said.iter().skip(token).step_by(self.stretch.length).copied()
    }
}

/// What the stretches are expected to hold.
struct Counts {
    state_count: usize,
    tally: Tally,
    /// By the earlier true state and then the later.
    steps: Vec<f32>,
    /// A row for each token of each stretch.
    beliefs: Vec<f32>,
}

impl Counts {
    fn new(ballots: &SpanBallots, token_count: usize) -> Self {
        let states = BioState::all_with(0..ballots.label_count);
        // A few imagined steps keep every well-formed path possible.
        let mut steps = Vec::new();
        for &from in &states {
            let share = |to: &BioState| {
                if to.label() == from.label() || *to == BioState::Outside {
                    1.0
                } else {
                    1.0 / states.len() as f32
                }
            };
            steps.extend(states.iter().map(|to| if to.may_follow(from) { share(to) } else { 0.0 }));
        }
        steps[0] += ballots.unmarked_tokens as f32;
        Self {
            state_count: states.len(),
            tally: Tally::new(ballots),
            steps,
            beliefs: vec![0.0; token_count * states.len()],
        }
    }

    /// Before there is a verdict, each annotator's version counts alike.
    fn add(&mut self, prepared: &Prepared, verdict: Option<&RunBelief>) {
        let stretch = prepared.stretch;
        match (&stretch.known, verdict) {
            (Some(known), _) => self.add_path(prepared, known, 1.0),
            (None, Some(verdict)) => self.add_sums(prepared, &verdict.sums),
            (None, None) => {
                for version in &stretch.versions {
                    self.add_path(prepared, &version.marks, 1.0 / stretch.versions.len() as f32);
                }
            }
        }
        // A lone version has nothing to be compared with.
        if stretch.versions.len() < 2 && stretch.known.is_none() {
            return;
        }
        let known_labels = stretch.known.iter().flatten().map(|mark| mark.label);
        let mut states = BioState::all_with(known_labels);
        states.extend(&prepared.states);
        states.sort_unstable_by_key(|state| state.index());
        states.dedup();
        for token in 0..stretch.length {
            let belief = &self.beliefs[(prepared.first_item + token) * self.state_count..];
            for said in prepared.said_at(token) {
                states.iter().for_each(|&truth| self.tally.add(said, truth, belief[truth.index()]));
            }
        }
    }

    fn add_path(&mut self, prepared: &Prepared, marks: &[Mark], weight: f32) {
        let mut previous = BioState::Outside;
        for (item, state) in
            (prepared.first_item..).zip(BioState::of_tokens(marks, prepared.stretch.length))
        {
            self.beliefs[item * self.state_count + state.index()] += weight;
            self.steps[previous.index() * self.state_count + state.index()] += weight;
            previous = state;
        }
        self.steps[previous.index() * self.state_count] += weight;
    }

    fn add_sums(&mut self, prepared: &Prepared, sums: &Sums) {
        let states = &prepared.states;
        for (item, marginals) in
            (prepared.first_item..).zip(sums.marginals.chunks_exact(states.len()))
        {
            for (state, &marginal) in states.iter().zip(marginals) {
                self.beliefs[item * self.state_count + state.index()] = marginal as f32;
            }
        }
        for (from, steps) in states.iter().zip(sums.steps.chunks_exact(states.len())) {
            for (to, &expected) in states.iter().zip(steps) {
                self.steps[from.index() * self.state_count + to.index()] += expected as f32;
            }
        }
    }
}

/// What one iteration has learnt from the verdicts before it.
struct Step<'a> {
    habits: Habits,
    transitions: Vec<f32>,
    shares: Vec<f32>,
    text_model: Option<&'a TextModel<'a>>,
    weights: Weights,
}

impl Step<'_> {
    fn verdict(&self, prepared: &Prepared) -> RunBelief {
        let (states, state_count) = (prepared.states.clone(), self.shares.len());
        let (mut weights, mut scores, mut by_text) =
            (Vec::new(), vec![0.0; states.len()], self.shares.clone());
        for token in 0..prepared.stretch.length {
            if let Some(text_model) = self.text_model {
                text_model.predict(prepared.first_item + token, &mut by_text);
            }
            for (score, &truth) in scores.iter_mut().zip(&states) {
                let by_votes: f32 = prepared
                    .said_at(token)
                    .map(|said| self.habits.log_probability(said, truth))
                    .sum();
                let by_words = (by_text[truth.index()] / self.shares[truth.index()]).ln();
                *score = self.weights.votes * by_votes + self.weights.text * by_words;
            }
            softmax(&mut scores);
            weights.extend(scores.iter().copied().map(f64::from));
        }
        let mut transitions = Vec::new();
        for from in &states {
            transitions.extend(
                states
                    .iter()
                    .map(|to| f64::from(self.transitions[from.index() * state_count + to.index()])),
            );
        }
        let chain = Chain { states, transitions, weights };
        RunBelief { sums: chain.sums(), chain }
    }
}
