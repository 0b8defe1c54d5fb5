//! The order of whole-text labels, as the command line takes it and a project keeps it.

mod common;

use common::Folder;
use serde_json::{Value, json};

const VOTES: &str = "id,text,annotator,label\n\
    1,a fine day,anna,good\n1,a fine day,ben,good\n1,a fine day,carl,fair\n\
    2,rain again,anna,bad\n2,rain again,ben,fair\n2,rain again,carl,bad\n\
    3,some clouds,anna,fair\n3,some clouds,ben,fair\n3,some clouds,carl,unsure\n";

fn layer(folder: &Folder, input: &str) -> Value {
    let arguments: Vec<&str> = ["agree", "--json"].into_iter().chain(input.split(' ')).collect();
    let output = folder.command(&arguments).output().unwrap();
    serde_json::from_slice::<Value>(&output.stdout).unwrap()["layers"][0].take()
}

#[test]
fn a_project_keeps_the_order_through_updates_and_exclusions_until_it_is_taken_away() {
    let folder = Folder::with(&[("votes.csv", VOTES)]);
    assert!(layer(&folder, "votes.csv")["alpha_ordinal"].is_null());
    let ordered = layer(&folder, "votes.csv --label-order bad,fair,good");
    assert!(ordered["alpha_ordinal"].as_f64() > ordered["alpha"].as_f64());

    folder.line(0, "new p.adjudica votes.csv --label-order bad,fair,good");
    folder.line(0, "update p.adjudica votes.csv");
    assert_eq!(layer(&folder, "p.adjudica"), ordered);
    assert!(folder.line(0, "agree p.adjudica").contains("Without unsure"));

    folder.line(0, "annotators p.adjudica --exclude carl");
    folder.line(0, "layers p.adjudica --label-order label=good,fair,bad");
    folder.line(0, "annotators p.adjudica --include carl");
    assert_eq!(layer(&folder, "p.adjudica")["label_order"], json!(["good", "fair", "bad"]));
    assert_eq!(layer(&folder, "p.adjudica")["alpha"], ordered["alpha"]);

    folder.line(0, "layers p.adjudica --label-order label=");
    assert!(layer(&folder, "p.adjudica")["alpha_ordinal"].is_null());
    assert!(folder.export("result.csv").contains("a fine day"));
}

#[test]
fn an_order_that_cannot_be_meant_is_refused() {
    let folder = Folder::with(&[("votes.csv", VOTES), ("tags.tsv", "up\tPRT\tADP\n")]);
    for (rest, refusal) in [
        ("votes.csv --label-order bad,fiar,good", "nobody gave the label “fiar”"),
        ("votes.csv --label-order bad,good,bad", "comes twice"),
        ("votes.csv --label-order bad", "two labels or more"),
        ("votes.csv --label-order mood=bad,good", "one of these layers: label"),
        ("tags.tsv --label-order PRT,ADP", "whole text"),
    ] {
        assert!(folder.line(1, &format!("agree {rest}")).contains(refusal), "{rest}");
    }
}

#[test]
fn the_sample_of_entities_and_sentiment_opens_without_a_warning() {
    let said = Folder::with(&[])
        .line(0, "agree sample:entities/pass-a.jsonl sample:entities/pass-b.jsonl");
    assert!(said.contains("sentiment: 80 texts, 9 disagreements"), "{said}");
    assert!(said.contains("193 spans") && !said.contains("warning"), "{said}");
}
