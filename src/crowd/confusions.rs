//! What each annotator says when each class is the true one.
//!
//! Tables here are by the class that was said and then by the true one, so that a vote reads one row.

use super::ballots::{Ballot, Ballots};
use super::probabilities::{normalise, softmax};

/// For each true class, this many imagined votes pull an annotator's matrix towards their [`Habit`].
const VOTES_FOR_THE_HABIT: f32 = 30.0;
/// With more votes an item than this, the matrices start to learn which items are ambiguous and not
/// who confuses what, and lose to the majority. So the pull of the habit then grows steeply.
const USUAL_VOTES_PER_ITEM: f32 = 5.0;
const GROWTH_OF_THE_PULL: i32 = 4;
/// With this many other votes on an item, a vote's weight goes by the square root of its strength.
const VOTES_FOR_HALF_THE_EMPHASIS: f32 = 10.0;
/// This many imagined votes pull an annotator's habit towards the crowd's.
const VOTES_FOR_THE_CROWD: f32 = 3.0;
const HABIT_ITERATIONS: usize = 5;
/// No single vote rules a class out.
const MIN_PROBABILITY: f32 = 1e-4;
/// So many factors of [`MIN_PROBABILITY`] on top of [`MIN_LIKELIHOOD`] are still a normal `f32`.
const VOTES_BETWEEN_RESCALINGS: usize = 5;
const MIN_LIKELIHOOD: f32 = 1e-16;

pub struct Confusions {
    class_count: usize,
    /// A table for each annotator: expected counts, with the imagined votes added.
    counts: Vec<f32>,
    /// For each annotator and true class, the sum of `counts` over what was said.
    totals: Vec<f32>,
    habits: Vec<Habit>,
}

impl Confusions {
    /// `beliefs` has a row of probabilities for each item.
    pub fn estimate(ballots: &Ballots, beliefs: &[f32]) -> Self {
        let classes = ballots.class_count;
        let mut counts = vec![0.0; ballots.annotator_count * classes * classes];
        for (item, belief) in beliefs.chunks_exact(classes).enumerate() {
            if ballots.tests_its_annotators(item) {
                for vote in ballots.votes(item) {
                    let row = (vote.annotator() * classes + vote.class()) * classes;
                    add(&mut counts[row..row + classes], belief);
                }
            }
        }
        let mut pooled = vec![0.0; classes * classes];
        counts.chunks_exact(classes * classes).for_each(|own| add(&mut pooled, own));
        let crowd = Habit::estimate(&pooled, &Habit::without_evidence(classes));
        let mut totals = vec![0.0; ballots.annotator_count * classes];

        let crowding = (ballots.votes_per_item() / USUAL_VOTES_PER_ITEM).max(1.0);
        let imagined_votes = VOTES_FOR_THE_HABIT * crowding.powi(GROWTH_OF_THE_PULL);
        let mut habits = Vec::new();
        let tables = counts.chunks_exact_mut(classes * classes);
        for (own, totals) in tables.zip(totals.chunks_exact_mut(classes)) {
            let habit = Habit::estimate(own, &crowd);
            for (said, row) in own.chunks_exact_mut(classes).enumerate() {
                for (truth, count) in row.iter_mut().enumerate() {
                    *count += imagined_votes * habit.probability(truth, said);
                }
                add(totals, row);
            }
            habits.push(habit);
        }
        Self { class_count: classes, counts, totals, habits }
    }

    /// As [`Self::likelihood`], with more weight on the strong votes and less on the weak. Among many
    /// votes a weak one mostly repeats what the others have said, their errors included.
    pub fn likelihood_by_strength(
        &self,
        votes: &[Ballot],
        counted: &[f32],
        likelihood: &mut [f32],
    ) {
        let others = votes.len().saturating_sub(1) as f32;
        let emphasis = others / (others + VOTES_FOR_HALF_THE_EMPHASIS);
        let weight =
            |vote: &Ballot| self.habits[vote.annotator()].strength(vote.class()).powf(emphasis);
        let mean_weight = votes.iter().map(weight).sum::<f32>() / votes.len() as f32;
        likelihood.fill(0.0);
        for vote in votes {
            let weight = weight(vote) / mean_weight;
            for (sum, probability) in likelihood.iter_mut().zip(self.probabilities(*vote, counted))
            {
                *sum += weight * probability.ln();
            }
        }
        softmax(likelihood);
    }

    /// Of `vote`, under each true class.
    fn probabilities(&self, vote: Ballot, counted: &[f32]) -> impl Iterator<Item = f32> {
        let classes = self.class_count;
        let first = vote.annotator() * classes;
        let counts = &self.counts[(first + vote.class()) * classes..][..classes];
        let cells = counts.iter().zip(&self.totals[first..][..classes]).zip(counted);
        cells.map(|((count, total), own)| ((count - own) / (total - own)).max(MIN_PROBABILITY))
    }

    /// Writes the probability of `votes` under each true class, up to a factor. `counted` is what
    /// the item itself added to the counts; it is taken out, so that no item vouches for itself.
    pub fn likelihood(&self, votes: &[Ballot], counted: &[f32], likelihood: &mut [f32]) {
        likelihood.fill(1.0);
        for few_votes in votes.chunks(VOTES_BETWEEN_RESCALINGS) {
            for &vote in few_votes {
                likelihood
                    .iter_mut()
                    .zip(self.probabilities(vote, counted))
                    .for_each(|(product, probability)| *product *= probability);
            }
            normalise(likelihood);
            likelihood.iter_mut().for_each(|product| *product = product.max(MIN_LIKELIHOOD));
        }
    }
}

pub fn add(sums: &mut [f32], terms: &[f32]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
}

/// An annotator as MACE sees one (Hovy et al. 2013): they know the answer or else they guess, and
/// have favourite guesses. It takes far fewer votes to estimate than a whole matrix.
#[derive(Clone)]
struct Habit {
    knows: f32,
    guesses: Vec<f32>,
}

impl Habit {
    fn without_evidence(classes: usize) -> Self {
        Self { knows: 0.7, guesses: vec![1.0 / classes as f32; classes] }
    }

    fn probability(&self, truth: usize, said: usize) -> f32 {
        let by_guessing = (1.0 - self.knows) * self.guesses[said];
        if truth == said { self.knows + by_guessing } else { by_guessing }
    }

    /// The logarithm of how much likelier their saying a class makes it. It is always positive.
    fn strength(&self, said: usize) -> f32 {
        let by_guessing = (1.0 - self.knows) * self.guesses[said];
        (self.knows / by_guessing.max(MIN_PROBABILITY)).ln_1p().max(MIN_PROBABILITY)
    }

    fn estimate(counts: &[f32], usual: &Self) -> Self {
        let classes = usual.guesses.len();
        let times_said: Vec<f32> =
            counts.chunks_exact(classes).map(|row| row.iter().sum()).collect();
        let vote_count: f32 = times_said.iter().sum();
        let mut habit = usual.clone();
        for _ in 0..HABIT_ITERATIONS {
            let mut times_known = 0.0;
            for class in 0..classes {
                let times_right = counts[class * classes + class];
                let known = times_right * habit.knows / habit.probability(class, class);
                times_known += known;
                let guessed = (times_said[class] - known).max(0.0);
                habit.guesses[class] = guessed + VOTES_FOR_THE_CROWD * usual.guesses[class];
            }
            normalise(&mut habit.guesses);
            habit.knows = (times_known + VOTES_FOR_THE_CROWD * usual.knows)
                / (vote_count + VOTES_FOR_THE_CROWD);
        }
        habit
    }
}
