//! Skjærholt's α plain: Krippendorff's α over whole trees, with squared edit distance.

use std::collections::BTreeMap;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use super::bootstrap::{ResamplingOrder, SlotSums, Tally};
use super::edit_distance::Forests;
use super::votes::{annotations_by_name, count_alike};
use crate::control::{Cancelled, Control};
use crate::corpus::{Corpus, LayerId, SentenceId, TokenLabels};
use crate::json::TreeAlpha;

/// Beyond this many trees, the distance expected by chance comes from a sample of pairs.
pub const MAX_EXACT_TREES: usize = 2000;
const SAMPLED_PAIRS: usize = 500_000;
/// Where α is sampled, a sentence's trees are compared in groups of at least this many. Otherwise
/// the observed distance would cost the square of the annotators.
const TREES_PER_GROUP: usize = 6;
/// The distance between two trees costs up to the fourth power of their size.
const MAX_TOKENS: usize = 200;
const SEED: u64 = 2014;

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
        let order = ResamplingOrder::of(corpus);
        let mut units = comparable_trees(corpus);
        units.sort_by_key(|&(sentence, _)| order.key(sentence));
        let mut trees: Vec<(usize, &TokenLabels)> = (units.iter().enumerate())
            .flat_map(|(unit, (_, trees))| trees.iter().map(move |&tree| (unit, tree)))
            .collect();
        control.begin((trees.len() + units.len()) as u64);
        let exact = trees.len() <= limit;
        let (mut blocks, mut rng) = (1, Pcg64Mcg::seed_from_u64(SEED));
        if !exact {
            trees.shuffle(&mut rng);
            blocks = (trees.len() / (2 * SAMPLED_PAIRS / trees.len()).max(4)).max(2);
        }
        let mut expected = vec![0.0; units.len()];
        for block in equal_parts(&trees, blocks) {
            add_mean_distances(block, &mut expected, control)?;
        }
        let mut observed = Vec::new();
        for (_, trees) in &mut units {
            let groups = if exact { 1 } else { (trees.len() / TREES_PER_GROUP).max(1) };
            if groups > 1 {
                trees.shuffle(&mut rng);
            }
            let distances =
                equal_parts(trees, groups).map(|group| observed_distance(group, control));
            observed.push(distances.sum::<Result<f64, Cancelled>>()?);
            control.advance(1);
        }
        let numbered = units.iter().map(|unit| unit.0).zip(0..);
        let tally = Tally::of(numbered, &order, control, |unit: usize, counts| {
            counts.add(TREES, units[unit].1.len() as f64);
            counts.add(OBSERVED, observed[unit]);
            counts.add(EXPECTED, expected[unit]);
        })?;
        let totals = tally.totals();
        let chance = totals.ratio(EXPECTED, TREES).unwrap_or(0.0);
        // Each tree is on both sides of the pairs, so a resample moves the mean twice as far as
        // its trees' own means do.
        let alpha = |sums: &SlotSums| {
            let expected = 2.0 * sums.ratio(EXPECTED, TREES)? - chance;
            if expected <= 0.0 {
                return None;
            }
            Some(1.0 - sums.ratio(OBSERVED, TREES)? / expected)
        };
        let [interval] = tally.intervals(control, |sums| [alpha(sums)])?;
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
            let trees = annotations_by_name(corpus, sentence).into_iter().map(|own| &own.labels);
            (id, trees.filter(is_finished).collect::<Vec<_>>())
        })
        .filter(|(_, trees)| trees.len() > 1)
        .collect()
}

fn equal_parts<T>(all: &[T], parts: usize) -> impl Iterator<Item = &[T]> {
    (0..parts).map(move |part| &all[all.len() * part / parts..all.len() * (part + 1) / parts])
}

/// The number of trees times their mean squared distance.
fn observed_distance(trees: &[&TokenLabels], control: &Control) -> Result<f64, Cancelled> {
    let mut forests = Forests::default();
    let mut alike = Vec::new();
    count_alike(trees.iter().map(|tree| forests.add(tree)), &mut alike);
    alike.sort_unstable();
    let mut squares = 0.0;
    for (at, &(tree, count)) in alike.iter().enumerate().skip(1) {
        control.check()?;
        let distances = forests.distances_from(tree);
        for &(other, other_count) in &alike[..at] {
            squares += f64::from(distances[other.index()]).powi(2) * (count * other_count) as f64;
        }
    }
    Ok(2.0 * squares / (trees.len() - 1) as f64)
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
        // Each tree is compared with all before it, so the work done grows as a square.
        let steps_after = |done: usize| (block.len() * done * done / alike.len().pow(2)) as u64;
        control.advance(steps_after(at + 1) - steps_after(at));
    }
    for ((_, units), sum) in alike.iter().zip(sums) {
        for &unit in units {
            by_unit[unit] += sum / (block.len().max(2) - 1) as f64;
        }
    }
    Ok(())
}
