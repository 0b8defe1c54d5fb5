use super::*;
use crate::corpus::testing::tagged;
use crate::corpus::{Remark, TokenLabels};

/// `b` has a majority, `c` has none, and only one annotator has labelled `d`.
const CROWD: [&[&str]; 4] =
    [&["a/A b/B c/C d/A"], &["a/A b/B c/C d/_"], &["a/A b/B c/B d/_"], &["a/A b/A c/A d/_"]];

fn votes_plan(task: Task, train: &str, test: &str) -> Plan {
    let (train, test, losses) =
        (names(&[train]), names(&[test]), vec![Loss::Votes, Loss::Shuffled]);
    Plan { train, test, losses, agreement: Vec::new(), epochs: 8, ..plan(task) }
}

fn assert_close(actual: f64, expected: f64) {
    assert!((actual - expected).abs() < 1e-5, "{actual} is not {expected}");
}

#[test]
fn votes_learns_the_token_that_its_twin_skips_and_is_scored_on_it() {
    let mut memory = Memory::new().with("crowd", tagged(&CROWD));
    let outcome = memory.finish(&votes_plan(Task::Tagger, "crowd", "crowd")).outcome;
    let [twin, votes, _] = &outcome.results[..] else { panic!() };
    // Accuracy is on `a` and `d`, and agreement on `a`, `b` and `c`.
    let agreement = votes.agreement.as_ref().unwrap();
    assert_eq!((votes.tokens, votes.mean, agreement.tokens), (2, 1.0, 3));
    assert_close(agreement.mean, (1.0 + 0.75 + 0.5) / 3.0);
    assert_close(twin.agreement.as_ref().unwrap().mean, (1.0 + 0.75 + 0.25) / 3.0);
    assert_close(votes.best_agreement.unwrap(), agreement.mean);
    assert_close(votes.annotator_agreement.unwrap(), (1.0 + 3.0 / 6.0 + 1.0 / 6.0) / 3.0);
    assert_close(votes.weighted_error.as_ref().unwrap().mean, 0.0);
    assert_close(twin.weighted_error.as_ref().unwrap().mean, 0.25 / 4.0);
    assert_eq!(outcome.verdicts[1].metric, Some(Metric::Agreement));
    assert!(outcome.verdicts[1].text.contains("+8.33 points of expected agreement"));
    assert!(outcome.coverage[0].source.contains("2 disputed"));
}

#[test]
fn unanimous_votes_train_exactly_as_the_baseline() {
    for task in [Task::Tagger, Task::Parser] {
        let mut memory = Memory::new().with("twice", trees(&[&TRAIN, &TRAIN]));
        let Finished { outcome, models } = memory.finish(&votes_plan(task, "twice", "test"));
        assert!(models.iter().all(|model| model.trained == models[0].trained));
        assert!(outcome.warnings.iter().any(|it| it.contains("nothing is left in dispute")));
        let alone = memory.finish(&Plan { losses: vec![Loss::Baseline], epochs: 8, ..plan(task) });
        assert_eq!(alone.models[0].trained, models[0].trained);
    }
}

#[test]
fn the_parser_learns_the_most_voted_arc_even_where_those_make_a_cycle() {
    // Most attach `x` to `y` and `y` to `x`. Nothing about `z` has a majority.
    let crowd = trees(&[
        &["x/N/2/a y/V/0/root z/N/2/b"],
        &["x/N/2/a y/V/1/a z/N/2/b"],
        &["x/N/2/a y/V/1/a z/N/1/c"],
        &["x/N/2/a y/V/1/a z/N/1/d"],
    ]);
    let plan = votes_plan(Task::Parser, "crowd", "crowd");
    let outcome = Memory::new().with("crowd", crowd).finish(&plan).outcome;
    assert_close(outcome.results[1].agreement.as_ref().unwrap().mean, (1.0 + 0.25 + 0.5) / 3.0);
}

#[test]
fn a_decision_outweighs_the_votes_and_shares_with_what_is_acceptable() {
    let mut crowd = tagged(&CROWD);
    let label = |name| crowd.labels(LayerId::TAG).get(name);
    let (a, b, mut result) = (label("A"), label("B"), TokenLabels::blank(4));
    result.set_label(1, LayerId::TAG, a);
    result.set_label(2, LayerId::TAG, b);
    let acceptable = a.into_iter().collect();
    let remark =
        Remark { token: 2, layer: LayerId::TAG, debatable: true, acceptable, note: String::new() };
    (crowd.sentences[0].result, crowd.sentences[0].remarks) =
        (Some(Box::new(result)), vec![remark]);
    let experiment =
        Memory::new().with("crowd", crowd).prepare(&votes_plan(Task::Tagger, "crowd", "crowd"));
    let votes = Arc::clone(&experiment.unwrap().inputs.train.votes);
    let shares = |token| {
        Vec::from_iter(
            votes.learnt.of(token).iter().map(|it| (votes.labels.name(it.label), it.share)),
        )
    };
    assert_eq!((shares(1), shares(2)), (vec![("A", 1.0)], vec![("B", 0.5), ("A", 0.5)]));
    assert_eq!(votes.given.of(1)[0].share, 0.75);
}

#[test]
fn votes_is_refused_for_one_annotator_and_for_the_svm() {
    let plan = votes_plan(Task::Tagger, "train", "test");
    assert!(Memory::new().refusal(&plan).contains("nothing in this has two votes"));
    let svm = Plan { learner: Learner::Svm, ..plan };
    assert_eq!(svm.check(), Err(plan_check::PlanError::VotesNeedPerceptron));
}

#[test]
fn other_losses_point_to_votes_when_they_leave_annotations_unused() {
    let plan = Plan { train: names(&["double"]), ..plan(Task::Tagger) };
    let pointers = |memory: &mut Memory, plan: &Plan| {
        let warnings = memory.prepare(plan).unwrap().warnings().to_vec();
        Vec::from_iter(warnings.into_iter().filter(|it| it.contains("the loss votes")))
    };
    assert!(pointers(&mut Memory::new(), &plan)[0].contains("first annotator"));
    let mut merged = trees(&DOUBLE);
    for sentence in &mut merged.sentences {
        crate::experiment::votes::let_consensus_stand(sentence, &[LayerId::TAG]);
    }
    assert!(pointers(&mut Memory::new().with("double", merged), &plan)[0].contains("skipped (2)"));
    assert!(pointers(&mut Memory::new(), &super::plan(Task::Tagger)).is_empty());
}

#[test]
fn a_changed_minority_vote_changes_the_fingerprint() {
    let fingerprint = |last: &'static [&'static str]| {
        let mut memory = Memory::new().with("crowd", tagged(&[CROWD[0], CROWD[1], CROWD[2], last]));
        memory.prepare(&votes_plan(Task::Tagger, "crowd", "test")).unwrap().fingerprint().unwrap()
    };
    assert_ne!(fingerprint(CROWD[3]), fingerprint(&["a/A b/C c/A d/_"]));
}

#[test]
fn the_weighted_error_prices_every_systems_errors_by_the_first_loss() {
    for (task, test, loss, cell) in [
        (Task::Tagger, "dogs/ADJ run/VERB", Loss::Cm, ["ADJ", "NOUN"]),
        (Task::Parser, "dogs/NOUN/2/obj run/VERB/0/root", Loss::Label, ["obj", "subj"]),
    ] {
        let mut plan = Plan { losses: vec![loss], epochs: 10, ..plan(task) };
        plan.set_gamma(cell[0], cell[1], 0.3);
        let outcome = Memory::new().with("test", trees(&[&[test]])).finish(&plan).outcome;
        assert_close(outcome.results[0].weighted_error.as_ref().unwrap().mean, 0.3 / 2.0);
        assert!(outcome.results[0].agreement.is_none());
    }
}

#[test]
fn a_change_curve_pools_folds_and_ends_at_the_change_in_the_results() {
    let other =
        TRAIN.map(|line| line.replace("run/NOUN", "run/VERB").replace("big/ADJ", "big/NOUN"));
    let crowd = trees(&[&TRAIN, &other.each_ref().map(String::as_str)]);
    let plan = Plan {
        protocol: Protocol::CrossValidation,
        folds: 3,
        test: Vec::new(),
        seeds: 5,
        ..votes_plan(Task::Tagger, "crowd", "")
    };
    let outcome = Memory::new().with("crowd", crowd).finish(&plan).outcome;
    let row = &outcome.results[1];
    let own = Gap { delta: row.delta.unwrap(), interval: row.interval };
    for (metric, gap) in [
        (Metric::Accuracy, own),
        (Metric::Agreement, row.agreement.as_ref().unwrap().change.unwrap()),
    ] {
        let curve =
            outcome.change_curves.iter().find(|it| it.metric == metric && it.system == "votes");
        let points = &curve.unwrap().points;
        assert_eq!((points.len(), points[7].seeds), (8, 5));
        assert_close(points[7].delta.into(), gap.delta);
        assert_close(points[7].interval.unwrap()[1].into(), gap.interval.unwrap()[1]);
        assert!(points.iter().any(|point| point.delta != 0.0));
    }
    assert!(outcome.curves.iter().all(|curve| curve.metric == Metric::Accuracy));
}

#[test]
fn a_tagger_that_learns_votes_has_its_own_defaults_but_keeps_what_was_set() {
    let settings = |text| Plan::from_toml(text).map(|plan| (plan.margin, plan.epochs)).unwrap();
    assert_eq!(settings("losses = ['votes']"), (120.0, 26));
    assert_eq!(settings("losses = ['votes']\nmargin = 60"), (60.0, 26));
    assert_eq!(settings("losses = ['cm']"), (60.0, 13));
    let mut own = Plan { epochs: 3, ..Plan::default() };
    own.set_losses(vec![Loss::Votes]);
    assert_eq!((own.margin, own.epochs), (60.0, 3));
}

#[test]
fn the_majority_alone_is_learnt_as_the_twin_of_votes_learns_it() {
    let mut memory = Memory::new().with("crowd", tagged(&CROWD));
    let with_votes = votes_plan(Task::Tagger, "crowd", "crowd");
    let alone = Plan { losses: vec![Loss::Baseline], majority: true, ..with_votes.clone() };
    assert_eq!(memory.finish(&alone).models, memory.finish(&with_votes).models[..1]);
    let without_votes = Plan { majority: true, ..plan(Task::Tagger) };
    assert_eq!(memory.finish(&without_votes).models, memory.finish(&plan(Task::Tagger)).models);
}
