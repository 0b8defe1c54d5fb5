//! Arithmetic on one item's probabilities.

use super::ballots::Ballot;

/// How alike the errors of two people on one item are taken to be.
const CORRELATION_OF_ERRORS: f32 = 0.5;
/// Beyond this many votes the discount stops growing, or the text would outweigh any crowd.
const MAX_DISCOUNTED_VOTES: usize = 5;
/// The part of a result that is the plain vote shares.
const HEDGE: f32 = 0.3;

/// Scales `weights` to a sum of 1. Weights that are all zero become even.
pub fn normalise(weights: &mut [f32]) {
    let total: f32 = weights.iter().sum();
    if total > f32::MIN_POSITIVE {
        let scale = 1.0 / total;
        weights.iter_mut().for_each(|weight| *weight *= scale);
    } else {
        weights.fill(1.0 / weights.len() as f32);
    }
}

/// Turns logarithms of weights into probabilities.
pub fn softmax(scores: &mut [f32]) {
    let highest = scores.iter().copied().fold(f32::MIN, f32::max);
    // The floor keeps out subnormal numbers, on which arithmetic is slow.
    scores.iter_mut().for_each(|score| *score = (*score - highest).max(-30.0).exp());
    normalise(scores);
}

/// What one vote is worth among `vote_count` on the same item. People err together on a hard item,
/// so five votes say much less than five independent ones would.
pub fn worth_of_a_vote(vote_count: usize) -> f32 {
    let others = vote_count.min(MAX_DISCOUNTED_VOTES).saturating_sub(1);
    1.0 / (1.0 + CORRELATION_OF_ERRORS * others as f32)
}

/// As [`hedge`], for one answer.
pub fn hedged(probability: f32, share_of_votes: f32) -> f32 {
    (1.0 - HEDGE) * probability + HEDGE * share_of_votes
}

/// Mixes the vote shares in. A model of a crowd cannot see a mistake that most of the crowd shares,
/// and a few dissenting votes are the only sign of one.
pub fn hedge(probabilities: &mut [f32], votes: &[Ballot]) {
    if votes.is_empty() {
        return;
    }
    probabilities.iter_mut().for_each(|probability| *probability *= 1.0 - HEDGE);
    for vote in votes {
        probabilities[vote.class()] += HEDGE / votes.len() as f32;
    }
}
