//! `adjudica annotators`, and what excluding an annotator does to a project.

mod common;

use common::Folder;
use serde_json::Value;

const ANNA: &str = "give\tVERB\nup\tPRT\n\nred\tADJ\ncar\tNOUN\n";
const BEN: &str = "give\tVERB\nup\tADP\n\nred\tADJ\ncar\tNOUN\n";
const CARL: &str = "give\tX\nup\tX\n\nred\tX\ncar\tNOUN\n\nonly\tADV\nmine\tPRON\n";

fn project_of(anna: &str, ben: &str, carl: &str) -> Folder {
    let folder = Folder::with(&[("anna.tsv", anna), ("ben.tsv", ben), ("carl.tsv", carl)]);
    folder.line(0, "new p.adjudica carl.tsv anna.tsv ben.tsv");
    folder
}

fn json(folder: &Folder, line: &str) -> Value {
    let output = folder.command(&line.split(' ').collect::<Vec<_>>()).output().unwrap();
    serde_json::from_slice(&output.stdout).unwrap()
}

fn open_cases(folder: &Folder) -> usize {
    json(folder, "cases p.adjudica --json")["cases"].as_array().unwrap().len()
}

#[test]
fn an_exclusion_reaches_figures_cases_and_exports_and_can_be_taken_back() {
    let folder = project_of(ANNA, BEN, CARL);
    folder.line(0, "decide p.adjudica --sentence 2 --token 1 --tag X");
    let before = (folder.export("before.jsonl"), json(&folder, "agree p.adjudica --json"));
    assert_eq!(open_cases(&folder), 2);

    assert!(folder.line(0, "annotators p.adjudica --exclude carl").contains("carl (excluded)"));
    assert_eq!(open_cases(&folder), 1);
    let figures = json(&folder, "agree p.adjudica --json");
    assert_eq!(figures["excluded_annotators"][0], "carl");
    assert_eq!(figures["tags"], json(&folder, "agree anna.tsv ben.tsv --json")["tags"]);
    assert!(folder.line(0, "agree p.adjudica").contains("Excluded: carl"));
    folder.line(0, "report p.adjudica -o p.html");
    assert!(folder.read("p.html").contains("Excluded: carl"));
    let said = folder.line(0, "export p.adjudica -o out.tsv");
    assert!(
        said.contains("without a vote: carl") && said.contains("1 sentence in which only excluded")
    );
    assert_eq!(
        folder.read("out.tsv"),
        "give\tVERB\nup\t_\n\nred\tX\ncar\tNOUN\n\nonly\t_\nmine\t_\n\n"
    );

    folder.line(0, "annotators p.adjudica --include carl");
    assert_eq!((folder.export("after.jsonl"), json(&folder, "agree p.adjudica --json")), before);
}

#[test]
fn unknown_names_and_too_few_annotators_are_refused() {
    let folder = project_of(ANNA, BEN, CARL);
    assert!(folder.line(1, "annotators p.adjudica --exclude dora").contains("no annotator dora"));
    assert!(
        folder
            .line(1, "annotators p.adjudica --exclude anna,ben")
            .contains("two annotators must remain")
    );
    assert!(folder.line(1, "annotators p.adjudica --exclude ben --include ben").contains("both"));
    assert_eq!(open_cases(&folder), 3);
}

#[test]
fn an_update_keeps_the_excluded_annotator_and_the_exclusion() {
    let folder = project_of(ANNA, BEN, CARL);
    folder.line(0, "annotators p.adjudica --exclude carl");
    std::fs::write(folder.0.path().join("ben.tsv"), ANNA).unwrap();
    assert!(folder.line(0, "update p.adjudica ben.tsv").contains("Still excluded: carl"));
    assert_eq!(open_cases(&folder), 0);
    folder.line(0, "annotators p.adjudica --include carl");
    assert_eq!(open_cases(&folder), 3);
}

#[test]
fn a_tokenisation_that_only_the_excluded_had_is_no_case_but_its_pick_stands() {
    let split = "we\tPRON\nca\tVERB\nn't\tPRT\ngo\tVERB\n";
    let folder = project_of(split, split, "we\tPRON\ncan't\tVERB\ngo\tVERB\n");
    folder.line(0, "annotators p.adjudica --exclude carl");
    assert_eq!((open_cases(&folder), folder.export("out.tsv")), (0, format!("{split}\n")));

    folder.line(0, "decide p.adjudica --sentence 1 --tokenisation carl");
    assert_eq!(json(&folder, "cases p.adjudica --all --json")["cases"][0]["decision"], "carl");
    assert!(folder.line(0, "export p.adjudica -o out.tsv").contains("only excluded annotators"));
    assert_eq!(folder.read("out.tsv"), "we\tPRON\ncan't\t_\ngo\tVERB\n\n");
}

#[test]
fn neither_an_excluded_lemma_leaks_into_an_export_nor_a_half_decided_feature_is_lost() {
    let word = |form: &str, feats: &str| {
        format!("1\t{form}\t{form}-lemma\tNOUN\t_\t{feats}\t0\troot\t_\t_\n\n")
    };
    let shared = word("cat", "Case=Nom|Number=Sing");
    let own = word("cat", "Case=Acc|Number=Plur") + &word("dog", "Case=Gen");
    let folder = Folder::with(&[("a.conllu", &own), ("b.conllu", &shared), ("c.conllu", &shared)]);
    folder.line(0, "new p.adjudica a.conllu b.conllu c.conllu");
    folder.line(
        0,
        "decide p.adjudica --sentence 1 --token 1 --layer feats --feature Case --value Acc",
    );
    folder.line(0, "annotators p.adjudica --exclude a");
    let exported = folder.export("out.conllu");
    assert!(exported.contains("Case=Acc|Number=Sing"), "{exported}");
    assert!(exported.contains("1\tdog\t_\t_\t_\t_\t_\t_"), "{exported}");
}

#[test]
fn files_can_be_measured_without_a_project() {
    let folder = project_of(ANNA, BEN, CARL);
    let listed = json(&folder, "annotators anna.tsv ben.tsv carl.tsv --json --exclude carl");
    let carl = &listed["annotators"][0];
    assert_eq!(
        (&carl["name"], &carl["items"], &carl["excluded"]),
        (&"carl".into(), &6.into(), &true.into())
    );
    assert_eq!((&carl["compared"], &carl["agreement"]), (&4.into(), &0.25.into()));
    assert_eq!(listed["estimate_tells_who_is_right"], false);
}
