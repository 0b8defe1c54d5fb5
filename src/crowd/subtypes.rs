//! Li, Rubinstein and Cohn's EBCC (2019), fitted by variational Bayes with their priors. Each class
//! has subtypes, and each annotator a confusion matrix over those. So people who err on the same
//! items explain one another, where Dawid and Skene's model takes them to confirm one another.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use statrs::function::gamma::digamma;

use super::ballots::{Ballot, Ballots};
use super::confusions::add;
use super::probabilities::{normalise, softmax};
use crate::control::{Cancelled, Control};

/// Imagined votes in each row of a matrix: for the true class, and for each other one.
const VOTES_FOR_THE_TRUTH: f32 = 4.0;
const VOTES_FOR_AN_ERROR: f32 = 1.0;
/// Imagined items, shared by a class's subtypes. So few let the needless ones die out.
const ITEMS_FOR_THE_SUBTYPES: f32 = 0.1;

#[derive(Clone, Copy)]
pub struct Subtypes {
    pub per_class: usize,
    pub iterations: usize,
}

impl Subtypes {
    /// A row of probabilities for each item. It learns from the items in `sample`.
    pub fn fit(
        self,
        ballots: &Ballots,
        sample: &[usize],
        seed: u64,
        control: &Control,
    ) -> Result<Vec<f32>, Cancelled> {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let mut belief = vec![0.0; ballots.class_count * self.per_class];
        let mut tables = Tables::empty(ballots, self.per_class);
        let mut votes_for_classes = vec![1.0; ballots.class_count];
        for votes in sample.iter().map(|&item| ballots.votes(item)) {
            belief.fill(0.0);
            for vote in votes {
                votes_for_classes[vote.class()] += 1.0 / votes.len() as f32;
                belief[vote.class() * self.per_class] += 1.0 / votes.len() as f32;
            }
            for of_class in belief.chunks_exact_mut(self.per_class).filter(|it| it[0] > 0.0) {
                let share = of_class[0];
                of_class.fill_with(|| -(1.0 - random.random::<f32>()).ln());
                normalise(of_class);
                of_class.iter_mut().for_each(|part| *part *= share);
            }
            tables.count(votes, &belief);
        }
        for _ in 0..self.iterations {
            control.check()?;
            let logarithms = tables.into_logarithms(&votes_for_classes);
            tables = Tables::empty(ballots, self.per_class);
            for votes in sample.iter().map(|&item| ballots.votes(item)) {
                logarithms.believe(votes, &mut belief);
                tables.count(votes, &belief);
            }
        }
        let (logarithms, mut rows) = (tables.into_logarithms(&votes_for_classes), Vec::new());
        for item in 0..ballots.len() {
            control.check()?;
            logarithms.believe(ballots.votes(item), &mut belief);
            rows.extend(belief.chunks_exact(self.per_class).map(|it| it.iter().sum::<f32>()));
        }
        Ok(rows)
    }
}

/// Expected counts, or the expected logarithms of the probabilities that follow from them.
struct Tables {
    classes: usize,
    per_class: usize,
    /// By class and subtype.
    items: Vec<f32>,
    /// By annotator, by the class that was said, and then as `items`.
    votes: Vec<f32>,
}

impl Tables {
    fn empty(ballots: &Ballots, per_class: usize) -> Self {
        let (classes, width) = (ballots.class_count, ballots.class_count * per_class);
        let votes = vec![0.0; ballots.annotator_count * classes * width];
        Self { classes, per_class, items: vec![0.0; width], votes }
    }

    fn row_of(&self, vote: Ballot) -> usize {
        (vote.annotator() * self.classes + vote.class()) * self.items.len()
    }

    fn count(&mut self, votes: &[Ballot], belief: &[f32]) {
        add(&mut self.items, belief);
        for &vote in votes {
            let row = self.row_of(vote);
            add(&mut self.votes[row..], belief);
        }
    }

    fn believe(&self, votes: &[Ballot], belief: &mut [f32]) {
        belief.copy_from_slice(&self.items);
        votes.iter().for_each(|&vote| add(belief, &self.votes[self.row_of(vote)..]));
        softmax(belief);
    }

    fn into_logarithms(mut self, votes_for_classes: &[f32]) -> Self {
        let (width, per_class) = (self.items.len(), self.per_class);
        let expected = |count: f32| digamma(count.into()) as f32;
        let imagined = VOTES_FOR_THE_TRUTH + VOTES_FOR_AN_ERROR * (self.classes - 1) as f32;
        let mut totals = vec![0.0; width];
        for matrix in self.votes.chunks_exact_mut(self.classes * width) {
            totals.fill(imagined);
            matrix.chunks_exact(width).for_each(|row| add(&mut totals, row));
            totals.iter_mut().for_each(|total| *total = expected(*total));
            for (said, row) in matrix.chunks_exact_mut(width).enumerate() {
                for (at, (cell, total)) in row.iter_mut().zip(&totals).enumerate() {
                    let is_truth = at / per_class == said;
                    let imagined = if is_truth { VOTES_FOR_THE_TRUTH } else { VOTES_FOR_AN_ERROR };
                    *cell = expected(*cell + imagined) - total;
                }
            }
        }
        for (subtypes, votes) in self.items.chunks_exact_mut(per_class).zip(votes_for_classes) {
            let total: f32 = subtypes.iter().sum();
            let of_class = expected(votes + total) - expected(ITEMS_FOR_THE_SUBTYPES + total);
            for count in subtypes {
                *count = of_class + expected(*count + ITEMS_FOR_THE_SUBTYPES / per_class as f32);
            }
        }
        self
    }
}
