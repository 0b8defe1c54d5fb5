use super::*;

/// In sentences 61 to 90 of 150, the second annotator has `changed` for the link.
fn corpus(usual: &str, changed: &str) -> String {
    let sentence = |number: usize| {
        let second = if (61..=90).contains(&number) { changed } else { usual };
        format!("word{number}\tO\tO\nURL\t{usual}\t{second}\n\n")
    };
    (1..=150).map(sentence).collect()
}

#[test]
fn a_stretch_is_pointed_out_and_its_plot_leads_to_the_cases() {
    for (usual, changed, cell, items) in
        [("NOUN", "X", "NOUN / X", "tokens"), ("B-LINK", "O", "LINK / no span", "places")]
    {
        let mut window = Window::on(&[("links.tsv", &corpus(usual, changed))]);
        assert!(window.shows(&format!(
            "All 30 disagreements on “URL” (mostly {cell}) lie in sentences 61 to 90."
        )));
        window.click("Show the stretch");
        assert!(window.shows("30 disagreements in sentences 61 to 90"));
        window.click(&format!("Sentences 1 to 10: 0.0% of 10 {items}"));
        assert!(window.shows("0 disagreements in sentences 1 to 10"));
        window.click_on("Sentences 71 to 80: 100.0%");
        window.click_on("URL in sentence 72");
        assert_eq!((window.app().workspace.view, window.place()), (View::Adjudicate, (72, "URL")));
    }
}

#[test]
fn the_plot_follows_the_cell_that_was_chosen_in_the_heatmap() {
    let mut window = Window::on(&[("tweets.tsv", TWEETS)]);
    assert!(!window.shows("Show the stretch"));
    window.click("ADP / PRT: 3");
    window.click("Where in the corpus?");
    assert!(
        window.shows("No stretch stands out")
            && window.shows("3 disagreements in the whole corpus")
    );
    window.click("Save the table…");
    assert!(window.save_text_as("batches.csv").contains("1,4,3,3,0.000"));
}
