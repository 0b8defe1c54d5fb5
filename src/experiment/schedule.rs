//! Which runs a plan has, and which sentences each trains on and is scored on.

use rand::SeedableRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_pcg::Pcg64Mcg;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Loss, Plan, Protocol};
use crate::corpus::Corpus;
use crate::learn::tagger::Regularizer;

const CURVE_STEPS: usize = 10;
/// Keep a seed's samples and folds apart from its order of sentences.
const SAMPLE_STREAM: u64 = 0x5a << 56;
const FOLD_STREAM: u64 = 0xf0 << 56;

/// A loss with a regularizer: one line of a plot.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct System {
    /// The loss, and the regularizer too when a plan has several.
    pub name: String,
    pub loss: Loss,
    pub regularizer: Regularizer,
}

/// Orders runs so that all systems grow together.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct RunId {
    /// Which of the plan's seeds, from 0.
    pub repeat: usize,
    /// The fold, or the step of a learning curve.
    pub part: usize,
    pub system: usize,
}

/// Sentences of the training data.
pub(super) struct Split {
    pub train: Vec<u32>,
    pub held_out: Vec<u32>,
}

impl Plan {
    pub fn systems(&self) -> Vec<System> {
        let mut systems: Vec<System> = Vec::new();
        for &regularizer in &self.regularizers {
            for &loss in [Loss::Baseline].iter().chain(&self.losses) {
                let name = match self.regularizers.len() {
                    1 => loss.name().to_owned(),
                    _ => format!("{} + {}", loss.name(), regularizer.name()),
                };
                if systems.iter().all(|system| system.name != name) {
                    systems.push(System { name, loss, regularizer });
                }
            }
        }
        systems
    }

    pub fn runs(&self) -> Vec<RunId> {
        let (parts, systems) = (self.parts(), self.systems().len());
        let id = |n| RunId {
            repeat: n / systems / parts,
            part: n / systems % parts,
            system: n % systems,
        };
        (0..self.seeds * parts * systems).map(id).collect()
    }

    pub(super) fn parts(&self) -> usize {
        match self.protocol {
            Protocol::TestSets => 1,
            Protocol::LearningCurve => CURVE_STEPS,
            Protocol::CrossValidation => self.folds,
        }
    }

    pub(super) fn seed(&self, run: RunId) -> u64 {
        u64::from(self.first_seed) + run.repeat as u64
    }

    /// The share of the training data at a step of a learning curve.
    pub(super) fn percent(&self, run: RunId) -> usize {
        100 * (run.part + 1) / CURVE_STEPS
    }

    /// Whether the run is part of its seed's score. On a learning curve only the last step is.
    pub(super) fn counts(&self, run: RunId) -> bool {
        self.protocol != Protocol::LearningCurve || run.part + 1 == CURVE_STEPS
    }

    /// The same for every system, so that runs are paired.
    pub(super) fn split(&self, run: RunId, corpus: &Corpus) -> Split {
        let all = 0..corpus.sentences.len() as u32;
        let stream = SAMPLE_STREAM ^ (run.part as u64) << 40;
        let mut rng = Pcg64Mcg::seed_from_u64(self.seed(run) ^ stream);
        let mut draw = |from: Vec<u32>, count: usize| -> Vec<u32> {
            if self.bootstrap {
                (0..count).filter_map(|_| from.choose(&mut rng).copied()).collect()
            } else {
                from.sample(&mut rng, count).copied().collect()
            }
        };
        match self.protocol {
            Protocol::TestSets => Split { train: all.collect(), held_out: Vec::new() },
            Protocol::LearningCurve => {
                let count = (all.len() * self.percent(run)).div_ceil(100);
                Split { train: draw(all.collect(), count), held_out: Vec::new() }
            }
            // Folds are cut before sampling, or copies of a held-out sentence would be trained on.
            Protocol::CrossValidation => {
                let folds = folds(corpus, self.folds, self.seed(run));
                let (held_out, rest): (_, Vec<_>) =
                    all.partition(|&s| folds[s as usize] == run.part);
                let count = rest.len();
                Split { train: draw(rest, count), held_out }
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
