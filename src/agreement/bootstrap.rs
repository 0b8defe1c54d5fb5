//! 95% percentile intervals by resampling sentences.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::corpus::SentenceId;

pub const ROUNDS: usize = 1000;
/// More sentences than this are dealt into this many bundles, which are resampled in their place:
/// the interval is the same, and its cost no longer grows with the corpus.
const MAX_BUNDLES: usize = 2000;
const SEED: u64 = 1960;

pub type Interval = [f64; 2];

/// Counts in numbered slots, kept apart by sentence.
#[derive(Debug, Default)]
pub struct Tally {
    bundles: Vec<Vec<(usize, f64)>>,
    slots: usize,
}

impl Tally {
    /// Calls `count` for each item, which must come in sentence order.
    pub fn of<T>(
        items: impl IntoIterator<Item = (SentenceId, T)>,
        mut count: impl FnMut(T, &mut Counts),
    ) -> Self {
        let mut bundles: Vec<Vec<T>> = Vec::new();
        let (mut previous, mut sentences) = (None, 0);
        for (sentence, item) in items {
            sentences += usize::from(previous.replace(sentence) != Some(sentence));
            let bundle = (sentences - 1) % MAX_BUNDLES;
            bundles.resize_with(bundles.len().max(bundle + 1), Vec::new);
            bundles[bundle].push(item);
        }
        let mut counts = Counts::default();
        let bundles = bundles.into_iter().map(|bundle| {
            bundle.into_iter().for_each(|item| count(item, &mut counts));
            counts.drain()
        });
        Self { bundles: bundles.collect(), slots: counts.values.len() }
    }

    /// The sum in each slot; a slot never counted reads as 0.
    pub fn totals(&self) -> Sums {
        self.sum(0..self.bundles.len())
    }

    fn sum(&self, bundles: impl Iterator<Item = usize>) -> Sums {
        let mut sums = vec![0.0; self.slots];
        for &(slot, value) in bundles.flat_map(|bundle| &self.bundles[bundle]) {
            sums[slot] += value;
        }
        Sums(sums)
    }

    /// An interval for each of the statistics; none for one sentence, or where the statistic is
    /// undefined in more than a twentieth of the resamples.
    pub fn intervals<const N: usize>(
        &self,
        statistics: impl Fn(&Sums) -> [Option<f64>; N],
    ) -> [Option<Interval>; N] {
        let size = self.bundles.len();
        if size < 2 {
            return [None; N];
        }
        let mut rng = Pcg64Mcg::seed_from_u64(SEED);
        let mut resample = || self.sum((0..size).map(|_| rng.random_range(0..size)));
        let rounds: Vec<_> = (0..ROUNDS).map(|_| statistics(&resample())).collect();
        std::array::from_fn(|at| {
            let mut values: Vec<f64> = rounds.iter().filter_map(|round| round[at]).collect();
            values.sort_by(f64::total_cmp);
            let tail = values.len() / 40;
            (values.len() * 20 >= ROUNDS * 19)
                .then(|| [values[tail], values[values.len() - 1 - tail]])
        })
    }
}

#[derive(Debug, Default)]
pub struct Counts {
    values: Vec<f64>,
    touched: Vec<usize>,
}

impl Counts {
    pub fn add(&mut self, slot: usize, value: impl Into<f64>) {
        let value = value.into();
        if slot >= self.values.len() {
            self.values.resize(slot + 1, 0.0);
        }
        if self.values[slot] == 0.0 && value != 0.0 {
            self.touched.push(slot);
        }
        self.values[slot] += value;
    }

    fn drain(&mut self) -> Vec<(usize, f64)> {
        self.touched.drain(..).map(|slot| (slot, std::mem::take(&mut self.values[slot]))).collect()
    }
}

pub struct Sums(Vec<f64>);

impl Sums {
    pub fn get(&self, slot: usize) -> f64 {
        self.0.get(slot).copied().unwrap_or(0.0)
    }

    pub fn ratio(&self, part: usize, whole: usize) -> Option<f64> {
        (self.get(whole) > 0.0).then(|| self.get(part) / self.get(whole))
    }
}
