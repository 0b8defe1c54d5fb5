//! Real exports of annotation tools and crowd platforms, through the command line.

mod common;

use std::path::Path;

use common::Folder;
use serde_json::Value;

fn corpus(path: &str) -> String {
    let root =
        std::env::var("ADJUDICA_CORPORA").expect("ADJUDICA_CORPORA names the public corpora");
    Path::new(&root).join(path).display().to_string()
}

#[test]
#[ignore = "needs the public corpora"]
fn real_exports_give_their_reference_values() {
    type Figures<'a> = &'a [(&'a str, f64)];
    let references: [(&str, usize, Figures); 9] = [
        ("exports/doccano", 2, &[("spans", 1_051.0), ("span_f1", 0.620362)]),
        ("exports/doccano-2021", 3, &[]),
        ("exports/label-studio-json", 2, &[("spans", 926.0), ("span_f1", 0.859611)]),
        ("exports/label-studio-csv", 2, &[("spans", 759.0), ("span_f1", 0.922266)]),
        (
            "exports/prodigy-choice.jsonl",
            3,
            &[("items", 593.0), ("disagreements", 137.0), ("alpha", 0.682557)],
        ),
        ("exports/prodigy-spans", 2, &[]),
        (
            "text-labels/weather-crowdflower.csv",
            102,
            &[("items", 1_000.0), ("raw", 0.452479), ("alpha", 0.288607)],
        ),
        ("text-labels/sarcasm-lewidi.json", 850, &[("items", 704.0), ("alpha", 0.109434)]),
        (
            "crowd/weather/votes.csv",
            110,
            &[("items", 300.0), ("raw", 0.633079), ("alpha", 0.520895)],
        ),
    ];
    for (path, annotators, figures) in references {
        let output =
            Folder::with(&[]).command(&["agree", "--json", &corpus(path)]).output().unwrap();
        assert!(output.status.success(), "{path}: {}", String::from_utf8_lossy(&output.stderr));
        let found: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(found["annotators"].as_array().unwrap().len(), annotators, "{path}");
        for (key, expected) in figures {
            let figure = found["layers"][0][key].as_f64().unwrap();
            assert!((figure - expected).abs() < 5e-7, "{path}: {key} is {figure}, not {expected}");
        }
    }
}

#[test]
fn an_export_names_its_format_and_marks_what_is_undecided() {
    let file = |label: &str| {
        format!(
            "{{\"id\":5,\"text\":\"🔥 in Oslo with Ola\",\"label\":[[6,10,\"{label}\"],[16,19,\"PER\"]]}}\n"
        )
    };
    let folder = Folder::with(&[("anna.jsonl", &file("LOC")), ("ben.jsonl", &file("ORG"))]);
    folder.line(0, "new p.adjudica anna.jsonl ben.jsonl");

    let said = folder.line(0, "export p.adjudica -o open.jsonl --format doccano");
    assert!(
        said.contains("1 undecided case") && said.contains("with the label UNDECIDED"),
        "{said}"
    );
    assert!(folder.read("open.jsonl").contains("[[6,10,\"UNDECIDED\"],[16,19,\"PER\"]]"));
    assert_eq!(folder.export("open.tsv"), "🔥\tO\nin\tO\nOslo\t_\nwith\tO\nOla\tB-PER\n\n");

    folder.line(0, "decide p.adjudica --sentence 1 --tokens 3-3 --layer entities --value LOC");
    let said = folder.line(0, "export p.adjudica -o gold.jsonl --format doccano");
    assert_eq!((folder.read("gold.jsonl"), said.contains("warning")), (file("LOC"), false));
    folder.line(0, "export p.adjudica -o standoff --format brat");
    assert_eq!(folder.read("standoff/5.ann"), "T1\tLOC 5 9\tOslo\nT2\tPER 15 18\tOla\n");
    assert!(folder.export("tasks.json").contains("\"from_name\":\"entities\""));
    assert!(
        folder
            .line(2, "export p.adjudica -o x --format word")
            .contains("brat, doccano, label-studio")
    );
}
