//! Several adjudicators, through the command line.

#[allow(dead_code, reason = "each file of tests uses only a part of it")]
mod common;

use common::Folder;

const ANNA: &str = "give\tVERB\nup\tPRT\n\nred\tADJ\ncar\tNOUN\n";
const BEN: &str = "give\tVERB\nup\tADP\n\nred\tNOUN\ncar\tNOUN\n";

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
    assert!(folder.read("pages/ben.html").contains("You chose ADP, and the decision was PRT"));
    assert!(folder.line(1, "feedback p.adjudica -o out.tsv").contains("is a file"));
}
