//! The default tagger on the tweet sample, trained at each of several settings with several seeds.

use std::sync::Arc;

use anyhow::{Context, Result};
use rayon::prelude::*;

use crate::control::Control;
use crate::corpus::{Corpus, Label, LayerId};
use crate::experiment::stats::{mean, paired_t};
use crate::experiment::{Plan, Task};
use crate::formats::{self, ImportOptions};
use crate::learn::tagger::{Data, Encoded, FeatureSet, Lattice, Trainer, Weights};
use crate::sample::{self, Sample};

/// A mean over seeds with its 95% interval.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Estimate {
    pub mean: f64,
    pub interval: [f64; 2],
}

impl Estimate {
    pub(super) fn of(by_seed: &[f64]) -> Self {
        Self::of_change(by_seed, &vec![0.0; by_seed.len()])
    }

    pub(super) fn of_change(by_seed: &[f64], from: &[f64]) -> Self {
        let mean = mean(by_seed.iter().zip(from).map(|(own, other)| own - other));
        Self { mean, interval: paired_t(by_seed, from).map_or([mean; 2], |test| test.interval) }
    }
}

/// Errors on the test tweets, counted in tokens.
#[derive(Debug, Clone, PartialEq)]
pub struct Sweep {
    pub settings: Vec<f64>,
    pub lines: Vec<SweepLine>,
    pub test_tokens: usize,
    pub seeds: usize,
}

/// Each list has an entry for each setting.
#[derive(Debug, Clone, PartialEq)]
pub struct SweepLine {
    pub name: String,
    pub errors: Vec<Estimate>,
    /// Paired by seed, from whatever the sweep compares with.
    pub changes: Vec<Estimate>,
    /// How many training tokens had a tag to learn. Empty where that is all of them.
    pub tokens_learnt: Vec<f64>,
}

/// The tweet sample's training and test files.
pub(super) struct Tweets {
    pub data: Arc<Data>,
    /// For each training token.
    pub tags: Vec<Option<Label>>,
    test: Encoded,
    /// For each test sentence, in the training data's labels.
    test_tags: Vec<Vec<Option<Label>>>,
    epochs: usize,
}

fn read(part: &str) -> Result<Corpus> {
    let source = sample::source(&Sample::Tweets.file(part)).context("the sample is missing")?;
    Ok(formats::read_labelled(&source, &ImportOptions::default())?.corpus)
}

impl Tweets {
    pub fn load() -> Result<Self> {
        let (train, test, layer) = (Arc::new(read("train")?), read("test")?, LayerId::TAG);
        let data = Arc::new(Data::new(Arc::clone(&train), layer, FeatureSet::Rich)?);
        let in_training =
            |tag: Option<Label>| train.labels(layer).get(test.labels(layer).name(tag?));
        let test_tags =
            test.sentences.iter().map(|it| it.gold().labels(layer).map(in_training).collect());
        Ok(Self {
            tags: train.sentences.iter().flat_map(|it| it.gold().labels(layer)).collect(),
            test: data.encode(&test.sentences),
            test_tags: test_tags.collect(),
            epochs: Plan::new(Task::Tagger).epochs,
            data,
        })
    }

    pub fn test_tokens(&self) -> usize {
        self.test_tags.iter().flatten().flatten().count()
    }

    /// Trains to the end, and gives the right and the predicted tag of each error on the test tweets.
    pub fn errors_of(&self, mut trainer: Trainer, control: &Control) -> Result<Vec<[Label; 2]>> {
        for _ in 0..self.epochs {
            trainer.epoch(control)?;
        }
        let (mut weights, mut lattice, mut errors) =
            (Weights::default(), Lattice::default(), Vec::new());
        trainer.average_into(&mut weights);
        for (sentence, right) in self.test_tags.iter().enumerate() {
            for (&right, &said) in right.iter().zip(lattice.tag(&weights, &self.test, sentence)) {
                if let Some(right) = right
                    && right != said
                {
                    errors.push([right, said]);
                }
            }
        }
        Ok(errors)
    }
}

/// What `run` gives for each setting, and within that for each seed.
pub(super) fn for_each_setting_and_seed<T: Send>(
    settings: &[f64],
    seeds: usize,
    control: &Control,
    run: impl Fn(f64, u64) -> Result<T> + Sync,
) -> Result<Vec<Vec<T>>> {
    control.begin((settings.len() * seeds) as u64);
    let of_setting = |&setting: &f64| {
        let runs =
            (1..=seeds as u64).map(|seed| run(setting, seed).inspect(|_| control.advance(1)));
        runs.collect()
    };
    settings.par_iter().map(of_setting).collect()
}
