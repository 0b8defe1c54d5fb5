use super::*;

#[test]
fn a_cell_lists_its_examples_and_an_example_leads_to_its_sentence() {
    let mut window = Window::on(&[("tweets.tsv", TWEETS)]);
    assert!(window.shows("0.500"));
    window.click("ADP / PRT: 3");
    assert!(window.shows("Words: up (3)"));
    window.click_on("up in sentence 3");
    assert_eq!((window.app().workspace.view, window.place()), (View::Adjudicate, (3, "up")));
}

#[test]
fn a_bar_lists_its_examples() {
    let mut window = Window::on(&[("tweets.tsv", TWEETS)]);
    window.click_on("NOUN: F1 0.67");
    assert!(window.shows("red in sentence 2") && window.shows("car in sentence 2"));
}

#[test]
fn merging_two_labels_shows_what_agreement_would_be() {
    let mut window = Window::on(&[("tweets.tsv", TWEETS)]);
    window.click("ADP / PRT: 3");
    window.click("What if they were one label?");
    assert!(window.shows("0.875"));
    window.click("Unmerge ADP+PRT");
    assert!(!window.shows("0.875"));
}

#[test]
fn figures_and_tables_save_in_both_their_formats() {
    let mut window = Window::on(&[("tweets.tsv", &TWEETS.replace("ADJ", "A&<J_"))]);
    for (button, name, expected) in [
        ("Save F1 by label", "bars.svg", &b"A&amp;&lt;J_"[..]),
        ("Save Confusions between annotators", "map.png", b"PNG"),
        ("Save the headline figures", "figures.csv", b"Raw agreement,0.500"),
        ("Save Most confused: Tags", "confused.tex", b"A\\&\\textless{}J\\_ / NOUN & 1"),
    ] {
        if name.ends_with(".tex") {
            window.click("Confusions");
        }
        window.click(button);
        assert!(
            window.save_as(name).windows(expected.len()).any(|bytes| bytes == expected),
            "{name}"
        );
    }
}
