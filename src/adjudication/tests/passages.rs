//! Adjudicating, exporting and updating text that annotators cut into sentences differently.

use super::*;

/// CoNLL-U with running numbers, from sentences of `word/head` with `|` between them.
fn conllu(text: &str) -> String {
    let mut lines = String::new();
    for (number, sentence) in (1..).zip(text.split(" | ")) {
        let words: Vec<_> = sentence.split(' ').filter_map(|word| word.split_once('/')).collect();
        let forms: Vec<&str> = words.iter().map(|word| word.0).collect();
        lines += &format!("# sent_id = {number}\n# text = {}\n", forms.join(" "));
        for (id, (form, head)) in (1..).zip(words) {
            let relation = if head == "0" { "root" } else { "dep" };
            lines += &format!("{id}\t{form}\t_\tX\t_\t_\t{head}\t{relation}\t_\t_\n");
        }
        lines.push('\n');
    }
    lines
}

fn project(annotators: &[&str]) -> Adjudication {
    let file = |(who, text): (usize, &&str)| Source::new(format!("{who}.conllu"), conllu(text));
    imported(&annotators.iter().enumerate().map(file).collect_vec())
}

fn exported(state: &Adjudication) -> String {
    String::from_utf8(formats::write(&adjudicated_corpus(state), formats::Format::Conllu).unwrap())
        .unwrap()
}

fn cut() -> Site {
    Site::on_sentence(SentenceId(0), LayerId::TOKENISATION)
}

const JOINED: &str = "We/2 came/0 they/4 left/2 | The/2 end/0";
const APART: &str = "We/2 came/0 | they/2 left/0 | The/2 end/0";

#[test]
fn the_case_says_where_each_version_ends_its_sentences() {
    let state =
        project(&["So/0 it/1 is/1 we/1 came/1 | they/0", "So/0 it/1 is/1 we/1 came/1 they/1"]);
    let described = [0, 1].map(|version| state.describe(cut(), &Choice::Tokenisation(version)));
    assert_eq!(
        described,
        ["[… is we came] [they] (2 sentences)", "[… is we came they] (1 sentence)"]
    );
    assert_eq!(state.word_at(cut()), "they");
    assert!(state.cases.all.iter().all(|case| case.fault.is_none()));
}

#[test]
fn taking_the_cut_settles_the_arc_across_it_and_exports_two_trees_with_ids_of_their_own() {
    let mut state = project(&[JOINED, APART]);
    decide(&mut state, cut(), Choice::Tokenisation(1));
    assert_eq!((state.open_count(), warnings(&state)), (0, Vec::new()));
    assert!(problems::in_sentence(&state, SentenceId(0)).is_empty());
    let renumbered = conllu(APART).replace("= 1\n", "= 1-1\n").replace("= 2\n", "= 1-2\n");
    assert_eq!(exported(&state), renumbered.replace("= 3\n", "= 2\n"));
    let across = try_to(&mut state, Intent::ChooseHead { site: arc(3), head: 2 }, Stamp::default());
    assert!(matches!(across, Err(InvalidChoice::HeadInOtherSentence)));
}

#[test]
fn taking_the_joined_sentence_leaves_its_second_root_to_decide() {
    let mut state = project(&[APART, JOINED]);
    decide(&mut state, cut(), Choice::Tokenisation(1));
    assert_eq!(state.open_count(), 1);
    carry_out(&mut state, take(arc(3), 0, Portion::Value));
    assert_eq!(problems::in_sentence(&state, SentenceId(0)).len(), 1);
    carry_out(&mut state, take(arc(3), 1, Portion::Value));
    assert_eq!(exported(&state), conllu(JOINED).replace("= 2\n", "= 3\n"));
}

#[test]
fn an_update_keeps_the_cut_that_was_picked_wherever_it_now_stands() {
    let mut old = project(&[JOINED, APART]);
    decide(&mut old, cut(), Choice::Tokenisation(1));
    for (annotators, picked) in [([JOINED, APART], 1), ([APART, JOINED], 0)] {
        let mut new = project(&annotators);
        assert_eq!(carry_over(&old, &mut new).unwrap().stale, 0);
        assert_eq!(new.choice(cut()), Some(Choice::Tokenisation(picked)));
    }
}

#[test]
fn decisions_follow_their_words_into_a_passage_and_out_again() {
    let mut apart = project(&[APART, APART]);
    type_tag(&mut apart, tag(0, 1), "VERB");
    type_tag(&mut apart, tag(1, 0), "PRON");
    let mut passage = project(&[APART, APART, JOINED]);
    assert_eq!(carry_over(&apart, &mut passage).unwrap().kept, 2);
    assert!(passage.choice(tag(0, 2)).is_some());
    decide(&mut passage, cut(), Choice::Tokenisation(0));
    let mut again = project(&[APART, APART, APART]);
    assert!(carry_over(&passage, &mut again).unwrap().lost.is_empty());
    assert_eq!([result(&again, 0), result(&again, 1)], ["We/X came/VERB", "they/PRON left/X"]);
}

#[test]
fn decisions_survive_when_one_annotator_or_all_recase_the_text() {
    let mut old = project(&[APART, APART]);
    type_tag(&mut old, tag(1, 1), "VERB");
    let upper = APART.to_uppercase();
    for (annotators, expected) in
        [([&*upper, &*upper], "THEY/X LEFT/VERB"), ([APART, &*upper], "they/_ left/VERB")]
    {
        let mut new = project(&annotators);
        assert_eq!(carry_over(&old, &mut new).unwrap().kept, 1);
        assert_eq!(result(&new, 1), expected);
    }
}

#[test]
fn an_export_names_a_faulty_tree_by_its_number_in_the_project() {
    let [joined, apart] = [JOINED, APART].map(|text| text.replace("The/2", "The/0"));
    let mut state = project(&[&joined, &apart]);
    decide(&mut state, cut(), Choice::Tokenisation(1));
    assert_eq!(warnings(&state), ["1 sentence with several roots: 2"]);
}
