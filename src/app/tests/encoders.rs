use super::training::training;
use super::*;
use crate::encoder::{EncoderName, tiny_model};

fn encoder(window: &Window) -> Option<&EncoderName> {
    window.app().workspace.train.plan.encoder.as_ref()
}

fn choose_kind(window: &mut Window, kind: &str) {
    window.harness.get_by_role_and_label(egui::Role::ComboBox, "Encoder").click();
    window.settle();
    window.click(kind);
}

fn enter_folder(window: &mut Window, name: &str) {
    choose_kind(window, "From a folder…");
    window.click("The encoder's folder");
    window.write_text(&window.path(name).display().to_string());
    window.click("Use it");
}

#[test]
fn a_folder_becomes_the_encoder_only_if_it_holds_a_model() {
    let mut window = training("Open the tweet sample", 2);
    std::fs::create_dir(window.path("tiny")).unwrap();
    enter_folder(&mut window, "tiny");
    assert!(window.shows("lacks config.json") && encoder(&window).is_none());
    assert!(!window.app().workspace.train.can_start());

    let name = tiny_model(&window.path("tiny"), 1);
    window.click("Use it");
    assert_eq!(encoder(&window), Some(&name));
    window.click("Start training");
    assert!(window.shows("Curves: Change in accuracy: test.tsv"));
    choose_kind(&mut window, "None");
    assert!(encoder(&window).is_none() && window.app().workspace.train.can_start());
}

#[test]
fn a_plan_whose_encoder_is_missing_says_so_and_downloads_nothing() {
    let mut window = training("Open the tweet sample", 2);
    let name = EncoderName::Hub("nobody/nothing".into());
    window.app_mut().workspace.train.plan.encoder = Some(name.clone());
    window.settle();
    assert!(window.shows("nobody/nothing is not on this machine.") && window.shows("Get it…"));
    window.click("Start training");
    assert!(window.shows("to download it") && encoder(&window) == Some(&name));
}
