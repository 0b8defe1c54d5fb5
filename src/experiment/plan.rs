//! What to train, on what, and how to compare it. Saved as TOML.
//!
//! This is the form that people edit, so it may hold any mix of settings. [`Plan::check`] turns it
//! into the form that is run.

use std::collections::BTreeMap;

use anyhow::Result;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::{Loss, SpanTask, System, TagColumn, Task};
use crate::encoder::EncoderName;
use crate::learn::tagger::{self, FeatureSet, Regularizer, Weighs};
use crate::learn::{classifier, parser, svm};

/// What a plan's `agreement` calls the built-in counts.
pub const BUILT_IN_AGREEMENT: &str = "preset:tweets-500";
pub(super) const DEFAULT_TAGGER_EPOCHS: usize = 13;
/// Cross-validation on a crowd's votes chose these for `votes` and for its baseline; see docs/results.md.
const VOTES_TAGGER_MARGIN: f32 = 120.0;
const VOTES_TAGGER_EPOCHS: usize = 26;
/// In cross-validation, the margin of a tagger of words lost F1 where spans are few.
const SPANS_MARGIN: f32 = 30.0;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Learner {
    #[default]
    Perceptron,
    /// For taggers only.
    Svm,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Protocol {
    /// Train on all the training data; curves by epoch.
    #[default]
    TestSets,
    /// Train on samples of 10%, 20%, … of it; curves by size.
    LearningCurve,
    /// Hold out each fold of it in turn; no test files.
    CrossValidation,
}

impl Protocol {
    pub const ALL: [Self; 3] = [Self::TestSets, Self::LearningCurve, Self::CrossValidation];

    pub fn title(self) -> &'static str {
        match self {
            Self::TestSets => "Test sets",
            Self::LearningCurve => "Learning curve",
            Self::CrossValidation => "Cross-validation",
        }
    }

    /// What the x axis of its curves counts.
    pub fn x_axis(self) -> &'static str {
        if self == Self::LearningCurve { "% of training data" } else { "epoch" }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Preset {
    Default,
    AsPublished,
}

impl Preset {
    pub const ALL: [Self; 2] = [Self::Default, Self::AsPublished];

    pub fn title(self) -> &'static str {
        match self {
            Self::Default => "Default",
            Self::AsPublished => "As published",
        }
    }
}

/// A chunker or name recogniser that is fed each tagger's tags.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Downstream {
    pub task: SpanTask,
    pub train: String,
    pub test: String,
    /// A file of Brown clusters, for NER.
    pub clusters: Option<String>,
    /// Train once, on the tags in the training file, and give only the test file each tagger's tags.
    #[serde(default)]
    pub given_tags: bool,
}

/// Files are names for a [`super::Loader`]. docs/training.md describes every field. Stored outcomes
/// hold their plan, so no field may be renamed or removed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Plan {
    pub name: String,
    pub task: Task,
    pub train: Vec<String>,
    pub test: Vec<String>,
    /// Together one doubly annotated sample. With none, the built-in counts are used if they fit.
    pub agreement: Vec<String>,
    /// Which tags to learn, in files that have two kinds.
    pub layer: Option<TagColumn>,
    /// Which layer of spans or of whole-text labels to learn. With none, the first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub layer_name: Option<String>,
    /// The baseline is always run. With none, the defaults as far as the data allows.
    pub losses: Vec<Loss>,
    /// Learn disputed tokens from their majority, as the baseline of `votes` does, without that loss.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub majority: bool,
    /// 0 makes every γ 1, 1 leaves it, more takes it further from 1, and less than 0 mirrors it.
    pub strength: f32,
    /// Estimate γ from the disagreements flagged debatable only.
    pub debatable_only: bool,
    /// A built-in name or a file. With none, the built-in one that fits.
    pub hierarchy: Option<String>,
    pub delta: f32,
    pub tree_scale: f32,
    pub learner: Learner,
    pub features: FeatureSet,
    /// Its vectors are features too, for every system.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoder: Option<EncoderName>,
    /// Every loss is run with each.
    pub regularizers: Vec<Regularizer>,
    pub rate: Option<f32>,
    pub clip: f32,
    pub margin: f32,
    pub weighs: Weighs,
    pub svm_c: f32,
    pub predicted_pos: bool,
    pub epochs: usize,
    pub protocol: Protocol,
    pub folds: usize,
    /// Draw the samples of a learning curve or cross-validation with replacement.
    pub bootstrap: bool,
    pub seeds: usize,
    pub first_seed: u32,
    /// Score after every epoch, and not only after the last.
    pub curves: bool,
    /// Cells of the first weighted loss that were set by hand: gold, then predicted.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub gamma: BTreeMap<String, BTreeMap<String, f32>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub downstream: Vec<Downstream>,
}

impl Default for Plan {
    fn default() -> Self {
        Self::new(Task::Tagger)
    }
}

impl Plan {
    /// The default settings, with no files yet.
    pub fn new(task: Task) -> Self {
        Self::with_learner(task, Learner::Perceptron)
    }

    /// The default settings of one learner, with no files yet.
    pub fn with_learner(task: Task, learner: Learner) -> Self {
        let (tagger, parser) = (tagger::Settings::default(), parser::Settings::default());
        let svm = svm::Settings::default();
        let (weighted, margin, epochs, seeds) = match (task, learner) {
            (Task::Tagger, Learner::Perceptron) => {
                (Loss::Cm, tagger.margin, DEFAULT_TAGGER_EPOCHS, 20)
            }
            (Task::Tagger, Learner::Svm) => (Loss::Cm, tagger.margin, svm.epochs, 5),
            (Task::Spans, _) => (Loss::Cm, SPANS_MARGIN, DEFAULT_TAGGER_EPOCHS, 10),
            (Task::Classifier, _) => {
                (Loss::Cm, classifier::DEFAULT_MARGIN, classifier::DEFAULT_EPOCHS, 20)
            }
            (Task::Parser, _) => (Loss::LabelD, parser.margin, parser.epochs, 5),
        };
        Self {
            name: String::new(),
            task,
            train: Vec::new(),
            test: Vec::new(),
            agreement: Vec::new(),
            layer: None,
            layer_name: None,
            losses: vec![Loss::Baseline, weighted, Loss::Shuffled],
            majority: false,
            strength: 1.0,
            debatable_only: false,
            hierarchy: None,
            delta: 0.4,
            tree_scale: 0.6,
            learner,
            features: FeatureSet::Rich,
            encoder: None,
            regularizers: vec![tagger.regularizer],
            rate: tagger.rate,
            clip: tagger.clip,
            margin,
            weighs: tagger.weighs,
            svm_c: svm.c,
            predicted_pos: false,
            epochs,
            protocol: Protocol::TestSets,
            folds: 5,
            bootstrap: true,
            seeds,
            first_seed: 1,
            curves: true,
            gamma: BTreeMap::new(),
            downstream: Vec::new(),
        }
    }

    /// Sets the losses. If the settings were the default, they become the default for these losses.
    pub fn set_losses(&mut self, losses: Vec<Loss>) {
        let had_default_settings = self.preset() == Some(Preset::Default);
        self.losses = losses;
        if had_default_settings {
            self.apply(Preset::Default);
        }
    }

    /// The default for training data that has open cases. On spans, `votes` and `cm` both score
    /// below the majority; see docs/results.md.
    pub fn learn_open_cases(&mut self) {
        if self.task == Task::Spans {
            (self.losses, self.majority) = (vec![Loss::Baseline], true);
        } else {
            self.set_losses(vec![Loss::Baseline, Loss::Votes, Loss::Shuffled]);
        }
    }

    pub fn takes_encoder(&self) -> bool {
        self.task != Task::Parser && self.learner == Learner::Perceptron
    }

    /// Sets the learner's settings, and leaves files, losses, protocol and seeds as they are.
    pub fn apply(&mut self, preset: Preset) {
        let mut wanted = Self::new(self.task);
        if preset == Preset::Default
            && self.task == Task::Tagger
            && self.losses.contains(&Loss::Votes)
        {
            (wanted.margin, wanted.epochs) = (VOTES_TAGGER_MARGIN, VOTES_TAGGER_EPOCHS);
        }
        if preset == Preset::AsPublished {
            wanted.margin = 0.0;
            if matches!(self.task, Task::Tagger | Task::Spans) {
                wanted.features = FeatureSet::Plain;
                wanted.regularizers = vec![Regularizer::Dropout];
            }
        }
        Self {
            learner: self.learner,
            features: self.features,
            regularizers: self.regularizers,
            rate: self.rate,
            margin: self.margin,
            weighs: self.weighs,
            epochs: self.epochs,
            strength: self.strength,
            ..
        } = wanted;
    }

    /// The preset that the settings equal, if any.
    pub fn preset(&self) -> Option<Preset> {
        Preset::ALL.into_iter().find(|&preset| {
            let mut applied = self.clone();
            applied.apply(preset);
            applied == *self
        })
    }

    /// Each loss with each regularizer, the baseline first.
    pub fn systems(&self) -> Vec<System> {
        let mut systems = Vec::new();
        for &regularizer in &self.regularizers {
            for &loss in [Loss::Baseline].iter().chain(&self.losses) {
                let name = match self.regularizers.len() {
                    1 => loss.name().to_owned(),
                    _ => format!("{} + {}", loss.name(), regularizer.name()),
                };
                systems.push(System { name, loss, regularizer });
            }
        }
        systems.into_iter().unique_by(|system| system.name.clone()).collect()
    }

    /// The loss that `shuffled` is made from, and that edited cells belong to.
    pub fn first_weighted(&self) -> Option<Loss> {
        self.losses.iter().copied().find(|loss| loss.is_weighted())
    }

    pub fn set_gamma(&mut self, gold: &str, predicted: &str, gamma: f32) {
        self.gamma.entry(gold.to_owned()).or_default().insert(predicted.to_owned(), gamma);
    }

    /// What the text leaves out takes the default of its task.
    pub fn from_toml(text: &str) -> Result<Self> {
        let text = text.trim_start_matches('\u{feff}');
        // Read on its own first, so that an error has its line.
        let given: Self = toml::from_str(text).map_err(|error| {
            let before = error.span().map_or(0, |span| span.start);
            let line = text.bytes().take(before).filter(|&byte| byte == b'\n').count() + 1;
            anyhow::anyhow!("line {line}: {}", error.message())
        })?;
        let mut defaults = Self::with_learner(given.task, given.learner);
        // No built-in counts fit these labels, so the losses are left to the data.
        if given.task.learns_named_layer() {
            defaults.losses.clear();
        }
        if given.losses.contains(&Loss::Votes) {
            defaults.set_losses(given.losses);
        }
        let mut table = toml::Table::try_from(defaults)?;
        table.extend(text.parse::<toml::Table>()?);
        Ok(table.try_into()?)
    }

    pub fn to_toml(&self) -> Result<String> {
        Ok(toml::to_string(self)?)
    }
}
