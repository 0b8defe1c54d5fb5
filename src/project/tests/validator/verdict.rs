//! Runs the validator, and reads what it says.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use regex::Regex;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fault {
    /// Of the sentence, whose id an export may change.
    pub text: String,
    pub test: String,
    pub level: u8,
}

pub struct Validator {
    pub language: &'static str,
    pub level: u8,
}

impl Validator {
    /// The errors in `files`, which are read as one treebank.
    pub fn faults(&self, files: &[PathBuf]) -> BTreeSet<Fault> {
        let contents: Vec<_> = files.iter().map(|file| fs::read_to_string(file).unwrap()).collect();
        if self.level <= 2 || !contents.iter().any(|text| lacks_a_relation(text)) {
            return self.run(files, &contents);
        }
        // Above level 2 the validator crashes on a word without a relation, which fails level 2.
        let mut faults = Self { level: 2, ..*self }.run(files, &contents);
        let folder = tempfile::tempdir().unwrap();
        let mut copies = Vec::new();
        for (number, text) in contents.iter().enumerate() {
            let labelled: String =
                text.split_inclusive("\n\n").filter(|it| !lacks_a_relation(it)).collect();
            copies.push(folder.path().join(format!("{number}.conllu")));
            fs::write(&copies[number], labelled).unwrap();
        }
        faults.extend(self.faults(&copies));
        faults
    }

    fn run(&self, files: &[PathBuf], contents: &[String]) -> BTreeSet<Fault> {
        let program = std::env::var_os("ADJUDICA_UD_VALIDATOR");
        let output = Command::new(program.expect("ADJUDICA_UD_VALIDATOR names udvalidate"))
            .args(["--lang", self.language, "--level", &self.level.to_string()])
            .args(["--no-warnings", "--max-err", "0"])
            .args(files)
            .output()
            .unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(said.contains("*** PASSED ***") || said.contains("*** FAILED ***"), "{said}");
        let error = Regex::new(r"(?m)^\[(?:File (\S+) )?Line (\d+).*?\]: \[L(\d) \w+ ([^\]]+)\]");
        let mut faults = BTreeSet::new();
        let mut last_without_tree = None;
        for found in error.unwrap().captures_iter(&said) {
            let file = found.get(1).map_or(0, |name| {
                files.iter().position(|file| file.ends_with(name.as_str())).unwrap()
            });
            let (number, text) = sentence_at(&contents[file], found[2].parse().unwrap());
            // The validator skips the text of a sentence that is no tree, and then holds the
            // `SpaceAfter` of the one before it against the one after it.
            if &found[4] == "spaceafter-newdocpar" && last_without_tree == Some((file, number - 1))
            {
                continue;
            }
            if matches!(&found[4], "non-tree" | "multiple-roots") {
                last_without_tree = Some((file, number));
            }
            let (test, level) = (found[4].to_owned(), found[3].parse().unwrap());
            faults.insert(Fault { text, test, level });
        }
        assert_eq!(faults.is_empty(), output.status.success(), "{said}");
        faults
    }
}

fn lacks_a_relation(text: &str) -> bool {
    let mut rows = text.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    rows.any(|row| row[0].parse::<usize>().is_ok() && row.get(7) == Some(&"_"))
}

/// The number, from 1, and the text of the sentence that has the line of this number.
fn sentence_at(file: &str, line: usize) -> (usize, String) {
    let mut lines_so_far = 0;
    for (number, sentence) in (1..).zip(file.split_inclusive("\n\n")) {
        lines_so_far += sentence.lines().count();
        if lines_so_far >= line {
            return (number, text_of(sentence));
        }
    }
    (usize::MAX, String::new())
}

/// Without spaces, in which annotators' copies differ.
pub fn text_of(sentence: &str) -> String {
    sentence.lines().find_map(|line| line.strip_prefix("# text = ")).unwrap_or("").replace(' ', "")
}
