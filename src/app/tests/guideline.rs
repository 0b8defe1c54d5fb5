use super::*;
use crate::app::command::{Command, GuidelineCommand};

const OWN_TAGSET: &str = "tag;meaning\nVERB;doing word\nNOUN;thing word\nPRT;part of a verb\nADP;before a noun\nINTJ;a cry\n";

#[test]
fn a_loaded_tagset_describes_candidates_and_typed_labels_and_is_kept() {
    let mut window = Window::adjudicating(&[("tweets.tsv", TWEETS)]);
    assert!(window.shows("PRT: A particle"));
    window.press_with(Modifiers::COMMAND, Key::I);
    window.click("Load a tagset…");
    window.enter_paths(&[window.write("ours.csv", OWN_TAGSET)]);
    assert!(window.shows("ours.csv, 5 labels") && window.shows("used 1 label outside it"));
    window.click("ADJ (1)");
    assert_eq!(window.place(), (2, "red"));
    assert!(window.shows("“ADJ” is not in the tagset") && window.shows("NOUN: thing word"));

    window.type_keys("in");
    assert!(window.shows("INTJ: a cry"));
    window.type_keys("x");
    assert!(window.shows("“inx” is not in the tagset"));
    window.press(Key::Escape);

    let (path, mut window) = (window.project_path(), window.restart());
    window.open(&[path]);
    window.press(Key::F4);
    assert!(window.shows("PRT: part of a verb") && window.shows("ADP: before a noun"));
}

#[test]
fn a_rule_is_kept_proposed_after_an_update_applied_undone_exported_and_deleted() {
    let mut window = Window::on(&[("tweets.tsv", TWEETS)]);
    window.press(Key::F4);
    window.press(Key::Space);
    window.type_keys("2");
    window.press_with(Modifiers::COMMAND, Key::J);
    assert!(window.shows("up: ADP or PRT → PRT") && window.shows("2 cases decided so"));
    window.write_text("No noun follows.");
    window.press(Key::Enter);
    assert_eq!(window.state().guideline().rules[0].exceptions.len(), 1);
    assert!(!window.shows("Review them…"));

    let more =
        format!("{TWEETS}\nshut\tVERB\tVERB\nup\tADP\tPRT\n\nclimb\tVERB\tVERB\nup\tADP\tPRT\n");
    window.run_command(Command::Update);
    window.enter_paths(&[window.write("tweets.tsv", &more)]);
    window.click("Update");
    assert!(window.shows("1 rule of the guideline fits 2 open cases."));
    assert_eq!(window.decisions().len(), 2);
    window.click("Review them…");
    window.click("Apply rule 1 to its case 2");
    window.click("Decide 1 case");
    assert_eq!(window.decisions(), ["PRT"; 3]);
    window.press_with(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.decisions().len(), 2);
    assert!(window.shows("Rule 1 says PRT: No noun follows."));

    window.run_command(Command::Guideline(GuidelineCommand::Show));
    window.click("Rules (1)");
    window.click("Export as an appendix…");
    assert!(window.save_text_as("rules.md").contains("- wake **up**"));
    window.press_with(Modifiers::COMMAND, Key::I);
    window.click("Rules (1)");
    window.click("Delete rule 1");

    assert!(window.shows("Rules (0)"));
    assert_eq!(window.decisions().len(), 2);
    window.press(Key::Escape);
    window.press_with(Modifiers::COMMAND, Key::Z);
    assert!(window.shows("Undone: deleting the rule on “up: ADP or PRT”"));
    assert_eq!(window.state().guideline().rules[0].reason, "No noun follows.");
}
