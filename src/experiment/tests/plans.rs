use super::*;
use crate::learn::tagger::{FeatureSet, Regularizer};

#[test]
fn a_plan_comes_back_from_toml_unchanged() {
    let mut plan = Plan { rate: Some(0.3), layer: Some(TagColumn::FineTag), ..plan(Task::Tagger) };
    plan.set_gamma(".", "X", 0.35);
    plan.downstream.push(chunking(true));
    assert_eq!(Plan::from_toml(&plan.to_toml().unwrap()).unwrap(), plan);
}

#[test]
fn what_a_plan_leaves_out_takes_the_default_of_its_task() {
    let expected = Plan { seeds: 7, ..Plan::new(Task::Parser) };
    assert_eq!(Plan::from_toml("task = 'parser'\nseeds = 7").unwrap(), expected);
}

#[test]
fn a_mistyped_key_or_loss_is_refused_with_its_line() {
    let error = |text| Plan::from_toml(text).unwrap_err().to_string();
    assert!(error("seeds = 2\nepoks = 3").starts_with("line 2: unknown field `epoks`"));
    assert!(error("\n\nlosses = ['cn']").starts_with("line 3: unknown variant `cn`"));
}

#[test]
fn settings_that_make_no_sense_are_refused() {
    let base = || plan(Task::Tagger);
    for (plan, cause) in [
        (Plan { losses: vec![Loss::LabelD], ..base() }, "a tagger has no loss labeld"),
        (Plan { losses: vec![Loss::Shuffled], ..base() }, "shuffled is the control"),
        (Plan { margin: f32::NAN, ..base() }, "margin must be"),
        (Plan { seeds: 0, ..base() }, "seeds must be"),
        (Plan { protocol: Protocol::CrossValidation, ..base() }, "takes no test files"),
        (
            Plan { regularizers: vec![Regularizer::Linf], ..plan(Task::Parser) },
            "only the perceptron",
        ),
    ] {
        assert!(plan.check().unwrap_err().to_string().contains(cause), "{cause}");
    }
}

#[test]
fn as_published_has_plain_features_dropout_and_no_margin() {
    let mut plan = plan(Task::Tagger);
    assert_eq!(plan.preset(), None);
    plan.apply(Preset::AsPublished);
    let settings = (plan.features, plan.regularizers.clone(), plan.margin, plan.epochs, plan.seeds);
    assert_eq!(settings, (FeatureSet::Plain, vec![Regularizer::Dropout], 0.0, 13, 3));
    assert_eq!(plan.preset(), Some(Preset::AsPublished));
}

#[test]
fn every_system_has_a_run_before_any_has_its_second() {
    let runs = plan(Task::Tagger).check().unwrap().runs();
    let order: Vec<_> = runs.iter().map(|id| (id.repeat, id.system)).collect();
    assert_eq!(order[..4], [(0, 0), (0, 1), (0, 2), (1, 0)]);
}

#[test]
fn folds_hold_out_every_sentence_once_and_never_train_on_its_twin() {
    let corpus = trees(&[&[TRAIN, TRAIN].concat()]);
    let plan = Plan {
        protocol: Protocol::CrossValidation,
        folds: 3,
        test: Vec::new(),
        ..plan(Task::Tagger)
    };
    let plan = plan.check().unwrap();
    let mut held_out = Vec::new();
    for fold in 0..3 {
        let split = plan.split(RunId { repeat: 1, split: fold, system: 0 }, &corpus);
        assert_eq!(split.train.len(), 8);
        assert!(split.train.iter().all(|a| split.held_out.iter().all(|b| a % 6 != b % 6)));
        held_out.extend(split.held_out);
    }
    held_out.sort_unstable();
    assert_eq!(held_out, Vec::from_iter(0..12));
}

#[test]
fn a_learning_curve_draws_growing_samples_that_all_systems_share() {
    let corpus = trees(&[&TRAIN.repeat(5)]);
    let plan = Plan { protocol: Protocol::LearningCurve, ..plan(Task::Tagger) }.check().unwrap();
    let sample = |repeat, split, system| plan.split(RunId { repeat, split, system }, &corpus).train;
    assert_eq!([0, 4, 9].map(|split| sample(0, split, 0).len()), [3, 15, 30]);
    assert_eq!(sample(0, 9, 0), sample(0, 9, 2));
    assert_ne!(sample(0, 9, 0), sample(1, 9, 0));
    assert!(std::collections::HashSet::<u32>::from_iter(sample(0, 9, 0)).len() < 30);
}
