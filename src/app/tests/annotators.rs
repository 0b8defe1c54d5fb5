use super::*;

/// Of forty annotators, the first three call “up” an adposition.
fn crowd() -> Window {
    let row = |word: &str, label_of: fn(usize) -> String| {
        format!("{word}\t{}\n", (1..=40).map(label_of).collect::<Vec<_>>().join("\t"))
    };
    let table = row("token", |number| format!("w{number}"))
        + &row("give", |_| "VERB".into())
        + &row("up", |number| if number <= 3 { "ADP" } else { "PRT" }.into());
    let mut window = Window::on(&[("crowd.tsv", &table)]);
    // The columns' roles are a guess, so the preview comes first.
    window.click("Open");
    window
}

#[test]
fn a_crowds_candidates_come_by_their_votes_and_show_their_shares() {
    let mut window = crowd();
    window.press(Key::F3);
    assert!(window.shows("1 PRT (93% · 37 of 40)") && window.shows("2 ADP (8% · 3 of 40)"));
    window.type_keys("1");
    assert_eq!(window.decisions(), ["PRT"]);
}

#[test]
fn the_table_sorts_and_an_annotator_is_excluded_and_included_without_leaving_it() {
    let mut window = crowd();
    window.click("Annotators");
    assert!(!window.shows("Exclude w40"));
    window.click("Sort by Annotator");
    window.click("Sort by Annotator");
    window.click("Exclude w40");
    assert_eq!(window.state().corpus.excluded_annotators, ["w40"]);
    assert!(window.shows("by 39 annotators, 1 excluded"));
    window.click("Include w40");
    assert_eq!(window.state().corpus.annotators.len(), 40);
    window.press_with(Modifiers::COMMAND, Key::Z);
    assert!(window.shows("Undone: including w40") && window.shows("by 39 annotators, 1 excluded"));
}

#[test]
fn every_view_draws_a_sentence_that_only_an_excluded_annotator_has() {
    let shared = "give\tVERB\nup\tPRT\n";
    let own = format!("only\tADV\nmine\tPRON\n\n{shared}");
    let mut window = Window::on(&[("anna.tsv", &own), ("ben.tsv", shared), ("carl.tsv", shared)]);
    window.click("Annotators");
    window.click("Exclude anna");
    for key in [Key::F4, Key::F5, Key::F6, Key::F3] {
        window.press(key);
    }
    assert!(window.shows("only excluded annotators have it"));
}
