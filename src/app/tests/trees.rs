use super::*;

/// Tokens as `form head relation`, with commas between them.
fn conllu(sentences: &[&str]) -> String {
    let line = |(token, id): (&str, u32)| {
        let [form, head, relation] = token.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{token}")
        };
        format!("{id}\t{form}\t_\tX\t_\t_\t{head}\t{relation}\t_\t_\n")
    };
    sentences
        .iter()
        .map(|tokens| tokens.split(", ").zip(1..).map(line).collect::<String>() + "\n")
        .collect()
}

fn adjudicating(a: &[&str], b: &[&str]) -> Window {
    Window::adjudicating(&[("a.conllu", &conllu(a)), ("b.conllu", &conllu(b))])
}

fn will_go() -> Window {
    adjudicating(
        &["will 0 root, go 1 vc, home 2 obj", "stop 0 root, now 1 obl"],
        &["will 2 aux, go 0 root, home 2 obj", "stop 0 root, now 1 advmod"],
    )
}

#[test]
fn shift_and_a_number_take_a_whole_tree() {
    let mut window = will_go();
    window.press_with(Modifiers::SHIFT, Key::Num2);
    assert_eq!(window.decisions(), ["aux of “go” (2)", "root of the root"]);
    assert_eq!(window.place(), (2, "now"));
}

#[test]
fn mixing_arcs_into_a_cycle_is_shown_at_once_and_announced_on_export() {
    let mut window = will_go();
    window.type_keys("21");
    assert!(window.shows("The tree has a cycle through “will” (1), “go” (2)"));
    assert_eq!(window.place(), (1, "go"));
    window.press_with(Modifiers::COMMAND, Key::E);
    window.save_as("out.conllu");
    assert!(window.shows("1 sentence with a cycle: 1"));
}

#[test]
fn head_and_relation_can_come_from_different_annotators() {
    let mut window = will_go();
    window.press_with(Modifiers::ALT, Key::Num2);
    assert!(window.shows("Half decided"));
    window.press_with(Modifiers::COMMAND, Key::Num1);
    assert_eq!((window.decisions(), window.place()), (vec!["root of “go” (2)".into()], (1, "go")));
}

#[test]
fn a_new_head_is_picked_by_keyboard_or_mouse() {
    let mut window = will_go();
    window.press_control(Key::H);
    window.type_keys("3\n");
    assert_eq!(window.decisions(), ["_ of “home” (3)"]);
    window.press_control(Key::H);
    window.click_on("Word 2, go");
    window.type_keys("cop\n");
    assert_eq!(window.decisions(), ["cop of “go” (2)"]);
}

#[test]
fn a_long_sentence_scrolls_to_the_arc_in_question() {
    let sentence = |last: &str| {
        let words: Vec<_> = (1..80).map(|id| format!("word{id} {} dep", id - 1)).collect();
        format!("{}, last 79 {last}", words.join(", "))
    };
    let window = adjudicating(&[&sentence("obj")], &[&sentence("obl")]);
    let word = window.harness.get_by_label_contains("Word 80, last").rect();
    assert!(word.left() > 80.0 && word.right() < 750.0 && !window.shows("Word 1, word1"));
}

#[test]
fn each_factorization_has_a_heatmap_that_leads_to_examples() {
    let mut window = will_go();
    window.press(Key::F2);
    assert!(window.shows("exact, 2 sentences"));
    window.click_on("HEADPOSD");
    window.click("ROOT-L / X-R: 1");
    window.click_on("will in sentence 1");
    assert_eq!((window.app().workspace.view, window.place()), (View::Adjudicate, (1, "will")));
}
