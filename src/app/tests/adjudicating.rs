use super::*;
use crate::adjudication::Method;
use crate::corpus::testing::public_corpus;

fn adjudicating() -> Window {
    Window::adjudicating(&[("tweets.tsv", TWEETS)])
}

#[test]
fn one_key_decides_and_moves_on_and_undo_and_redo_go_back_there() {
    let mut window = adjudicating();
    window.type_keys("12");
    assert_eq!(
        (window.decisions(), window.place()),
        (vec!["PRT".into(), "NOUN".into()], (3, "up"))
    );
    assert!(window.shows("2 of 4 decided"));
    window.press_with(Modifiers::COMMAND, Key::Z);
    assert_eq!((window.decisions().len(), window.place()), (1, (2, "red")));
    window.press_with(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    assert_eq!(window.decisions(), ["PRT", "NOUN"]);
}

#[test]
fn typing_picks_any_other_tag_however_fast() {
    let mut window = adjudicating();
    window.type_keys("ve\nNOUN\n/qux\n1");
    assert_eq!(window.decisions(), ["VERB", "NOUN", "qux", "PRT"]);
}

#[test]
fn a_tag_typed_in_lower_case_is_no_note() {
    let mut window = adjudicating();
    window.type_keys("noun\n");
    assert_eq!(window.decisions(), ["NOUN"]);
    assert!(window.state().rulings().iter().all(|(_, ruling)| ruling.note.is_empty()));
}

#[test]
fn a_note_is_only_a_note_and_no_letter_is_a_command() {
    let mut window = Window::adjudicating(&[("tweets.tsv", "two\tNUM\tFW\n\nhi\tHYPH\tX\n")]);
    window.press_control(Key::N);
    window.type_keys("um\n");
    assert!(window.decisions().is_empty());
    assert_eq!(window.state().ruling(window.site()).unwrap().note, "um");
    window.type_keys("f\nh\n");
    assert_eq!(window.decisions(), ["FW", "HYPH"]);
}

#[test]
fn an_agreed_token_can_be_corrected() {
    let mut window = adjudicating();
    window.press(Key::ArrowLeft);
    window.type_keys("adj\n");
    assert_eq!((window.decisions(), window.place()), (vec!["ADJ".into()], (1, "give")));
}

#[test]
fn decision_flag_note_and_place_are_there_after_a_restart() {
    let mut window = adjudicating();
    window.type_keys("1");
    window.press_control(Key::G);
    window.click("ADJ");
    window.press_control(Key::N);
    window.type_keys("ask about 2\n");
    window.press(Key::ArrowDown);
    window.press_control(Key::N);
    window.type_keys("unfinished");
    let mut window = window.restart();
    window.click_on("Recent: tweets");
    assert_eq!((window.app().workspace.view, window.place()), (View::Adjudicate, (3, "up")));
    assert!(window.shows("unfinished"));
    window.press(Key::ArrowUp);
    let ruling = window.state().ruling(window.site()).unwrap();
    assert_eq!(
        (ruling.debatable, ruling.acceptable.len(), ruling.note.as_str()),
        (true, 1, "ask about 2")
    );
    assert_eq!(window.decisions(), ["PRT"]);
}

#[test]
fn filters_and_search_narrow_the_queue() {
    let mut window = adjudicating();
    window.type_keys("1");
    window.click("Which cases");
    window.click("Decided");
    assert_eq!(window.place(), (1, "up"));
    assert!(window.shows("1 of 1 in the queue"));
    window.press_with(Modifiers::COMMAND, Key::F);
    window.type_keys("car\n");
    window.click("Search every token");
    assert_eq!(window.place(), (2, "car"));
}

#[test]
fn blind_mode_names_no_annotator() {
    let mut window = Window::adjudicating(&[("ann.tsv", "up\tPRT\n"), ("bob.tsv", "up\tADP\n")]);
    assert!(window.shows("1 PRT (ann)"));
    window.press_with(Modifiers::COMMAND, Key::B);
    assert!(window.shows("PRT (1 vote)") && !window.shows("(ann)") && !window.shows("(bob)"));
}

#[test]
fn a_decision_that_cannot_be_stored_is_not_shown_as_made() {
    let mut window = adjudicating();
    let mut other =
        crate::project::Project::open(&window.project_path(), &Default::default()).unwrap();
    let note = crate::adjudication::Intent::SetNote { site: window.site(), note: "mine".into() };
    other.carry_out(&[note], &Default::default()).unwrap();
    other.wait_until_saved().unwrap();
    window.type_keys("1");
    assert!(window.shows("Last change not saved") && window.shows("another program"));
    assert_eq!((window.decisions().len(), window.place()), (0, (1, "up")));
    window.type_keys("1");
    assert!(window.shows("✔ Saved") && window.decisions() == ["PRT"]);
}

#[test]
fn a_group_is_decided_but_for_its_exceptions_and_one_undo_takes_it_back() {
    let mut window = adjudicating();
    window.press(Key::F4);
    window.press(Key::ArrowDown);
    window.press(Key::Space);
    window.press(Key::Num2);
    assert_eq!(window.decisions(), ["PRT", "PRT"]);
    assert!(
        window
            .state()
            .rulings()
            .iter()
            .all(|(site, ruling)| site.sentence.0 != 2 && ruling.stamp.method == Method::Group)
    );
    window.press_with(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.state().open_count(), 4);
}

#[test]
fn the_check_finds_a_like_case_decided_differently() {
    let mut window = adjudicating();
    window.type_keys("1111");
    window.press(Key::F5);
    window.click("up in sentence 3: ADP");
    assert_eq!((window.app().workspace.view, window.place()), (View::Adjudicate, (3, "up")));
}

#[test]
fn a_vote_is_previewed_and_undone_in_one_step() {
    let mut window =
        Window::on(&[("three.tsv", "go\tVERB\tVERB\tNOUN\nup\tPRT\tADP\tADV\nnow\tX\tADV\tADV\n")]);
    window.click_on("Edit");
    window.click_on("Merge by majority vote");
    assert!(window.shows("now in sentence 1: ADV") && window.decisions().is_empty());
    window.click("Decide 2 cases");
    assert_eq!(window.decisions(), ["VERB", "ADV"]);
    window.press_with(Modifiers::COMMAND, Key::Z);
    assert!(window.decisions().is_empty());
}

#[test]
#[ignore = "needs the public corpora"]
fn half_of_the_real_tweets_disagreements_take_under_sixty_keystrokes() {
    let mut window = Window::new();
    window.open(&[public_corpus("tweets/lowlands500.double.tsv")]);
    window.keystrokes = 0;
    window.press(Key::F4);
    while window.state().open_count() > 930 / 2 && window.keystrokes < 60 {
        window.press(Key::Num1);
    }
    assert_eq!((window.state().cases.all.len(), window.keystrokes), (930, 28));
}

#[test]
fn keys_that_follow_an_undo_wait_for_it() {
    let mut window = Window::adjudicating(&[("tweets.tsv", TWEETS)]);
    window.type_keys("11");
    window.app_mut().run(Command::Undo);
    assert_eq!(window.decisions(), ["PRT", "ADJ"], "the undo is not done on this thread");
    window.type_keys("2");
    assert_eq!(window.decisions(), ["PRT", "NOUN"]);
}

#[test]
fn a_flag_accepts_a_decision_that_no_annotator_gave() {
    let mut window = Window::adjudicating(&[("tweets.tsv", TWEETS)]);
    window.press_control(Key::G);
    window.type_keys("NOUN\n");
    window.run_command(Command::Export);
    let text = window.save_text_as("flagged.conllu");
    let acceptable = text.lines().find_map(|line| line.split_once("Acceptable=")).unwrap().1;
    assert_eq!(acceptable.split(',').sorted().join(" "), "ADP NOUN PRT");
}
