//! A release, and an export without names.

use super::*;

#[test]
fn the_window_writes_the_release_that_the_command_line_does() {
    let mut window = Window::on_sample("Open the tweet sample");
    window.click(" File ");
    window.click_on("Release the corpus…");
    assert!(window.shows("open cases"));
    window.click("Name the annotators and adjudicators");
    window.click("Choose a folder…");
    window.enter_paths(&[window.path("window")]);
    assert!(window.shows("Wrote a release"));
    let (project, folder) = (window.path("copy.adjudica"), window.path("line"));
    std::fs::copy(window.project_path(), &project).unwrap();
    crate::cli::run_line(&format!(
        "release {} -o {} --with-names",
        project.display(),
        folder.display()
    ));
    for file in ["train.jsonl", "dev.jsonl", "test.jsonl", "votes-tag.csv", "README.md"] {
        let read = |folder: &str| std::fs::read_to_string(window.path(folder).join(file)).unwrap();
        assert_eq!(read("window"), read("line"));
    }
}

#[test]
fn an_export_leaves_names_out_when_that_is_ticked() {
    let mut window =
        Window::on(&[("anna.tsv", "give\tVERB\nup\tPRT\n"), ("ben.tsv", "give\tVERB\nup\tADP\n")]);
    window.run_command(Command::Export);
    assert!(window.save_text_as("named.jsonl").contains("anna"));
    window.run_command(Command::Export);
    window.click("Leave out names and notes");
    let text = window.save_text_as("unnamed.jsonl");
    assert!(text.contains("annotator-1") && !text.contains("anna"), "{text}");
}
