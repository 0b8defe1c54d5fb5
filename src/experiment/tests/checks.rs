use super::*;
use crate::control::is_cancelled;
use crate::experiment::checked_plan::LearnerSettings;
use crate::experiment::plan_check::PlanError;
use crate::learn::tagger::{Regularizer, Weighs};

#[test]
fn each_setting_that_does_not_suit_the_learner_or_protocol_has_its_own_error() {
    use PlanError::*;
    let [tagger, parser, svm] = each_learner();
    let downstream = || vec![chunking(false)];
    let curve = Plan { protocol: Protocol::LearningCurve, ..tagger.clone() };
    for (plan, error) in [
        (Plan { train: Vec::new(), ..tagger.clone() }, NoTrainingData),
        (Plan { test: Vec::new(), ..curve.clone() }, NoTestData),
        (Plan { downstream: downstream(), ..curve }, DownstreamNeedsTestSets),
        (Plan { regularizers: Vec::new(), ..tagger }, NoRegularizer),
        (
            Plan { regularizers: vec![Regularizer::Dropout], ..svm.clone() },
            RegularizerNeedsPerceptronTagger,
        ),
        (Plan { weighs: Weighs::Margin, ..svm.clone() }, WeighsNeedsPerceptronTagger),
        (Plan { predicted_pos: true, ..svm }, PredictedTagsNeedParser),
        (Plan { learner: Learner::Svm, ..parser.clone() }, AlwaysPerceptron(Task::Parser)),
        (Plan { layer: Some(TagColumn::Tag), ..parser.clone() }, LayerNeedsTagger),
        (Plan { downstream: downstream(), ..parser }, DownstreamNeedsTagger),
    ] {
        assert_eq!(plan.check(), Err(error));
    }
}

#[test]
fn both_ends_of_a_range_are_accepted_and_a_refusal_names_them() {
    let with_c = |svm_c| Plan { svm_c, learner: Learner::Svm, ..plan(Task::Tagger) }.check();
    for c in [*ranges::SVM_C.start(), *ranges::SVM_C.end()] {
        assert!(
            matches!(with_c(c).unwrap().method, LearnerSettings::Svm { settings, .. } if settings.c == c)
        );
    }
    assert_eq!(with_c(0.0).unwrap_err().to_string(), "svm_c must be from 0.000001 to 10000");
}

#[test]
fn cancelling_is_recognised_by_type_while_preparing_and_running_each_learner() {
    let control = Control::default();
    control.cancel();
    for plan in each_learner() {
        let error = Experiment::prepare(&plan, &mut Memory::new(), &control).err().unwrap();
        assert!(is_cancelled(&error));
        let experiment = Memory::new().prepare(&plan).unwrap();
        assert!(is_cancelled(&experiment.run(Options::default(), &control, &|_| {}).unwrap_err()));
    }
}
