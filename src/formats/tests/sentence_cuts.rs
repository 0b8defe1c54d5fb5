//! Text that annotators cut into sentences at different places.

use super::*;
use crate::corpus::testing::public_corpus;
use crate::json::LeftOut;

/// A file for each annotator, with `|` between sentences. Returns each aligned sentence as its
/// versions, after the number of annotators who have it.
fn aligned(annotators: &[&str]) -> Vec<String> {
    let file = |(who, text): (usize, &&str)| {
        let line = |word| if word == "|" { "\n".to_owned() } else { format!("{word}\tNOUN\n") };
        Source::new(format!("{who}.tsv"), text.split(' ').map(line).collect::<String>())
    };
    let corpus = try_import(&annotators.iter().enumerate().map(file).collect::<Vec<_>>());
    let describe = |sentence: &Sentence| {
        let words = |tokens: &[u16]| {
            tokens.iter().map(|&token| sentence.forms[usize::from(token)].as_str()).join(" ")
        };
        let mut versions: Vec<String> = (sentence.tokenisations.iter())
            .map(|version| version.sentences().map(words).join(" | "))
            .collect();
        if versions.is_empty() {
            versions.push(sentence.text());
        }
        format!("{}: {}", sentence.annotations.len(), versions.join(" / "))
    };
    corpus.unwrap().corpus.sentences.iter().map(describe).collect()
}

#[test]
fn a_split_a_join_and_a_moved_boundary_each_make_one_passage() {
    let anna = "Go home . | Stay there . | Fine | He said no . \" | So be it . | End";
    let ben = "Go home . Stay there . | Fine | He said no . | \" So be it . | End";
    let expected = [
        "2: Go home . | Stay there . / Go home . Stay there .",
        "2: Fine",
        "2: He said no . \" | So be it . / He said no . | \" So be it .",
        "2: End",
    ];
    assert_eq!(aligned(&[anna, ben]), expected);
}

#[test]
fn three_annotators_cuts_chain_into_one_passage() {
    let versions = ["a b | c d e f", "a b c d | e f", "a b | c d | e f"];
    assert_eq!(aligned(&versions), [format!("3: {}", versions.join(" / "))]);
}

#[test]
fn a_typo_or_another_tokenisation_on_either_side_of_the_cut_does_not_hide_it() {
    let anna = "The weather is fine . | We don't stay indoors .";
    for ben in [
        "The wether is fine . We don't stay indoors .",
        "The weather is fine . We do n't stay indors .",
        "The weather is fine .We don't stay indoors",
    ] {
        assert_eq!(aligned(&[anna, ben]), [format!("2: {anna} / {ben}")]);
    }
}

#[test]
fn a_short_sentence_is_not_taken_for_its_twin_in_another_passage() {
    let anna = "Come in ! | \" | Then he sat . | Get out ! \"";
    let ben = "Come in ! \" | Then he sat . | Get out ! | \"";
    let expected = [
        "2: Come in ! | \" / Come in ! \"",
        "2: Then he sat .",
        "2: Get out ! \" / Get out ! | \"",
    ];
    assert_eq!(aligned(&[anna, ben]), expected);
}

#[test]
fn sentences_that_both_have_apart_and_as_one_are_no_dispute() {
    let anna = "Yes . | No . | Well | Yes . No .";
    let expected = ["2: Yes .", "2: No .", "2: Well", "1: Yes . No ."];
    assert_eq!(aligned(&[anna, "Yes . | No . | Well"]), expected);
}

#[test]
fn whoever_has_only_part_of_a_passage_joins_it_but_does_not_lead() {
    let found = aligned(&[
        "We came early .",
        "We came early . | They left .",
        "We came early . They left .",
    ]);
    let expected =
        "3: We came early . | They left . / We came early . They left . / We came early .";
    assert_eq!(found, [expected]);
}

#[test]
#[ignore = "needs the public corpora"]
fn the_resegmented_czech_pair_loses_no_sentence() {
    let files = ["dan", "klara"]
        .map(|name| public_corpus(&format!("morphology/czech/{name}-resegmented.conllu")));
    let corpus = try_import(&load(&files).unwrap()).unwrap().corpus;
    assert_eq!(LeftOut::of(&corpus).sentences, 0);
    assert_eq!(corpus.sentences.iter().filter(|it| it.is_cut_differently()).count(), 6);
}
