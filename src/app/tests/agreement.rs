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

#[test]
fn a_cell_of_whole_text_labels_lists_texts_and_each_leads_to_its_case() {
    let mut window = Window::on_sample("Open the entity sample");
    assert!(window.shows("sentiment: 80 texts") && window.shows("Gwet's AC1"));
    window.click_on("negative / positive: 2");
    assert!(window.shows("negative / positive: 2 texts"));
    window.click_on("oh great, another price rise");
    assert_eq!((window.app().workspace.view, window.place().0), (View::Adjudicate, 5));
    assert_eq!(window.state().layers()[window.site().layer].name, "sentiment");
}

#[test]
fn labels_are_put_in_order_and_the_order_is_taken_away_again() {
    let mut window = Window::on_sample("Open the entity sample");
    window.click("Order the labels…");
    window.click("Move positive up");
    window.click("Apply");
    assert!(window.shows("Ordinal α"));
    let layers = window.state().layers();
    assert_eq!(
        layers[layers.with_name("sentiment").unwrap()].label_order,
        ["negative", "positive", "neutral"]
    );
    window.click("Order the labels…");
    window.click("Remove the order");
    assert!(!window.shows("Ordinal α"));
}

#[test]
fn each_of_several_labels_has_a_heatmap_that_leads_to_its_cases() {
    let file = |first: &str| {
        format!(
            "{{\"id\":1,\"text\":\"what a day\",\"label\":[{first}]}}\n{{\"id\":2,\"text\":\"oh no, not again\",\"label\":[\"anger\",\"fear\"]}}\n"
        )
    };
    let mut window =
        Window::on(&[("anna.jsonl", &file("\"joy\",\"fear\"")), ("ben.jsonl", &file("\"joy\""))]);
    window.click("Examples of fear");
    window.click("fear / not fear: 1");
    window.click("Adjudicate these");
    assert!(window.shows("1 of 1 in the queue"));
}

#[test]
fn with_many_labels_the_figures_open_on_the_disagreement() {
    let agreed: String =
        (0..60).map(|at| format!("word{at}\tT{at}\tT{at}\n\n").repeat(5)).collect();
    let window = Window::on(&[(
        "tags.tsv",
        &format!("{TWEETS}\n{agreed}{}", "odd\tRARE\tSELDOM\n\n".repeat(4)),
    )]);
    // Only the bars and cells in sight are controls.
    assert!(window.shows("RARE: F1 0.00") && window.shows("RARE / SELDOM: 4"));
    assert!(!window.shows("T59: F1"));
}

#[test]
fn the_tabs_of_trees_say_what_they_compare_in_one_row() {
    let mut window = Window::on_sample("Open the treebank sample");
    let first = window.harness.get_by_label("LABEL\nrelation").rect();
    let last = window.harness.get_by_label("Tags").rect();
    assert!(last.top() < first.bottom() && last.right() < 1024.0);
    window.click("CHILDPOSD\nown tag, direction");
    assert!(window.shows("ADV-R is an adverb before its head"));
}
