//! Every key that `--json` prints. Other programs read them, so none may go or change its name.
//! A new one is added to `json_keys.txt` by hand, and to `docs/command-line.md`.

#![cfg(feature = "encoders")]

#[allow(dead_code, reason = "each test program uses a part of it")]
mod common;

use std::collections::BTreeSet;

use common::Folder;
use serde_json::Value;

/// The keys of these objects are the user's own labels and names.
const KEYED_BY_DATA: [&str; 7] =
    ["f1", "by_feature", "by_label", "decided_features", "gamma", "gamma.*", "nodes"];

const TWEETS: &str = "sample:tweets/pass-a.tsv sample:tweets/pass-b.tsv";
const TREES: &str = "sample:trees/pass-a.conllu sample:trees/pass-b.conllu";
const TEXTS: &str = "sample:entities/pass-a.jsonl sample:entities/pass-b.jsonl";
const PLAN: &str = r#"
train = ["gold.tsv"]
test = ["ben.tsv"]
seeds = 2
gamma.PRT.ADP = 0.5
downstream = [{ task = "chunking", train = "chunks.txt", test = "chunks.txt" }]
"#;
const QUICK: &str = "--seeds 2 --epochs 1 --details";

fn add_paths(value: &Value, path: &str, paths: &mut BTreeSet<String>) {
    match value {
        Value::Array(items) => items.iter().for_each(|item| add_paths(item, path, paths)),
        Value::Object(fields) => {
            let is_data = KEYED_BY_DATA.iter().any(|key| path.ends_with(&format!(".{key}")));
            for (key, field) in fields {
                let path = format!("{path}.{}", if is_data { "*" } else { key });
                add_paths(field, &path, paths);
                paths.insert(path);
            }
        }
        _ => {}
    }
}

/// Between them, the projects have something under every key.
fn projects() -> Folder {
    let tags = |up: &str| format!("give\tVERB\nup\t{up}\n\nred\tADJ\ncar\tNOUN\n");
    let words =
        |tag: &str| format!("# newdoc id = {tag}\n1\tup\tup\t{tag}\t_\t_\t0\troot\t_\t_\n\n");
    let row = |at: usize| {
        format!("Text number {at} of the survey,{},{},x{at}\n", at % 3, at % 3 + at / 18)
    };
    let drifting = |odd: &str| {
        (0..200)
            .map(|at| format!("w{at}\tX\nup\t{}\n\n", if at < 170 { "PRT" } else { odd }))
            .collect::<String>()
    };
    let folder = Folder::with(&[
        ("anna.tsv", &tags("PRT")),
        ("ben.tsv", &tags("ADP")),
        ("carl.tsv", &tags("PRT")),
        ("gpt.tsv", &tags("ADV")),
        ("gold.tsv", &tags("PRT")),
        ("steady.tsv", &drifting("PRT")),
        ("drifting.tsv", &drifting("ADP")),
        ("one.conllu", &(words("ADP") + &words("ADV"))),
        ("two.conllu", &(words("ADP") + &words("ADV"))),
        ("tagset.csv", "tag,meaning\nVERB,doing\nNOUN,thing\nADJ,quality\nPRT,particle\n"),
        ("ratings.csv", &format!("text,anna,ben,code\n{}", (0..20).map(row).collect::<String>())),
        (
            "counts.csv",
            "text,n_yes,n_no\nThe first text of all,3,0\nAnother text here,1,2\nAnd a third one,0,3\n",
        ),
        (
            "moods.csv",
            "text,anna,ben\nThe first text of all,joy|fear,joy\nAnother text here,fear,fear\n",
        ),
        ("chunks.txt", "give VERB B-VP\nup PRT B-PRT\n\nred ADJ B-NP\ncar NOUN I-NP\n"),
        ("plan.toml", PLAN),
        ("validator.log", "[Line 2 Sent None]: [L2 METADATA missing-sent-id] Missing.\n"),
    ]);
    for line in [
        "new p.adjudica anna.tsv ben.tsv carl.tsv gpt.tsv gold.tsv",
        "new q.adjudica anna.tsv ben.tsv carl.tsv gpt.tsv gold.tsv",
        "new voted.adjudica anna.tsv ben.tsv carl.tsv",
        "vote voted.adjudica --method model --apply",
        "guideline p.adjudica --load tagset.csv",
        "maps p.adjudica --merge ADJ --into JJ",
        "decide p.adjudica --sentence 1 --token 2 --tag PRT --flag --note why --by one",
        "decide q.adjudica --sentence 1 --token 2 --tag ADP --by another",
        "merge p.adjudica q.adjudica",
        "rules q.adjudica --keep --sentence 1 --token 2 --reason because",
        &format!("new texts.adjudica {TEXTS}"),
        "new trees.adjudica one.conllu two.conllu",
        "new drift.adjudica steady.tsv drifting.tsv",
        "decide drift.adjudica --sentence 200 --token 2 --tag PRT",
        "rules drift.adjudica --keep --sentence 200 --token 2 --reason because",
    ] {
        folder.line(0, line);
    }
    folder
}

#[test]
fn every_command_prints_the_keys_that_are_listed() {
    let (folder, mut printed) = (projects(), BTreeSet::new());
    common::tiny_encoder::write(&folder.0.path().join("tiny"), 1);
    for line in [
        &format!("agree {TREES}"),
        &format!("agree {TEXTS}"),
        "agree p.adjudica",
        "agree drift.adjudica",
        "agree one.conllu two.conllu",
        "agree ratings.csv",
        "agree counts.csv",
        "agree moods.csv",
        "inspect ratings.csv",
        "annotators p.adjudica",
        "score p.adjudica",
        "roles p.adjudica",
        "layers p.adjudica",
        "maps p.adjudica",
        "guideline p.adjudica",
        "rules drift.adjudica",
        "cases p.adjudica --all",
        "cases texts.adjudica",
        "cases texts.adjudica --groups --order impact",
        "vote texts.adjudica --method model",
        "audit voted.adjudica",
        "advise voted.adjudica",
        "search p.adjudica pattern{X[]} --group-by X.upos",
        "change p.adjudica pattern{X[upos=NOUN]} --set X.upos=VERB",
        "validate trees.adjudica --log validator.log",
        &format!(
            "train tagger --train sample:tweets/train.tsv --test sample:tweets/test.tsv sample:tweets/pass-a.tsv {QUICK}"
        ),
        &format!("train tagger --train {TWEETS} --loss votes,shuffled --folds 2 {QUICK}"),
        &format!("train classifier --train texts.adjudica --layer sentiment --folds 2 {QUICK}"),
        &format!("train spans --train texts.adjudica --encoder tiny --folds 2 {QUICK}"),
        "experiment plan.toml --shard 1/2",
        "experiment plan.toml",
    ] {
        let words: Vec<&str> = line.split(' ').chain(["--json"]).collect();
        let output = folder.command(&words).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        let json =
            serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{line}: {said}"));
        // A whole plan prints what `train` does.
        let command = if line == "experiment plan.toml" { "train" } else { words[0] };
        add_paths(&json, command, &mut printed);
    }
    let listed: BTreeSet<String> =
        include_str!("json_keys.txt").lines().map(String::from).collect();
    let gone: Vec<_> = listed.difference(&printed).collect();
    let new: Vec<_> = printed.difference(&listed).collect();
    assert!(
        gone.is_empty() && new.is_empty(),
        "no longer printed: {gone:#?}\nnot listed: {new:#?}"
    );
}
