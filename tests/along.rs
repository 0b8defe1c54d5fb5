//! Agreement along the corpus, on the command line and in the report.

#[allow(dead_code, reason = "each test program uses a part of it")]
mod common;

use common::Folder;
use serde_json::{Value, json};

/// Three documents of 40 sentences. In the second, `tag` stands for the link.
fn treebank(tag: &str) -> String {
    let sentence = |at: usize| {
        let start = if at.is_multiple_of(40) {
            format!("# newdoc id = <d{}>\n", at / 40 + 1)
        } else {
            String::new()
        };
        let tag = if at / 40 == 1 { tag } else { "NOUN" };
        format!(
            "{start}1\tsee{at}\t_\tVERB\t_\t_\t_\t_\t_\t_\n2\tURL\t_\t{tag}\t_\t_\t_\t_\t_\t_\n\n"
        )
    };
    (0..120).map(sentence).collect()
}

fn folder() -> Folder {
    Folder::with(&[("a.conllu", &treebank("NOUN")), ("b.conllu", &treebank("X"))])
}

#[test]
fn a_stretch_is_pointed_out_unasked() {
    let folder = folder();
    let claim = "All 40 disagreements on “URL” (mostly NOUN / X) lie in sentences 41 to 80.";
    assert!(folder.line(0, "agree a.conllu b.conllu").contains(claim));
    folder.line(0, "report a.conllu b.conllu -o r.html");
    let page = folder.read("r.html");
    assert!(page.contains(claim) && page.contains("&lt;d2&gt;") && !page.contains("<d2>"));
}

#[test]
fn batches_and_documents_are_listed_for_all_labels_or_a_cell() {
    let folder = folder();
    let along = |flags: &str| {
        let arguments: Vec<&str> =
            "agree a.conllu b.conllu --json".split(' ').chain(flags.split_whitespace()).collect();
        let printed = folder.command(&arguments).output().unwrap().stdout;
        serde_json::from_slice::<Value>(&printed).unwrap()["along"][0].take()
    };
    let all = along("");
    let second = json!({"document": "<d2>", "first_sentence": 41, "last_sentence": 80, "items": 80, "disagreements": 40, "raw": 0.5});
    assert_eq!(
        (&all["layer"], &all["batch_size"], &all["documents"][1]),
        (&json!("tag"), &json!(10), &second)
    );
    assert_eq!(all["stretches"][0]["word"], "URL");
    assert_eq!(
        all["stretches"][0]["outside"],
        json!({"items": 80, "disagreements": 0, "raw": 1.0})
    );
    let batch = json!({"first_sentence": 1, "last_sentence": 50, "items": 50, "disagreements": 10, "raw": 0.8});
    assert_eq!(along("--batch 50 --cell X NOUN")["batches"][0], batch);

    assert!(folder.line(0, "agree a.conllu b.conllu --along").contains("Tags by document"));
    assert!(folder.line(1, "agree a.conllu b.conllu --cell X ADJ").contains("no layer has"));
    folder.line(2, "agree a.conllu b.conllu --batch 0");
}

#[test]
fn whole_texts_have_stretches_too() {
    let rows = (1..=100).map(|id| {
        let label = if id > 75 { "neutral" } else { "good" };
        format!(
            "t{id},Day {id} was a fine one,anna,good\nt{id},Day {id} was a fine one,ben,{label}\n"
        )
    });
    let folder = Folder::with(&[(
        "t.csv",
        &format!("id,text,annotator,label\n{}", rows.collect::<String>()),
    )]);
    let said = folder.line(0, "agree t.csv");
    assert!(said.contains("All 25 good / neutral disagreements lie in texts 76 to 100."), "{said}");
}
