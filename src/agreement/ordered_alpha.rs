//! Krippendorff's α for labels on a scale, where a near miss is less of a disagreement.

use rustc_hash::FxHashMap;

use super::bootstrap::{ResamplingOrder, SlotSums, Tally};
use super::votes::{Votes, count_alike, pairs};
use crate::control::{Cancelled, Control};
use crate::corpus::{Corpus, Scale};
use crate::json::{Interval, PerMetric};

impl<T> From<[T; 2]> for PerMetric<T> {
    fn from([alpha_ordinal, alpha_interval]: [T; 2]) -> Self {
        Self { alpha_ordinal, alpha_interval }
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct OrderedAlpha {
    pub scores: PerMetric<Option<f64>>,
    pub intervals: PerMetric<Option<Interval>>,
    /// The labels in use that are not on the scale, and so count as missing.
    pub left_out: Vec<String>,
}

impl OrderedAlpha {
    pub fn of(
        corpus: &Corpus,
        votes: &Votes,
        scale: &Scale,
        control: &Control,
    ) -> Result<Self, Cancelled> {
        let places: Vec<Option<usize>> =
            votes.categories.iter().map(|name| scale.place(name)).collect();
        // Each place has a slot for its votes. After them, each pair of places that occurs has one.
        let (mut slots_of_pairs, mut met) = (FxHashMap::default(), Vec::new());
        let mut alike = Vec::new();
        let items = votes.iter().map(|(token, said)| (token.sentence, said));
        let tally = Tally::of(items, &ResamplingOrder::of(corpus), control, |said, counts| {
            count_alike(said.iter().filter_map(|vote| places[vote.1.index()]), &mut alike);
            let vote_count: usize = alike.iter().map(|&(_, count)| count).sum();
            if vote_count < 2 {
                return;
            }
            for &(place, count) in &alike {
                counts.add(place, count as f64);
            }
            for ((one, one_count), (other, other_count)) in pairs(&alike) {
                let pair = [one.min(other), one.max(other)];
                let slot = *slots_of_pairs.entry(pair).or_insert_with(|| {
                    met.push(pair);
                    scale.values.len() + met.len() - 1
                });
                counts.add(slot, (one_count * other_count) as f64 / (vote_count - 1) as f64);
            }
        })?;
        let both = |sums: &SlotSums| {
            [alpha(&mid_ranks(scale, sums), &met, sums), alpha(&scale.values, &met, sums)]
        };
        let mut left_out = votes.categories.clone();
        left_out.retain(|name| scale.place(name).is_none());
        left_out.sort();
        Ok(Self {
            scores: both(&tally.totals()).into(),
            intervals: tally.intervals(control, both)?.into(),
            left_out,
        })
    }
}

/// The ordinal distance of two places is the interval distance of their middle ranks.
fn mid_ranks(scale: &Scale, sums: &SlotSums) -> Vec<f64> {
    let mut below = 0.0;
    let mid_rank = |place| {
        below += sums.get(place);
        below - sums.get(place) / 2.0
    };
    (0..scale.values.len()).map(mid_rank).collect()
}

/// With squared distances between `values`. `met` has the pairs of places in the order of their slots.
fn alpha(values: &[f64], met: &[[usize; 2]], sums: &SlotSums) -> Option<f64> {
    let places = 0..values.len();
    if places.clone().filter(|&place| sums.get(place) > 0.0).count() < 2 {
        return None;
    }
    let vote_count: f64 = places.clone().map(|place| sums.get(place)).sum();
    let mean =
        places.clone().map(|place| sums.get(place) * values[place]).sum::<f64>() / vote_count;
    let spread: f64 = places.map(|place| sums.get(place) * (values[place] - mean).powi(2)).sum();
    let distances = met
        .iter()
        .zip(values.len()..)
        .map(|(&[one, other], slot)| sums.get(slot) * (values[one] - values[other]).powi(2));
    Some(1.0 - (vote_count - 1.0) * distances.sum::<f64>() / (vote_count * spread))
}
