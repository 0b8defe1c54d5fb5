//! Decisions on their way to the disk, and what happens when they cannot get there.

use rusqlite::Connection;

use super::*;
use crate::project::Project;

/// Holds the write lock, as a slow disk or another program would, until it is dropped.
pub fn lock(window: &Window) -> Connection {
    let other = Connection::open(window.project_path()).unwrap();
    other.execute_batch("BEGIN IMMEDIATE").unwrap();
    other
}

pub fn open_cases_on_disk(path: &std::path::Path) -> usize {
    Project::open(path, &Default::default()).unwrap().state().open_count()
}

#[test]
fn thirty_keys_in_one_frame_land_on_their_cases_while_the_store_waits() {
    let file = |tag: char| -> String {
        (0..40).map(|n| format!("w{n}\t{tag}{n}\nsame\tX\nsame\tX\n\n")).collect()
    };
    let mut window = Window::adjudicating(&[("ann.tsv", &file('A')), ("bob.tsv", &file('B'))]);
    let lock = lock(&window);
    window.send_keys(&"112".repeat(10));
    window.harness.step();
    let expected: Vec<_> =
        (0..30).map(|n| format!("{}{n}", if n % 3 == 2 { 'B' } else { 'A' })).collect();
    assert_eq!((window.decisions(), window.place()), (expected, (31, "w30")));
    assert!(window.shows("Saving…") && !window.shows("✔ Saved"));
    drop(lock);
    window.settle();
    assert!(window.shows("✔ Saved"));
    assert_eq!(open_cases_on_disk(&window.project_path()), 10);
}

#[test]
fn keys_that_come_before_a_filtered_queue_wait_for_it() {
    let mut window = Window::on(&[("tweets.tsv", TWEETS)]);
    window.click("ADP / PRT: 3");
    window.harness.get_by_label("Adjudicate these").click();
    while window.app().workspace.view != View::Adjudicate {
        window.harness.step();
    }
    window.type_keys("111");
    assert_eq!(window.decisions(), ["PRT", "ADP", "PRT"]);
}

#[test]
fn quitting_waits_for_pending_decisions_and_for_a_file_being_written() {
    let mut window = Window::adjudicating(&[("tweets.tsv", TWEETS)]);
    let finish_writing = window.start_writing();
    let lock = lock(&window);
    window.send_keys("1");
    window.harness.key_press_modifiers(Modifiers::COMMAND, Key::Q);
    window.harness.run_steps(3);
    assert!(window.shows("Saving 1 change…") && !window.is_closing());
    drop(lock);
    while window.shows("Saving 1 change…") {
        window.harness.step();
    }
    assert!(window.shows("Writing 1 file…") && !window.is_closing());
    finish_writing.send(Vec::new()).unwrap();
    window.settle();
    assert!(window.is_closing());
    assert_eq!(open_cases_on_disk(&window.project_path()), 3);
}

#[test]
#[cfg(unix)]
fn a_note_that_could_not_be_stored_outlasts_the_next_selection_and_is_saved_elsewhere() {
    let mut window = Window::adjudicating(&[("tweets.tsv", TWEETS)]);
    let noted = window.site();
    std::fs::remove_file(window.project_path()).unwrap();
    window.press_control(egui::Key::N);
    window.type_keys("ask Ben");
    window.click_on("Case red in sentence 2");
    window.type_keys("1");
    assert!(window.shows("2 changes not saved") && window.shows("note “ask Ben”"));
    window.press_with(Modifiers::COMMAND, Key::Q);
    assert!(window.shows("You would lose 2 changes") && !window.is_closing());
    window.click("Stay");
    window.click("Save elsewhere…");
    window.save_as("rescued.adjudica");
    assert!(window.shows("✔ Saved") && window.decisions() == ["ADJ"]);
    assert_eq!(window.state().ruling(noted).unwrap().note, "ask Ben");
}

#[test]
fn settings_of_the_last_release_keep_the_name_and_the_place() {
    let window = Window::on(&[("tweets.tsv", TWEETS)]);
    let settings = serde_json::json!({"name": "Ada", "recent": [{
        "project": window.project_path(), "view": "Adjudicate",
        "site": {"token": {"sentence": 2, "position": 1}, "aspect": "tag"},
        "filter": {"status": "Open", "aspect": "split", "pair": null, "field": "Word", "search": "", "order": "Corpus"},
    }]});
    let window = window.restart();
    std::fs::write(window.path("data/settings.json"), settings.to_string()).unwrap();
    let mut window = Window::in_folder(window.folder);
    window.click_on("Recent: tweets");
    assert_eq!((window.app().services.settings.name.as_str(), window.place()), ("Ada", (3, "up")));
}

#[test]
fn a_damaged_project_is_recovered_from_its_error_and_its_files_lead_to_the_new_one() {
    let mut window = Window::adjudicating(&[("tweets.tsv", TWEETS)]);
    window.type_keys("1");
    let (damaged, decisions) = (window.project_path(), window.decisions());
    let mut window = window.restart();
    Connection::open(&damaged).unwrap().execute_batch("DELETE FROM rulings").unwrap();
    window.open(&[damaged]);
    assert!(window.shows("the project is damaged"));
    window.click("Save what is intact…");
    window.save_as("whole.adjudica");
    assert!(window.shows("Nothing was lost") && window.decisions() == decisions);
    window.open(&[window.path("tweets.tsv")]);
    assert!(!window.shows("damaged") && window.project_path() == window.path("whole.adjudica"));
}

#[test]
fn advice_on_a_synced_folder_comes_once() {
    let mut window = Window::adjudicating(&[("tweets.tsv", TWEETS)]);
    std::fs::create_dir(window.path("Dropbox")).unwrap();
    window.run_command(Command::SaveAs);
    window.save_as("Dropbox/p.adjudica");
    assert!(window.shows("a folder that Dropbox syncs"));
    let mut window = window.restart();
    window.open(&[window.path("Dropbox/p.adjudica")]);
    assert!(window.project_path().ends_with("p.adjudica") && !window.shows("Dropbox syncs"));
}

impl Window {
    /// A job that stands for a file being written, and lasts until it is sent its outcome.
    pub(super) fn start_writing(&mut self) -> std::sync::mpsc::Sender<Vec<String>> {
        let (finish_writing, written) = std::sync::mpsc::channel();
        let app = self.app_mut();
        app.workspace.writing.add(app.services.jobs.start("Writing", move |_| Ok(written.recv()?)));
        finish_writing
    }
}
