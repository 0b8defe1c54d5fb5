use std::sync::Mutex;

use super::*;
use crate::control::Cancelled;
use crate::corpus::Remark;
use crate::learn::tagger::Regularizer;

#[test]
fn with_no_strength_every_loss_is_exactly_the_baseline() {
    for plan in each_learner() {
        let mut plan = Plan { strength: 0.0, losses: Loss::all(plan.task).to_vec(), ..plan };
        // Strength scales a table, and `votes` has none.
        plan.losses.retain(|&loss| loss != Loss::Votes);
        let Finished { outcome, models } = Memory::new().finish(&plan);
        assert_eq!(models.len(), 7);
        assert!(models.iter().all(|model| model.trained == models[0].trained));
        assert!(outcome.verdicts.iter().all(|it| it.finding == Finding::NoClearDifference));
    }
}

#[test]
fn a_weighted_loss_and_its_control_each_train_another_model() {
    for (task, loss) in [(Task::Tagger, Loss::Cm), (Task::Parser, Loss::Label)] {
        let plan = Plan { losses: vec![loss, Loss::Shuffled], first_seed: 2, ..plan(task) };
        let models = Memory::new().finish(&plan).models;
        assert_ne!(models[1].trained, models[0].trained);
        assert_ne!(models[2].trained, models[1].trained);
    }
}

#[test]
fn live_points_make_the_curves_of_the_outcome_and_progress_ends_at_one() {
    let (live, control) = (Mutex::new(LiveCurves::default()), Control::default());
    let experiment = Memory::new().prepare(&plan(Task::Parser)).unwrap();
    let options = Options { threads: 1, keep_models: false };
    let outcome = experiment
        .run(options, &control, &|point| {
            assert!(control.fraction() < Some(1.0));
            live.lock().unwrap().add(point);
        })
        .unwrap()
        .outcome;
    assert_eq!(control.fraction(), Some(1.0));
    assert_eq!(live.into_inner().unwrap().curves(), outcome.curves);
    // Training data and test set, three systems, LAS and UAS.
    assert_eq!(outcome.curves.len(), 2 * 3 * 2);
    let last = outcome.curves[6].points[3];
    assert_eq!((last.x, last.runs, last.mean), (4, 3, outcome.results[0].mean as f32));
}

#[test]
fn cancelling_stops_the_job_and_a_panic_only_fails_it() {
    let experiment = Memory::new().prepare(&plan(Task::Tagger)).unwrap();
    let control = Control::default();
    let error = experiment.run(Options::default(), &control, &|_| control.cancel()).unwrap_err();
    assert!(error.is::<Cancelled>() && control.fraction() < Some(0.5));
    let error = experiment.run(Options::default(), &Control::default(), &|_| panic!("boom"));
    assert_eq!(error.unwrap_err().to_string(), "internal error: boom");
}

#[test]
fn runs_made_apart_and_stored_give_the_outcome_of_one_run_under_every_protocol() {
    for protocol in Protocol::ALL {
        let mut plan = Plan { protocol, folds: 3, ..plan(Task::Tagger) };
        plan.test.retain(|_| protocol != Protocol::CrossValidation);
        let experiment = Memory::new().prepare(&plan).unwrap();
        let (odd, even): (Vec<_>, _) = experiment.runs().into_iter().partition(|id| id.system == 1);
        let stored = |ids: &[RunId]| -> Vec<_> {
            let runs = experiment.run_some(ids, 3, &Control::default(), &|_| Ok(())).unwrap();
            runs.iter().map(|run| Run::from_bytes(&run.to_bytes().unwrap()).unwrap()).collect()
        };
        assert!(experiment.outcome(stored(&odd)).unwrap_err().to_string().starts_with("only"));
        let merged = experiment.outcome([stored(&odd), stored(&even)].concat()).unwrap();
        assert_eq!(merged, Memory::new().finish(&plan).outcome);
        let tokens = if protocol == Protocol::CrossValidation { 19 } else { 7 };
        assert_eq!(merged.results[0].tokens, tokens);
    }
}

#[test]
fn tokens_are_counted_as_strict_lenient_unseen_minor_or_not_at_all() {
    // The tagger says DET NOUN VERB and DET NOUN: one right, one acceptable and minor, one serious,
    // one undecided, and one right but never seen.
    let mut test = trees(&[&["the/DET dog/ADJ runs/NOUN", "a/_ zog/NOUN"]]);
    let acceptable = vec![test.labels(LayerId::TAG).get("NOUN").unwrap()];
    let remark =
        Remark { token: 1, layer: LayerId::TAG, debatable: true, acceptable, note: String::new() };
    test.sentences[0].remarks.push(remark);
    let plan = Plan { hierarchy: Some("mine.txt".into()), epochs: 13, ..plan(Task::Tagger) };
    let outcome = Memory::new().with("test", test).finish(&plan).outcome;
    let row = &outcome.results[0];
    assert_eq!((row.tokens, row.mean, row.lenient), (4, 0.5, Some(0.75)));
    assert_eq!((row.oov_rate, row.oov), (0.25, Some(1.0)));
    assert_eq!((row.serious, row.minor), (Some(1.0), Some(1.0)));
    assert!(outcome.confusions[0].cells.contains(&("ADJ".into(), "NOUN".into(), 1)));
    assert!(outcome.warnings[0].starts_with("test: 1 of 5 tokens have no label"));
    assert!(outcome.tables().iter().any(|table| table.title.starts_with("Strict and lenient")));
}

#[test]
fn several_training_files_with_their_own_label_numbers_train_as_one() {
    let mut parts = Memory::new().with("a", trees(&[&TRAIN[..2]])).with("b", trees(&[&TRAIN[2..]]));
    for task in [Task::Tagger, Task::Parser] {
        let joined = parts.finish(&Plan { train: names(&["a", "b"]), ..plan(task) });
        assert_eq!(joined.models, parts.finish(&plan(task)).models);
    }
}

#[test]
fn a_regularizer_is_compared_with_the_first_and_a_loss_with_its_own_baseline() {
    let regularizers = vec![Regularizer::Averaging, Regularizer::Linf];
    let plan = Plan { regularizers, clip: 1.0, losses: vec![Loss::Cm], ..plan(Task::Tagger) };
    let outcome = Memory::new().finish(&plan).outcome;
    let against: Vec<_> = outcome.results.iter().map(|row| row.against.as_deref()).collect();
    let first = Some("baseline + averaging");
    assert_eq!(against, [None, first, first, Some("baseline + linf")]);
    let [free, _, clipped, _] = &outcome.histograms[..] else { panic!("one for each system") };
    assert_eq!(free.bin_width, clipped.bin_width);
    assert!(clipped.counts.len() < free.counts.len() && clipped.mean < free.mean);
}

#[test]
fn the_sentences_where_two_systems_differ_account_for_their_difference() {
    // With γ = 0 for every error on a noun, nothing is learnt about nouns.
    let mut plan = Plan { seeds: 1, ..plan(Task::Tagger) };
    ["DET", "VERB", "ADJ"].iter().for_each(|tag| plan.set_gamma("NOUN", tag, 0.0));
    let outcome = Memory::new().finish(&plan).outcome;
    let found = &outcome.differences[0];
    let net = (found.fixed as f64 - found.broken as f64) / 7.0;
    assert!(found.broken > 0 && (net - outcome.results[1].delta.unwrap()).abs() < 1e-9);
    let example = &found.examples[0];
    let token = &example.tokens[0];
    assert_eq!(
        [&example.words[token.token], &token.gold, &token.baseline],
        ["cat", "NOUN", "NOUN"]
    );
    assert_eq!(outcome.verdicts[0].finding, Finding::Untested);
}

#[test]
fn leaks_and_cycles_in_the_data_are_warned_of() {
    let train = trees(&[&[TEST[1], "a/DET/2/det b/NOUN/1/subj"]]);
    let experiment = Memory::new().with("train", train).prepare(&plan(Task::Parser)).unwrap();
    let warnings = experiment.warnings().join("\n");
    assert!(warnings.contains("test: 1 of its 2 sentences are also in the training data"));
    assert!(warnings.contains("skipped for having a cycle: 1"));
}

#[test]
fn with_predicted_tags_the_parser_never_sees_the_tags_of_the_test_set() {
    let scrambled =
        TEST.map(|s| s.replace("NOUN", "?").replace("VERB", "NOUN").replace("DET", "VERB"));
    let scrambled = trees(&[&scrambled.each_ref().map(String::as_str)]);
    let scores = |predicted_pos, test: &Corpus| {
        let plan = Plan { predicted_pos, ..plan(Task::Parser) };
        Memory::new().with("test", test.clone()).finish(&plan).outcome.results[0].scores.clone()
    };
    assert_eq!(scores(true, &scrambled), scores(true, &trees(&[&TEST])));
    assert_ne!(scores(false, &scrambled), scores(false, &trees(&[&TEST])));
}

#[test]
fn an_outcome_survives_json_and_missing_fields() {
    let outcome = Memory::new().finish(&plan(Task::Tagger)).outcome;
    let back: Outcome = serde_json::from_str(&serde_json::to_string(&outcome).unwrap()).unwrap();
    assert_eq!((back.tables(), &back.verdicts), (outcome.tables(), &outcome.verdicts));
    let old: Outcome = serde_json::from_str(r#"{"results": [{"loss": "cm-joint"}]}"#).unwrap();
    assert_eq!(old.tables()[0].rows.len(), 1);
}

#[test]
fn the_steppers_of_two_losses_read_the_same_sentence_with_their_own_gamma() {
    let mut plan = plan(Task::Tagger);
    plan.strength = 3.0;
    let experiment = Memory::new().prepare(&plan).unwrap();
    let [baseline, weighted] = [Loss::Baseline, Loss::Cm].map(|loss| {
        let Ok(Stepper::Tagger(mut trainer)) = experiment.stepper(loss) else { panic!("a tagger") };
        Vec::from_iter((0..12).filter_map(|_| trainer.step()))
    });
    assert!(baseline.iter().map(|step| &step.words).eq(weighted.iter().map(|step| &step.words)));
    assert!(baseline.iter().flat_map(|step| &step.mistakes).all(|it| it.gamma == 1.0));
    assert!(weighted.iter().flat_map(|step| &step.mistakes).any(|it| it.gamma == 0.25));
}

#[test]
fn a_chunker_is_fed_the_tags_of_each_tagger() {
    // A tag and a chunk for each word, as CoNLL-2000 has them.
    let chunks = TRAIN.map(|sentence| {
        let chunk = |token: &str| match token.split('/').collect::<Vec<_>>()[..] {
            [word, "VERB", ..] => format!("{word}/B-VP"),
            [word, ..] => format!("{word}/I-NP"),
            [] => unreachable!(),
        };
        sentence.split(' ').map(chunk).collect::<Vec<_>>().join(" ")
    });
    let chunks = trees(&[&TRAIN, &chunks.each_ref().map(String::as_str)]);
    let plan = Plan { downstream: vec![chunking(true), chunking(false)], ..plan(Task::Tagger) };
    let outcome = Memory::new().with("chunks", chunks).finish(&plan).outcome;
    let systems: Vec<_> = outcome.downstream.iter().map(|row| row.system.as_str()).collect();
    assert_eq!(systems, ["given tags", "baseline", "cm", "shuffled", "baseline", "cm", "shuffled"]);
    for row in &outcome.downstream {
        assert_eq!(row.by_type, [("NP".to_owned(), 1.0), ("VP".to_owned(), 1.0)]);
        assert_eq!(row.change.is_some(), ["cm", "shuffled"].contains(&row.system.as_str()));
    }
    assert_eq!(outcome.tables().iter().filter(|it| it.title.starts_with("Chunking")).count(), 2);
}

#[test]
fn labels_of_a_further_column_are_warned_of_and_never_learnt() {
    let other = TRAIN.map(|sentence| sentence.replace("NOUN", "B-NP"));
    let both = trees(&[&TRAIN, &other.each_ref().map(String::as_str)]);
    let finished = Memory::new().with("train", both).finish(&plan(Task::Tagger));
    assert_eq!(finished.models, Memory::new().finish(&plan(Task::Tagger)).models);
    assert_eq!(
        finished.outcome.warnings,
        [
            "train: of several columns of labels, the first is used",
            "train: only each sentence's first annotator is learnt from; the loss votes learns from all of them"
        ]
    );
}
