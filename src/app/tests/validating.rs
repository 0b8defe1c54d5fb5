//! The validator's errors as a queue, and going to a sentence.

use std::time::SystemTime;

use super::*;

fn on_trees() -> Window {
    let tree = |(id, word): (&str, &str)| {
        format!(
            "# sent_id = {id}\n# text = Run {word}\n1\tRun\trun\tVERB\t_\t_\t0\troot\t_\t_\n2\t{word}\t{word}\tNOUN\t_\t_\t1\tadvmod\t_\t_\n\n"
        )
    };
    let trees = [("blog-7", "fast"), ("3", "far"), ("blog-9", "home")].map(tree).concat();
    Window::on(&[("anna.conllu", &trees), ("ben.conllu", &trees)])
}

#[test]
fn the_errors_of_a_log_lead_to_their_words_and_go_as_those_are_mended() {
    let mut window = on_trees();
    let log = window.write(
        "log.txt",
        "[Line 4 Sent blog-7]: [L2 MORPHO unknown-upos] First fault\n[Line 14 Sent blog-9]: [L2 MORPHO unknown-upos] Second fault\n",
    );
    let earlier = SystemTime::now() - Duration::from_secs(60);
    std::fs::File::options().write(true).open(&log).unwrap().set_modified(earlier).unwrap();
    window.run_command(Command::Validate);
    window.click("Open its log…");
    window.enter_paths(&[log]);
    assert!(window.shows("unknown-upos (2)"));
    window.click_on("First fault");
    assert_eq!(window.place(), (1, "fast"));
    window.type_keys("ADV\n");
    window.press_with(egui::Modifiers::COMMAND | egui::Modifiers::SHIFT, Key::U);
    assert_eq!(window.place(), (3, "home"));
    window.press(Key::F5);
    assert!(window.shows("unknown-upos (1)") && !window.shows("First fault"));
    window.run_command(Command::Undo);
    window.press(Key::F5);
    assert!(window.shows("unknown-upos (2)"));
}

#[test]
#[ignore = "needs the UD validator"]
fn the_window_runs_the_validator() {
    let mut window = on_trees();
    window.run_command(Command::Validate);
    window.click("Run the validator");
    assert!(window.shows("rel-upos-advmod (3)"));
}

#[test]
fn a_sentence_is_found_by_its_number_or_its_id() {
    let mut window = on_trees();
    for (typed, sentence) in [("blog-9", 3), ("2", 2), ("blog-7", 1), ("3", 3)] {
        window.run_command(Command::GoToSentence);
        window.write_text(typed);
        window.press(Key::Enter);
        assert_eq!((window.app().workspace.view, window.place().0), (View::Adjudicate, sentence));
    }
    window.run_command(Command::GoToSentence);
    window.write_text("4");
    window.press(Key::Enter);
    assert!(window.shows("from 1 to 3"));
}
