//! Attributes are compared on the spans that both drew, and follow the span that stands.

use std::ops::Range;

use super::*;
use crate::adjudication::span_edits::TypedSpan;
use crate::agreement::Votes;
use crate::control::Control;
use crate::corpus::TokenRange;
use crate::profiles::GoldScores;

const TEXT: &str = "a b c d e f";

/// Each span is on tokens of [`TEXT`], and has a mood.
fn state_of(annotators: [&[(Range<usize>, &str)]; 2]) -> Adjudication {
    let mut files = Vec::new();
    for (name, spans) in ["anna", "ben"].into_iter().zip(annotators) {
        let lines = (1..).zip(spans).map(|(number, (tokens, mood))| {
            let (start, end) = (2 * tokens.start, 2 * tokens.end - 1);
            format!("T{number}\tX {start} {end}\nA{number}\tmood T{number} {mood}\n")
        });
        files.push(Source::new(format!("{name}/d.ann"), lines.collect::<String>()));
        files.push(Source::new(format!("{name}/d.txt"), TEXT));
    }
    imported(&files)
}

fn mood(state: &Adjudication) -> LayerId {
    state.layers().with_name("mood").unwrap()
}

fn set_spans(state: &mut Adjudication, token: usize, spans: &[(usize, usize)]) {
    let layer = state.layers().with_name("entities").unwrap();
    let site = state.site_for_token(SentenceId(0), token, layer).unwrap();
    let typed =
        |&(start, end)| TypedSpan { tokens: TokenRange::new(start..end), label: "X".into() };
    carry_out(state, Intent::ChooseSpans { site, spans: spans.iter().map(typed).collect() });
}

fn set_mood(state: &mut Adjudication, token: usize, typed: &str) {
    type_tag(state, state.site_for_token(SentenceId(0), token, mood(state)).unwrap(), typed);
}

/// The moods in the result, and then `?` for each that is undecided.
fn result(state: &Adjudication) -> String {
    let labels = result::labels_as_they_stand(state, SentenceId(0));
    let (column, sentence) = (labels.spans(mood(state)).unwrap(), &state.corpus.sentences[0]);
    let values = column.spans().iter().map(|span| {
        format!("[{}|{}]", sentence.words(span.tokens), state.labels(mood(state)).name(span.label))
    });
    values.collect::<String>() + &"?".repeat(column.gaps.len())
}

#[test]
fn the_items_are_the_spans_that_both_drew_even_where_they_start_alike() {
    let state = state_of([
        &[(0..1, "up"), (0..2, "up"), (3..4, "up"), (5..6, "up")],
        &[(0..1, "up"), (0..2, "down"), (3..5, "down")],
    ]);
    let votes = Votes::collect(&state.corpus, &Scheme::Labels(mood(&state)));
    let sites: Vec<Site> =
        votes.iter().map(|(token, _)| Site::of(&state.corpus, token, mood(&state))).collect();
    assert_eq!(sites.iter().map(|&site| state.words_at(site)).collect::<Vec<_>>(), ["a", "a b"]);
    assert_eq!(queue::with_status(&state, Status::Open, Some(mood(&state))), [sites[1]]);
    assert_eq!(result(&state), "[a|up]?");
}

#[test]
fn a_case_closes_with_its_span_and_opens_again_with_it() {
    let mut state = state_of([&[(0..2, "up")], &[(0..2, "down")]]);
    set_spans(&mut state, 0, &[]);
    assert_eq!((state.open_count(), result(&state).as_str()), (0, ""));
    set_spans(&mut state, 0, &[(0, 2)]);
    assert_eq!((state.open_count(), result(&state).as_str()), (1, "?"));
}

#[test]
fn deciding_the_edges_opens_a_case_only_where_the_values_differ() {
    let mut state = state_of([&[(0..2, "up"), (3..5, "up")], &[(0..1, "down"), (4..5, "up")]]);
    set_spans(&mut state, 3, &[(3, 6)]);
    assert_eq!((state.open_count(), result(&state).as_str()), (1, "[d e f|up]"));
    set_spans(&mut state, 0, &[(0, 2)]);
    assert_eq!(queue::with_status(&state, Status::Open, Some(mood(&state))).len(), 1);
    set_mood(&mut state, 1, "_");
    assert_eq!((state.open_count(), result(&state).as_str()), (0, "[a b|unset][d e f|up]"));
}

#[test]
fn a_decision_follows_its_span_to_other_edges_and_through_an_update() {
    let mut state = state_of([&[(1..3, "up")], &[(1..3, "down")]]);
    set_mood(&mut state, 1, "down");
    set_spans(&mut state, 1, &[(1, 4)]);
    assert_eq!((state.open_count(), result(&state).as_str()), (0, "[b c d|down]"));

    let mut later = state_of([&[(1..3, "up"), (5..6, "up")], &[(1..3, "down"), (5..6, "up")]]);
    assert_eq!(carry_over(&state, &mut later).unwrap().kept, 2);
    assert_eq!((later.open_count(), result(&later).as_str()), (0, "[b c d|down][f|up]"));
}

#[test]
fn an_inner_span_takes_nothing_from_the_one_around_it() {
    let mut state = state_of([&[(0..4, "up"), (1..2, "down")], &[(0..4, "up")]]);
    set_spans(&mut state, 0, &[(0, 4), (1, 2), (3, 4)]);
    assert_eq!((state.open_count(), result(&state).as_str()), (0, "[a b c d|up][b|down]"));
}

#[test]
fn against_gold_an_attribute_counts_on_the_spans_that_both_drew() {
    let mut files = Vec::new();
    for (name, end, mood) in [("anna", 7, "up"), ("ben", 9, "down"), ("gold", 7, "down")] {
        let lines = format!("T1\tX 0 1\nA1\tmood T1 down\nT2\tX 4 {end}\nA2\tmood T2 {mood}\n");
        files.push(Source::new(format!("{name}/d.ann"), lines));
        files.push(Source::new(format!("{name}/d.txt"), TEXT));
    }
    let state = imported(&files);
    let scores = GoldScores::of(&state, mood(&state), &Control::default()).unwrap();
    let counts: Vec<_> = scores.sources.iter().map(|it| (it.correct, it.items)).collect();
    assert_eq!(counts, [(1, 2), (1, 1)]);
}
