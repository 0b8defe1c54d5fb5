//! The keys as a Mac sends and names them, and its way of quitting.

use egui::os::OperatingSystem;

use super::*;

const CMD: Modifiers = Modifiers::MAC_CMD.plus(Modifiers::COMMAND);

fn on_a_mac(name: &str, text: &str) -> Window {
    let mut window = Window::on(&[(name, text)]);
    window.harness.ctx.set_os(OperatingSystem::Mac);
    window.press(Key::F3);
    window
}

#[test]
fn cmd_does_what_ctrl_does_elsewhere_and_control_does_not() {
    let mut window = on_a_mac("tweets.tsv", TWEETS);
    window.type_keys("1");
    window.press_with(Modifiers::CTRL, Key::Z);
    assert_eq!(window.decisions(), ["PRT"]);
    window.press_with(CMD, Key::Z);
    assert!(window.decisions().is_empty());
    window.press_with(CMD | Modifiers::SHIFT, Key::Z);
    assert_eq!(window.decisions(), ["PRT"]);
    // The key that a Mac calls Delete.
    window.press(Key::Backspace);
    assert!(window.decisions().is_empty());
}

#[test]
fn no_shortcut_is_one_that_macos_keeps_for_itself() {
    let taken = [Key::H, Key::M, Key::Space, Key::Tab, Key::Backtick, Key::C, Key::V, Key::X];
    for keys in super::super::command::Command::all().filter_map(|it| it.description().keys) {
        assert!(!(keys.modifiers.command && taken.contains(&keys.logical_key)), "{keys:?}");
    }
}

#[test]
fn hints_and_the_sheet_name_the_keys_of_a_mac() {
    let mut window = on_a_mac("entities.tsv", "New\tB-LOC\tO\nYork\tI-LOC\tB-LOC\nmayor\tO\tO\n");
    assert!(window.shows("Cmd+← → the start") && !window.shows("Ctrl"));
    window.press_with(CMD, Key::Enter);
    assert!(window.shows("Tab goes to the next span") && !window.shows("Ctrl"));
    window.press(Key::Escape);
    window.press_with(Modifiers::SHIFT, Key::Questionmark);
    assert!(window.shows("Shift+Cmd+Z") && window.shows("Option+1…9") && window.shows("Cmd+Enter"));
    assert!(!window.shows("Alt") && !window.shows("Insert"));
    assert_eq!(window.harness.query_all_by_label_contains("Ctrl").count(), 1, "only Ctrl+H");
}

#[test]
fn option_with_a_number_takes_a_head_though_it_types_a_sign() {
    use super::super::command::{CaseCommand, Extent};
    let press = super::super::keyboard::KeyPress {
        key: Key::Num2,
        place: Some(Key::Num2),
        modifiers: Modifiers::ALT,
        is_repeat: false,
        text: Some("™".into()),
    };
    assert_eq!(press.command(), Some(CaseCommand::Take(Extent::HeadOrFeature, 1).into()));
}

/// The Dock and logging out end the program without a last frame in which to ask.
#[test]
fn quitting_without_a_last_frame_stores_the_last_decision() {
    let mut window = on_a_mac("tweets.tsv", TWEETS);
    window.send_keys("1");
    window.harness.step();
    let mut window = window.restart();
    window.click_on("Recent: tweets");
    assert_eq!(window.decisions(), ["PRT"]);
}

#[test]
#[cfg(unix)]
fn quitting_without_a_last_frame_keeps_what_could_not_be_stored_in_a_copy() {
    let mut window = on_a_mac("tweets.tsv", TWEETS);
    std::fs::remove_file(window.project_path()).unwrap();
    window.type_keys("11");
    assert!(window.shows("2 changes not saved"));
    let mut window = window.restart();
    window.click_on("Recent: tweets (rescued)");
    assert_eq!(window.decisions(), ["PRT", "ADJ"]);
}
