//! Exports from the command line: what they keep, what they say, and what they never replace.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

struct Folder(TempDir);

fn copy(from: &Path, to: &Path) {
    if from.is_file() {
        return fs::write(to, fs::read(from).unwrap()).unwrap();
    }
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        copy(&entry.path(), &to.join(entry.file_name()));
    }
}

impl Folder {
    /// A copy of the case, with the project `p.adjudica` made from `inputs`.
    fn of_case(case: &str, inputs: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        copy(
            &Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(case),
            folder.0.path(),
        );
        folder.run(0, &format!("new p.adjudica {inputs}"));
        folder
    }

    fn of_texts(anna: &str, ben: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        fs::write(folder.path("anna.conllu"), anna).unwrap();
        fs::write(folder.path("ben.conllu"), ben).unwrap();
        folder.run(0, &format!("new p.adjudica {BOTH}"));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Returns standard output and standard error together.
    #[track_caller]
    fn run(&self, status: i32, line: &str) -> String {
        let mut command = Command::new(env!("CARGO_BIN_EXE_adjudica"));
        let output = command.current_dir(&self.0).args(line.split(' ')).output().unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(status), "{said}");
        said
    }

    #[track_caller]
    fn decide(&self, sentence: usize, token: usize, what: &str) -> String {
        self.run(0, &format!("decide p.adjudica --sentence {sentence} --token {token} {what}"))
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The file, and what was said.
    fn export(&self) -> (String, String) {
        let said = self.run(0, "export p.adjudica -o out.conllu");
        (self.read("out.conllu"), said)
    }

    fn names_in(&self, name: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(name)).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

const BOTH: &str = "anna.conllu ben.conllu";

#[track_caller]
fn assert_has(text: &str, expected: &str) {
    assert!(text.contains(expected), "{expected:?} is not in\n{text}");
}

/// CoNLL-U from words such as `form/TAG/head/relation`, which may go on with DEPS and MISC.
fn sentence(comments: &str, words: &str) -> String {
    let mut text = comments.to_owned();
    for (id, word) in (1..).zip(words.split(' ')) {
        let mut cells: Vec<&str> = word.split('/').collect();
        cells.resize(6, "_");
        text += &format!("{id}\t{}\t_\t{}\t_\t_\t{}\n", cells[0], cells[1], cells[2..].join("\t"));
    }
    text + "\n"
}

fn ids(text: &str) -> Vec<&str> {
    text.lines().filter_map(|line| line.strip_prefix("# sent_id = ")).collect()
}

#[test]
fn ids_that_documents_share_are_made_unique_only_within_one_file() {
    let folder = Folder::of_case("duplicate-sent-ids", "anna ben");
    let (text, said) = folder.export();
    assert_eq!(ids(&text), ["one-1", "two-1"]);
    assert_has(&said, "2 sentences with a sent_id that another has too");
    let said = folder.run(0, "export p.adjudica -o gold --by-document");
    assert_has(&said, "Wrote 2 sentences to 2 files in gold.");
    assert_eq!(folder.names_in("gold"), ["one.conllu", "two.conllu"]);
    assert_eq!(ids(&folder.read("gold/two.conllu")), ["1"]);
    folder.run(0, "export p.adjudica -o tables --by-document --format csv");
    assert_has(&folder.read("tables/two.csv"), "glims");
}

#[test]
fn a_new_id_never_takes_one_that_is_in_use() {
    let one = |id: &str, form: &str| {
        sentence(&format!("# sent_id = {id}\n"), &format!("{form}/X/0/root"))
    };
    let text = [one("a", "p"), one("a", "q"), one("a-2", "r")].concat();
    assert_eq!(ids(&Folder::of_texts(&text, &text).export().0), ["a", "a-3", "a-2"]);
}

#[test]
fn files_of_documents_have_safe_and_unique_names() {
    let long = "é".repeat(200);
    let names = ["../../up", "Doc", "doc", "doc.txt", "CON", "...", "a:b?", "-rf", &long];
    let document = |(at, name): (usize, &&str)| {
        sentence(&format!("# newdoc id = {name}\n# sent_id = {at}\n"), &format!("w{at}/X/0/root"))
    };
    let text: String = names.iter().enumerate().map(document).collect();
    let folder = Folder::of_texts(&text, &text);
    folder.run(0, "export p.adjudica -o gold --by-document");
    let stems = ["Doc", "_.._up", "_CON", "a_b_", "doc-2", "doc-3", "document", "rf", &long[..100]];
    assert_eq!(folder.names_in("gold"), stems.map(|stem| format!("{stem}.conllu")));
}

#[test]
fn no_space_is_denied_before_a_new_document() {
    let first = sentence("# sent_id = 1\n", "p/X/0/root/_/Gloss=q|SpaceAfter=No");
    let second = sentence("# newdoc id = b\n# sent_id = 2\n", "r/X/0/root/_/SpaceAfter=No");
    let text = first + &second;
    assert_eq!(Folder::of_texts(&text, &text).export().0, text.replace("|SpaceAfter=No", ""));
}

#[test]
fn sentences_without_enhanced_arcs_among_others_are_named() {
    let (_, said) = Folder::of_case("mixed-enhanced", BOTH).export();
    assert_has(&said, "1 sentence with no enhanced arcs (DEPS), though others in the file have");
}

#[test]
fn an_enhanced_arc_follows_the_basic_one_that_it_repeated() {
    let folder = Folder::of_case("stale-enhanced-arcs", BOTH);
    folder.decide(1, 4, "--head 3 --label obj");
    let (text, said) = folder.export();
    assert_has(&text, "\t3\tobj\t3:obj\t");
    assert_has(&text, "3\tta\t_\t_\t_\t_\t_\t_\t_\t_\n");
    assert!(!said.contains("by hand"), "{said}");
}

#[test]
fn enhanced_arcs_that_say_more_stay_with_a_warning() {
    let text =
        sentence("", "go/VERB/0/root/0:root town/NOUN/1/obl/1:obl:to now/ADV/2/advmod/2:advmod");
    let folder = Folder::of_texts(&text, &text);
    // The new arc of “now” and the old one of “town” make no cycle here.
    folder.decide(1, 2, "--label obj");
    folder.decide(1, 3, "--head 1");
    let (exported, said) = folder.export();
    assert_has(&exported, "1\tobj\t1:obl:to\t");
    assert_has(&exported, "1\tadvmod\t1:advmod\t");
    assert_has(&said, "1 sentence with enhanced arcs (DEPS) that say more");
    // Here they would, so the whole graph stays.
    folder.decide(1, 1, "--head 2 --label acl");
    folder.decide(1, 2, "--head 0");
    assert_has(&folder.export().0, "2\tacl\t0:root\t");
}

#[test]
fn moving_the_root_labels_the_new_one_and_opens_a_case_for_the_old() {
    let folder = Folder::of_case("root-label-kept", BOTH);
    let said = folder.decide(1, 3, "--head 2");
    assert_has(&said, "The relation of “zorps” (3) is now an open case");
    assert_has(&said, "5 cases still open");
    assert_has(&folder.decide(1, 2, "--head 0"), "5 cases still open");
    assert_has(&folder.run(0, "cases p.adjudica --json"), "zorps");
    folder.run(0, "report p.adjudica -o report.html");
    assert_has(&folder.read("report.html"), "0 of 5 cases decided");
    let (text, said) = folder.export();
    assert_has(&text, "blick\t_\tNOUN\t_\t_\t0\troot\t");
    assert_has(&text, "zorps\t_\tVERB\t_\t_\t2\t_\t");
    assert_has(&said, "3 undecided tokens");
    assert_has(&folder.decide(1, 3, "--label acl"), "4 cases still open");
    // Relations that were decided for other heads do not come along either.
    assert_has(&folder.decide(1, 3, "--head 0"), "root of the root");
    folder.decide(1, 3, "--head 0 --label root");
    assert_has(&folder.decide(1, 3, "--head 2"), "5 cases still open");
    assert_has(&folder.decide(1, 3, "--head 1 --label root"), "4 cases still open");
}

#[test]
fn a_treebank_with_several_relations_for_roots_has_none_guessed() {
    let text = sentence("", "we/PRON/2/SUBJ go/VERB/0/FINV") + &sentence("", "oh/INTJ/0/FRAG");
    let folder = Folder::of_texts(&text, &text);
    assert_has(&folder.decide(1, 1, "--head 0"), "1 case still open");
    assert_has(&folder.decide(1, 2, "--head 1"), "2 cases still open");
}

#[test]
fn a_mixture_that_universal_dependencies_forbids_is_named() {
    let folder = Folder::of_case("root-label-kept", BOTH);
    folder.decide(1, 4, "--tag NOUN --label advmod");
    assert_has(
        &folder.export().1,
        "does not suit the word's relation, which the UD validator refuses at level 3: 1",
    );
    folder.decide(1, 4, "--label obj");
    assert!(!folder.export().1.contains("validator"));
}

#[test]
fn no_annotators_name_or_time_stands_over_the_result() {
    let (text, _) = Folder::of_case("export-keeps-user-id", "all.conllu").export();
    assert!(!text.contains("user_id") && !text.contains("timestamp"), "{text}");
    let spoken = sentence("# timestamp = 00:01:12\n", "oh/INTJ/0/root");
    assert_eq!(Folder::of_texts(&spoken, &spoken).export().0, spoken);
}

#[test]
fn an_annotators_own_note_stays_beside_the_adjudicators() {
    let folder = Folder::of_case("misc-note-erased", BOTH);
    folder.decide(1, 2, "--tag NOUN --flag");
    let own = "Note=CheckWithEditor|Gloss=pot|Debatable=Yes|Acceptable=NOUN,PROPN";
    assert_has(&folder.export().0, &format!("{own}\n"));
    folder.decide(1, 2, "--tag NOUN --note cafe\u{301}");
    assert_has(&folder.export().0, &format!("{own}|AdjudicatorNote=café\n"));
}

#[test]
fn an_extra_column_is_kept() {
    let folder = Folder::of_case("plus-column-dropped", "anna.conllup ben.conllup");
    let (text, said) = folder.export();
    assert_has(&text, "\tMY:MWE=1:VPC\n");
    assert_has(&said, "no column for MY:MWE");
    folder.decide(1, 2, "--tag NOUN");
    folder.run(0, "export p.adjudica -o out.conllup");
    assert_eq!(folder.read("out.conllup"), folder.read("anna.conllup"));
}

#[test]
fn an_update_drops_no_flag_and_overturns_no_pick_without_a_word() {
    let folder = Folder::of_case("split-flag-dropped", BOTH);
    folder.run(0, "decide p.adjudica --sentence 1 --tokenisation ben --flag");
    let update = "update p.adjudica fixed/ben.conllu";
    assert_has(&folder.run(1, update), "the flag on how “cannot” is split in sentence 1");
    folder.run(0, "decide p.adjudica --sentence 1 --tokenisation ben --unflag");
    assert_has(&folder.run(0, update), "not as was picked: 1.");
}

#[test]
fn an_input_is_known_after_it_has_been_moved_copied_renamed_or_edited() {
    let folder = Folder::of_case("duplicate-sent-ids", "anna ben");
    let given = folder.read("anna/one.conllu");
    copy(&folder.path("anna"), &folder.path("copy"));
    folder.run(1, "export p.adjudica -o copy/one.conllu");
    fs::remove_dir_all(folder.path("copy")).unwrap();
    fs::rename(folder.path("anna"), folder.path("moved")).unwrap();
    fs::rename(folder.path("moved/one.conllu"), folder.path("moved/first.conllu")).unwrap();
    for command in ["export", "report"] {
        let said = folder.run(1, &format!("{command} p.adjudica -o moved/first.conllu"));
        assert_has(&said, "is the input anna/one.conllu");
    }
    folder.run(1, "export p.adjudica -o moved --by-document");
    assert_eq!(folder.names_in("moved"), ["first.conllu", "two.conllu"]);
    assert_eq!(folder.read("moved/first.conllu"), given);

    fs::create_dir(folder.path("new")).unwrap();
    for name in ["p.adjudica", "ben"] {
        fs::rename(folder.path(name), folder.path("new").join(name)).unwrap();
    }
    fs::write(folder.path("new/ben/one.conllu"), "edited since").unwrap();
    folder.run(1, "export new/p.adjudica -o new/ben/one.conllu");
    for _ in 0..2 {
        folder.run(0, "export new/p.adjudica -o gold --by-document");
    }
}
