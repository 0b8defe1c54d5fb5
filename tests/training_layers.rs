//! `train spans` and `train classifier`, and `predict` with their models, as a user runs them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

/// Standard output and standard error.
#[track_caller]
fn run(folder: &Path, status: i32, line: &str) -> (String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_adjudica"));
    let output = command.current_dir(folder).args(line.split_whitespace()).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(status), "{line}: {err}");
    (out, err)
}

#[track_caller]
fn outcome(folder: &Path, line: &str) -> Value {
    serde_json::from_str(&run(folder, 0, &format!("{line} --json")).0).unwrap()
}

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    folder
}

fn columns(sentences: &[&str]) -> String {
    sentences.iter().map(|it| it.replace(' ', "\n").replace('/', "\t") + "\n\n").collect()
}

const SPANS: [&str; 3] = [
    "Ada/B-PER King/I-PER left/O Oslo/B-LOC",
    "in/O Oslo/B-LOC we/O met/O Ada/B-PER King/I-PER",
    "we/O left/O",
];

const VOTES: &str = "id,text,annotator,mood\n\
    1,what a lovely day,a,good\n1,what a lovely day,b,good\n1,what a lovely day,c,good\n\
    2,such an awful storm,a,bad\n2,such an awful storm,b,bad\n2,such an awful storm,c,good\n\
    3,rain is due at noon,a,none\n3,rain is due at noon,b,none\n3,rain is due at noon,c,none\n";

#[test]
fn spans_are_scored_whole_in_any_scheme_and_predicted_as_spans() {
    // The second name is cut short here, so that 3 of 4 spans match and 9 of 10 tags.
    let bilou =
        ["Ada/B-PER King/L-PER left/O Oslo/U-LOC", "in/O Oslo/U-LOC we/O met/O Ada/U-PER King/O"];
    let folder = folder_with(&[
        ("train.tsv", &columns(&SPANS)),
        ("test.tsv", &columns(&bilou)),
        ("new.txt", "we met Ada King in Oslo\n"),
    ]);
    let found =
        outcome(folder.path(), "train spans --train train.tsv --test test.tsv --seeds 1 --save m");
    let row = &found["results"][0];
    assert_eq!(
        [&found["metric"], &row["mean"], &row["recall"]],
        [&json!("span_f1"), &json!(0.75), &json!(0.75)]
    );

    let (tagged, _) = run(folder.path(), 0, "predict m new.txt");
    assert!(tagged.contains("Ada\tB-PER\nKing\tI-PER\nin\tO\nOslo\tB-LOC\n"), "{tagged}");
    let (tagged, told) = run(folder.path(), 0, "predict m test.tsv");
    assert!(told.contains("span F1 against the file's own labels: 75.00%"), "{told}");
    assert!(!tagged.contains("U-"), "{tagged}");
}

#[test]
fn a_project_of_spans_is_learnt_from_its_votes_or_with_its_confusions() {
    let other = SPANS.map(|it| it.replace("met/O Ada/B-PER King/I-PER", "met/O Ada/B-PER King/O"));
    let other = columns(&other.each_ref().map(String::as_str));
    let folder = folder_with(&[("a.tsv", &columns(&SPANS)), ("b.tsv", &other)]);
    run(folder.path(), 0, "new p.adjudica a.tsv b.tsv");
    let train = "train spans --train p.adjudica --test p.adjudica --seeds 2";
    let by_default = outcome(folder.path(), train);
    assert_eq!(
        [&by_default["plan"]["losses"], &by_default["plan"]["majority"]],
        [&json!(["baseline"]), &json!(true)]
    );
    let votes = &outcome(folder.path(), &format!("{train} --loss votes"))["results"][1];
    assert_eq!((&votes["loss"], &votes["mean"]), (&json!("votes"), &json!(1.0)));
    assert_eq!(votes["annotator_agreement"], json!(0.75));
    assert_eq!(votes["agreement"]["mean"], json!(0.875));
    let cm = &outcome(folder.path(), &format!("{train} --agreement p.adjudica"))["results"][1];
    assert_eq!(cm["loss"], "cm");
}

#[test]
fn a_classifier_learns_a_crowds_votes_and_labels_new_texts() {
    let new = "id,text\n7,\"awful, awful storm\"\n8,a lovely day it is\n";
    let folder =
        folder_with(&[("votes.csv", VOTES), ("new.csv", new), ("new.txt", "such a storm\n")]);
    let found = outcome(
        folder.path(),
        "train classifier --train votes.csv --test votes.csv --seeds 2 --save m",
    );
    let votes = &found["results"][1];
    assert_eq!(
        [&votes["loss"], &votes["tokens"], &votes["mean"]],
        [&json!("votes"), &json!(2), &json!(1.0)]
    );
    assert!((votes["agreement"]["mean"].as_f64().unwrap() - 8.0 / 9.0).abs() < 1e-5);

    let (labelled, _) = run(folder.path(), 0, "predict m new.csv");
    assert!(
        labelled.contains("id,text,mood") && labelled.contains("7,\"awful, awful storm\",bad"),
        "{labelled}"
    );
    assert!(labelled.contains("8,a lovely day it is,good"), "{labelled}");
    assert!(run(folder.path(), 0, "predict m new.txt").0.contains("such a storm,bad"));
}

#[test]
fn data_or_settings_of_another_task_are_refused_with_the_cause() {
    let folder = folder_with(&[("votes.csv", VOTES), ("spans.tsv", &columns(&SPANS))]);
    for (status, line, cause) in [
        (1, "classifier --train spans.tsv", "spans.tsv: no whole text has a label"),
        (1, "spans --train sample:tweets/test.tsv", "it has no spans"),
        (1, "classifier --train votes.csv --layer stance", "no layer stance, only mood"),
        (1, "spans --train spans.tsv --loss cm", "needs doubly annotated"),
        (2, "classifier --train votes.csv --learner svm", "always a perceptron"),
        (2, "tagger --train spans.tsv --layer mood", "only a span tagger or a classifier"),
    ] {
        let (_, told) = run(folder.path(), status, &format!("train {line} --folds 2"));
        assert!(told.contains(cause), "{line}: {told}");
    }
}

#[test]
#[ignore = "needs the public corpora"]
fn the_classifier_is_well_above_the_commonest_label_on_the_weather_tweets() {
    let corpora = PathBuf::from(std::env::var_os("ADJUDICA_CORPORA").unwrap());
    let found =
        outcome(&corpora, "train classifier --train crowd/weather/gold.csv --folds 5 --seeds 3");
    assert!(found["results"][0]["mean"].as_f64().unwrap() > 0.45);
}

#[test]
fn one_long_document_is_learnt_sentence_by_sentence() {
    let sentences =
        (0..30).map(|day| format!("on/O {day}/O Ada/B-PER ./I-PER King/I-PER left/O ./O"));
    let document = Vec::from_iter(sentences).join(" ");
    let folder = folder_with(&[("long.tsv", &columns(&[&document]))]);
    let row =
        &outcome(folder.path(), "train spans --train long.tsv --folds 3 --seeds 1")["results"][0];
    assert_eq!((&row["tokens"], &row["mean"]), (&json!(210), &json!(1.0)));
}
