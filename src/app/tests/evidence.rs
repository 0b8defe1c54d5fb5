//! What stands beside a case: examples, neighbouring sentences, translations and comments.

use egui::{Key, Modifiers};

use super::Window;

#[test]
fn one_key_shows_an_example_in_its_sentence_and_another_leads_back() {
    let text = "give\tVERB\tVERB\nup\tPRT\tADP\n\nup\tADP\tADP\nhills\tNOUN\tNOUN\n\ngive\tVERB\tVERB\nUP\tPRT\tPRT\n";
    let mut window = Window::adjudicating(&[("tweets.tsv", text)]);
    assert!(window.shows("up in sentence 2: ADP") && window.shows("UP in sentence 3: PRT"));
    assert!(window.shows("Agreed or decided elsewhere: ADP\u{a0}×1, PRT\u{a0}×1."));
    assert!(window.shows("up hills"), "the sentence after it");
    window.press(Key::F8);
    assert_eq!(window.place(), (3, "UP"), "the more alike");
    window.press(Key::F8);
    assert_eq!(window.place(), (2, "up"));
    window.press(Key::Escape);
    assert_eq!(window.place(), (1, "up"));
}

#[test]
fn translations_and_comments_are_shown_and_blind_mode_hides_their_authors() {
    let file = |comment: &str, relation: &str, misc: &str| {
        format!(
            "# text_en = She laughs\n{comment}1\tHun\thun\tPRON\t_\t_\t2\t{relation}\t_\t{misc}\n2\tler\tle\tVERB\t_\t_\t0\troot\t_\t_\n"
        )
    };
    let (ann, bob) =
        (file("# comment = an easy one\n", "nsubj", "_"), file("", "obj", "Comment=unsure"));
    let mut window = Window::on(&[("ann.conllu", &ann), ("bob.conllu", &bob)]).restart();
    window.click_on("Recent: ");
    window.press(Key::F3);
    assert!(window.shows("Translation (en): She laughs"));
    assert!(window.shows("ann, on the sentence: an easy one") && window.shows("bob: unsure"));
    window.press_with(Modifiers::COMMAND, Key::B);
    assert!(window.shows("An annotator: unsure") && !window.shows("bob: unsure"));
}

#[test]
fn a_word_without_precedent_gets_examples_only_on_words_like_it() {
    let text = "boring\tADJ\tVERB\n\nred\tADJ\tADJ\n\nran\tVERB\tVERB\n\nsinging\tVERB\tVERB\n";
    let mut window = Window::adjudicating(&[("tweets.tsv", text)]);
    assert!(window.shows("singing in sentence 4: VERB, like spelling") && !window.shows("red in"));
    window.press(Key::F8);
    assert_eq!(window.place(), (4, "singing"));
}

#[test]
fn comments_come_from_tables_and_from_brat() {
    let mut window = Window::on(&[(
        "tags.tsv",
        "token\tann\tbob\tbob_comment\nup\tPRT\tADP\thard to say\nwe\tPRON\tPRON\t\n",
    )]);
    window.confirm_preview();
    window.press(Key::F3);
    assert!(window.shows("bob: hard to say"));

    let mut window = Window::new();
    for (name, spans) in [
        ("ann", "T1\tLOC 3 7\tOslo\n#1\tAnnotatorNotes T1\tor the team?\n"),
        ("bob", "T1\tORG 3 7\tOslo\n"),
    ] {
        std::fs::create_dir_all(window.path(&format!("brat/{name}"))).unwrap();
        window.write(&format!("brat/{name}/news.txt"), "So Oslo won.");
        window.write(&format!("brat/{name}/news.ann"), spans);
    }
    window.open(&[window.path("brat")]);
    window.confirm_preview();
    window.press(Key::F3);
    assert!(window.shows("ann: or the team?"));
}
