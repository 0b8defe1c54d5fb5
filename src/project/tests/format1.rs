//! The fixtures were written by the release of format 1, and are never made again.

use rusqlite::Connection;

use super::*;
use crate::adjudication::{Choice, result};
use crate::project::layers::{self, LayerChange};

fn all_rulings(project: &Project) -> Vec<String> {
    let state = project.state();
    let describe = |(site, ruling): (Site, &crate::adjudication::Ruling)| {
        let choice = ruling.choice.as_ref().map(|choice| state.describe(site, choice));
        format!("{site:?} {choice:?} {} {} {:?}", ruling.debatable, ruling.note, ruling.stamp)
    };
    state.rulings().iter().map(describe).collect()
}

#[test]
fn reading_changes_nothing_and_the_first_write_upgrades_with_a_backup() {
    let (folder, path) = copy_of("format-1.adjudica");
    let released = fs::read(&path).unwrap();
    let mut project = open(&path);
    let (rulings, corpus) = (all_rulings(&project), project.state().corpus.clone());
    project.catch_up();
    project.wait_until_saved().unwrap();
    assert_eq!(StoredRuns::read(&path).unwrap().readable[0].number, RunNumber(1));
    assert!(
        fs::read(&path).unwrap() == released && fs::read_dir(folder.path()).unwrap().count() == 1
    );

    decide(&mut project, tag(0, 0), "VERB").unwrap();
    let backup = folder.path().join("p.adjudica.format-1.bak");
    assert_eq!([&path, &backup].map(|file| number_in(file, "PRAGMA user_version")), [4, 1]);
    assert_eq!(all_rulings(&open(&backup)), rulings);
    assert_eq!(number_in(&path, "SELECT count(*) FROM history"), 7 + 2);
    assert_eq!(StoredRuns::read(&path).unwrap().readable[0].number, RunNumber(1));
    let mut upgraded = open(&path);
    assert_eq!(upgraded.state().corpus, corpus);
    undo(&mut upgraded).unwrap();
    assert_eq!(all_rulings(&upgraded), rulings);
    while undo(&mut upgraded).unwrap() {}
    assert_eq!(all_rulings(&open(&path)), Vec::<String>::new());
}

#[test]
fn an_edit_that_was_undone_in_format_1_can_be_redone() {
    let (_folder, path) = copy_of("format-1.adjudica");
    let mut project = open(&path);
    let redone = project.redo();
    project.wait_until_saved().unwrap();
    assert_eq!(decided(&open(&path), redone[0]), "punct");
}

#[test]
fn an_upgrade_that_fails_leaves_format_1_and_no_backup() {
    let (folder, path) = copy_of("format-1.adjudica");
    // A table in the way makes the upgrade fail halfway, after the old tables are dropped.
    Connection::open(&path).unwrap().execute_batch("CREATE TABLE corpus (other)").unwrap();
    let before = fs::read(&path).unwrap();
    assert!(error_of(decide(&mut open(&path), tag(0, 0), "VERB")).contains("not saved"));
    assert!(
        fs::read(&path).unwrap() == before && fs::read_dir(folder.path()).unwrap().count() == 1
    );
}

#[test]
fn a_program_that_opened_format_1_goes_on_after_another_has_upgraded() {
    let (_folder, path) = copy_of("format-1.adjudica");
    let (mut first, mut second) = (open(&path), open(&path));
    decide(&mut first, tag(0, 0), "VERB").unwrap();
    decide(&mut second, tag(0, 1), "ADV").unwrap();
    assert_eq!((decided(&second, tag(0, 0)), decided(&open(&path), tag(0, 1))), ("VERB", "ADV"));
}

#[test]
fn an_experiment_that_cannot_be_read_is_reported_and_kept() {
    let (_folder, path) = copy_of("format-1.adjudica");
    let sql = "INSERT INTO experiments VALUES (2, 'Run 2', 0, '{\"plan\": 7}')";
    Connection::open(&path).unwrap().execute_batch(sql).unwrap();
    decide(&mut open(&path), tag(0, 0), "VERB").unwrap();
    let mut runs = StoredRuns::read(&path).unwrap();
    assert!(runs.warnings().next().unwrap().contains("Run 2 cannot be read"));
    let outcome = runs.readable[0].outcome.clone();
    assert_eq!(runs.add(outcome).number, RunNumber(3));
}

/// Stores a pick of a tokenisation on token `token` of sentence 2, as the released window did.
fn store_pick(path: &Path, token: u16, version: u16, at: i64) {
    let ruling =
        format!(r#"{{"tokenisation":{version},"by":"first","at":{at},"method":"single"}}"#);
    let site = format!(r#"{{"token":{{"sentence":1,"position":{token}}},"aspect":"split"}}"#);
    let sql = format!(
        r#"INSERT INTO rulings VALUES (1, {token}, 'split', '{ruling}');
           INSERT INTO history (action, at, json) VALUES ('edit', {at}, '[{{"site":{site},"before":null,"after":{ruling}}}]');"#
    );
    Connection::open(path).unwrap().execute_batch(&sql).unwrap();
}

#[test]
fn a_tokenisation_that_was_picked_on_a_later_token_takes_effect() {
    let (_folder, path) = copy_of("format-1-morphology.adjudica");
    let site = Site::on_sentence(SentenceId(1), LayerId::TOKENISATION);
    store_pick(&path, 2, 1, 100);
    let project = open(&path);
    assert_eq!(result::adjudicated_corpus(project.state()).sentences[1].text(), "I can not go");
    assert!(!project.state().is_open(site));

    // Of two picks that contradict each other the later one counts, and wants another look.
    store_pick(&path, 1, 0, 200);
    let mut project = open(&path);
    let pick = |project: &Project| (project.state().choice(site), project.state().is_open(site));
    assert_eq!(pick(&project), (Some(Choice::Tokenisation(0)), true));
    undo(&mut project).unwrap();
    assert_eq!(pick(&project), (Some(Choice::Tokenisation(1)), false));
    undo(&mut project).unwrap();
    assert_eq!(open(&path).state().ruling(site), None);
}

#[test]
fn lemma_and_feature_cases_are_counted_and_added_only_when_asked_for() {
    let (_folder, path) = copy_of("format-1-morphology.adjudica");
    let control = Control::default();
    let project = open(&path);
    let (open_before, rulings) = (project.state().open_count(), all_rulings(&project));
    let unread = Input::of_project(&project).unread_layers(&control).unwrap();
    assert_eq!(unread.disagreements, [("lemma".to_owned(), 2), ("feats".to_owned(), 2)]);
    assert_eq!(
        (unread.copied_columns[0].name.as_str(), unread.copied_columns[0].differing_tokens),
        ("MISC", 1)
    );

    let add_unread = LayerChange { add_unread: true, ..LayerChange::default() };
    let changed = layers::change(&path, &add_unread, &control).unwrap();
    assert!(changed.backup.unwrap().exists() && changed.warnings.is_empty());
    let mut project = open(&path);
    assert_eq!((project.state().open_count(), all_rulings(&project)), (open_before + 4, rulings));
    assert_eq!(Input::of_project(&project).unread_layers(&control).unwrap().describe(), None);
    assert!(undo(&mut project).unwrap(), "adding layers does not end the undo history");
}

#[test]
fn an_update_leaves_the_layers_that_were_not_asked_for_switched_off() {
    let (_folder, path) = copy_of("format-1-morphology.adjudica");
    let cases = open(&path).state().cases.all.len();
    let same_file =
        crate::project::file::read_sources(&Connection::open(&path).unwrap()).unwrap().remove(0);
    let files = Files { sources: vec![same_file], ..Files::default() };
    let update = Update { files, ..Update::default() };
    let summary = update.apply(&path, &Control::default()).unwrap().summary.concat();
    assert!(summary.contains("Switched off, and so without cases: lemma, feats."), "{summary}");
    assert_eq!(open(&path).state().cases.all.len(), cases);
}
