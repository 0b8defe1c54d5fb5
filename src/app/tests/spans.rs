//! Spans and whole-text labels in the window.

use egui::{Event, Key, Modifiers, PointerButton};
use egui_kittest::kittest::Queryable;

use super::Window;
use crate::adjudication::Choice;
use std::sync::Arc;

const ENTITIES: &str = "New\tB-LOC\tO\nYork\tI-LOC\tB-LOC\nmayor\tO\tO\nAnn\tB-PER\tB-PER\n\n\
    Apple\tB-ORG\tO\nsells\tO\tO\nPink\tO\tO\nLady\tO\tO\n\nApple\tO\tB-ORG\npie\tO\tO\n";

fn on_entities() -> Window {
    Window::adjudicating(&[("entities.tsv", ENTITIES)])
}

#[test]
fn one_key_takes_a_version_or_none() {
    let mut window = on_entities();
    window.type_keys("20");
    assert_eq!(window.decisions(), ["LOC “York”", "no span"]);
    assert_eq!(window.place(), (3, "Apple"));
}

#[test]
fn an_attribute_comes_up_as_soon_as_its_span_is_decided() {
    let file = |[low, price, view]: [&str; 3]| {
        format!(
            "#FORMAT=WebAnno TSV 3.3\n#T_SP=webanno.custom.Aspect|kind|mood\n\n\
            1-1\t0-3\tlow\t{low}\n1-2\t4-9\tprice\t{price}\n1-3\t10-14\tview\t{view}\n"
        )
    };
    let anna = file(["cost[1]\tup[1]", "cost[1]\tup[1]", "room\tup"]);
    let ben = file(["_\t_", "cost\tdown", "room\tdown"]);
    let mut window = Window::on(&[("anna.tsv", &anna), ("ben.tsv", &ben)]);
    window.confirm_preview();
    window.press(Key::F3);
    window.type_keys("2");
    assert_eq!(window.place(), (1, "price"));
    assert!(window.shows("2 down (ben)"));
    window.type_keys("21");
    assert_eq!(window.decisions(), ["cost “price”", "down", "up"]);
    assert_eq!(window.state().open_count(), 0);
}

#[test]
fn edges_move_by_keyboard_and_nothing_is_decided_until_enter() {
    let mut window = on_entities();
    window.press_with(Modifiers::SHIFT, Key::ArrowRight);
    window.press_with(Modifiers::COMMAND, Key::ArrowRight);
    assert!(window.shows("LOC “York mayor”") && window.decisions().is_empty());
    window.press(Key::Enter);
    assert_eq!(
        (window.decisions(), window.place()),
        (vec!["LOC “York mayor”".into()], (2, "Apple"))
    );
    window.press_with(Modifiers::SHIFT, Key::ArrowRight);
    window.press(Key::Escape);
    window.type_keys("per\n");
    assert_eq!(window.decisions()[1], "PER “Apple”");
}

#[test]
fn a_span_that_everyone_missed_is_marked_with_the_mouse_and_outlasts_a_restart() {
    let mut window = on_entities();
    window.press(Key::ArrowDown);
    let [from, to] = ["Pink, word 3", "Lady, word 4"]
        .map(|name| window.harness.get_by_label_contains(name).rect().center());
    let button = |pos, pressed| Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    };
    for event in
        [Event::PointerMoved(from), button(from, true), Event::PointerMoved(to), button(to, false)]
    {
        window.harness.event(event);
        window.settle();
    }
    window.type_keys("org\n");
    assert_eq!(
        (window.decisions(), window.place()),
        (vec!["ORG “Pink Lady”".into()], (2, "Apple"))
    );
    let mut window = window.restart();
    window.click_on("Recent: entities");
    assert_eq!(window.decisions(), ["ORG “Pink Lady”"]);
}

#[test]
fn like_spans_are_a_group_and_a_cell_leads_to_its_examples() {
    let mut window = on_entities();
    window.press(Key::F2);
    window.click("ORG / no span: 2");
    assert!(window.shows("ORG / no span: 2 places"));
    window.click("Adjudicate these");
    assert!(window.shows("1 of 2 in the queue"));
    window.press(Key::F4);
    window.type_keys("1");
    assert_eq!(window.decisions(), ["ORG “Apple”", "ORG “Apple”"]);
}

#[test]
fn a_whole_text_gets_one_label_or_several() {
    let votes = "id,text,annotator,mood,topics\n1,What a day it was,ann,glad,sport|work\n1,What a day it was,bob,sad,sport\n\
        2,Rain again and again,ann,sad,weather\n2,Rain again and again,bob,sad,weather\n";
    let mut window = Window::on(&[("votes.csv", votes)]);
    window.confirm_preview();
    window.press(Key::F3);
    window.type_keys("2");
    window.type_keys("wea\n");
    assert_eq!(window.decisions(), ["sad"]);
    window.press(Key::Enter);
    assert_eq!(window.decisions(), ["sad", "sport + weather"]);
}

#[test]
fn closing_a_project_frees_its_corpus_and_its_decided_spans() {
    let mut window = Window::adjudicating(&[(
        "entities.tsv",
        "New\tB-LOC\tO\nYork\tI-LOC\tB-LOC\nmayor\tO\tO\n",
    )]);
    window.type_keys("1");
    for _ in 0..20 {
        let corpus = Arc::downgrade(&window.state().corpus);
        let Some(Choice::Spans(spans)) = window.state().choice(window.site()) else { panic!() };
        window.open(&[window.project_path()]);
        assert_eq!((corpus.strong_count(), spans.holder_count()), (0, 1));
    }
}
