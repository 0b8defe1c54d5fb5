//! 95% percentile intervals by resampling sentences.

use std::hash::BuildHasher;

use multiversion::multiversion;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use crate::control::{Cancelled, Control};
use crate::corpus::{Corpus, SentenceId};
use crate::json::Interval;

pub const ROUNDS: usize = 1000;
/// More sentences than this are dealt into this many bundles, which are resampled in their place:
/// the interval is the same, and its cost no longer grows with the corpus.
const MAX_BUNDLES: usize = 2000;
/// So many slots are enough for a usual tagset, and are summed faster with their zeros than without.
const DENSE_SLOTS: usize = 128;
const SEED: u64 = 1960;

/// The order in which sentences meet the seeded random numbers.
#[derive(Debug, Clone, Default)]
pub struct ResamplingOrder(Vec<(u64, SentenceId)>);

impl ResamplingOrder {
    /// Two annotators' sentences are taken as they stand, so that published intervals can be had
    /// again. More annotators seldom have the same sentences, and then the corpus is in an order
    /// that depends on that of the files. Their sentences are taken by their words instead.
    pub fn of(corpus: &Corpus) -> Self {
        let keys = corpus.iter().map(|(id, sentence)| {
            let forms = if corpus.annotators.len() > 2 { &sentence.forms[..] } else { &[] };
            let hashes = forms.iter().map(|form| FxBuildHasher.hash_one(form));
            (hashes.fold(0, u64::wrapping_add), id)
        });
        Self(keys.collect())
    }

    pub fn key(&self, sentence: SentenceId) -> impl Ord + use<> {
        self.0[sentence.index()]
    }
}

/// Counts in numbered slots, kept apart by sentence.
#[derive(Debug, Default)]
pub struct Tally {
    bundles: Vec<Bundle>,
    slots: usize,
}

#[derive(Debug)]
struct Bundle {
    /// Up to [`DENSE_SLOTS`].
    first_slots: Vec<f64>,
    further_slots: Vec<(usize, f64)>,
}

impl Tally {
    /// Calls `count` for each item.
    pub fn of<T: Copy>(
        items: impl IntoIterator<Item = (SentenceId, T)>,
        order: &ResamplingOrder,
        control: &Control,
        mut count: impl FnMut(T, &mut SlotCounts),
    ) -> Result<Self, Cancelled> {
        let items: Vec<_> = items.into_iter().collect();
        // Items mostly come sentence by sentence, and whole runs are much quicker to sort.
        let mut runs: Vec<&[(SentenceId, T)]> =
            items.chunk_by(|one, next| one.0 == next.0).collect();
        runs.sort_by_key(|run| order.key(run[0].0));
        let sentences: Vec<_> = runs.chunk_by(|one, next| one[0].0 == next[0].0).collect();
        let (mut counts, mut bundles) = (SlotCounts::default(), Vec::new());
        for bundle in 0..sentences.len().min(MAX_BUNDLES) {
            control.check()?;
            for run in sentences[bundle..].iter().step_by(MAX_BUNDLES).copied().flatten() {
                for &(_, item) in *run {
                    count(item, &mut counts);
                }
            }
            bundles.push(counts.drain());
        }
        Ok(Self { bundles, slots: counts.values.len() })
    }

    /// The sum in each slot; a slot never counted reads as 0.
    pub fn totals(&self) -> SlotSums {
        self.sum(0..self.bundles.len())
    }

    fn sum(&self, bundles: impl Iterator<Item = usize>) -> SlotSums {
        let mut sums = vec![0.0; self.slots];
        for bundle in bundles.map(|bundle| &self.bundles[bundle]) {
            add_each(&mut sums, &bundle.first_slots);
            for &(slot, value) in &bundle.further_slots {
                sums[slot] += value;
            }
        }
        SlotSums(sums)
    }

    /// An interval for each of the statistics; none for one sentence, or where the statistic is
    /// undefined in more than a twentieth of the resamples.
    pub fn intervals<const N: usize>(
        &self,
        control: &Control,
        statistics: impl Fn(&SlotSums) -> [Option<f64>; N] + Sync,
    ) -> Result<[Option<Interval>; N], Cancelled> {
        let size = self.bundles.len();
        if size < 2 {
            return Ok([None; N]);
        }
        let mut rng = Pcg64Mcg::seed_from_u64(SEED);
        let draws: Vec<u16> =
            (0..ROUNDS * size).map(|_| rng.random_range(0..size) as u16).collect();
        let round = |drawn: &[u16]| {
            control.check()?;
            Ok(statistics(&self.sum(drawn.iter().map(|&bundle| bundle.into()))))
        };
        let rounds = draws.par_chunks(size).map(round).collect::<Result<Vec<_>, Cancelled>>()?;
        Ok(std::array::from_fn(|at| {
            let mut values: Vec<f64> = rounds.iter().filter_map(|round| round[at]).collect();
            values.sort_by(f64::total_cmp);
            let tail = values.len() / 40;
            (values.len() * 20 >= ROUNDS * 19)
                .then(|| [values[tail], values[values.len() - 1 - tail]])
        }))
    }
}

/// Slots never mix, so every processor gives the same sums.
#[multiversion(targets("x86_64+avx2"))]
fn add_each(sums: &mut [f64], values: &[f64]) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += value;
    }
}

#[derive(Debug, Default)]
pub struct SlotCounts {
    values: Vec<f64>,
    /// Beyond [`DENSE_SLOTS`].
    touched: Vec<usize>,
}

impl SlotCounts {
    pub fn add(&mut self, slot: usize, value: impl Into<f64>) {
        let value = value.into();
        if slot >= self.values.len() {
            self.values.resize(slot + 1, 0.0);
        }
        if slot >= DENSE_SLOTS && self.values[slot] == 0.0 && value != 0.0 {
            self.touched.push(slot);
        }
        self.values[slot] += value;
    }

    fn drain(&mut self) -> Bundle {
        let first_slots = self.values.iter_mut().take(DENSE_SLOTS).map(std::mem::take).collect();
        let touched = self.touched.drain(..);
        let further_slots = touched.map(|slot| (slot, std::mem::take(&mut self.values[slot])));
        Bundle { first_slots, further_slots: further_slots.collect() }
    }
}

pub struct SlotSums(Vec<f64>);

impl SlotSums {
    pub fn get(&self, slot: usize) -> f64 {
        self.0.get(slot).copied().unwrap_or(0.0)
    }

    pub fn ratio(&self, part: usize, whole: usize) -> Option<f64> {
        (self.get(whole) > 0.0).then(|| self.get(part) / self.get(whole))
    }
}
