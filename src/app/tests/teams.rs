//! Merging a colleague's copy, and writing feedback.

use egui::{Key, Modifiers};

use super::{TWEETS, Window};
use crate::adjudication::{Intent, Method};
use crate::control::Control;
use crate::project::{Project, stamp_now};

fn run_from_palette(window: &mut Window, words: &str) {
    window.press_with(Modifiers::COMMAND, Key::K);
    window.write_text(words);
    window.press(Key::Enter);
}

#[test]
fn feedback_goes_into_a_folder() {
    let mut window = Window::adjudicating(&[("both.tsv", TWEETS)]);
    window.press(Key::Num1);
    run_from_palette(&mut window, "feedback");
    window.enter_paths(&[window.path("pages")]);
    assert_eq!(std::fs::read_dir(window.path("pages")).unwrap().count(), 2);
}

#[test]
fn a_merge_shows_both_rulings_and_one_undo_takes_it_back() {
    let mut window = Window::on(&[("both.tsv", TWEETS)]);
    let (copy, site) = (window.path("ben.adjudica"), window.site());
    std::fs::copy(window.project_path(), &copy).unwrap();
    let mut project = Project::open(&copy, &Control::default()).unwrap();
    let intents = [
        Intent::TypeLabel { sites: vec![site], typed: "ADP".into() },
        Intent::SetNote { site, note: "see rule 4".into() },
    ];
    project.carry_out(&intents, &stamp_now("ben", Method::Single)).unwrap();
    project.wait_until_saved().unwrap();

    window.press(Key::F3);
    window.press(Key::Num1);
    window.press(Key::ArrowUp);
    run_from_palette(&mut window, "colleague");
    window.enter_paths(&[copy]);
    assert!(window.shows("1 new conflict") && window.shows("see rule 4 (ben)"));
    assert!(window.shows("PRT: singly") && window.shows("ADP: singly, by ben"));
    window.click("Take the ruling of ben");
    assert_eq!(window.decisions(), ["ADP"]);
    window.press_with(Modifiers::COMMAND, Key::Z);
    window.press_with(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.decisions(), ["PRT"]);
    assert!(!window.shows("see rule 4"));
}
