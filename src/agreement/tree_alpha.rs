//! Skjærholt's α plain: Krippendorff's α over whole trees, with squared edit distance.

use std::collections::BTreeMap;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;
use serde::Serialize;

use super::bootstrap::{Interval, Sums, Tally};
use super::edit_distance::Forests;
use super::pairs;
use crate::control::{Cancelled, Control};
use crate::corpus::{Corpus, LayerId, SentenceId, TokenLabels};

/// Beyond this many trees, the distance expected by chance comes from a sample of pairs.
pub const MAX_EXACT_TREES: usize = 2000;
const SAMPLED_PAIRS: usize = 500_000;
/// The distance between two trees costs up to the fourth power of their size.
const MAX_TOKENS: usize = 200;
const SEED: u64 = 2014;

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct TreeAlpha {
    pub alpha: Option<f64>,
    #[serde(rename = "alpha_interval")]
    pub interval: Option<Interval>,
    #[serde(rename = "alpha_exact")]
    pub exact: bool,
    /// Those with two or more finished trees over the same tokens.
    #[serde(rename = "alpha_sentences")]
    pub sentences: usize,
    #[serde(rename = "alpha_undefined")]
    pub undefined: Option<&'static str>,
}

const TREES: usize = 0;
const OBSERVED: usize = 1;
const EXPECTED: usize = 2;

impl TreeAlpha {
    pub fn of(corpus: &Corpus, control: &Control) -> Result<Self, Cancelled> {
        Self::exact_up_to(MAX_EXACT_TREES, corpus, control)
    }

    pub(super) fn exact_up_to(
        limit: usize,
        corpus: &Corpus,
        control: &Control,
    ) -> Result<Self, Cancelled> {
        let units = comparable_trees(corpus);
        let mut trees: Vec<(usize, &TokenLabels)> = (units.iter().enumerate())
            .flat_map(|(unit, (_, trees))| trees.iter().map(move |&tree| (unit, tree)))
            .collect();
        control.begin((trees.len() + units.len()) as u64);
        let exact = trees.len() <= limit;
        let mut blocks = 1;
        if !exact {
            trees.shuffle(&mut Pcg64Mcg::seed_from_u64(SEED));
            blocks = (trees.len() / (2 * SAMPLED_PAIRS / trees.len()).max(4)).max(2);
        }
        let mut expected = vec![0.0; units.len()];
        for block in 0..blocks {
            let block = &trees[trees.len() * block / blocks..trees.len() * (block + 1) / blocks];
            add_mean_distances(block, &mut expected, control)?;
        }
        let mut observed = Vec::new();
        for (_, trees) in &units {
            control.check()?;
            observed.push(observed_distance(trees));
            control.advance(1);
        }
        let tally = Tally::of(units.iter().map(|unit| unit.0).zip(0..), |unit: usize, counts| {
            counts.add(TREES, units[unit].1.len() as f64);
            counts.add(OBSERVED, observed[unit]);
            counts.add(EXPECTED, expected[unit]);
        });
        let totals = tally.totals();
        let chance = totals.ratio(EXPECTED, TREES).unwrap_or(0.0);
        // Each tree is on both sides of the pairs, so a resample moves the mean twice as far as
        // its trees' own means do.
        let alpha = |sums: &Sums| {
            let expected = 2.0 * sums.ratio(EXPECTED, TREES)? - chance;
            if expected <= 0.0 {
                return None;
            }
            Some(1.0 - sums.ratio(OBSERVED, TREES)? / expected)
        };
        let [interval] = tally.intervals(|sums| [alpha(sums)]);
        let alpha = alpha(&totals);
        let undefined = alpha.is_none().then_some(if units.is_empty() {
            "no sentence has two finished trees"
        } else {
            "all trees are alike, so chance agreement is 1"
        });
        Ok(Self { alpha, interval, exact, sentences: units.len(), undefined })
    }
}

fn comparable_trees(corpus: &Corpus) -> Vec<(SentenceId, Vec<&TokenLabels>)> {
    let unlabelled = corpus.labels(LayerId::ARC).is_empty();
    let is_finished = |tree: &&TokenLabels| {
        let has_relation = |token| unlabelled || tree.label(token, LayerId::ARC).is_some();
        (0..tree.token_count()).all(|token| tree.head(token).is_some() && has_relation(token))
    };
    (corpus.iter())
        .filter(|(_, sentence)| sentence.len() <= MAX_TOKENS && sentence.tokenisations.is_empty())
        .map(|(id, sentence)| {
            let trees = sentence.annotations.iter().map(|annotation| &annotation.labels);
            (id, trees.filter(is_finished).collect::<Vec<_>>())
        })
        .filter(|(_, trees)| trees.len() > 1)
        .collect()
}

fn observed_distance(trees: &[&TokenLabels]) -> f64 {
    let mut forests = Forests::default();
    let trees: Vec<_> = trees.iter().map(|tree| forests.add(tree)).collect();
    let different = pairs(&trees).filter(|(a, b)| a != b);
    let squares: f64 = different.map(|(a, b)| f64::from(forests.distance(a, b)).powi(2)).sum();
    2.0 * squares / (trees.len() - 1) as f64
}

/// Adds to each tree's unit its mean squared distance to the other trees of the block.
fn add_mean_distances(
    block: &[(usize, &TokenLabels)],
    by_unit: &mut [f64],
    control: &Control,
) -> Result<(), Cancelled> {
    let mut forests = Forests::default();
    let mut alike = BTreeMap::<_, Vec<usize>>::new();
    for &(unit, tree) in block {
        alike.entry(forests.add(tree)).or_default().push(unit);
    }
    let alike: Vec<_> = alike.into_iter().collect();
    let mut sums = vec![0.0; alike.len()];
    for (at, (tree, units)) in alike.iter().enumerate() {
        control.check()?;
        let distances = forests.distances_from(*tree);
        for (earlier, (other, other_units)) in alike[..at].iter().enumerate() {
            let square = f64::from(distances[other.index()]).powi(2);
            sums[at] += square * other_units.len() as f64;
            sums[earlier] += square * units.len() as f64;
        }
        control.advance(units.len() as u64);
    }
    for ((_, units), sum) in alike.iter().zip(sums) {
        for &unit in units {
            by_unit[unit] += sum / (block.len().max(2) - 1) as f64;
        }
    }
    Ok(())
}
