//! The merger for votes alone: confusion matrices, and subtypes as far as the votes can carry them.
//!
//! Matrices take annotators to err independently, and can fall well below a majority where some do
//! not. Subtypes mend that, but have ten times the parameters, and lose where votes are few.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use super::ballots::Ballots;
use super::confusions::add;
use super::dawid_skene;
use super::item_features::ItemFeatures;
use super::probabilities::{hedge, normalise};
use super::subtypes::Subtypes;
use crate::control::{Cancelled, Control};

const SUBTYPES: Subtypes = Subtypes { per_class: 10, iterations: 50 };
/// The fit depends on its random start, so several are averaged.
const STARTS: u64 = 4;
const LEAST_SAY: f32 = 0.05;
/// Two votes cannot show which of them errs, let alone with whom.
const FEWEST_VOTES: usize = 3;
/// These bound the time and the memory that subtypes take.
const MOST_VOTES_TIMES_CLASSES: usize = 300_000;
const MOST_CELLS: usize = 1 << 22;

/// Each has a row of probabilities for each item.
pub struct MergedVotes {
    /// The merger to use while there are no decisions.
    pub probabilities: Vec<f32>,
    /// This and the next are empty where the matrices alone have a say.
    pub by_matrices: Vec<f32>,
    pub by_subtypes: Vec<f32>,
}

/// The ballots must [`dawid_skene::suits`]. `control` advances by [`dawid_skene::ITERATIONS`].
pub fn merge_votes(
    ballots: &Ballots,
    features: Option<&ItemFeatures>,
    control: &Control,
) -> Result<MergedVotes, Cancelled> {
    let fit = dawid_skene::fit_model(ballots, features, true, control)?;
    let sample = sample_of(ballots);
    // Subtypes do not see the words, so they give way to words that tell much.
    let say = say_of_subtypes(ballots, &sample) * (1.0 - fit.trust_in_words);
    let cells = ballots.annotator_count * ballots.class_count.pow(2) * SUBTYPES.per_class;
    if say < LEAST_SAY || cells > MOST_CELLS {
        return Ok(MergedVotes {
            probabilities: fit.probabilities,
            by_matrices: Vec::new(),
            by_subtypes: Vec::new(),
        });
    }
    let fits =
        (0..STARTS).into_par_iter().map(|seed| SUBTYPES.fit(ballots, &sample, seed, control));
    let mut by_subtypes = vec![0.0; fit.probabilities.len()];
    fits.collect::<Result<Vec<_>, _>>()?.iter().for_each(|rows| add(&mut by_subtypes, rows));
    for (item, row) in by_subtypes.chunks_exact_mut(ballots.class_count).enumerate() {
        normalise(row);
        hedge(row, ballots.votes(item));
    }
    let both = fit.probabilities.iter().zip(&by_subtypes);
    Ok(MergedVotes {
        probabilities: both
            .map(|(matrices, subtypes)| (1.0 - say) * matrices + say * subtypes)
            .collect(),
        by_matrices: fit.probabilities,
        by_subtypes,
    })
}

fn sample_of(ballots: &Ballots) -> Vec<usize> {
    let size = ballots.votes_per_item() * (ballots.len() * ballots.class_count) as f32;
    let (share, mut random) = (MOST_VOTES_TIMES_CLASSES as f32 / size, Pcg64Mcg::seed_from_u64(0));
    let compared = (0..ballots.len()).filter(|&item| ballots.votes(item).len() > 1);
    compared.filter(|_| random.random::<f32>() < share).collect()
}

/// The share of the votes that is left once each annotator has spent one on each of their parameters.
fn say_of_subtypes(ballots: &Ballots, sample: &[usize]) -> f32 {
    let (mut by_annotator, mut all) = (vec![0usize; ballots.annotator_count], 0);
    for votes in sample.iter().map(|&item| ballots.votes(item)) {
        all += votes.len();
        if votes.len() >= FEWEST_VOTES {
            votes.iter().for_each(|vote| by_annotator[vote.annotator()] += 1);
        }
    }
    let parameters = ballots.class_count.pow(2) * SUBTYPES.per_class;
    let spare: usize = by_annotator.iter().map(|votes| votes.saturating_sub(parameters)).sum();
    spare as f32 / all.max(1) as f32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crowd::Ballot;

    /// Three of nine annotators take the same items for a yes that are none.
    fn with_lookalikes(items: usize, seed: u64) -> (Ballots, Vec<usize>) {
        let (mut random, mut ballots) = (Pcg64Mcg::seed_from_u64(seed), Ballots::new(9));
        ballots.class_count = 2;
        let truth: Vec<bool> = (0..items).map(|_| random.random_bool(0.25)).collect();
        for &is_yes in &truth {
            let looks_like_yes = is_yes || random.random_bool(0.4);
            let vote = |who| {
                let (seen, care) = if who < 3 { (looks_like_yes, 0.9) } else { (is_yes, 0.8) };
                Ballot::new(who, usize::from(seen == random.random_bool(care)))
            };
            ballots.push((0..9).map(vote), None);
        }
        (ballots, truth.into_iter().map(usize::from).collect())
    }

    fn are_probabilities(rows: &[f32]) -> bool {
        rows.chunks(2).all(|row| row[0].min(row[1]) >= 0.0 && (row[0] + row[1] - 1.0).abs() < 1e-4)
    }

    #[test]
    fn people_who_err_together_confirm_one_another_less() {
        let (mut merged_right, mut right_by_matrices) = (0, 0);
        for seed in 0..5 {
            let (ballots, truth) = with_lookalikes(400, seed);
            let merged = merge_votes(&ballots, None, &Control::default()).unwrap();
            let right = |rows: &[f32]| {
                rows.chunks(2).zip(&truth).filter(|(row, class)| row[**class] > 0.5).count()
            };
            assert!(are_probabilities(&merged.probabilities));
            merged_right += right(&merged.probabilities);
            right_by_matrices += right(&merged.by_matrices);
        }
        assert!(merged_right > right_by_matrices + 60, "{merged_right} and {right_by_matrices}");
    }

    #[test]
    fn few_votes_leave_it_to_the_matrices() {
        for items in [0, 1, 40] {
            let ballots = with_lookalikes(items, 0).0;
            let merged = merge_votes(&ballots, None, &Control::default()).unwrap();
            assert!(merged.by_subtypes.is_empty() && are_probabilities(&merged.probabilities));
        }
    }
}
