//! Cases, decisions and figures on layers of spans and of whole-text labels.

use proptest::prelude::*;

use super::*;
use crate::adjudication::span_edits::{self, TypedSpan};
use crate::agreement::SpanBreakdown;
use crate::control::Control;
use crate::corpus::bio::BioScheme;
use crate::corpus::testing::{seeded, with_spans};
use crate::corpus::{LayerKind, TokenRange};

fn state_of(corpus: Corpus) -> (Adjudication, LayerId) {
    let layer = corpus.layers.with_name("entities").unwrap();
    (adjudication(corpus), layer)
}

fn choose(site: Site, spans: &[(std::ops::Range<usize>, &str)]) -> Intent {
    let typed = |(tokens, label): &(std::ops::Range<usize>, &str)| TypedSpan {
        tokens: TokenRange::new(tokens.clone()),
        label: (*label).into(),
    };
    Intent::ChooseSpans { site, spans: spans.iter().map(typed).collect() }
}

/// The first sentence's result as BIO tags, with `?` where it is open.
fn result(state: &Adjudication, layer: LayerId) -> String {
    let labels = result::labels_as_they_stand(state, SentenceId(0));
    let column = labels.spans(layer).unwrap();
    let tags = BioScheme::Bio.tags(column, state.labels(layer), labels.token_count());
    tags.iter().map(|tag| tag.as_deref().unwrap_or("?")).join(" ")
}

fn mayor() -> (Adjudication, LayerId) {
    state_of(with_spans(
        &["New York mayor Ann Lee met Apple"],
        &[&["0-2:LOC 3-5:PER 6-7:ORG"], &["1-2:LOC 3-5:PER"]],
    ))
}

#[test]
fn a_case_is_a_cluster_and_is_a_gap_until_it_is_decided() {
    let (mut state, layer) = mayor();
    let sites: Vec<Site> = state.case_sites().collect();
    assert_eq!(sites.iter().map(|&site| state.words_at(site)).collect_vec(), ["New York", "Apple"]);
    assert_eq!(state.cases.groups[0].title(), "new york: LOC or LOC “york”");
    assert_eq!(result(&state, layer), "? ? O B-PER I-PER O ?");
    let warnings = warnings(&state);
    assert!(warnings[0].starts_with("2 undecided cases of spans"), "{warnings:?}");

    carry_out(&mut state, take(sites[0], 1, Portion::Value));
    carry_out(&mut state, Intent::NoSpans(vec![sites[1]]));
    assert_eq!(
        (result(&state, layer).as_str(), state.open_count()),
        ("O B-LOC O B-PER I-PER O O", 0)
    );
}

#[test]
fn a_stretched_span_displaces_what_it_overlaps_and_gives_it_back() {
    let (mut state, layer) = mayor();
    let sites: Vec<Site> = state.case_sites().collect();
    carry_out(&mut state, choose(sites[0], &[(0..4, "per")]));
    assert_eq!(result(&state, layer), "B-PER I-PER I-PER I-PER O O ?");
    assert_eq!(state.site_for_token(SentenceId(0), 2, layer), Some(sites[0]));

    carry_out(&mut state, choose(sites[1], &[(3..7, "ORG")]));
    assert_eq!(result(&state, layer), "O O O B-ORG I-ORG I-ORG I-ORG");
    carry_out(&mut state, Intent::Reopen(sites[1]));
    assert_eq!(result(&state, layer), "O O O B-PER I-PER O ?");
    let mut refusal = |intent| try_to(&mut state, intent, Stamp::default()).unwrap_err();
    let overlapping = choose(sites[0], &[(0..2, "LOC"), (1..2, "ORG")]);
    assert_eq!(refusal(overlapping), InvalidChoice::SpansOverlap);
    let too_long = choose(sites[1], &[(6..8, "LOC")]);
    assert_eq!(refusal(too_long), InvalidChoice::SpanOutOfRange { tokens: 7 });
}

#[test]
fn a_span_that_everyone_missed_is_added_and_a_bio_tag_cannot_leave_a_stray_i() {
    let (mut state, layer) = mayor();
    let mayor = state.site_for_token(SentenceId(0), 2, layer).unwrap();
    type_tag(&mut state, mayor, "job title");
    let name = state.site_for_token(SentenceId(0), 4, layer).unwrap();
    let spans = span_edits::with_bio_tag(&state, name, 3, "O").unwrap();
    carry_out(&mut state, Intent::ChooseSpans { site: name, spans });
    assert_eq!(result(&state, layer), "? ? B-job title O B-PER O ?");
}

#[test]
fn nested_spans_stay_where_an_annotator_nests_them() {
    let (mut state, layer) =
        state_of(with_spans(&["Bank of Japan"], &[&["0-3:ORG 2-3:LOC"], &["0-3:ORG"]]));
    let site = state.case_sites().next().unwrap();
    carry_out(&mut state, choose(site, &[(0..3, "ORG"), (2..3, "LOC")]));
    assert_eq!(
        result::labels_as_they_stand(&state, SentenceId(0)).spans(layer).unwrap().spans().len(),
        2
    );
    let agreement = SpanBreakdown::of(&state.corpus, layer, &Control::default()).unwrap().agreement;
    assert_eq!((agreement.spans, agreement.matched, agreement.missed), (3, 2, 1));
}

#[test]
fn a_vote_does_not_displace_a_persons_span() {
    let (mut state, layer) =
        state_of(with_spans(&["a b c d"], &[&["0-1:X 2-4:Y"], &["2-4:Y"], &["0-1:X"]]));
    let first = state.case_sites().next().unwrap();
    carry_out(&mut state, choose(first, &[(0..3, "X")]));
    let majorities = majority::of_open_cases(&mut state.clone());
    carry_out(&mut state, Intent::Choose(majorities));
    assert_eq!(result(&state, layer), "B-X I-X I-X O");
}

#[test]
fn two_decisions_survive_an_annotator_whose_span_joins_their_cases() {
    let (mut old, _) = state_of(with_spans(&["a b c"], &[&["0-1:X 2-3:Y"], &[""]]));
    let sites: Vec<Site> = old.case_sites().collect();
    carry_out(&mut old, choose(sites[0], &[(0..1, "X")]));
    carry_out(&mut old, choose(sites[1], &[(2..3, "Z")]));
    let (mut new, layer) =
        state_of(with_spans(&["so a b c"], &[&["1-2:X 3-4:Y"], &[""], &["1-4:X"]]));
    assert!(carry_over(&old, &mut new).unwrap().lost.is_empty());
    assert_eq!((result(&new, layer).as_str(), new.open_count()), ("O B-X O B-Z", 1));
}

#[test]
fn the_figures_are_those_worked_out_on_paper() {
    let corpus =
        with_spans(&["a b c d e f g h"], &[&["0-1:X 1-3:X 4-5:X 6-7:Y"], &["0-1:X 2-3:X 4-5:Y"]]);
    let (state, layer) = state_of(corpus);
    let agreement = SpanBreakdown::of(&state.corpus, layer, &Control::default()).unwrap().agreement;
    assert_eq!(
        [agreement.matched, agreement.other_boundary, agreement.other_label, agreement.missed],
        [2, 2, 2, 1]
    );
    let scores = agreement.scores;
    assert_eq!(
        [scores.span_f1, scores.boundary_f1, scores.overlap_f1],
        [2.0, 4.0, 4.0].map(|it| Some(it / 7.0))
    );
    assert_eq!((agreement.f1["X"], agreement.f1["Y"], agreement.disagreements), (0.4, 0.0, 3));
}

#[test]
fn several_labels_are_voted_on_one_by_one() {
    let mut corpus = with_spans(&["so glad", "oh"], &[&["", ""], &["", ""], &["", ""]]);
    let layer = corpus.layers.find_or_add("emotion", LayerKind::SeveralLabels).unwrap();
    for (sentence, given) in
        corpus.sentences.iter_mut().zip([["joy|pride", "joy|love", "_"], ["joy", "joy", "joy"]])
    {
        for (own, name) in sentence.annotations.iter_mut().zip(given) {
            own.labels.set_text_label(layer, corpus.layers[layer].intern(name).ok());
        }
    }
    let mut state = adjudication(corpus);
    let (site, choice) =
        majority::of_open_cases(&mut state.clone()).into_iter().exactly_one().unwrap();
    assert_eq!(
        (state.words_at(site), state.describe(site, &choice)),
        ("so glad".into(), "joy".into())
    );
    type_tag(&mut state, site, "PRIDE|love");
    let decided = result::labels_as_they_stand(&state, SentenceId(0)).text_label(layer).unwrap();
    assert_eq!(state.labels(layer).name(decided), "love|pride");
}

/// Spans that do not overlap, in a text of twelve tokens.
fn flat_spans() -> impl Strategy<Value = String> {
    proptest::collection::vec((0..3usize, 1..4usize, 0..2usize), 0..4).prop_map(|steps| {
        let (mut end, mut spans) = (0, Vec::new());
        for (skipped, length, label) in steps {
            let start = end + skipped;
            end = start + length;
            if end <= 12 {
                spans.push(format!("{start}-{end}:L{label}"));
            }
        }
        spans.join(" ")
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn no_decisions_make_spans_overlap_and_exact_f1_is_a_plain_count(
        versions in proptest::collection::vec(flat_spans(), 3),
        decisions in proptest::collection::vec((0..12usize, 0..12usize, 1..5usize, 0..4u8), 0..8),
    ) {
        let (mut state, layer) = state_of(with_spans(&["a b c d e f g h i j k l"], &[&[&versions[0]], &[&versions[1]], &[&versions[2]]]));
        let sets: Vec<Vec<&str>> = versions.iter().map(|it| it.split_whitespace().collect()).collect();
        let (mut matches, mut spans) = (0, 0);
        for (one, other) in [(0, 1), (0, 2), (1, 2)] {
            matches += sets[one].iter().filter(|span| sets[other].contains(span)).count();
            spans += sets[one].len() + sets[other].len();
        }
        let agreement = SpanBreakdown::of(&state.corpus, layer, &Control::default()).unwrap().agreement;
        prop_assert_eq!((agreement.matched, agreement.spans), (2 * matches as u64, spans as u64));

        for (token, start, length, action) in decisions {
            let site = state.site_for_token(SentenceId(0), token, layer).unwrap();
            let intent = match action {
                0 => Intent::Reopen(site),
                1 => Intent::Choose(majority::of_open_cases(&mut state.clone())),
                _ => choose(site, &[(start..(start + length).min(12), "L0")]),
            };
            carry_out(&mut state, intent);
            let labels = result::labels_as_they_stand(&state, SentenceId(0));
            let column = labels.spans(layer).unwrap();
            prop_assert!(!column.has_overlaps(), "{column:?}");
            prop_assert_eq!(state.open_count(), state.case_sites().filter(|&site| state.is_open(site)).count());
            prop_assert!(state.open_count() == 0 || !column.gaps.is_empty());
        }
    }
}
