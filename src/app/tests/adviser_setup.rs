//! The dialog for the adviser's reference and encoder.

use super::*;

#[test]
fn a_reference_is_refused_or_attached_and_is_then_shown_and_removed() {
    let tagged = |up: &str| format!("give\tVERB\nup\t{up}\n");
    let mut window = Window::on(&[("anna.tsv", &tagged("PRT")), ("ben.tsv", &tagged("ADP"))]);
    window.run_command(Command::Adviser);
    window.click("Choose a reference…");
    window.enter_paths(&[window.write("ner.tsv", "Kim\tB-PER\nLee\tI-PER\nleft\tO\n")]);
    window.click("Apply");
    assert!(window.shows("can serve no layer") && window.shows("ner.tsv will be copied"));

    window.click("Choose a reference…");
    window
        .enter_paths(&[window.write("expert.tsv", "Give\tVERB\nup\tPRT\n\nturn\tVERB\nin\tPRT\n")]);
    window.click("Apply");
    assert_eq!(window.state().adviser_setup().reference.as_ref().unwrap().name, "expert.tsv");

    window.run_command(Command::Adviser);
    assert!(window.shows("2 sentences, 1 left out. It serves tag."));
    window.click("Remove the reference");
    window.click("Apply");
    assert!(window.state().adviser_setup().reference.is_none());
}

#[test]
fn an_encoder_that_is_missing_is_named_and_can_be_taken_off() {
    use crate::operations::adviser_change::{AdviserChange, Given};

    let mut window = Window::on(&[("tweets.tsv", TWEETS)]);
    let encoder = Given::Set(window.path("gone").display().to_string());
    let change = crate::operations::change::ProjectChange::Adviser(AdviserChange {
        encoder,
        ..Default::default()
    });
    let path = window.project_path();
    change.run(&path, &Default::default()).unwrap();
    window.open(&[path]);
    window.run_command(Command::Adviser);
    assert!(window.shows("is not on this machine"));
    window.harness.get_by_role_and_label(egui::Role::ComboBox, "Encoder").click();
    window.settle();
    window.click("None");
    window.click("Apply");
    assert!(window.state().adviser_setup().encoder.is_none());
}
