//! Which runs a plan has, and which sentences each trains on and is scored on.

use rand::SeedableRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_pcg::Pcg64Mcg;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::checked_plan::{CheckedPlan, CheckedProtocol};
use crate::corpus::Corpus;

const CURVE_STEPS: usize = 10;
/// Keep a seed's samples and folds apart from its order of sentences.
const SAMPLE_STREAM: u64 = 0x5a << 56;
const FOLD_STREAM: u64 = 0xf0 << 56;

/// Orders runs so that all systems grow together.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct RunId {
    /// Which of the plan's seeds, from 0.
    pub repeat: usize,
    /// Which split of the training data, from 0: the fold, or the step of a learning curve.
    pub split: usize,
    pub system: usize,
}

/// Sentences of the training data.
pub(super) struct Split {
    pub train: Vec<u32>,
    pub held_out: Vec<u32>,
}

impl CheckedPlan {
    pub fn runs(&self) -> Vec<RunId> {
        let (splits, systems) = (self.splits_per_seed(), self.systems.len());
        let id = |n| RunId {
            repeat: n / systems / splits,
            split: n / systems % splits,
            system: n % systems,
        };
        (0..self.seeds * splits * systems).map(id).collect()
    }

    pub(super) fn splits_per_seed(&self) -> usize {
        match self.protocol {
            CheckedProtocol::TestSets { .. } => 1,
            CheckedProtocol::LearningCurve { .. } => CURVE_STEPS,
            CheckedProtocol::CrossValidation { folds, .. } => folds,
        }
    }

    pub(super) fn seed(&self, run: RunId) -> u64 {
        u64::from(self.first_seed) + run.repeat as u64
    }

    /// The share of the training data at a step of a learning curve.
    pub(super) fn percent(&self, run: RunId) -> usize {
        100 * (run.split + 1) / CURVE_STEPS
    }

    /// Whether the run counts towards its seed's score. On a learning curve only the last step does.
    pub(super) fn counts_towards_score(&self, run: RunId) -> bool {
        !self.is_learning_curve() || run.split + 1 == CURVE_STEPS
    }

    /// Steps of progress in each epoch of a run, in proportion to its sentences.
    pub(super) fn steps_per_epoch(&self, run: RunId) -> u64 {
        if self.is_learning_curve() { run.split as u64 + 1 } else { 1 }
    }

    /// Whether the run's model is the one that is kept and inspected for its system.
    pub(super) fn represents_its_system(&self, run: RunId) -> bool {
        run.repeat == 0 && run.split + 1 == self.splits_per_seed()
    }

    /// The same for every system, so that runs are paired.
    pub(super) fn split(&self, run: RunId, corpus: &Corpus) -> Split {
        let all = 0..corpus.sentences.len() as u32;
        let stream = SAMPLE_STREAM ^ (run.split as u64) << 40;
        let mut rng = Pcg64Mcg::seed_from_u64(self.seed(run) ^ stream);
        let mut draw = |from: Vec<u32>, count: usize, with_replacement: bool| -> Vec<u32> {
            if with_replacement {
                (0..count).filter_map(|_| from.choose(&mut rng).copied()).collect()
            } else {
                from.sample(&mut rng, count).copied().collect()
            }
        };
        match self.protocol {
            CheckedProtocol::TestSets { .. } => {
                Split { train: all.collect(), held_out: Vec::new() }
            }
            CheckedProtocol::LearningCurve { with_replacement, .. } => {
                let count = (all.len() * self.percent(run)).div_ceil(100);
                Split { train: draw(all.collect(), count, with_replacement), held_out: Vec::new() }
            }
            // Folds are cut before sampling, or copies of a held-out sentence would be trained on.
            CheckedProtocol::CrossValidation { folds: fold_count, with_replacement } => {
                let folds = folds(corpus, fold_count, self.seed(run));
                let (held_out, rest): (_, Vec<_>) =
                    all.partition(|&s| folds[s as usize] == run.split);
                let count = rest.len();
                Split { train: draw(rest, count, with_replacement), held_out }
            }
        }
    }
}

/// Each sentence's fold. Sentences with the same text share one.
pub(super) fn folds(corpus: &Corpus, count: usize, seed: u64) -> Vec<usize> {
    let mut texts = FxHashMap::default();
    let text_of: Vec<usize> = (corpus.sentences.iter())
        .map(|sentence| {
            let next = texts.len();
            *texts.entry(&sentence.forms).or_insert(next)
        })
        .collect();
    let mut fold_of: Vec<_> = (0..texts.len()).map(|text| text % count).collect();
    fold_of.shuffle(&mut Pcg64Mcg::seed_from_u64(seed ^ FOLD_STREAM));
    text_of.into_iter().map(|text| fold_of[text]).collect()
}
