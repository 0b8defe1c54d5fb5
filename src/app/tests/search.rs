//! Searching by structure, and changing all hits.

use egui::{Key, Modifiers};

use super::{TWEETS, Window};
use crate::app::command::{Command, View};

impl Window {
    fn enter_in(&mut self, field: &str, text: &str) {
        self.click(field);
        self.press_with(Modifiers::COMMAND, Key::A);
        self.write_text(text);
        self.press(Key::Enter);
    }
}

fn tweets() -> Window {
    let mut window = Window::on(&[("tweets.tsv", TWEETS)]);
    window.confirm_preview();
    window
}

#[test]
fn hits_are_previewed_unticked_changed_kept_and_undone_in_one_step() {
    let mut window = tweets();
    window.press(Key::F3);
    window.click("Find more like this");
    assert!(window.shows("3 hits in 3 sentences"));
    window.press(Key::F3);
    window.press(Key::Num1);
    window.press_with(Modifiers::COMMAND | Modifiers::SHIFT, Key::F);
    window.click("Set a field");
    window.enter_in("New value 1", "ADV");
    assert!(window.shows("3 hits: 2 to change, 1 decided by a person."));
    window.click("Tick hit 3");
    window.click("Keep as a rule");
    window.enter_in("Reason for the rule", "It is an adverb.");
    window.click("Change 1 hit");
    assert_eq!(window.decisions(), ["PRT", "ADV"]);
    assert!(window.shows("0 places to change") && window.shows("an exception to the rule"));
    window.click("Tick hit 1");
    window.click("Change 1 hit");
    assert_eq!(window.decisions(), ["ADV", "ADV"]);
    window.press_with(Modifiers::COMMAND, Key::Z);
    window.press_with(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.decisions(), ["PRT"]);
    assert!(!window.shows("Kept changes"));
}

#[test]
fn the_form_and_the_request_find_hits_that_can_be_grouped() {
    let mut window = tweets();
    window.run_command(Command::Show(View::Search));
    window.enter_in("Value of condition 1", "car");
    assert!(window.shows("1 hit in 1 sentence"));
    window.enter_in("Request", "pattern { X [upos=] }");
    assert!(window.shows("column 19: expected a value"));
    window.enter_in("Request", "pattern { X [upos]; X < Y }");
    window.click("Group the hits");
    window.click("By Y.form");
    window.click("up: 3");
    assert!(window.shows("3 hits in 3 sentences"));
    window.click_on("wake in sentence 3");
    assert_eq!((window.app().workspace.view, window.place()), (View::Adjudicate, (3, "wake")));
}

#[test]
fn a_change_kept_on_the_command_line_is_offered_after_an_update() {
    let mut window = Window::new();
    let text = "see\tVERB\nhttp://a\tX\n\nred\tADJ\ncar\tNOUN\n";
    let [anna, ben] = ["anna.tsv", "ben.tsv"].map(|name| window.write(name, text));
    let project = window.path("p.adjudica");
    let [project_name, anna, ben] = [&project, &anna, &ben].map(|path| path.display());
    let run = |line: String| crate::cli::run_line(&line);
    run(format!("search {anna} pattern{{X[upos=X]}} --group-by X.form"));
    run(format!("new {project_name} {anna} {ben}"));
    run(format!(
        "change {project_name} pattern{{X[upos=X]}} --set X.upos=URL --apply --keep links"
    ));
    for name in ["anna.tsv", "ben.tsv"] {
        window.write(name, &format!("{text}\nread\tVERB\nhttp://b\tX\n"));
    }
    run(format!("update {project_name} {anna} {ben}"));
    window.open(std::slice::from_ref(&project));
    let offers = crate::search::kept::offers(window.state(), &Default::default()).unwrap();
    assert!(offers[0].starts_with("Kept change 1 fits 1 place."));
    window.run_command(Command::Show(View::Search));
    window.click("Review kept change 1");
    window.click("Change 1 hit");
    assert_eq!(window.decisions(), ["URL", "URL"]);
}
