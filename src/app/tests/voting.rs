//! Voting by model, the audit, and groups by impact.

use egui::{Key, Modifiers};

use super::Window;
use crate::adjudication::Method;

const THREE: &str = "go\tVERB\tVERB\tNOUN\nup\tPRT\tPRT\tADP\n\nrun\tVERB\tNOUN\tVERB\nup\tPRT\tADP\tPRT\n\nsit\tVERB\tVERB\tVERB\nup\tPRT\tPRT\tPRT\n";

fn merged() -> Window {
    let mut window = Window::on(&[("three.tsv", THREE)]);
    window.click_on("Edit");
    window.click_on("Merge by model");
    assert!(window.shows("not calibrated") && window.decisions().is_empty());
    window.click("Decide 4 cases");
    assert_eq!(window.decisions(), ["VERB", "PRT", "VERB", "PRT"]);
    window
}

fn methods(window: &Window) -> Vec<Method> {
    window.state().rulings().iter().map(|(_, ruling)| ruling.stamp.method).collect()
}

#[test]
fn a_merge_is_previewed_recorded_as_the_models_and_undone_in_one_step() {
    let mut window = merged();
    assert_eq!(methods(&window), [Method::Model; 4]);
    window.press(Key::F3);
    assert!(window.shows("Adviser: VERB") && window.shows("decided by model"));
    window.press_with(Modifiers::COMMAND, Key::Z);
    assert!(window.decisions().is_empty());
}

#[test]
fn an_audit_moves_on_with_each_key_and_shows_the_error_rate() {
    let mut window = merged();
    window.click_on("Edit");
    window.click_on("Audit the model");
    assert!(window.shows("None of the random sample is checked"));
    window.type_keys("\n\n2");
    assert!(window.shows("1 of 3 wrong: 33.3% (95% interval 6.1% to 79.2%)"));
    window.press(Key::Enter);
    assert!(window.shows("Every decision of the model is checked"));
    assert_eq!(methods(&window), [Method::Single; 4]);
}

#[test]
fn a_group_by_impact_decides_agreed_words_too_and_keeps_its_place() {
    let mut window = merged();
    window.press(Key::F4);
    window.click("By impact");
    window.click("Group up: PRT or ADP, 3 open");
    window.press(Key::Num2);
    assert_eq!(window.decisions(), ["VERB", "ADP", "VERB", "ADP", "ADP"]);
    assert!(window.shows("Group up: PRT or ADP, 0 open"));
    window.click("Rank again");
    assert!(!window.shows("Group up"));
}

/// Two of three make “to” an ADP in 12 sentences, and all do in 4 more.
fn with_another_convention() -> Window {
    let sentence =
        |n| format!("want{n}\tV\tV\tV\nto\tADP\tADP\t{}\n\n", if n < 12 { "PRT" } else { "ADP" });
    Window::adjudicating(&[("three.tsv", &(0..16).map(sentence).collect::<String>())])
}

#[test]
fn decisions_change_suggestions_which_are_taken_singly_or_by_the_group() {
    let mut window = with_another_convention();
    assert!(window.shows("Adviser: ADP"));
    window.type_keys("222");
    assert!(window.shows("Adviser: PRT") && window.shows("Your 3 decisions changed 9 suggestions"));
    window.press(Key::F9);
    window.click_on("Your 4 decisions changed 8 suggestions");
    assert!(window.shows("ADP → PRT"));
    window.press(Key::Num1);
    assert_eq!(window.decisions(), ["PRT"; 12]);

    window.press(Key::F5);
    window.click("Agreed, but doubted (4)");
    window.click_on("to in sentence 13");
    assert!(window.shows("The adviser doubts this: PRT") && window.shows("of 4 in the queue"));
    window.press(Key::F9);
    assert!(window.decisions().len() == 13 && window.place().0 > 13);
}

#[test]
fn blind_mode_hides_the_adviser_everywhere() {
    let mut window = with_another_convention();
    window.type_keys("222");
    window.press_with(Modifiers::COMMAND, Key::B);
    assert!(!window.shows("Adviser") && !window.shows("decisions changed"));
    window.press(Key::F9);
    assert_eq!(window.decisions().len(), 3);
    window.press(Key::F4);
    assert!(!window.shows("adviser") && !window.shows("By impact"));
    window.press(Key::F5);
    window.click("Agreed, but doubted");
    assert!(window.shows("Hidden in blind mode"));
}
