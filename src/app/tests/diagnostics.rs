//! The log and Help → Copy diagnostics, which must say what failed and quote nothing.

use super::*;

/// It is in every word, label, name, path and note below.
const MARKER: &str = "zqx";
const MARKED: &str = "zqxword\tZQXA\nzqxother\tZQXSAME\n\nzqxthird\tZQXA\n";

impl Window {
    fn copy_diagnostics(&mut self) -> String {
        self.click(" Help ");
        self.harness.get_by_label_contains("Copy diagnostics").click();
        for _ in 0..1000 {
            self.harness.step();
            for command in &self.harness.output().platform_output.commands {
                if let egui::OutputCommand::CopyText(text) = command {
                    return text.clone();
                }
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        panic!("nothing was copied");
    }

    fn error_shown(&self) -> String {
        let notice = self.app().services.notice.as_ref().unwrap();
        assert!(notice.is_error, "{notice:?}");
        notice.lines.join("\n")
    }
}

#[test]
fn failures_are_logged_and_nothing_of_the_corpus_is() {
    let other = MARKED.replace("ZQXA", "ZQXB");
    let mut window = Window::on(&[("zqxann.tsv", MARKED), ("zqxbob.tsv", &other)]);
    window.confirm_preview();
    window.app_mut().services.settings.name = "zqxname".into();
    window.press(Key::F3);
    window.press_control(Key::N);
    window.type_keys("zqxnote\n");

    // Each of these errors quotes the marker to the user.
    window.open(&[window.path("zqxmissing.tsv")]);
    assert!(window.error_shown().contains(MARKER));
    window.open(&[window.write("zqxbroken.adjudica", "zqxcontent")]);
    assert!(window.error_shown().contains(MARKER));
    window.press_with(Modifiers::COMMAND, Key::E);
    window.enter_paths(&[window.path("zqxfolder/zqxexport.tsv")]);
    assert!(window.error_shown().contains(MARKER));
    let app = window.app_mut();
    app.workspace.writing.add(app.services.jobs.start("Writing", |_| panic!("at {MARKER}word")));
    window.settle();
    assert!(window.error_shown().contains(MARKER));

    let store = rusqlite::Connection::open(window.project_path()).unwrap();
    let trigger = "CREATE TRIGGER refuse BEFORE INSERT ON rulings BEGIN SELECT RAISE(FAIL, 'zqxtrigger'); END";
    store.execute_batch(trigger).unwrap();
    window.type_keys("1");
    assert!(window.shows("zqxtrigger"));

    let diagnostics = window.copy_diagnostics();
    window.settle();
    assert!(window.shows("Diagnostics copied"));
    window.app_mut().leave();
    let log = std::fs::read_to_string(window.path("data/adjudica.log")).unwrap();
    let folder = window.folder.path().to_str().unwrap();
    for text in [&diagnostics, &log] {
        assert!(!text.to_lowercase().contains(MARKER) && !text.contains(folder), "{text}");
        for expected in [
            concat!("started: Adjudica ", env!("CARGO_PKG_VERSION")),
            "project opened: 2 files, 2 annotators, 2 sentences, 3 tokens, 1 tag layer, 2 cases (2 open)",
            "job \"Opening\" failed: input refused",
            "job \"Opening\" failed: not a project",
            "job \"Writing\" failed: entity not found",
            "job \"Writing\" failed: panic",
            "app/window/workspace.rs:",
            "commit failed, 1 change waiting",
        ] {
            assert!(text.contains(expected), "{expected} is not in:\n{text}");
        }
    }
    assert!(diagnostics.contains("Project: 2 files") && diagnostics.contains("1 unsaved change"));
    assert!(log.ends_with("] closed\n"), "{log}");
}

#[test]
fn the_diagnostics_have_this_run_even_if_no_log_can_be_written() {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("data"), "a file in the folder's place").unwrap();
    let mut window = Window::in_folder(folder);
    assert!(window.app().services.notice.is_none());
    window.open(&[window.path("missing.tsv")]);
    let diagnostics = window.copy_diagnostics();
    assert!(diagnostics.contains("Project: none is open"), "{diagnostics}");
    assert!(diagnostics.contains("failed: input refused (not in the log file)"), "{diagnostics}");
}

#[test]
fn the_diagnostics_tell_of_the_run_before() {
    let mut window = Window::on(&[("tweets.tsv", TWEETS)]).restart();
    let diagnostics = window.copy_diagnostics();
    assert!(diagnostics.contains("project opened") && diagnostics.contains("] closed\n"));
    assert_eq!(diagnostics.matches("] started: ").count(), 2);
}
