//! Dawid and Skene's model, in which each annotator has a confusion matrix. With features, a model
//! of the text takes the place of the classes' shares as each item's prior.

use rayon::prelude::*;

use super::ballots::Ballots;
use super::confusions::{Confusions, add};
use super::item_features::ItemFeatures;
use super::probabilities::{hedge, normalise, worth_of_a_vote};
use super::text_model::TextModel;
use crate::control::{Cancelled, Control};

pub const ITERATIONS: usize = 9;
const ITERATIONS_PER_REFIT: usize = 3;
const ITEMS_PER_TASK: usize = 2048;
/// A text model of this skill counts in full, while the votes are discounted.
const FULLY_TRUSTED_SKILL: f32 = 0.6;
/// The more votes an item has, the more skill a text model needs to add anything to them.
const SKILL_NEEDED_PER_VOTE: f32 = 0.02;
const MAX_CLASSES: usize = 100;
const MAX_CELLS: usize = 64 << 20;

/// Whether the tables for so many classes are small enough to fill and to hold.
pub fn suits(ballots: &Ballots) -> bool {
    let classes = ballots.class_count;
    let rows = ballots.len().max(ballots.annotator_count * classes);
    classes <= MAX_CLASSES && rows * classes <= MAX_CELLS
}

/// A row of probabilities for each item. That of a known item is what the model would say if it
/// were not known, so that it can be checked. `control` advances by [`ITERATIONS`].
pub fn fit(
    ballots: &Ballots,
    features: Option<&ItemFeatures>,
    control: &Control,
) -> Result<Vec<f32>, Cancelled> {
    Ok(fit_model(ballots, features, features.is_some(), control)?.probabilities)
}

pub(super) struct Fit {
    pub probabilities: Vec<f32>,

    /// From 0, where the words were not used, to 1.
    pub trust_in_words: f32,
}

/// The full model also weighs each vote by its strength.
pub(super) fn fit_model(
    ballots: &Ballots,
    features: Option<&ItemFeatures>,
    is_full_model: bool,
    control: &Control,
) -> Result<Fit, Cancelled> {
    let classes = ballots.class_count;
    let mut beliefs = vote_shares(ballots);
    let skill_needed = (SKILL_NEEDED_PER_VOTE * ballots.votes_per_item()).min(FULLY_TRUSTED_SKILL);
    let mut text_model = features
        .map(|features| TextModel::new(features, classes, |item| ballots.known(item).is_some()));
    for iteration in 0..ITERATIONS {
        control.check()?;
        let mut shares = vec![1.0; classes];
        beliefs.chunks_exact(classes).for_each(|belief| add(&mut shares, belief));
        normalise(&mut shares);
        if let Some(text_model) = &mut text_model
            && iteration % ITERATIONS_PER_REFIT == 0
        {
            text_model.refit(&beliefs, &shares);
        }
        let step = Step {
            ballots,
            confusions: Confusions::estimate(ballots, &beliefs),
            shares,
            text_model: text_model.as_ref().filter(|model| model.skill >= skill_needed),
            is_full_model,
            is_last: iteration + 1 == ITERATIONS,
        };
        let tasks = beliefs.par_chunks_mut(ITEMS_PER_TASK * classes).enumerate();
        tasks.for_each(|(task, beliefs)| step.update(task * ITEMS_PER_TASK, beliefs));
        control.advance(1);
    }
    let trust_in_words = trust_in(text_model.as_ref().filter(|model| model.skill >= skill_needed));
    Ok(Fit { probabilities: beliefs, trust_in_words })
}

fn trust_in(text_model: Option<&TextModel>) -> f32 {
    text_model.map_or(0.0, |model| (model.skill / FULLY_TRUSTED_SKILL).min(1.0))
}

fn vote_shares(ballots: &Ballots) -> Vec<f32> {
    let mut beliefs = vec![0.0; ballots.len() * ballots.class_count];
    for (item, belief) in beliefs.chunks_exact_mut(ballots.class_count).enumerate() {
        match ballots.known(item) {
            Some(class) => belief[class] = 1.0,
            None => ballots.votes(item).iter().for_each(|vote| belief[vote.class()] += 1.0),
        }
        normalise(belief);
    }
    beliefs
}

/// What one iteration has learnt from the beliefs before it.
struct Step<'a> {
    ballots: &'a Ballots,
    confusions: Confusions,
    shares: Vec<f32>,
    text_model: Option<&'a TextModel<'a>>,
    is_full_model: bool,
    is_last: bool,
}

impl Step<'_> {
    fn update(&self, first_item: usize, beliefs: &mut [f32]) {
        let (ballots, classes) = (self.ballots, self.ballots.class_count);
        let (mut likelihood, mut prior) = (vec![0.0; classes], self.shares.clone());
        for (item, belief) in (first_item..).zip(beliefs.chunks_exact_mut(classes)) {
            if ballots.known(item).is_some() && !self.is_last {
                continue;
            }
            if !ballots.tests_its_annotators(item) {
                belief.fill(0.0);
            }
            let votes = ballots.votes(item);
            if self.is_last && self.is_full_model {
                self.confusions.likelihood_by_strength(votes, belief, &mut likelihood);
            } else {
                self.confusions.likelihood(votes, belief, &mut likelihood);
            }
            if let Some(text_model) = self.text_model {
                text_model.predict(item, &mut prior);
            }
            let weights = self.weights_of_votes_and_prior(votes.len());
            for (belief, (likelihood, prior)) in
                belief.iter_mut().zip(likelihood.iter().zip(&prior))
            {
                *belief = match weights {
                    Some((of_votes, of_prior)) => {
                        (of_votes * likelihood.ln() + of_prior * prior.ln()).exp()
                    }
                    None => likelihood * prior,
                };
            }
            normalise(belief);
            if self.is_last {
                hedge(belief, votes);
            }
        }
    }

    /// The powers to raise the two to, or `None` for Bayes' rule as it is. The discount on votes is
    /// milder before the last step, where it would blur the matrices.
    fn weights_of_votes_and_prior(&self, vote_count: usize) -> Option<(f32, f32)> {
        if self.text_model.is_none() && !self.is_last {
            return None;
        }
        let worth = worth_of_a_vote(vote_count);
        let of_votes = if self.is_last { worth } else { worth.sqrt() };
        Some((of_votes, of_votes + trust_in(self.text_model) * (1.0 - of_votes)))
    }
}
