//! Voting on spans.

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::*;
use crate::adjudication::candidates;
use crate::adjudication::span_edits::TypedSpan;
use crate::corpus::testing::{public_corpus, with_spans};
use crate::corpus::{SpanColumn, TokenRange, bio};

/// A span as its sentence, its tokens and its label.
pub type Found = (usize, TokenRange, String);

fn entities(state: &Adjudication) -> LayerId {
    state.cases.layers[0]
}

pub fn merged_spans(state: &Adjudication) -> Vec<Found> {
    let (merged, layer) = (adjudicated_corpus(state), entities(state));
    let mut found = Vec::new();
    for (index, sentence) in merged.sentences.iter().enumerate() {
        let column = sentence.gold().spans(layer).unwrap();
        assert!(column.gaps.is_empty());
        for span in column.spans() {
            found.push((index, span.tokens, merged.labels(layer).name(span.label).to_owned()));
        }
    }
    found
}

pub fn f1<T: Eq + std::hash::Hash>(found: &[T], gold: &[T]) -> f64 {
    let gold_set: rustc_hash::FxHashSet<&T> = gold.iter().collect();
    200.0 * found.iter().filter(|item| gold_set.contains(item)).count() as f64
        / (found.len() + gold.len()) as f64
}

fn written(state: &Adjudication, sentence: usize) -> String {
    let spans = merged_spans(state).into_iter().filter(|span| span.0 == sentence);
    spans.map(|(_, tokens, label)| format!("{}-{}:{label}", tokens.start, tokens.end)).join(" ")
}

#[test]
fn each_part_of_a_cluster_goes_by_its_own_votes() {
    let texts = ["Ann Lee New York said so"];
    let versions: [&[&str]; 5] = [
        &["0-2:PER 2-4:ORG"],
        &["0-2:PER 2-4:ORG"],
        &["0-2:LOC 2-4:LOC"],
        &["0-2:PER 2-4:LOC"],
        &["1-4:LOC"],
    ];
    for model in [CrowdModel::DawidSkene, CrowdModel::Full] {
        let mut state = adjudication(with_spans(&texts, &versions));
        vote(&mut state, model, 0.0);
        assert!(written(&state, 0).starts_with("0-2:PER 2-4:"), "{}", written(&state, 0));
    }
}

#[test]
fn nested_spans_survive() {
    let texts = ["the Bank of New York rose", "the King of Spain came back"];
    let mut state = adjudication(with_spans(
        &texts,
        &[
            &["1-5:ORG 3-5:LOC", "1-4:PER 3-4:LOC"],
            &["1-5:ORG 3-5:LOC", "1-4:PER 3-4:LOC"],
            &["3-5:LOC", "0-4:PER 3-4:LOC"],
        ],
    ));
    vote(&mut state, CrowdModel::Full, 0.0);
    assert_eq!([written(&state, 0), written(&state, 1)], ["1-5:ORG 3-5:LOC", "1-4:PER 3-4:LOC"]);
}

#[test]
fn a_persons_span_that_reaches_into_a_case_stays_whole() {
    let versions: [&[&str]; 3] = [&["0-1:PER 1-3:ORG"], &["0-1:LOC 1-3:ORG"], &["0-1:PER 1-3:LOC"]];
    let mut state = adjudication(with_spans(&["a b c d"], &versions));
    let spans = vec![TypedSpan { tokens: TokenRange::new(0..2), label: "NEW".into() }];
    let site = state.cases.all[0].site;
    carry_out(&mut state, &[Intent::ChooseSpans { site, spans }], Method::Single);
    vote(&mut state, CrowdModel::Full, 0.0);
    assert_eq!((written(&state, 0), state.open_count()), ("0-2:NEW".into(), 0));
    assert!(state.persons_decision(site).is_some());
}

#[test]
fn spans_are_ranked_and_audited() {
    let versions: [&[&str]; 3] = [&["0-1:PER 2-3:ORG"], &["0-1:PER 2-3:LOC"], &["0-1:LOC 2-4:PER"]];
    let mut state = adjudication(with_spans(&["a b c d"], &versions));
    vote(&mut state, CrowdModel::Full, 0.0);
    let ranked = ImpactGroups::of(&estimates(&state, CrowdModel::Full)).0;
    assert_eq!(ranked.iter().map(|it| it.group.subject.as_str()).collect::<Vec<_>>(), ["c d", "a"]);
    let order = audit::order(&state, None);
    let checks = [Intent::Confirm(order[0]), Intent::NoSpans(vec![order[1]])];
    carry_out(&mut state, &checks, Method::Single);
    assert_eq!(Audit::of(&state, None).error_rate(), Some(0.5));
}

const TEXT_LENGTH: usize = 60;

/// For each of six annotators each text's tags, and the true spans. The spans are 4 to 16 words
/// long. Annotators miss many, put most edges up to four words off, and mark a few false ones.
fn loose_crowd(texts: usize, seed: u64) -> (Vec<Vec<Vec<&'static str>>>, Vec<Found>) {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let skills = [(0.9, 0.6), (0.8, 0.3), (0.7, 0.5), (0.6, 0.2), (0.5, 0.4), (0.35, 0.3)];
    let (mut tags, mut gold) =
        (vec![vec![vec!["O"; TEXT_LENGTH]; texts]; skills.len()], Vec::new());
    for text in 0..texts {
        let start = random.random_range(5..15);
        let end = start + random.random_range(4..=16);
        gold.push((text, TokenRange::new(start..end), "P".to_owned()));
        let decoy = random.random_range(40..50);
        for (own, (finds, is_exact)) in tags.iter_mut().zip(skills) {
            let mut edge = |edge: usize| {
                if random.random_bool(is_exact) {
                    edge
                } else {
                    edge + random.random_range(0..=8) - 4
                }
            };
            for (range, chance) in
                [(edge(start)..edge(end), finds), (edge(decoy)..edge(decoy + 5), 0.12)]
            {
                if random.random_bool(chance) {
                    range.clone().for_each(|token| {
                        own[text][token] = if token == range.start { "B-P" } else { "I-P" }
                    });
                }
            }
        }
    }
    (tags, gold)
}

/// The textbook algorithm, on each token's tag.
fn plain_dawid_skene(tags: &[Vec<Vec<&str>>]) -> Vec<Found> {
    const TAGS: [&str; 3] = ["O", "B-P", "I-P"];
    let class_of = |tag: &&str| TAGS.iter().position(|own| own == tag).unwrap();
    let votes: Vec<Vec<usize>> =
        tags.iter().map(|own| own.iter().flatten().map(class_of).collect()).collect();
    let normalised = |weights: [f64; 3]| weights.map(|weight| weight / weights.iter().sum::<f64>());
    let shares = |token: usize| {
        normalised(
            [0, 1, 2].map(|class| votes.iter().filter(|own| own[token] == class).count() as f64),
        )
    };
    let mut beliefs: Vec<[f64; 3]> = (0..votes[0].len()).map(shares).collect();
    for _ in 0..30 {
        let prior =
            normalised([0, 1, 2].map(|class| beliefs.iter().map(|belief| belief[class]).sum()));
        let mut next = vec![prior; beliefs.len()];
        for own in &votes {
            let mut counts = [[1e-9; 3]; 3];
            for (&said, belief) in own.iter().zip(&beliefs) {
                (0..3).for_each(|truth| counts[truth][said] += belief[truth]);
            }
            let matrix = counts.map(normalised);
            for (&said, belief) in own.iter().zip(&mut next) {
                (0..3).for_each(|truth| belief[truth] *= matrix[truth][said]);
            }
        }
        beliefs = next.into_iter().map(normalised).collect();
    }
    let likeliest = |belief: &[f64; 3]| {
        TAGS[(0..3).max_by(|&one, &other| belief[one].total_cmp(&belief[other])).unwrap()]
    };
    let mut found = Vec::new();
    for (text, beliefs) in beliefs.chunks(TEXT_LENGTH).enumerate() {
        let spans = bio::spans_in(beliefs.iter().map(likeliest));
        found.extend(spans.into_iter().map(|(tokens, label)| (text, tokens, label.to_owned())));
    }
    found
}

#[test]
fn long_loose_spans_are_merged_no_worse_than_by_dawid_skene_on_tokens() {
    const TEXTS: usize = 200;
    let (tags, gold) = loose_crowd(TEXTS, 1);
    let in_writing = |tags: &Vec<&str>| {
        let spans = bio::spans_in(tags.iter().copied()).into_iter();
        spans.map(|(tokens, label)| format!("{}-{}:{label} ", tokens.start, tokens.end)).collect()
    };
    let versions: Vec<Vec<String>> =
        tags.iter().map(|own| own.iter().map(in_writing).collect()).collect();
    let versions: Vec<Vec<&str>> =
        versions.iter().map(|own| own.iter().map(String::as_str).collect()).collect();
    let text = ["word"; TEXT_LENGTH].join(" ");
    let versions = versions.iter().map(Vec::as_slice).collect_vec();
    let mut state = adjudication(with_spans(&[text.as_str(); TEXTS], &versions));
    vote(&mut state, CrowdModel::Full, 0.0);

    let tokens = |spans: &[Found]| -> Vec<(usize, usize)> {
        spans
            .iter()
            .flat_map(|(text, range, _)| range.indices().map(|token| (*text, token)))
            .collect()
    };
    let [ours, plain] = [merged_spans(&state), plain_dawid_skene(&tags)]
        .map(|found| (f1(&found, &gold), f1(&tokens(&found), &tokens(&gold))));
    println!("exact and token F1: {ours:.1?}, and by plain Dawid–Skene {plain:.1?}");
    assert!(ours.0 > plain.0 && ours.1 > plain.1 - 0.5);
    for sentence in adjudicated_corpus(&state).sentences {
        assert!(!sentence.gold().spans(entities(&state)).unwrap().has_overlaps());
    }
}

#[test]
#[ignore = "needs the public corpora"]
fn where_real_spans_nest_the_model_takes_only_spans_that_someone_drew() {
    let files = crate::project::Files::load(&[public_corpus("exports/inception-xmi")]).unwrap();
    let mut state = imported(&files.sources);
    let (proposal, mut nested_count) = (vote(&mut state, CrowdModel::Full, 0.0), 0);
    for (site, suggestion) in proposal.decisions {
        let versions: Vec<_> =
            candidates(&state.corpus, site).iter().map(|it| it.choice.spans().to_vec()).collect();
        if versions.iter().any(|spans| SpanColumn::new(spans.to_vec()).has_overlaps()) {
            nested_count += 1;
            assert!(suggestion.choice.spans().iter().all(|span| versions.concat().contains(span)));
        }
    }
    assert!(nested_count > 30);
}
