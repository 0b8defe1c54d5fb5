//! A plan that has passed its check. Each learner and protocol has only the settings that it uses.

use std::collections::BTreeMap;

use super::{Downstream, Loss, System, TagColumn, Task};
use crate::encoder::EncoderName;
use crate::learn::tagger::{FeatureSet, Weighs};
use crate::learn::{parser, svm};

/// Only [`super::Plan::check`] makes one, and nothing outside `experiment` can change it.
#[derive(Debug, Clone, PartialEq)]
pub struct CheckedPlan {
    /// There is at least one.
    pub(super) training_files: Vec<String>,
    pub(super) agreement: AgreementSource,
    pub(super) protocol: CheckedProtocol,
    pub(super) task: Task,
    /// Only for a task that learns a named layer.
    pub(super) layer_name: Option<String>,
    pub(super) method: LearnerSettings,
    /// Only for a perceptron tagger or a classifier.
    pub(super) encoder: Option<EncoderName>,
    pub(super) losses: LossSettings,
    /// The first is a baseline.
    pub(super) systems: Vec<System>,
    pub(super) epochs: usize,
    pub(super) seeds: usize,
    pub(super) first_seed: u32,
    /// Otherwise a run is scored only after its last epoch.
    pub(super) scores_every_epoch: bool,
}

/// Where the annotators' confusions come from.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum AgreementSource {
    /// The plan names none, so the built-in counts are used if they fit the tags.
    BuiltInIfItFits,
    BuiltIn,
    Files(Vec<String>),
}

/// Where there are test files, there is at least one.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum CheckedProtocol {
    TestSets { test_files: Vec<String> },
    LearningCurve { test_files: Vec<String>, with_replacement: bool },
    CrossValidation { folds: usize, with_replacement: bool },
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum LearnerSettings {
    Perceptron { tagging: TaggingSettings, settings: PerceptronSettings },
    Svm { tagging: TaggingSettings, settings: svm::Settings },
    Parser { uses_predicted_tags: bool, settings: parser::Settings },
    Classifier { tagging: TaggingSettings, margin: f32 },
}

/// What every learner but the parser has.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct TaggingSettings {
    pub column: Option<TagColumn>,
    /// A built-in name or a file. With none, the built-in one that fits.
    pub hierarchy: Option<String>,
    /// The cost of an error inside a category.
    pub delta: f32,
    pub tree_scale: f32,
    pub downstream: Vec<Downstream>,
}

/// The regularizer is not here, because each [`System`] has its own.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct PerceptronSettings {
    pub features: FeatureSet,
    pub margin: f32,
    pub weighs: Weighs,
    pub rate: Option<f32>,
    pub clip: f32,
}

/// How the tables of γ are made.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct LossSettings {
    /// Each weighted loss once, in the plan's order. All of them suit the method.
    pub weighted: Vec<Loss>,
    pub majority: bool,
    pub strength: f32,
    pub debatable_only: bool,
    /// Cells of the first weighted loss that were set by hand: gold, then predicted.
    pub edited_cells: BTreeMap<String, BTreeMap<String, f32>>,
}

impl CheckedPlan {
    pub fn task(&self) -> Task {
        self.task
    }

    pub(super) fn tagging(&self) -> Option<&TaggingSettings> {
        match &self.method {
            LearnerSettings::Perceptron { tagging, .. }
            | LearnerSettings::Svm { tagging, .. }
            | LearnerSettings::Classifier { tagging, .. } => Some(tagging),
            LearnerSettings::Parser { .. } => None,
        }
    }

    pub(super) fn downstream(&self) -> &[Downstream] {
        self.tagging().map_or(&[], |tagging| &tagging.downstream)
    }

    pub(super) fn test_files(&self) -> &[String] {
        match &self.protocol {
            CheckedProtocol::TestSets { test_files }
            | CheckedProtocol::LearningCurve { test_files, .. } => test_files,
            CheckedProtocol::CrossValidation { .. } => &[],
        }
    }

    pub(super) fn is_learning_curve(&self) -> bool {
        matches!(self.protocol, CheckedProtocol::LearningCurve { .. })
    }

    pub(super) fn is_cross_validation(&self) -> bool {
        matches!(self.protocol, CheckedProtocol::CrossValidation { .. })
    }

    /// Whether the inputs are read as several annotators' votes.
    pub(super) fn learns_votes(&self) -> bool {
        self.losses.majority || self.losses.weighted.contains(&Loss::Votes)
    }

    pub(super) fn first_weighted(&self) -> Option<Loss> {
        self.losses.weighted.first().copied()
    }
}
