//! A model for answers that are too many for a matrix, such as lemmas and arcs: each annotator is
//! right with one probability. An item's classes are its own candidates, numbered from 0.

use super::ballots::{Ballots, RaggedRows};
use super::dawid_skene::ITERATIONS;
use super::probabilities::{hedge, softmax, worth_of_a_vote};
use crate::control::{Cancelled, Control};

/// An annotator who errs is taken to pick among this many wrong answers.
const WRONG_ANSWERS: f32 = 4.0;
/// This many imagined votes pull an annotator's accuracy towards the crowd's.
const VOTES_FOR_THE_CROWD: f64 = 10.0;

#[derive(Debug, Clone, Copy, Default)]
struct Record {
    right: f64,
    all: f64,
}

/// `priors` has a positive weight for each candidate of each item. The result has a probability for
/// each; that of a known item is what the model would say if it were not known. `control` advances
/// by [`ITERATIONS`].
pub fn fit(
    ballots: &Ballots,
    priors: &RaggedRows<f32>,
    control: &Control,
) -> Result<RaggedRows<f32>, Cancelled> {
    let mut weights = vec![1.0; ballots.annotator_count];
    let mut belief = Vec::new();
    let believe = |item: usize, weights: &[f32], worth: f32, belief: &mut Vec<f32>| {
        belief.clear();
        belief.extend(priors.row(item).iter().map(|prior| prior.ln()));
        for vote in ballots.votes(item) {
            belief[vote.class()] += worth * weights[vote.annotator()];
        }
        softmax(belief);
    };
    for _ in 0..ITERATIONS {
        control.check()?;
        let mut records = vec![Record::default(); ballots.annotator_count];
        for item in (0..ballots.len()).filter(|&item| ballots.tests_its_annotators(item)) {
            let candidate_count = priors.row(item).len();
            match ballots.known(item) {
                None if candidate_count > 1 => believe(item, &weights, 1.0, &mut belief),
                known => {
                    belief.clear();
                    belief.resize(candidate_count, 0.0);
                    belief[known.unwrap_or(0)] = 1.0;
                }
            }
            for vote in ballots.votes(item) {
                records[vote.annotator()].right += f64::from(belief[vote.class()]);
                records[vote.annotator()].all += 1.0;
            }
        }
        weights = weights_of_votes(&records);
        control.advance(1);
    }
    let mut probabilities = RaggedRows::default();
    for item in 0..ballots.len() {
        let votes = ballots.votes(item);
        believe(item, &weights, worth_of_a_vote(votes.len()), &mut belief);
        hedge(&mut belief, votes);
        probabilities.push(belief.iter().copied());
    }
    Ok(probabilities)
}

/// The logarithm of how much likelier each annotator's vote makes an answer.
fn weights_of_votes(records: &[Record]) -> Vec<f32> {
    let right: f64 = records.iter().map(|record| record.right).sum();
    let all: f64 = records.iter().map(|record| record.all).sum();
    let usual = (right + 1.0) / (all + 2.0);
    let weight = |record: &Record| {
        let accuracy =
            (record.right + VOTES_FOR_THE_CROWD * usual) / (record.all + VOTES_FOR_THE_CROWD);
        // A vote never counts against its own answer.
        (WRONG_ANSWERS * (accuracy / (1.0 - accuracy)) as f32).ln().max(0.0)
    };
    records.iter().map(weight).collect()
}
