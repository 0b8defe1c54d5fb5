use proptest::prelude::*;

use super::*;
use crate::control::Control;
use crate::corpus::testing::{public_corpus, seeded, tagged, trees};
use crate::corpus::{AnnotatorId, Corpus, LayerId};
use crate::formats;
use crate::json::{Attachment, CategoryAgreement, Summary, TreeAlpha};

const TAGS: Scheme = Scheme::Labels(LayerId::TAG);

/// A one-token sentence per character; `_` is missing.
pub(super) fn coded(annotators: &[&str]) -> Corpus {
    let lines: Vec<Vec<String>> =
        annotators.iter().map(|codes| codes.chars().map(|c| format!("w/{c}")).collect()).collect();
    let lines: Vec<Vec<&str>> =
        lines.iter().map(|l| l.iter().map(String::as_str).collect()).collect();
    tagged(&lines.iter().map(Vec::as_slice).collect::<Vec<_>>())
}

pub(super) fn breakdown(corpus: &Corpus, merges: &[Vec<String>]) -> Breakdown {
    Breakdown::of(corpus, TAGS, merges, &Control::default()).unwrap()
}

fn agreement(annotators: &[&str]) -> CategoryAgreement {
    breakdown(&coded(annotators), &[]).agreement
}

#[track_caller]
pub(super) fn assert_near(actual: Option<f64>, expected: f64, tolerance: f64) {
    assert!(actual.is_some_and(|x| (x - expected).abs() <= tolerance), "{actual:?} != {expected}");
}

pub(super) fn tokens(confusion: &Confusion, a: &str, b: &str) -> f64 {
    confusion.tokens(confusion.category(a).unwrap(), confusion.category(b).unwrap())
}

#[test]
fn two_annotators_match_arithmetic_on_paper() {
    // 7 of 10 agree; the first says A 6 times, the second 5 times.
    let found = agreement(&["AAAAAABBBB", "AAAABBABBB"]);
    assert_eq!((found.tokens, found.disagreements), (10, 3));
    assert_near(found.scores.raw, 0.7, 1e-12);
    assert_near(found.scores.kappa, (0.7 - 0.5) / 0.5, 1e-12);
    assert_near(found.scores.fleiss_kappa, (0.7 - 0.505) / 0.495, 1e-12);
    assert_near(found.scores.alpha, 1.0 - 19.0 * 6.0 / (2.0 * 11.0 * 9.0), 1e-12);
    assert_near(Some(found.f1["A"]), 8.0 / 11.0, 1e-12);
}

#[test]
fn alpha_matches_krippendorffs_example_with_missing_labels() {
    let found = agreement(&["123321412___", "1233224125_3", "_3332342251_", "12332441251_"]);
    assert_eq!(found.tokens, 11);
    assert_near(found.scores.alpha, 0.743421, 1e-6);
}

#[test]
fn one_label_leaves_kappa_and_alpha_undefined_with_a_reason() {
    let found = agreement(&["AA", "AA"]);
    assert_eq!((found.scores.raw, found.scores.kappa, found.scores.alpha), (Some(1.0), None, None));
    assert!(found.undefined.unwrap().contains("one label"));
}

#[test]
fn the_interval_is_as_wide_as_the_binomial_one_also_when_bundled() {
    for size in [1000, 10_000] {
        let second = "AAAAAAAABB".repeat(size / 10);
        let mut second: Vec<char> = second.chars().collect();
        rand::seq::SliceRandom::shuffle(&mut second[..], &mut rand_pcg::Pcg64Mcg::new(1));
        let found = agreement(&[&"A".repeat(size), &String::from_iter(second)]);
        let [low, high] = found.intervals.raw.unwrap();
        let expected = 2.0 * 1.96 * (0.8 * 0.2 / size as f64).sqrt();
        assert_near(Some(high - low), expected, expected * 0.12);
    }
}

#[test]
fn merging_two_labels_removes_their_disagreements() {
    let merged = breakdown(&coded(&["ABCC", "BACA"]), &[vec!["A".into(), "B".into()]]);
    assert_eq!(merged.agreement.disagreements, 1);
    assert_eq!(tokens(&merged.confusion, "A+B", "A+B"), 2.0);
}

#[test]
fn clustering_puts_confused_categories_side_by_side() {
    let breakdown = breakdown(&coded(&["AAAABBBCCDAB", "AAAABBBCCDDC"]), &[]);
    let order = |ordering| -> String {
        breakdown.ordered(ordering, 1).iter().map(|&c| breakdown.confusion.name(c)).collect()
    };
    assert_eq!(order(Ordering::Frequency), "ABCD");
    assert_eq!(order(Ordering::Clustering), "ADBC");
}

#[test]
fn a_directed_cell_holds_only_its_own_direction() {
    let breakdown = breakdown(&coded(&["AAB", "BBA"]), &[]);
    let (a, b, pair) = (Category(0), Category(1), [AnnotatorId(0), AnnotatorId(1)]);
    assert_eq!(breakdown.tokens(Selection::Cell(a, b)).len(), 3);
    assert_eq!(breakdown.tokens(Selection::DirectedCell(pair, b, a)).len(), 1);
    assert_eq!(breakdown.directed(pair)[&(a, b)], 2);
}

fn telescope() -> Corpus {
    trees(&[
        &["saw/V/0/root man/N/1/obj with/P/1/mod glass/N/3/obj", "go/V/0/root"],
        &["saw/V/0/root man/N/1/sbj with/P/4/mod glass/N/2/obj", "go/V/0/root"],
    ])
}

#[test]
fn each_factorization_matches_a_pair_of_trees_on_paper() {
    let confused = |factorization| {
        let confusion = Confusion::of(&telescope(), Scheme::Arcs(factorization));
        let pairs = confusion.confused().into_iter();
        let named =
            pairs.map(|(a, b, n)| format!("{} {} {n}", confusion.name(a), confusion.name(b)));
        named.collect::<Vec<_>>()
    };
    assert_eq!(confused(Factorization::Label), ["obj sbj 1"]);
    assert_eq!(confused(Factorization::LabelD), ["mod-L mod-R 1", "obj-L sbj-L 1"]);
    assert_eq!(confused(Factorization::ChildPosD), ["P-L P-R 1"]);
    assert_eq!(confused(Factorization::HeadPos), ["N P 1", "N V 1"]);
    assert_eq!(confused(Factorization::HeadPosD), ["N-L P-L 1", "N-R V-L 1"]);
}

#[test]
fn attachment_scores_count_heads_relations_and_both() {
    let scores = Attachment::of(&telescope(), &Control::default()).unwrap().scores;
    assert_eq!((scores.uas, scores.las, scores.la), (Some(0.6), Some(0.4), Some(0.8)));
}

#[test]
fn tree_alpha_matches_arithmetic_on_paper() {
    let corpus = trees(&[&["a/X/0/r b/X/1/x", "c/X/0/r"], &["a/X/0/r b/X/1/y", "c/X/0/r"]]);
    // Observed: 2 × 1² over 4 trees. Expected: 10 ordered pairs at distance 1, of 12.
    let found = TreeAlpha::of(&corpus, &Control::default()).unwrap();
    assert_near(found.alpha, 1.0 - 0.5 / (10.0 / 12.0), 1e-12);
}

proptest! {
    #![proptest_config(seeded(48))]
    #[test]
    fn coefficients_ignore_annotator_order_and_label_names(
        a in "[ABC_]{12}", b in "[ABC_]{12}", c in "[ABC_]{12}",
    ) {
        let rename = |codes: &str| codes.replace('A', "Z");
        let plain = agreement(&[&a, &b, &c]).scores;
        let turned = agreement(&[&rename(&c), &rename(&a), &rename(&b)]).scores;
        for (x, y) in [
            (plain.raw, turned.raw),
            (plain.kappa, turned.kappa),
            (plain.fleiss_kappa, turned.fleiss_kappa),
            (plain.alpha, turned.alpha),
        ] {
            prop_assert_eq!(x.is_some(), y.is_some());
            prop_assert!(x.zip(y).is_none_or(|(x, y)| (x - y).abs() < 1e-9 && x <= 1.0));
        }
    }

    #[test]
    fn an_annotator_agrees_perfectly_with_themselves(codes in "AB[ABC_]{0,10}") {
        let scores = agreement(&[&codes, &codes]).scores;
        prop_assert_eq!([scores.raw, scores.kappa, scores.alpha], [Some(1.0); 3]);
    }
}

pub(super) fn public(paths: &[&str]) -> Corpus {
    let sources =
        formats::load(&paths.iter().map(|p| public_corpus(p)).collect::<Vec<_>>()).unwrap();
    formats::import(&sources, &Default::default(), &Control::default()).unwrap().corpus
}

#[test]
#[ignore = "needs the public corpora"]
fn the_tweets_give_their_reference_values() {
    let tweets = breakdown(&public(&["tweets/lowlands500.double.tsv"]), &[]);
    let found = &tweets.agreement;
    assert_eq!((found.tokens, found.disagreements), (7875, 930));
    assert_near(found.scores.raw, 0.881905, 1e-6);
    assert_near(found.scores.kappa, 0.849602, 1e-6);
    assert_near(found.scores.alpha, 0.849610, 1e-6);
    let f1 = [
        ("NOUN", 0.940123),
        ("VERB", 0.938983),
        ("NUM", 0.637838),
        ("PRT", 0.349650),
        ("X", 0.234542),
    ];
    for (tag, f1) in f1 {
        assert_near(Some(found.f1[tag]), f1, 1e-6);
    }
    assert_eq!(tokens(&tweets.confusion, "NOUN", "X"), 174.0);
    assert_eq!(tokens(&tweets.confusion, "ADP", "PRT"), 71.0);
}

#[test]
#[ignore = "needs the public corpora"]
fn the_treebanks_give_their_reference_values() {
    let ndt = public(&["trees/ndt/odin.conll", "trees/ndt/thor.conll"]);
    let cdt = public(&["trees/cdt-en/lotte.conll", "trees/cdt-en/morten.conll"]);
    for (corpus, size, [las, uas, la, alpha]) in [
        (&ndt, (400, 5380), [0.947026, 0.964684, 0.966171, 0.98404]),
        (&cdt, (264, 5528), [0.884407, 0.938314, 0.919501, 0.92366]),
    ] {
        let summary = Summary::of(corpus, &Control::default()).unwrap();
        let found = summary.trees.unwrap();
        assert_eq!((summary.sentences, found.attachment.tokens), size);
        assert_near(found.attachment.scores.las, las, 1e-6);
        assert_near(found.attachment.scores.uas, uas, 1e-6);
        assert_near(found.attachment.scores.la, la, 1e-6);
        assert_near(found.alpha.alpha, alpha, 1e-4);
        let sampled = TreeAlpha::exact_up_to(100, corpus, &Control::default()).unwrap();
        assert!(!sampled.exact);
        assert_near(sampled.alpha, alpha, 2e-3);
    }
    let labels = Confusion::of(&ndt, Scheme::Arcs(Factorization::Label));
    assert_eq!((tokens(&labels, "ATR", "ATR"), tokens(&labels, "ATR", "ADV")), (417.0, 44.0));
}
