//! Choosing who the annotators are and what counts as their work, through the command line.

use std::path::Path;

use serde_json::{Value, json};
use tempfile::TempDir;

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        for (name, text) in files {
            folder.write(name, text.as_bytes());
        }
        folder
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }

    /// Standard output, and then standard error.
    #[track_caller]
    fn run(&self, status: i32, line: &str) -> [String; 2] {
        let mut command = assert_cmd::cargo::cargo_bin_cmd!("adjudica");
        let output = command.current_dir(self.0.path()).args(line.split(' ')).output().unwrap();
        let said = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        assert_eq!(output.status.code(), Some(status), "{line}: {}", said[1]);
        said
    }

    #[track_caller]
    fn figures(&self, inputs: &str) -> Value {
        serde_json::from_str(&self.run(0, &format!("agree --json {inputs}"))[0]).unwrap()
    }
}

const ONE: &str = "we/PRON run/VERB\nred/ADJ cars/NOUN\n";
const TWO: &str = "it/PRON rains/VERB\nold/ADJ boats/NOUN\n";

#[test]
fn a_later_export_under_another_name_replaces_the_stored_one() {
    let case = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/update-newer-export");
    let folder = Folder::with(&[]);
    for name in ["pilot-2026-03-01.zip", "pilot-2026-03-08.zip"] {
        folder.write(name, &std::fs::read(case.join(name)).unwrap());
    }
    folder.run(0, "new p.adjudica pilot-2026-03-01.zip");
    let [said, _] = folder.run(0, "update p.adjudica pilot-2026-03-08.zip");
    assert!(said.contains("replaces the stored pilot-2026-03-01.zip"), "{said}");
    let figures = folder.figures("p.adjudica");
    assert_eq!(figures["annotators"], json!(["anna", "ben"]));
    assert_eq!((&figures["sentences"], &figures["tags"]["kappa"]), (&json!(2), &json!(1.0)));
}

#[test]
fn a_later_unpacked_export_brings_its_new_documents_and_states() {
    let ignored = r#"{"annotation_documents": [{"name": "1", "user": "cy", "state": "IGNORE"}]}"#;
    let folder =
        Folder::with(&[("may/exportedproject.json", "{}"), ("june/exportedproject.json", ignored)]);
    for user in ["ann", "bo", "cy"] {
        folder.write(&format!("may/annotation/1/{user}.txt"), ONE.as_bytes());
        folder.write(&format!("june/annotation/1/{user}.txt"), ONE.as_bytes());
    }
    folder.write("june/annotation/2/ann.txt", TWO.as_bytes());
    folder.write("june/annotation/2/bo.txt", TWO.as_bytes());
    folder.run(0, "new p.adjudica may");
    folder.run(0, "update p.adjudica june");
    let figures = folder.figures("p.adjudica");
    assert_eq!((&figures["annotators"], &figures["sentences"]), (&json!(["ann", "bo"]), &json!(4)));
}

#[test]
fn a_close_call_is_asked_once_and_a_project_keeps_its_annotators() {
    let names = ["f/ann/r1.txt", "f/bo/r1.txt", "f/ann/r2.txt", "f/bo/r2.txt"];
    let folder = Folder::with(&names.map(|name| (name, ONE)));
    let [_, question] = folder.run(1, "agree f");
    assert!(question.contains("“folders”") && question.contains("--annotators-from"), "{question}");
    assert_eq!(folder.figures("f --annotators-from file-names")["annotators"], json!(["r1", "r2"]));
    folder.run(2, "agree f --annotators-from nowhere");

    folder.run(0, "new p.adjudica f/ann/r1.txt f/bo/r1.txt");
    folder.run(0, "update p.adjudica f/ann/r2.txt f/bo/r2.txt");
    let figures = folder.figures("p.adjudica");
    assert_eq!((&figures["annotators"], &figures["sentences"]), (&json!(["ann", "bo"]), &json!(4)));
}

#[test]
fn one_more_file_renames_nobody() {
    let folder = Folder::with(&[("pilot-ann.txt", ONE), ("pilot-bo.txt", ONE), ("cy.txt", ONE)]);
    folder.run(0, "new p.adjudica pilot-ann.txt pilot-bo.txt");
    folder.run(0, "update p.adjudica cy.txt");
    assert_eq!(folder.figures("p.adjudica")["annotators"], json!(["ann", "bo", "cy"]));
}

#[test]
fn a_given_pre_annotation_is_nobody_and_stays_with_the_project() {
    let corrected = TWO.replace("ADJ", "NOUN");
    let folder = Folder::with(&[
        ("f/ann/1.txt", ONE),
        ("f/ann/2.txt", &corrected),
        ("f/bo/1.txt", &ONE.replace("ADJ", "X")),
        ("f/bo/2.txt", &corrected),
        ("f/auto.txt", &[ONE, TWO].concat()),
    ]);
    let [_, said] = folder.run(0, "new p.adjudica f --pre-annotation ./f/auto.txt");
    assert!(said.contains("ann 87.5% of 8, bo 75.0% of 8"), "{said}");
    assert!(said.contains("1 of ann; --leave-out-untouched"), "{said}");
    folder.run(0, "update p.adjudica --leave-out-untouched");
    let figures = folder.figures("p.adjudica");
    assert_eq!((&figures["annotators"], &figures["sentences"]), (&json!(["ann", "bo"]), &json!(2)));
    assert!(folder.run(1, "agree f --pre-annotation none.txt")[1].contains("no such file"));
}
