//! `--encoder` in `train`, `predict` and plans, with a tiny model.

#![cfg(feature = "encoders")]

#[allow(dead_code, reason = "each test program uses a part of it")]
mod common;

use std::fs;

use common::{Folder, tiny_encoder};
use serde_json::Value;

const TEXTS: &str = "sample:entities/pass-a.jsonl";

fn with_encoder(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::with(files);
    tiny_encoder::write(&folder.0.path().join("tiny"), 1);
    folder
}

/// What it prints, and what it tells.
fn run(folder: &Folder, status: i32, line: &str) -> (String, String) {
    let output = folder.command(&line.split(' ').collect::<Vec<_>>()).output().unwrap();
    let [out, told] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    assert_eq!(output.status.code(), Some(status), "{line}: {told}");
    (out, told)
}

#[test]
fn a_saved_model_of_each_task_scores_what_its_run_scored() {
    let folder = with_encoder(&[]);
    for (task, train, test) in [
        ("tagger", "sample:tweets/test.tsv", "sample:tweets/train.tsv"),
        ("spans", "sample:entities/train.jsonl", "sample:entities/test.jsonl"),
        ("classifier", "sample:entities/train.jsonl", TEXTS),
    ] {
        let score = |flags: &str| {
            let line = format!(
                "train {task} --train {train} --test {test} --loss baseline --seeds 1 --epochs 3 --json {flags}"
            );
            let outcome: Value = serde_json::from_str(&run(&folder, 0, &line).0).unwrap();
            format!("{:.2}%", 100.0 * outcome["results"][0]["mean"].as_f64().unwrap())
        };
        let (without, with) = (score("--save plain"), score("--encoder tiny --save m"));
        assert_ne!(with, without, "{task}");
        let (_, told) = run(&folder, 0, &format!("predict m {test}"));
        assert!(told.contains(&with), "{task}: {with}: {told}");
        let format = |name| fs::read(folder.0.path().join(name)).unwrap()[16];
        assert_eq!([format("plain"), format("m")], [1, 2]);
    }
}

#[test]
fn a_model_of_format_2_predicts_with_its_own_encoder_and_no_other() {
    let folder = with_encoder(&[("new.txt", "the dog runs\n")]);
    fs::write(folder.0.path().join("m"), include_bytes!("fixtures/format-2-perceptron.model"))
        .unwrap();
    let (_, told) = run(&folder, 1, "predict m new.txt");
    assert!(told.contains("the encoder example/tiny is not on this machine"), "{told}");
    let (tagged, _) = run(&folder, 0, "predict m new.txt --encoder tiny");
    assert!(tagged.contains("the\tDET\ndog\tNOUN\nruns\tVERB\n"), "{tagged}");
    tiny_encoder::write(&folder.0.path().join("tiny"), 2);
    let (_, told) = run(&folder, 1, "predict m new.txt --encoder tiny");
    assert!(told.contains("not those that the model was trained with"), "{told}");
}

#[test]
fn a_plan_finds_its_encoder_beside_it_and_feeds_a_later_task() {
    let plan = "train = ['sample:tweets/test.tsv']\ntest = ['sample:tweets/test.tsv']\nencoder = 'beside'\n\
                seeds = 1\nepochs = 1\ndownstream = [{ task = 'chunking', train = 'c.txt', test = 'c.txt' }]";
    let folder = Folder::with(&[("c.txt", "the DET B-NP\ndog NOUN I-NP\nruns VERB B-VP\n")]);
    tiny_encoder::write(&folder.0.path().join("plans/beside"), 1);
    fs::write(folder.0.path().join("plans/plan.toml"), plan).unwrap();
    assert!(run(&folder, 0, "experiment plans/plan.toml").0.contains("Chunking"));
}

#[test]
fn an_encoder_that_cannot_be_used_is_refused_before_anything_is_downloaded() {
    let folder = with_encoder(&[]);
    for (status, line, cause) in [
        (2, "parser --encoder english", "cannot use an encoder"),
        (2, "tagger --encoder ./gone", "is not english, multilingual"),
        (1, "tagger --encoder .", "lacks config.json"),
    ] {
        let (_, told) = run(&folder, status, &format!("train {line} --train a.tsv --folds 2"));
        assert!(told.contains(cause), "{line}: {told}");
    }
}
