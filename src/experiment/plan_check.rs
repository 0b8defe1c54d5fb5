//! From a [`Plan`] to a [`CheckedPlan`], or to the first thing that is wrong with it.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::RangeInclusive;

use itertools::Itertools;

use super::checked_plan::{
    AgreementSource, CheckedProtocol, LearnerSettings, LossSettings, PerceptronSettings,
    TaggingSettings,
};
use super::{BUILT_IN_AGREEMENT, CheckedPlan, Learner, Loss, Plan, Protocol, Task, ranges};
use crate::learn::tagger::{Regularizer, Weighs};
use crate::learn::{parser, svm};

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum PlanError {
    #[error("no training data is given")]
    NoTrainingData,
    #[error("no test data is given")]
    NoTestData,
    #[error("cross-validation takes no test files")]
    TestFilesInCrossValidation,
    #[error("a {} has no loss {}: choose from {}", .task.name(), .loss.name(), loss_names(*.task))]
    LossOfOtherTask { task: Task, loss: Loss },
    #[error("shuffled is the control for a weighted loss: choose one with it")]
    ShuffledWithoutWeightedLoss,
    #[error("no regularizer is given")]
    NoRegularizer,
    #[error("only the perceptron tagger has regularizers other than averaging")]
    RegularizerNeedsPerceptronTagger,
    #[error("only the perceptron tagger has a choice of what γ weighs")]
    WeighsNeedsPerceptronTagger,
    #[error("the SVM cannot learn from votes: choose the perceptron")]
    VotesNeedPerceptron,
    #[error("the parser and the SVM cannot use an encoder")]
    EncoderNeedsPerceptron,
    #[error("the {} is always a perceptron", .0.name())]
    AlwaysPerceptron(Task),
    #[error("only a tagger has a choice of UPOS or XPOS")]
    LayerNeedsTagger,
    #[error("only a span tagger or a classifier takes the name of a layer")]
    LayerNameNeedsSpansOrClassifier,
    #[error("only a tagger feeds a downstream task")]
    DownstreamNeedsTagger,
    #[error("only a parser can be given predicted tags")]
    PredictedTagsNeedParser,
    #[error("downstream tasks go with the protocol test-sets")]
    DownstreamNeedsTestSets,
    /// `field` is the key in a plan's file. The ends are text, as some are whole numbers.
    #[error("{field} must be from {least} to {most}")]
    OutOfRange { field: &'static str, least: String, most: String },
}

fn loss_names(task: Task) -> String {
    Loss::all(task).iter().map(|loss| loss.name()).join(", ")
}

impl Plan {
    /// Finds everything that can be wrong before the data is read.
    pub fn check(&self) -> Result<CheckedPlan, PlanError> {
        if self.train.is_empty() {
            return Err(PlanError::NoTrainingData);
        }
        let protocol = checked_protocol(self)?;
        let losses = checked_losses(self)?;
        let method = checked_method(self)?;
        if self.encoder.is_some() && !self.takes_encoder() {
            return Err(PlanError::EncoderNeedsPerceptron);
        }
        check_numbers(self)?;
        Ok(CheckedPlan {
            training_files: self.train.clone(),
            agreement: agreement_source(self),
            task: self.task,
            layer_name: self.layer_name.clone(),
            protocol,
            method,
            encoder: self.encoder.clone(),
            losses,
            systems: self.systems(),
            epochs: self.epochs,
            seeds: self.seeds,
            first_seed: self.first_seed,
            // A learning curve has one point for each size of sample, not for each epoch.
            scores_every_epoch: self.curves && self.protocol != Protocol::LearningCurve,
        })
    }
}

fn agreement_source(plan: &Plan) -> AgreementSource {
    match plan.agreement.as_slice() {
        [] => AgreementSource::BuiltInIfItFits,
        [name] if name == BUILT_IN_AGREEMENT => AgreementSource::BuiltIn,
        files => AgreementSource::Files(files.to_vec()),
    }
}

fn checked_protocol(plan: &Plan) -> Result<CheckedProtocol, PlanError> {
    let (test_files, with_replacement) = (plan.test.clone(), plan.bootstrap);
    match plan.protocol {
        Protocol::CrossValidation if test_files.is_empty() => {
            Ok(CheckedProtocol::CrossValidation { folds: plan.folds, with_replacement })
        }
        Protocol::CrossValidation => Err(PlanError::TestFilesInCrossValidation),
        _ if test_files.is_empty() => Err(PlanError::NoTestData),
        Protocol::TestSets => Ok(CheckedProtocol::TestSets { test_files }),
        Protocol::LearningCurve => {
            Ok(CheckedProtocol::LearningCurve { test_files, with_replacement })
        }
    }
}

fn checked_losses(plan: &Plan) -> Result<LossSettings, PlanError> {
    if let Some(&loss) = plan.losses.iter().find(|loss| !Loss::all(plan.task).contains(loss)) {
        return Err(PlanError::LossOfOtherTask { task: plan.task, loss });
    }
    let weighted = plan.losses.iter().copied().filter(|it| it.is_weighted()).unique().collect_vec();
    if weighted.is_empty() && plan.losses.contains(&Loss::Shuffled) {
        return Err(PlanError::ShuffledWithoutWeightedLoss);
    }
    Ok(LossSettings {
        weighted,
        majority: plan.majority,
        strength: plan.strength,
        debatable_only: plan.debatable_only,
        edited_cells: plan.gamma.clone(),
    })
}

fn checked_method(plan: &Plan) -> Result<LearnerSettings, PlanError> {
    if plan.regularizers.is_empty() {
        return Err(PlanError::NoRegularizer);
    }
    if plan.layer_name.is_some() && !plan.task.learns_named_layer() {
        return Err(PlanError::LayerNameNeedsSpansOrClassifier);
    }
    match (plan.task, plan.learner) {
        (Task::Spans | Task::Classifier, Learner::Svm) => {
            Err(PlanError::AlwaysPerceptron(plan.task))
        }
        (Task::Classifier, Learner::Perceptron) => {
            refuse_perceptron_tagger_settings(plan)?;
            Ok(LearnerSettings::Classifier { tagging: checked_tagging(plan)?, margin: plan.margin })
        }
        (Task::Tagger | Task::Spans, Learner::Perceptron) => {
            let Plan { features, margin, weighs, rate, clip, .. } = *plan;
            let settings = PerceptronSettings { features, margin, weighs, rate, clip };
            Ok(LearnerSettings::Perceptron { tagging: checked_tagging(plan)?, settings })
        }
        (Task::Tagger, Learner::Svm) => {
            refuse_perceptron_tagger_settings(plan)?;
            if plan.majority || plan.losses.contains(&Loss::Votes) {
                return Err(PlanError::VotesNeedPerceptron);
            }
            let settings = svm::Settings { epochs: plan.epochs, c: plan.svm_c };
            Ok(LearnerSettings::Svm { tagging: checked_tagging(plan)?, settings })
        }
        (Task::Parser, _) => checked_parser(plan),
    }
}

fn refuse_perceptron_tagger_settings(plan: &Plan) -> Result<(), PlanError> {
    if plan.regularizers != [Regularizer::Averaging] {
        return Err(PlanError::RegularizerNeedsPerceptronTagger);
    }
    if plan.weighs != Weighs::Both {
        return Err(PlanError::WeighsNeedsPerceptronTagger);
    }
    Ok(())
}

fn checked_tagging(plan: &Plan) -> Result<TaggingSettings, PlanError> {
    if plan.predicted_pos {
        return Err(PlanError::PredictedTagsNeedParser);
    }
    if plan.task != Task::Tagger && plan.layer.is_some() {
        return Err(PlanError::LayerNeedsTagger);
    }
    if plan.task != Task::Tagger && !plan.downstream.is_empty() {
        return Err(PlanError::DownstreamNeedsTagger);
    }
    if !plan.downstream.is_empty() && plan.protocol != Protocol::TestSets {
        return Err(PlanError::DownstreamNeedsTestSets);
    }
    Ok(TaggingSettings {
        column: plan.layer,
        hierarchy: plan.hierarchy.clone(),
        delta: plan.delta,
        tree_scale: plan.tree_scale,
        downstream: plan.downstream.clone(),
    })
}

fn checked_parser(plan: &Plan) -> Result<LearnerSettings, PlanError> {
    refuse_perceptron_tagger_settings(plan)?;
    if plan.learner == Learner::Svm {
        return Err(PlanError::AlwaysPerceptron(Task::Parser));
    }
    if plan.layer.is_some() {
        return Err(PlanError::LayerNeedsTagger);
    }
    if !plan.downstream.is_empty() {
        return Err(PlanError::DownstreamNeedsTagger);
    }
    let settings =
        parser::Settings { margin: plan.margin, epochs: plan.epochs, ..Default::default() };
    Ok(LearnerSettings::Parser { uses_predicted_tags: plan.predicted_pos, settings })
}

/// Numbers that the learner does not use are checked too, because the outcome stores all of them.
fn check_numbers(plan: &Plan) -> Result<(), PlanError> {
    check_range("epochs", plan.epochs, ranges::EPOCHS)?;
    check_range("seeds", plan.seeds, ranges::SEEDS)?;
    check_range("folds", plan.folds, ranges::FOLDS)?;
    check_range("strength", plan.strength, ranges::STRENGTH)?;
    check_range("delta", plan.delta, ranges::DELTA)?;
    check_range("tree_scale", plan.tree_scale, ranges::TREE_SCALE)?;
    if let Some(rate) = plan.rate {
        check_range("rate", rate, ranges::RATE)?;
    }
    check_range("clip", plan.clip, ranges::CLIP)?;
    check_range("margin", plan.margin, ranges::MARGIN)?;
    check_range("svm_c", plan.svm_c, ranges::SVM_C)?;
    for &gamma in plan.gamma.values().flat_map(BTreeMap::values) {
        check_range("gamma", gamma, ranges::GAMMA)?;
    }
    Ok(())
}

fn check_range<T: PartialOrd + Display>(
    field: &'static str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<(), PlanError> {
    if range.contains(&value) {
        return Ok(());
    }
    let (least, most) = (range.start().to_string(), range.end().to_string());
    Err(PlanError::OutOfRange { field, least, most })
}
