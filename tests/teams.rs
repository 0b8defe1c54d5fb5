//! Several adjudicators, through the command line.

#[allow(dead_code, reason = "each file of tests uses only a part of it")]
mod common;

use common::Folder;

const ANNA: &str = "give\tVERB\nup\tPRT\n\nred\tADJ\ncar\tNOUN\n";
const BEN: &str = "give\tVERB\nup\tADP\n\nred\tNOUN\ncar\tNOUN\n";

const FIRST_TREES: &str = "1\tAnn\tAnn\tPROPN\t_\tCase=Nom\t2\tnsubj\t_\t_\n2\tsaw\tsee\tVERB\t_\t_\t0\troot\t_\t_\n\
3\tit\tit\tPRON\t_\t_\t2\tobj\t_\t_\n\n1\twe\twe\tPRON\t_\t_\t2\tnsubj\t_\t_\n2\tcannot\tcan\tAUX\t_\t_\t0\troot\t_\t_\n";
const SECOND_TREES: &str = "1\tAnn\tAnn\tNOUN\t_\t_\t2\tobj\t_\t_\n2\tsaw\tsaw\tVERB\t_\tTense=Past\t0\troot\t_\t_\n\
3\tit\tit\tPRON\t_\t_\t1\tnmod\t_\t_\n\n1\twe\twe\tPRON\t_\t_\t2\tnsubj\t_\t_\n2\tcan\tcan\tAUX\t_\t_\t0\troot\t_\t_\n\
3\tnot\tnot\tPART\t_\t_\t2\tadvmod\t_\t_\n";

/// The decisions and the remarks of a project, each as a line.
fn rulings(folder: &Folder, project: &str) -> (Vec<String>, Vec<String>) {
    let output = folder.command(&["cases", project, "--all", "--json"]).output().unwrap();
    let json: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let (mut decisions, mut remarks) = (Vec::new(), Vec::new());
    for case in json["cases"].as_array().unwrap() {
        if !case["decision"].is_null() {
            decisions.push(format!("{} {} {}", case["word"], case["layer"], case["decision"]));
        }
        if case["debatable"] == true || case["note"] != "" {
            remarks.push(format!("{} {} {}", case["sentence"], case["debatable"], case["note"]));
        }
    }
    (decisions, remarks)
}

/// Each export of the decided project is opened alone, merged into a new one, and merged back.
fn check_exports_come_back(files: &[(&str, &str)], decisions: &[&str], extensions: &[&str]) {
    let folder = Folder::with(files);
    let inputs = format!("{} {}", files[0].0, files[1].0);
    folder.line(0, &format!("new p.adjudica {inputs}"));
    for decision in decisions {
        folder.line(0, &format!("decide p.adjudica {decision}"));
    }
    let (decided, remarks) = rulings(&folder, "p.adjudica");
    assert!(!decided.is_empty() && !remarks.is_empty());
    for extension in extensions {
        let export = format!("out.{extension}");
        folder.line(0, &format!("export p.adjudica -o {export}"));
        folder.line(0, &format!("new alone-{extension}.adjudica {export}"));
        let mut alone = rulings(&folder, &format!("alone-{extension}.adjudica"));
        assert_eq!(alone.1, remarks, "{export}");
        if *extension == "jsonl" {
            // An export has one tokenisation, in which the other's annotator lacks some tokens.
            let mut expected = decided.clone();
            expected.retain(|line| !line.contains("tokenisation"));
            alone.0.retain(|line| {
                !line.contains("can") && !line.contains("not") && !line.contains("we")
            });
            assert_eq!(alone.0, expected);
        }
        folder.line(0, &format!("report alone-{extension}.adjudica -o report.html"));

        let fresh = format!("fresh-{extension}.adjudica");
        folder.line(0, &format!("new {fresh} {inputs}"));
        folder.line(0, &format!("merge {fresh} {export}"));
        assert_eq!(rulings(&folder, &fresh), (decided.clone(), remarks.clone()), "{export}");
        for project in [&fresh, "p.adjudica"] {
            let said = folder.line(0, &format!("merge {project} {export}"));
            assert!(said.contains("Nothing new"), "{project} {export}: {said}");
        }
    }
}

#[test]
fn exports_of_a_treebank_come_back() {
    let decisions = [
        "--sentence 1 --token 1 --layer tag --value X --flag --note a|b=c",
        "--sentence 1 --token 2 --layer lemma --value see --note lemma",
        "--sentence 1 --token 2 --layer feats --value Tense=Past",
        "--sentence 1 --token 3 --layer arc --value 2:obj --flag",
        "--sentence 1 --token 3 --layer tag --value DET",
        "--sentence 2 --tokenisation ben",
    ];
    let files = [("anna.conllu", FIRST_TREES), ("ben.conllu", SECOND_TREES)];
    check_exports_come_back(&files, &decisions, &["jsonl", "conllu", "tsv", "csv", "xlsx"]);
}

#[test]
fn exports_of_spans_come_back() {
    let decisions = ["--sentence 1 --layer entities --tokens 1-2 --value LOC --flag --note city"];
    let hers = "New\tB-LOC\nYork\tI-LOC\nhas\tO\nApple\tB-ORG\nand\tO\nAnn\tB-PER\n";
    let his = "New\tO\nYork\tB-LOC\nhas\tO\nApple\tO\nand\tO\nAnn\tB-PER\n";
    check_exports_come_back(
        &[("anna.tsv", hers), ("ben.tsv", his)],
        &decisions,
        &["jsonl", "tsv", "conllu", "conllup", "csv"],
    );

    let hers =
        r#"{"id": 1, "text": "Nëw York has Apple", "label": [[0, 8, "LOC"], [13, 18, "ORG"]]}"#;
    let his = r#"{"id": 1, "text": "Nëw York has Apple", "label": [[4, 8, "LOC"]]}"#;
    check_exports_come_back(
        &[("anna.jsonl", hers), ("ben.jsonl", his)],
        &decisions,
        &["jsonl", "csv"],
    );
}

#[test]
fn exports_of_labels_on_texts_come_back() {
    let hers = "id,text,mood\n1,What a fine day it is,glad\n2,It rains all day long,sad\n3,The bus is late again,sad\n";
    let his = hers.replace("glad", "sad").replace("long,sad", "long,glad");
    let decisions = ["--sentence 1 --layer mood --value glad --flag --note irony?"];
    check_exports_come_back(
        &[("anna.csv", hers), ("ben.csv", &his)],
        &decisions,
        &["jsonl", "csv", "xlsx"],
    );
}

#[test]
fn a_reviewed_export_is_written_with_its_remarks_as_they_now_are() {
    let folder = Folder::with(&[("plain.conllu", FIRST_TREES), ("other.tsv", ANNA)]);
    assert!(folder.line(1, "new p.adjudica plain.conllu").contains("--review"));
    folder.line(0, "new p.adjudica plain.conllu --review");
    folder.line(0, "decide p.adjudica --sentence 1 --token 1 --tag X --flag --note old");
    folder.export("flagged.conllu");
    folder.line(0, "new q.adjudica flagged.conllu");
    folder.line(0, "decide q.adjudica --sentence 1 --token 1 --layer tag --unflag --note new");
    folder.line(0, "export q.adjudica -o again.conllu");
    assert!(folder.read("again.conllu").contains("X\t_\tCase=Nom\t2\tnsubj\t_\tNote=new\n"));
    assert!(folder.line(1, "merge q.adjudica other.tsv").contains("other texts"));
}

#[test]
fn a_conflict_shows_everywhere_and_is_exported_as_undecided() {
    let folder = Folder::with(&[("anna.tsv", ANNA), ("ben.tsv", BEN)]);
    folder.line(0, "new p.adjudica anna.tsv ben.tsv");
    folder.line(0, "new q.adjudica ben.tsv anna.tsv");
    folder.line(0, "decide p.adjudica --sentence 1 --token 2 --tag PRT --note particle --by cleo");
    folder.line(0, "decide q.adjudica --sentence 1 --token 2 --tag ADP --flag --by dora");
    folder.line(0, "decide q.adjudica --sentence 2 --token 1 --tag ADJ --by dora");
    assert!(folder.line(0, "merge p.adjudica q.adjudica").contains("1 new conflict"));
    assert!(folder.line(0, "merge p.adjudica q.adjudica").contains("Nothing new"));

    let listed = folder.line(0, "cases p.adjudica --conflicts");
    assert!(listed.contains("PRT (cleo)") && listed.contains("ADP (dora)"), "{listed}");
    let json: serde_json::Value =
        serde_json::from_str(&folder.line(0, "cases p.adjudica --json")).unwrap();
    let case = &json["cases"][0];
    assert!(case["decision"].is_null() && case["conflict"].as_array().unwrap().len() == 2);
    assert_eq!([&case["notes"][0]["by"], &case["flags"][0]["by"]], ["cleo", "dora"]);
    folder.line(0, "report p.adjudica -o report.html");
    assert!(folder.read("report.html").contains("In conflict: ADP (singly, by dora"));
    assert!(folder.export("out.tsv").contains("up\t_"));

    assert!(
        folder.line(0, "decide p.adjudica --sentence 1 --token 2 --tag PRT").contains("settles")
    );
    folder.line(0, "merge q.adjudica p.adjudica");
    assert!(folder.line(0, "cases q.adjudica").contains("0 open cases"));
    assert!(folder.line(1, "merge p.adjudica missing.adjudica").contains("no such file"));

    folder.line(0, "feedback p.adjudica -o pages --annotator ben");
    assert!(
        folder.read("pages/ben.html").contains("You: ADP. Decided: PRT. Yours is acceptable too")
    );
    assert!(folder.line(1, "feedback p.adjudica -o out.tsv").contains("is a file"));
}
