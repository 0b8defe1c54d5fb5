use std::sync::Arc;

use super::*;
use crate::adjudication::testing::{carry_out, tag, take, typed};
use crate::adjudication::{Adjudication, Method, Portion};
use crate::control::Control;
use crate::corpus::testing::{labelled_texts, tagged, trees};
use crate::corpus::{LayerId, LayerKind, SentenceId, Span, SpanColumn, bio};
use crate::report::annotators::{self, ProfileColumn, RowOrder};

/// Of four annotators, `d` says X for every noun.
fn one_careless(excluded: &[&str]) -> Adjudication {
    let (careful, careless) = (["a/D cat/N sat/V"; 20], ["a/D cat/X sat/V"; 20]);
    let corpus = Arc::new(tagged(&[&careful, &careful, &careful, &careless]));
    let excluded: Vec<String> = excluded.iter().map(|&name| name.into()).collect();
    Adjudication::without_layers_and_annotators(corpus, Default::default(), &excluded)
}

fn profiles(state: &Adjudication, layer: LayerId) -> Profiles {
    Profiles::of(state, layer, &Control::default()).unwrap()
}

#[track_caller]
fn assert_near(score: Score, expected: f64, tolerance: f64) {
    assert!((score.value().unwrap() - expected).abs() < tolerance, "{score:?}");
}

#[test]
fn a_careless_annotator_comes_first_and_their_confusion_is_named() {
    let state = one_careless(&[]);
    let found = profiles(&state, LayerId::TAG);
    assert_eq!((found.basis, found.annotators[3].labelled), (EstimateBasis::ThreeOrMore, 60));
    assert_near(found.annotators[0].with_others, 8.0 / 9.0, 1e-9);
    assert_near(found.annotators[3].with_others, 2.0 / 3.0, 1e-9);
    assert_near(found.annotators[0].estimated, 1.0, 0.08);
    assert_near(found.annotators[3].estimated, 2.0 / 3.0, 0.08);
    let table = annotators::table(&state, &found, RowOrder::by(ProfileColumn::Estimated));
    assert_eq!(table.rows[0][0].as_str(), "d");
    assert!(table.rows[0][5].as_str().starts_with("X for N ("));
}

#[test]
fn an_excluded_annotator_is_measured_but_is_no_reference() {
    let found = profiles(&one_careless(&["d"]), LayerId::TAG);
    assert!(found.annotators[3].is_excluded);
    assert_near(found.annotators[0].with_others, 1.0, 1e-9);
    assert_near(found.annotators[3].with_others, 2.0 / 3.0, 1e-9);
    assert_near(found.annotators[3].estimated, 2.0 / 3.0, 0.08);
}

#[test]
fn only_peoples_decisions_are_a_reference() {
    let mut state = one_careless(&[]);
    for (sentence, (name, method)) in (0..).zip([
        ("N", Method::Single),
        ("N", Method::Group),
        ("X", Method::Single),
        ("N", Method::Vote),
    ]) {
        carry_out(&mut state, &[typed(tag(sentence, 1), name)], method);
    }
    let found = profiles(&state, LayerId::TAG);
    assert_eq!(found.annotators[3].against_decisions.items, 3);
    assert_near(found.annotators[0].against_decisions, 2.0 / 3.0, 1e-9);
    assert_near(found.annotators[3].against_decisions, 1.0 / 3.0, 1e-9);
}

#[test]
fn with_two_annotators_the_note_says_that_the_estimate_cannot_tell() {
    let found = profiles(&one_careless(&["a", "b"]), LayerId::TAG);
    assert!(annotators::note(&found).contains("cannot tell who is right"));
    assert!(found.annotators.iter().all(|own| own.estimated.value().is_none()));
}

#[test]
fn an_arc_can_differ_in_its_relation_or_only_in_its_head() {
    let corpus =
        trees(&[&["a/D/2/det b/N/3/subj c/V/0/root"], &["a/D/3/det b/N/3/obj c/V/0/root"]]);
    let state = Adjudication::new(Arc::new(corpus));
    let table = annotators::table(&state, &profiles(&state, LayerId::ARC), RowOrder::default());
    assert_eq!(table.rows[0][2].as_str(), "33.3%");
    assert_eq!(table.rows[0][5].as_str(), "subj for obj (1), other head (1)");
}

#[test]
fn a_whole_text_counts_once() {
    let corpus = labelled_texts(LayerKind::SeveralLabels, &["joy|pride _ fear", "joy _ ."]);
    let (layer, state) = (corpus.layers_in_use()[0], Adjudication::new(Arc::new(corpus)));
    let table = annotators::table(&state, &profiles(&state, layer), RowOrder::default());
    assert_eq!((table.header[1].as_str(), table.rows[0][1].as_str()), ("Texts", "3"));
    assert_eq!(
        (table.rows[0][2].as_str(), table.rows[0][5].as_str()),
        ("50.0%", "joy + pride for joy (1)")
    );
}

/// A line of BIO tags for each annotator of one sentence.
fn with_spans(lines: &[&str]) -> (LayerId, Adjudication) {
    let words = vec!["w"; lines[0].split(' ').count()].join(" ");
    let mut corpus = tagged(&vec![&[words.as_str()][..]; lines.len()]);
    let layer = corpus.layers.find_or_add("entities", LayerKind::Span).unwrap();
    for (own, line) in corpus.sentences[0].annotations.iter_mut().zip(lines) {
        let spans = bio::spans_in(line.split(' ')).into_iter();
        let spans = spans.map(|(tokens, name)| Span {
            tokens,
            label: corpus.layers[layer].intern(name).unwrap(),
        });
        own.labels.set_spans(layer, SpanColumn::new(spans.collect()));
    }
    (layer, Adjudication::new(Arc::new(corpus)))
}

#[test]
fn spans_are_scored_by_f1_and_their_mistakes_told_apart() {
    let (layer, mut state) =
        with_spans(&["B-PER O B-LOC O B-ORG O O", "B-PER O B-ORG B-ORG I-ORG O B-LOC"]);
    let site = state.site_for_token(SentenceId(0), 6, layer).unwrap();
    let no_span = take(site, 0, Portion::Value);
    carry_out(&mut state, &[no_span], Method::Single);
    let found = profiles(&state, layer);
    assert_near(found.annotators[0].with_others, 2.0 / 7.0, 1e-9);
    assert_eq!(
        [0, 1].map(|at| found.annotators[at].against_decisions.value()),
        [Some(1.0), Some(0.0)]
    );
    let table = annotators::table(&state, &found, RowOrder::default());
    assert_eq!(
        table.rows[0][5].as_str(),
        "LOC for ORG (1), missed LOC (1), other boundary of ORG (1)"
    );
    assert!(table.rows[1][5].as_str().contains("extra LOC (1)"));
}

#[test]
fn who_misses_a_span_that_the_others_have_gets_the_lowest_estimate() {
    let careful = "B-PER O B-LOC";
    let (layer, state) = with_spans(&[careful, careful, "B-PER O O", careful, careful]);
    let found = profiles(&state, layer);
    assert_near(found.annotators[0].estimated, 1.0, 0.1);
    assert_near(found.annotators[2].estimated, 2.0 / 3.0, 0.1);
}
