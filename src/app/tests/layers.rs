//! Lemmas and features in the window, and projects that were made without them.

use super::*;
use crate::corpus::testing::public_corpus;

fn saw_leaves() -> Window {
    let a = "1\tsaw\tsee\tVERB\t_\tMood=Ind|Person=3|Tense=Past\t_\t_\t_\t_\n2\tleaves\tleaf\tNOUN\t_\tNumber=Plur\t_\t_\t_\t_\n";
    let b = "1\tsaw\tsee\tVERB\t_\tPerson=3|Tense=Pres\t_\t_\t_\t_\n2\tleaves\tleave\tVERB\t_\tNumber=Sing\t_\t_\t_\t_\n";
    Window::adjudicating(&[("a.conllu", a), ("b.conllu", b)])
}

fn on_fixture(name: &str) -> Window {
    let mut window = Window::new();
    let fixture =
        std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name);
    std::fs::copy(fixture, window.path("old.adjudica")).unwrap();
    window.open(&[window.path("old.adjudica")]);
    window
}

#[test]
fn only_features_that_differ_are_offered_and_each_can_come_from_another_annotator() {
    let mut window = saw_leaves();
    assert!(window.shows("Agreed: Person=3") && !window.shows("Take Person=3"));
    window.press_with(Modifiers::ALT, Key::Num2);
    assert!(window.shows("Half decided") && window.place() == (1, "saw"));
    window.click("Take Tense=Past from candidate 1");
    assert_eq!(
        (window.decisions(), window.place()),
        (vec!["Person=3|Tense=Past".into()], (1, "leaves"))
    );
}

#[test]
fn one_key_takes_a_whole_word_and_one_undo_gives_it_back() {
    let mut window = saw_leaves();
    window.type_keys("1");
    assert!(window.shows("Whole word 2: VERB · leave · Number=Sing"));
    window.press_with(Modifiers::SHIFT, Key::Num2);
    assert_eq!(window.decisions()[1..], ["VERB", "leave", "Number=Sing"]);
    window.press_with(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.state().open_count(), 3);
    window.press_with(Modifiers::COMMAND, Key::A);
    window.type_keys("1");
    assert_eq!(window.decisions()[1..], ["NOUN", "leaf", "Number=Plur"]);
}

#[test]
fn a_lemma_is_typed_in_full_and_a_feature_by_its_first_letters() {
    let mut window = saw_leaves();
    window.type_keys("11lea\nMo\n");
    assert!(window.shows("Half decided"));
    window.type_keys("/number=pl\n");
    assert_eq!(window.decisions()[2..], ["lea", "Mood=Ind|Number=Plur"]);
}

#[test]
fn each_feature_has_a_heatmap_that_leads_to_its_cases() {
    let mut window = saw_leaves();
    window.press(Key::F2);
    window.click("Features");
    window.click("Which feature");
    window.harness.get_by_role_and_label(egui::Role::Button, "Number").click();
    window.settle();
    window.click("Plur / Sing: 1");
    window.click("Adjudicate these");
    assert!(window.shows("1 of 1 in the queue") && window.place() == (1, "leaves"));
}

#[test]
fn a_layer_that_is_switched_off_leaves_the_queue_and_the_export_says_so() {
    let mut window = saw_leaves();
    window.click("Layers…");
    window.click("Adjudicate Features");
    window.click("Apply");
    assert!(window.shows("0 of 2 decided") && window.shows("Layers (1 off)…"));
    window.press_with(Modifiers::COMMAND, Key::E);
    let written = window.save_text_as("out.conllu");
    assert!(written.contains("Tense=Past") && window.shows("feats is switched off: 2 tokens"));
}

#[test]
fn a_project_of_format_1_tells_of_its_lemmas_and_adds_them_when_asked() {
    let mut window = on_fixture("format-1-morphology.adjudica");
    assert!(
        window.shows("also differ in lemma (2 tokens), feats (2 tokens)")
            && window.shows("2 of 5 decided")
    );
    window.click("Add their cases");
    assert!(
        window.shows("2 of 9 decided")
            && window.shows("The earlier one is kept as")
            && !window.shows("also differ")
    );
}

#[test]
fn a_stored_experiment_that_cannot_be_read_does_not_block_its_project() {
    let mut window = on_fixture("format-1.adjudica");
    let damage = "UPDATE experiments SET json = '{'";
    rusqlite::Connection::open(window.project_path()).unwrap().execute_batch(damage).unwrap();
    window.open(&[window.path("old.adjudica")]);
    assert!(window.shows("Run 1 cannot be read") && window.decisions().len() == 6);
}

#[test]
#[ignore = "needs the public corpora"]
fn the_czech_treebank_is_settled_by_whole_words_and_exported_as_that_annotator_has_it() {
    let mut window = Window::new();
    let files =
        ["dan", "klara"].map(|name| public_corpus(&format!("morphology/czech/{name}.conllu")));
    window.open(&files);
    assert_eq!(window.state().open_count(), 32 + 57 + 252);
    window.press(Key::F3);
    for _ in 0..341 {
        window.harness.key_press_modifiers(Modifiers::SHIFT, Key::Num2);
    }
    window.settle();
    window.press_with(Modifiers::COMMAND, Key::E);
    let exported = window.save_text_as("out.conllu");
    let columns = |text: &str| -> Vec<String> {
        let words =
            text.lines().filter(|line| line.split('\t').next().unwrap().parse::<u32>().is_ok());
        words.map(|line| line.split('\t').take(8).collect::<Vec<_>>().join(" ")).collect()
    };
    // One of her bundles has a stray space, which is no part of its value.
    let hers = std::fs::read_to_string(&files[1]).unwrap().replace(" |", "|");
    assert_eq!(columns(&exported), columns(&hers));
}
