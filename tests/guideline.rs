//! Tagsets and rules on the command line.

#[allow(dead_code, reason = "each test program uses a part of it")]
mod common;

use common::Folder;
use serde_json::{Value, json};

const FIRST: &str =
    "give\tV\tV\nup\tPRT\tADP\n<b>*\tN\tN\n\nwake\tV\tV\nup\tADP\tPRT\n\nred\tA\tN\n";
const LATER: &str = "\nshut\tV\tV\nup\tADP\tPRT\n\ncat\tNN\tN\n";

fn project() -> Folder {
    let folder = Folder::with(&[
        ("t.tsv", FIRST),
        ("tags.csv", "V,verb\nN,noun\nPRT,particle\nADP,preposition\n"),
    ]);
    folder.line(0, "new p.adjudica t.tsv");
    folder
}

fn json_of(folder: &Folder, line: &str) -> Value {
    let printed = folder.command(&line.split(' ').collect::<Vec<_>>()).output().unwrap().stdout;
    serde_json::from_slice(&printed).unwrap()
}

#[test]
fn a_tagset_is_kept_and_labels_outside_it_are_warned_of() {
    let folder = project();
    assert!(folder.line(0, "guideline p.adjudica").contains("has no tagset"));
    assert!(folder.line(1, "guideline p.adjudica --load ud-relations").contains("describes none"));
    assert!(folder.line(1, "guideline p.adjudica --load missing.csv").contains("no such file"));
    assert!(
        folder
            .line(0, "guideline p.adjudica --load tags.csv")
            .contains("Labels outside the tagset")
    );
    let tagset = json_of(&folder, "guideline p.adjudica --json")["tagsets"][0].take();
    assert_eq!(tagset["labels"][2], json!({"label": "PRT", "description": "particle"}));
    assert_eq!(
        (&tagset["outside"][0]["label"], &tagset["outside"][0]["sentence"]),
        (&json!("A"), &json!(3))
    );
    assert!(
        folder
            .line(0, "decide p.adjudica --sentence 3 --token 1 --tag A")
            .contains("A is not in the tagset tags.csv")
    );

    std::fs::write(folder.0.path().join("t.tsv"), [FIRST, LATER].concat()).unwrap();
    assert!(
        folder
            .line(0, "update p.adjudica t.tsv")
            .contains("outside the tagset tags.csv: A (1), NN (1)")
    );
    assert!(folder.line(0, "guideline p.adjudica --layer tag --reset").contains("has no tagset"));
}

#[test]
fn a_rule_is_proposed_by_an_update_and_applied_only_when_asked() {
    let folder = project();
    let keep = "rules p.adjudica --keep --sentence 1 --token 2 --by Ada --reason #no_<noun>";
    assert!(folder.line(1, keep).contains("is decided yet"));
    assert!(folder.line(1, "rules p.adjudica -o a.md").contains("no rule has been kept"));
    folder.line(0, "decide p.adjudica --sentence 1 --token 2 --tag PRT");
    assert!(folder.line(0, &format!("{keep} --except-open")).contains("up: ADP or PRT → PRT"));

    std::fs::write(folder.0.path().join("t.tsv"), [FIRST, LATER].concat()).unwrap();
    assert!(
        folder
            .line(0, "update p.adjudica t.tsv")
            .contains("1 rule of the guideline fits 1 open case.")
    );
    let rule = json_of(&folder, "rules p.adjudica --json")["rules"][0].take();
    assert_eq!(
        (&rule["by"], &rule["proposed"]),
        (&json!("Ada"), &json!([{"sentence": 4, "token": 2}]))
    );
    assert!(folder.line(1, "rules p.adjudica --apply --only 2").contains("there is no rule 2"));
    assert!(
        folder
            .line(0, "rules p.adjudica --apply")
            .contains("1 case decided by 1 rule, 3 still open")
    );
    assert!(folder.line(0, "rules p.adjudica --apply").contains("nothing was changed"));

    folder.line(0, "rules p.adjudica -o a.md");
    assert!(folder.read("a.md").contains("\\#no\\_\\<noun\\>\n\n- give **up** \\<b\\>\\*\n"));
    folder.line(0, "rules p.adjudica -o a.html");
    assert!(folder.read("a.html").contains("give <mark>up</mark> &lt;b&gt;*"));
    folder.line(1, "rules p.adjudica -o a.pdf");

    folder.line(0, "rules p.adjudica --delete 1");
    assert_eq!(json_of(&folder, "rules p.adjudica --json"), json!({"rules": []}));
}

#[test]
fn a_merge_says_what_only_the_other_guideline_has() {
    let folder = project();
    std::fs::copy(folder.0.path().join("p.adjudica"), folder.0.path().join("q.adjudica")).unwrap();
    folder.line(0, "guideline q.adjudica --load tags.csv");
    assert!(
        folder
            .line(0, "merge p.adjudica q.adjudica")
            .contains("gains the tagset tags.csv of the layer tag")
    );
    assert!(folder.line(0, "merge p.adjudica q.adjudica").contains("Nothing new"));
}

#[test]
fn whole_texts_have_a_tagset_and_rules_too() {
    let rows = "id,text,annotator,label\n1,What a day,anna,good\n1,What a day,ben,bad\n2,Rain again today,anna,good\n2,Rain again today,ben,bad\n";
    let folder =
        Folder::with(&[("t.csv", rows), ("tags.json", r#"{"good": "Glad.", "bad": "Cross."}"#)]);
    folder.line(0, "new p.adjudica t.csv");
    folder.line(0, "guideline p.adjudica --load tags.json");
    folder.line(0, "decide p.adjudica --sentence 1 --layer label --value bad");
    folder.line(0, "rules p.adjudica --keep --sentence 1 --reason Irony.");
    assert!(
        folder
            .line(0, "rules p.adjudica --apply")
            .contains("1 case decided by 1 rule, 0 still open")
    );
    folder.line(0, "rules p.adjudica -o a.md");
    assert!(folder.read("a.md").contains("- What a day\n\nbad in the tagset: Cross."));
}
