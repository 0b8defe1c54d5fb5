mod adviser;
mod damage;
mod decide_from;
mod export_properties;
mod exports_again;
mod feedback;
mod format1;
mod label_maps;
mod later_formats;
mod majority;
mod merging;
mod merging_properties;
mod recovery;
mod roles;
mod save_as;
mod store;
mod survival;
mod validator;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use tempfile::TempDir;

use super::store_thread::StoreRequest;
use super::update::Update;
use super::*;
use crate::adjudication::testing::{note, tag, take, typed};
use crate::adjudication::{Intent, Method, Site};
use crate::control::Control;
use crate::corpus::{LayerId, SentenceId};
use crate::formats::{ImportOptions, Source};
use crate::operations::export::Export;
use crate::operations::open::Input;

const A: &str = "give\tVERB\nup\tPRT\n\nred\tADJ\ncar\tNOUN\n";
const B: &str = "give\tVERB\nup\tADP\n\nred\tNOUN\ncar\tNOUN\n";

fn files(named: &[(&str, &str)]) -> Files {
    let sources = named.iter().map(|&(name, text)| Source::new(name, text)).collect();
    Files { sources, ..Files::default() }
}

fn create() -> (TempDir, Project) {
    create_from(&[("a.tsv", A), ("b.tsv", B)])
}

fn exported(project: &Project, name: &str, format: crate::formats::Format) -> String {
    let path = project.path().with_file_name(name);
    let export = Export {
        output: path.clone(),
        format: Some(format),
        by_document: false,
        disclosure: crate::formats::Disclosure::ALL,
    };
    export.run(&Input::of_project(project), &[], &Control::default()).unwrap();
    fs::read_to_string(path).unwrap()
}

fn create_from(named: &[(&str, &str)]) -> (TempDir, Project) {
    let folder = TempDir::new().unwrap();
    let (path, files) = (folder.path().join("p.adjudica"), files(named));
    let project = Project::create(&path, files, &Default::default(), &Control::default());
    (folder, project.unwrap())
}

fn open(path: &Path) -> Project {
    Project::open(path, &Control::default()).unwrap()
}

fn reopen(project: &Project) -> Project {
    open(project.path())
}

fn open_from_files(data: &DataFolder) -> Project {
    let files = files(&[("a.tsv", A), ("b.tsv", B)]);
    data.open_or_create(files, &Default::default(), &Control::default()).unwrap()
}

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

fn copy_of(name: &str) -> (TempDir, PathBuf) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("p.adjudica");
    fs::copy(fixture(name).with_extension("adjudica"), &path).unwrap();
    (folder, path)
}

fn number_in(path: &Path, sql: &str) -> i64 {
    rusqlite::Connection::open(path).unwrap().query_row(sql, [], |row| row.get(0)).unwrap()
}

fn update(path: &Path, named: &[(&str, &str)]) {
    Update { files: files(named), ..Update::default() }.apply(path, &Control::default()).unwrap();
}

fn up() -> Site {
    tag(0, 1)
}

fn red() -> Site {
    tag(1, 0)
}

/// Does not wait for the store.
fn send(project: &mut Project, intent: Intent) {
    project.carry_out(&[intent], &stamp_now("tester", Method::Single)).unwrap();
}

fn long_note(site: Site) -> Intent {
    Intent::SetNote { site, note: "x".repeat(100_000) }
}

fn fill_the_disk(project: &Project) {
    project.store().send(StoreRequest::Execute("PRAGMA max_page_count = 1"));
}

fn decide(project: &mut Project, site: Site, tag: &str) -> Result<()> {
    send(project, typed(site, tag));
    project.wait_until_saved().map(drop)
}

/// Returns whether there was anything to undo.
fn undo(project: &mut Project) -> Result<bool> {
    let changed = project.undo();
    project.wait_until_saved().map(|_| !changed.is_empty())
}

fn decided(project: &Project, site: Site) -> &str {
    let label = project.state().choice(site).and_then(|choice| choice.label());
    label.map_or("_", |label| project.state().labels(site.layer).name(label))
}

fn error_of<T>(result: Result<T>) -> String {
    format!("{:#}", result.err().unwrap())
}

#[test]
fn decisions_and_the_undo_stacks_survive_reopening() {
    let (_folder, mut project) = create();
    decide(&mut project, up(), "NEW").unwrap();
    decide(&mut project, red(), "ADJ").unwrap();
    undo(&mut project).unwrap();
    let mut again = reopen(&project);
    assert_eq!((decided(&again, up()), decided(&again, red())), ("NEW", "_"));
    assert_eq!(again.state().corpus, project.state().corpus);
    again.redo();
    again.wait_until_saved().unwrap();
    assert_eq!(decided(&reopen(&again), red()), "ADJ");
    while undo(&mut again).unwrap() {}
    assert_eq!(reopen(&again).state().open_count(), 2);
}

#[test]
fn two_programs_see_each_others_work_and_cannot_overwrite_it_unseen() {
    let (_folder, mut first) = create();
    let mut second = reopen(&first);
    decide(&mut first, up(), "PRT").unwrap();
    assert!(error_of(decide(&mut second, up(), "ADP")).contains("another program"));
    assert_eq!(decided(&second, up()), "PRT");
    decide(&mut second, up(), "ADP").unwrap();
    assert!(error_of(undo(&mut first)).contains("another program"));
    decide(&mut first, red(), "ADJ").unwrap();
    let all = reopen(&first);
    assert_eq!((decided(&all, up()), decided(&all, red())), ("ADP", "ADJ"));
}

#[test]
fn a_full_disk_is_reported_and_nothing_is_claimed_saved() {
    let (_folder, mut project) = create();
    fill_the_disk(&project);
    send(&mut project, long_note(up()));
    let error = error_of(project.wait_until_saved());
    assert!(error.contains("not saved") && error.contains("disk is full"), "{error}");
    assert!(project.state().ruling(up()).is_none() && !project.can_undo());
    assert!(reopen(&project).state().ruling(up()).is_none());
}

#[test]
#[cfg(unix)]
fn a_project_whose_file_is_gone_does_not_pretend_to_save() {
    let (_folder, mut project) = create();
    fs::remove_file(project.path()).unwrap();
    assert!(error_of(decide(&mut project, up(), "PRT")).contains("moved"));
    assert_eq!(decided(&project, up()), "_");
}

#[test]
fn damaged_foreign_and_newer_files_are_refused_untouched() {
    let (folder, project) = create();
    let sound = fs::read(project.path()).unwrap();
    let changed = |at: usize, to: u8| {
        let mut bytes = sound.clone();
        bytes[at] = to;
        bytes
    };
    let mut newer = changed(63, 5);
    newer[sound.windows(7).position(|bytes| bytes == b"format4").unwrap() + 6] = b'5';
    let stored_word = sound.windows(4).position(|bytes| bytes == b"\x03car").unwrap();
    for (bytes, cause) in [
        (newer, "newer"),
        (changed(63, 5), "damaged"),
        (changed(68, 0), "not an Adjudica project"),
        (b"token\ttag\n".to_vec(), "not an Adjudica project"),
        (Vec::new(), "not an Adjudica project"),
        (sound[..sound.len() / 2].to_vec(), "damaged"),
        (changed(stored_word + 1, b'b'), "damaged"),
    ] {
        let path = folder.path().join("other.adjudica");
        fs::write(&path, &bytes).unwrap();
        let error = error_of(Project::open(&path, &Control::default()));
        assert!(error.contains(cause) && error.contains("other.adjudica"), "{error}");
        assert!(fs::read(&path).unwrap() == bytes);
    }
}

#[test]
fn an_update_keeps_decisions_and_marks_those_with_new_candidates() {
    let (_folder, mut project) = create();
    decide(&mut project, up(), "PRT").unwrap();
    decide(&mut project, red(), "ADJ").unwrap();
    let mut bystander = reopen(&project);
    update(project.path(), &[("mail/b.tsv", &B.replace("ADP", "ADV")), ("c.tsv", A)]);
    let again = reopen(&project);
    assert_eq!(again.state().corpus.annotators, ["a", "b", "c"]);
    assert_eq!((decided(&again, up()), decided(&again, red())), ("PRT", "ADJ"));
    assert_eq!((again.state().is_open(up()), again.state().is_open(red())), (true, false));
    assert!(error_of(decide(&mut bystander, red(), "NOUN")).contains("open it again"));
}

#[test]
fn an_update_that_fails_or_would_drop_decisions_changes_nothing() {
    let (folder, mut project) = create();
    decide(&mut project, up(), "PRT").unwrap();
    let before = fs::read(project.path()).unwrap();
    let other_text = "other\tADJ\nwords\tNOUN\n";
    let attempt = |named: &[_], may_drop_decisions| {
        Update { files: files(named), may_drop_decisions, ..Update::default() }
            .apply(project.path(), &Control::default())
    };
    let both = [("a.tsv", other_text), ("b.tsv", other_text)];
    assert!(error_of(attempt(&both[1..], false)).contains("the same text"));
    assert!(error_of(attempt(&both, false)).contains("would drop 1 decision"));
    assert!(fs::read(folder.path().join("p.adjudica")).unwrap() == before);
    assert!(
        attempt(&both, true).unwrap().summary.concat().contains("only in the project's history")
    );
}

#[test]
fn given_names_stay_with_their_annotators_when_one_leaves() {
    let folder = TempDir::new().unwrap();
    let options = ImportOptions {
        annotator_names: ["Ann", "Bo", "Cy"].map(String::from).into(),
        ..Default::default()
    };
    let (three, control) = (files(&[("a.tsv", A), ("b.tsv", B), ("c.tsv", A)]), Control::default());
    let project =
        Project::create(&folder.path().join("p.adjudica"), three, &options, &control).unwrap();
    Update { retired: vec!["a.tsv".into()], ..Update::default() }
        .apply(project.path(), &control)
        .unwrap();
    assert_eq!(reopen(&project).state().corpus.annotators, ["Bo", "Cy"]);
}

#[test]
fn the_same_files_lead_back_to_their_project_also_after_save_as() {
    let folder = TempDir::new().unwrap();
    let (data, control) = (DataFolder(folder.path().join("data")), Control::default());
    let open = || open_from_files(&data);
    let mut project = open();
    decide(&mut project, up(), "PRT").unwrap();
    assert_eq!(decided(&open(), up()), "PRT");
    let target = folder.path().join("mine.adjudica");
    data.save_as(project.path(), project.store(), &target, &control).unwrap();
    assert!(!project.path().exists());
    assert_eq!((open().path(), decided(&open(), up())), (target.as_path(), "PRT"));
    let again = data.save_as(&target, open().store(), &target, &control);
    assert!(error_of(again).contains("never overwritten"));
}

#[test]
fn corrected_files_lead_to_the_project_that_was_updated_with_them() {
    let folder = TempDir::new().unwrap();
    let (data, control) = (DataFolder(folder.path().join("data")), Control::default());
    let mut project = open_from_files(&data);
    decide(&mut project, up(), "PRT").unwrap();
    let corrected = B.replace("red\tNOUN", "red\tVERB");
    update(project.path(), &[("b.tsv", &corrected)]);
    let now_on_disk = files(&[("a.tsv", A), ("b.tsv", &corrected)]);
    assert_eq!(data.latest_for(&now_on_disk).as_deref(), Some(project.path()));
    let again = data.open_or_create(now_on_disk, &Default::default(), &control).unwrap();
    assert_eq!((again.path(), decided(&again, up())), (project.path(), "PRT"));
    assert_eq!(data.latest_for(&files(&[("a.tsv", A), ("b.tsv", &B.replace("ADP", "ADV"))])), None);
}

impl Project {
    /// Returns the sites that changed.
    fn reverse(&mut self, direction: Direction) -> Vec<Site> {
        let taken = self.reversal(direction).and_then(|work| self.take(work()));
        taken.iter().flat_map(|pending| pending.edit().sites()).collect()
    }

    fn undo(&mut self) -> Vec<Site> {
        self.reverse(Direction::Undo)
    }

    fn redo(&mut self) -> Vec<Site> {
        self.reverse(Direction::Redo)
    }
}
