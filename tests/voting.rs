//! Merging by model from the command line.

#[allow(dead_code)]
mod common;

use common::Folder;
use serde_json::{Value, json};

const THREE: &str =
    "go\tVERB\tVERB\tNOUN\nup\tPRT\tADP\tADV\n\nrun\tVERB\tNOUN\tVERB\nup\tPRT\tPRT\tPRT\n";

fn project() -> Folder {
    let folder = Folder::with(&[("three.tsv", THREE)]);
    folder.line(0, "new p.adjudica three.tsv");
    folder
}

fn json_of(folder: &Folder, line: &str) -> Value {
    let output = folder.command(&line.split(' ').collect::<Vec<_>>()).output().unwrap();
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn a_merge_is_listed_before_it_is_stored() {
    let folder = project();
    assert!(folder.line(0, "vote p.adjudica --method model").contains("not calibrated"));
    let listed =
        json_of(&folder, "vote p.adjudica --method dawid-skene --min-confidence 0.55 --json");
    assert_eq!(
        [&listed["applied"], &listed["decided"], &listed["open"]],
        [&json!(false), &json!(2), &json!(1)]
    );
    assert_eq!(
        (&listed["decisions"][0]["value"], &listed["decisions"][0]["calibrated"]),
        (&json!("VERB"), &json!(false))
    );
    assert_eq!(json_of(&folder, "vote p.adjudica --json")["decided"], 2);

    folder.line(0, "decide p.adjudica --sentence 2 --token 1 --tag NOUN");
    assert!(
        folder
            .line(0, "vote p.adjudica --method model --apply")
            .contains("2 cases decided by model, 0 still open")
    );
    let cases = json_of(&folder, "cases p.adjudica --all --json");
    assert_eq!(
        [0, 1, 2].map(|at| cases["cases"][at]["decided_by"].clone()),
        ["model", "model", "single"]
    );
    assert!(folder.line(0, "export p.adjudica -o out.tsv").contains("2 decisions made by a model"));
    assert!(folder.read("out.tsv").contains("run\tNOUN"));
}

#[test]
fn a_threshold_is_a_probability_and_needs_a_model() {
    let folder = project();
    for threshold in ["90", "NaN", "high"] {
        let line = format!("vote p.adjudica --method model --min-confidence {threshold}");
        assert!(folder.line(2, &line).contains("from 0 to 1"));
    }
    assert!(folder.line(2, "vote p.adjudica --min-confidence 0.5").contains("needs --method"));
}

#[test]
fn an_audit_counts_confirmed_and_corrected_decisions() {
    let folder = project();
    assert!(folder.line(0, "audit p.adjudica").contains("no decision by a model"));
    folder.line(0, "vote p.adjudica --method model --apply");
    let next = json_of(&folder, "audit p.adjudica --json")["next"].clone();
    for (case, value) in [(&next[0], next[0]["value"].as_str().unwrap()), (&next[1], "X")] {
        folder.line(
            0,
            &format!(
                "decide p.adjudica --sentence {} --token {} --tag {value}",
                case["sentence"], case["token"]
            ),
        );
    }
    let audit = json_of(&folder, "audit p.adjudica --json");
    assert_eq!([&audit["checked"], &audit["errors"], &audit["unchecked"]], [2, 1, 1]);
    assert_eq!(audit["next"][0], next[2]);
}

#[test]
fn groups_by_impact_hold_agreed_words_too() {
    let folder = project();
    folder.line(0, "vote p.adjudica --method model --apply");
    let listed = json_of(&folder, "cases p.adjudica --groups --order impact --json");
    let groups = listed["groups"].as_array().unwrap();
    assert_eq!((&groups[0]["subject"], &groups[0]["layer"]), (&json!("up"), &json!("tag")));
    assert_eq!(groups[0]["suggested"], groups[0]["members"][0]["values"][0]);
    assert_eq!(
        groups.iter().map(|group| group["members"].as_array().unwrap().len()).sum::<usize>(),
        4
    );
    let cases = json_of(&folder, "cases p.adjudica --all --order impact --json");
    assert_eq!(cases["cases"][0]["word"], "up");
}

#[test]
fn an_audit_does_not_count_an_acceptable_label_of_a_span_as_an_error() {
    let spans = "Paris\tB-PER\tB-PER\tB-LOC\nHilton\tI-PER\tI-PER\tI-LOC\nsleeps\tO\tO\tO\n";
    let folder = Folder::with(&[("spans.tsv", spans)]);
    folder.line(0, "new p.adjudica spans.tsv");
    folder.line(0, "vote p.adjudica --method dawid-skene --apply");
    let layer = json_of(&folder, "audit p.adjudica --json")["next"][0]["layer"].clone();
    let place = format!("p.adjudica --sentence 1 --tokens 1-2 --layer {}", layer.as_str().unwrap());
    folder.line(0, &format!("decide {place} --value LOC"));
    assert_eq!(json_of(&folder, "audit p.adjudica --json")["errors"], 1);
    folder.line(0, &format!("decide {place} --flag"));
    assert_eq!(json_of(&folder, "audit p.adjudica --json")["errors"], 0);
}

#[test]
fn a_typed_label_in_another_case_is_the_known_one_in_any_script() {
    let folder = Folder::with(&[("two.tsv", "token\tanna\tben\nдом\tСУЩ\tГЛ\nспит\tГЛ\tГЛ\n")]);
    folder.line(0, "new p.adjudica two.tsv");
    folder.line(0, "decide p.adjudica --sentence 1 --token 1 --tag сущ");
    folder.line(0, "export p.adjudica -o out.tsv");
    assert!(folder.read("out.tsv").contains("дом\tСУЩ"));
}

#[test]
fn an_expert_follows_the_adviser_from_the_command_line() {
    let sentence =
        |n| format!("w{n}\tV\tV\tV\nto\tADP\tADP\t{}\n\n", if n < 12 { "PRT" } else { "ADP" });
    let folder = Folder::with(&[("three.tsv", &(0..16).map(sentence).collect::<String>())]);
    folder.line(0, "new p.adjudica three.tsv");
    let mut next = json_of(&folder, "advise p.adjudica --next 8 --json")["next"].take();
    let places = next.as_array_mut().unwrap();
    assert!(places.len() == 8 && places.iter().all(|it| it["suggested"] == "ADP"));
    places.iter_mut().for_each(|place| place["value"] = json!("PRT"));
    let lines: Vec<String> = places.iter().map(Value::to_string).collect();
    std::fs::write(folder.0.path().join("decided.jsonl"), lines.join("\n")).unwrap();
    folder.line(0, "decide p.adjudica --from decided.jsonl");

    assert!(folder.line(0, "advise p.adjudica").contains("Your 8 decisions changed 4 suggestions"));
    assert_eq!(
        json_of(&folder, "advise p.adjudica --doubted --json")["next"][0]["suggested"],
        "PRT"
    );
    assert_eq!(json_of(&folder, "vote p.adjudica --method model --json")["decided"], 4);
    assert_eq!(
        json_of(&folder, "vote p.adjudica --method model --also-agreed --json")["decided"],
        8
    );
    assert!(folder.line(2, "vote p.adjudica --also-agreed").contains("needs --method model"));
}

#[test]
fn a_reference_is_stored_for_every_command_until_it_is_taken_away() {
    let experts =
        |tag: &str| (0..20).map(|n| format!("try{n}\tV\nto\t{tag}\n\n")).collect::<String>();
    let folder = Folder::with(&[
        ("two.tsv", "want\tV\tV\nto\tADP\tPRT\n"),
        ("ADP.tsv", &experts("ADP")),
        ("PRT.tsv", &experts("PRT")),
    ]);
    folder.line(0, "new p.adjudica two.tsv");
    for tag in ["PRT", "ADP"] {
        folder.line(0, &format!("advise p.adjudica --reference {tag}.tsv"));
        assert_eq!(
            json_of(&folder, "vote p.adjudica --method model --json")["decisions"][0]["value"],
            tag
        );
    }
    assert_eq!(json_of(&folder, "advise p.adjudica --json")["reference"], "ADP.tsv");
    assert!(json_of(&folder, "advise p.adjudica --reference none --json")["reference"].is_null());
}
