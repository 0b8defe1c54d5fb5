use std::num::NonZeroUsize;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::scan::{Draw, densest_window, ln_chance, with_stragglers};
use super::*;
use crate::agreement::Scheme;
use crate::agreement::tests::public;
use crate::control::Control;
use crate::corpus::testing::{tagged, with_spans};
use crate::corpus::{Corpus, LayerId};

/// `tokens_of` gives each sentence as words with two annotators' tags, written `word/A/B`.
fn corpus_of(sentences: usize, mut tokens_of: impl FnMut(usize) -> String) -> Corpus {
    let written: Vec<String> = (0..sentences).map(&mut tokens_of).collect();
    let [first, second] = [1, 2].map(|annotator| {
        let token = |token: &str| {
            let parts: Vec<&str> = token.split('/').collect();
            format!("{}/{}", parts[0], parts[annotator])
        };
        let sentence = |it: &String| it.split_whitespace().map(token).collect::<Vec<_>>().join(" ");
        written.iter().map(sentence).collect::<Vec<String>>()
    });
    let [first, second] =
        [&first, &second].map(|it| it.iter().map(String::as_str).collect::<Vec<_>>());
    tagged(&[&first, &second])
}

fn course_of(corpus: &Corpus) -> Course {
    Course::of_scheme(corpus, &Scheme::Labels(LayerId::TAG), &Control::default()).unwrap()
}

fn extents(course: &Course) -> Vec<(u32, u32)> {
    let ends = |it: &Stretch| (it.sentences.start().number(), it.sentences.end().number());
    course.stretches.iter().map(ends).collect()
}

fn with_changed_habit() -> Corpus {
    let mut random = Pcg64Mcg::seed_from_u64(1);
    corpus_of(300, |at| {
        let link = if (100..160).contains(&at) { "URL/N/X" } else { "URL/N/N" };
        let noise = if random.random_bool(0.2) { "up/P/R" } else { "up/P/P" };
        format!("w{at}/N/N {noise} {link}")
    })
}

#[test]
fn the_tail_is_that_of_drawing_without_putting_back() {
    // Two or three marked among three drawn from 4 marked of 10: (6 × 6 + 4) / 120.
    let chance = ln_chance(Draw { size: 3, marked: 2 }, Draw { size: 10, marked: 4 }).exp();
    assert!((chance - 40.0 / 120.0).abs() < 1e-12);
    let marked = [3, 40, 41, 42, 44, 45, 46, 47, 90];
    assert_eq!(densest_window(&marked, Draw { size: 100, marked: 9 }), Some(1..8));
    assert_eq!(with_stragglers(&marked, 1..8), 1..8);
    assert_eq!(with_stragglers(&[0, 20, 60, 100], 1..4), 0..4);
    assert_eq!(densest_window(&[], Draw { size: 100, marked: 0 }), None);
}

#[test]
fn a_changed_habit_is_pointed_out_once() {
    let course = course_of(&with_changed_habit());
    assert_eq!(extents(&course), [(101, 160)]);
    let stretch = &course.stretches[0];
    assert!(
        matches!(stretch.subject, Subject::Word(word) if course.comparisons.word(word) == "URL")
    );
    assert_eq!((stretch.inside.disagreements, stretch.outside.disagreements), (60, 0));
    let (one, other) = stretch.main_cell.unwrap();
    assert_eq!(course.comparisons.names_of_cell(one, other), ["N", "X"]);
}

#[test]
fn a_shuffled_corpus_gets_no_claim_even_if_its_disagreements_share_sentences() {
    let bursts = corpus_of(300, |at| if at % 30 == 0 { "a/N/V " } else { "a/N/N " }.repeat(25));
    let mut random = Pcg64Mcg::seed_from_u64(2);
    for mut corpus in [with_changed_habit(), bursts] {
        for _ in 0..30 {
            corpus.sentences.shuffle(&mut random);
            assert_eq!(extents(&course_of(&corpus)), []);
        }
    }
}

#[test]
fn a_word_or_label_that_occurs_only_in_one_place_is_no_change_of_habit() {
    let mut random = Pcg64Mcg::seed_from_u64(3);
    let course = course_of(&corpus_of(400, |at| {
        let noise: String =
            (0..6).map(|_| if random.random_bool(0.3) { "a/P/R " } else { "a/P/P " }).collect();
        let topic = match at {
            100..160 if at % 2 == 0 => "Kerry/N/NAME",
            100..160 => "Kerry/NAME/NAME",
            _ => "",
        };
        format!("{noise} dog/N/N {topic}")
    }));
    assert_eq!(extents(&course), []);
}

#[test]
fn longer_sentences_at_the_same_rate_are_no_change_of_habit() {
    let mut random = Pcg64Mcg::seed_from_u64(4);
    let course = course_of(&corpus_of(1500, |at| {
        let length = if (400..800).contains(&at) { 20 } else { 1 };
        (0..length).map(|_| if random.random_bool(0.04) { "a/N/V " } else { "a/N/N " }).collect()
    }));
    assert_eq!(extents(&course), []);
}

#[test]
fn a_cell_is_found_on_words_that_never_recur_and_in_two_places() {
    let course = course_of(&corpus_of(400, |at| {
        let has_changed = (20..60).contains(&at) || (300..330).contains(&at);
        format!("#tag{at}/N/{} dog/N/N", if has_changed { "X" } else { "N" })
    }));
    assert_eq!(extents(&course), [(21, 60), (301, 330)]);
    assert_eq!(Some(course.stretches[0].subject), course.comparisons.cell_named("X", "N"));
}

#[test]
fn batches_and_documents_add_up() {
    let mut corpus = with_changed_habit();
    assert!(!Division::has_documents(&corpus));
    assert_eq!(usual_batch_size(&corpus).get(), 20);
    for (at, sentence) in corpus.sentences.iter_mut().enumerate() {
        sentence.document = Some(if at < 110 { "first" } else { "second" }.into());
    }
    let comparisons = course_of(&corpus).comparisons;
    let cell = comparisons.cell_named("N", "X").unwrap();
    let counted = |division: Division| -> Vec<_> {
        let parts = division.parts(&corpus, &comparisons, cell);
        parts.iter().map(|it| (it.counts.items, it.counts.disagreements)).collect()
    };
    assert_eq!(counted(Division::Documents), [(220, 10), (380, 50)]);
    assert_eq!(
        counted(Division::Batches(NonZeroUsize::new(140).unwrap())),
        [(280, 40), (280, 20), (40, 0)]
    );
}

#[test]
fn a_crowd_counts_by_its_pairs() {
    let corpus = tagged(&[&["a/N b/N"], &["a/N b/N"], &["a/V b/N"]]);
    let parts =
        Division::Documents.parts(&corpus, &course_of(&corpus).comparisons, Subject::AllLabels);
    assert_eq!(parts[0].counts.disagreements, 1);
    assert!((parts[0].counts.rate().unwrap() - 1.0 / 3.0).abs() < 1e-6);
}

#[test]
fn spans_that_one_annotator_stops_marking_are_found() {
    let texts: Vec<String> = (0..200).map(|at| format!("in town{at}")).collect();
    let texts: Vec<&str> = texts.iter().map(String::as_str).collect();
    let tired: Vec<&str> = (0..200).map(|at| if at < 170 { "1-2:LOC" } else { "" }).collect();
    let corpus = with_spans(&texts, &[&["1-2:LOC"; 200], &tired]);
    let layer = corpus.span_layers().next().unwrap();
    let course = Course::of_spans(&corpus, layer, &Control::default()).unwrap();
    assert_eq!(extents(&course), [(171, 200)]);
    assert_eq!(Some(course.stretches[0].subject), course.comparisons.cell_named("LOC", "no span"));
}

#[test]
#[ignore = "needs the public corpora"]
fn the_tweets_have_their_links_pointed_out_until_they_are_shuffled() {
    let mut corpus = public(&["tweets/lowlands500.double.tsv"]);
    let course = course_of(&corpus);
    let links = &course.stretches[0];
    assert!(matches!(links.subject, Subject::Word(word) if course.comparisons.word(word) == "URL"));
    assert_eq!(extents(&course)[0], (288, 400));
    assert_eq!((links.inside.disagreements, links.outside.disagreements), (80, 0));
    let mut random = Pcg64Mcg::seed_from_u64(5);
    for _ in 0..100 {
        corpus.sentences.shuffle(&mut random);
        assert_eq!(extents(&course_of(&corpus)), []);
    }
}
