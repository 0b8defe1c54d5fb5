use std::sync::Arc;

use super::tests::{assert_near, public};
use super::*;
use crate::adjudication::Adjudication;
use crate::control::Control;
use crate::corpus::testing::labelled_texts;
use crate::corpus::{Corpus, LayerKind};
use crate::json::Summary;
use crate::report::{Heatmap, HeatmapOptions, page};

/// The worked example of Krippendorff's “Computing Krippendorff's Alpha-Reliability” (2011).
fn ratings() -> Corpus {
    let rows = [
        "1 2 3 3 2 1 4 1 2 . . .",
        "1 2 3 3 2 2 4 1 2 5 . 3",
        ". 3 3 3 2 3 4 2 2 5 1 .",
        "1 2 3 3 2 4 4 1 2 5 1 .",
    ];
    labelled_texts(LayerKind::Label, &rows)
}

fn layer_json(corpus: &Corpus) -> serde_json::Value {
    serde_json::to_value(Summary::of(corpus, &Control::default()).unwrap()).unwrap()["layers"][0]
        .take()
}

fn breakdown(corpus: &Corpus, merges: &[Vec<String>]) -> Breakdown {
    Breakdown::of(corpus, Scheme::all_in(corpus).remove(0), merges, &Control::default()).unwrap()
}

fn with_order(mut corpus: Corpus, order: &str) -> Corpus {
    let layer = corpus.layers_in_use()[0];
    corpus.layers[layer].label_order = order.split(' ').map(String::from).collect();
    corpus
}

#[test]
fn numbers_give_the_published_ordinal_and_interval_alpha() {
    let layer = layer_json(&ratings());
    for (key, published) in [("alpha", 0.743), ("alpha_ordinal", 0.815), ("alpha_interval", 0.849)]
    {
        assert_near(layer[key].as_f64(), published, 5e-4);
        let [low, high] = [0, 1].map(|end| layer["intervals"][key][end].as_f64().unwrap());
        assert!(low < published && published < high);
    }
    assert_eq!((&layer["kind"], &layer["items"]), (&"label".into(), &11.into()));
}

#[test]
fn a_given_order_has_equal_steps_and_what_it_leaves_out_is_missing() {
    let words = labelled_texts(
        LayerKind::Label,
        &["low mid high low dunno high", "mid mid high high low dunno"],
    );
    assert!(layer_json(&words)["alpha_ordinal"].is_null());
    let numbers = layer_json(&labelled_texts(LayerKind::Label, &["1 2 3 1", "2 2 3 3"]));
    for order in ["low mid high", "high mid low"] {
        let ordered = layer_json(&with_order(words.clone(), order));
        for key in ["alpha_ordinal", "alpha_interval"] {
            assert_near(ordered[key].as_f64(), numbers[key].as_f64().unwrap(), 1e-12);
        }
        assert_eq!(ordered["labels_off_scale"], serde_json::json!(["dunno"]));
    }
}

#[test]
fn numbers_keep_their_distances_in_a_given_order() {
    let uneven = labelled_texts(LayerKind::Label, &["1 2 10 1 2", "2 2 10 1 10"]);
    let own = layer_json(&uneven)["alpha_interval"].as_f64().unwrap();
    assert_near(layer_json(&with_order(uneven, "10 2 1"))["alpha_interval"].as_f64(), own, 1e-12);
}

#[test]
fn ac1_stays_high_where_one_label_is_nearly_all() {
    let layer = layer_json(&labelled_texts(
        LayerKind::Label,
        &["n n n n n n n n n y", "n n n n n n n n y n"],
    ));
    // The shares are 0.9 and 0.1, so chance is 2 × 0.9 × 0.1.
    assert_near(layer["ac1"].as_f64(), (0.8 - 0.18) / (1.0 - 0.18), 1e-12);
    assert!(layer["kappa"].as_f64().unwrap() < 0.0);
}

#[test]
fn each_of_several_labels_is_a_yes_or_no() {
    let corpus =
        labelled_texts(LayerKind::SeveralLabels, &["anger|fear joy _ fear", "anger joy _ ."]);
    let layer = layer_json(&corpus);
    assert_eq!((&layer["items"], &layer["disagreements"]), (&3.into(), &1.into()));
    assert_near(layer["by_label"]["anger"]["alpha"].as_f64(), 1.0, 1e-12);
    assert_near(layer["by_label"]["fear"]["raw"].as_f64(), 2.0 / 3.0, 1e-12);
}

#[test]
fn a_heatmap_follows_the_scale_and_merged_labels_have_no_ordered_alpha() {
    let corpus = ratings();
    let labels = |found: &Breakdown| {
        Heatmap::of_annotators(found, &corpus.annotators, HeatmapOptions::default()).labels
    };
    assert_eq!(labels(&breakdown(&corpus, &[])), ["1", "2", "3", "4", "5"]);
    let merged = breakdown(&corpus, &[vec!["2".into(), "3".into()]]);
    assert_eq!(labels(&merged), ["1", "2+3", "4", "5"]);
    assert!(merged.ordered_alpha.is_none());
}

#[test]
fn the_report_speaks_of_texts() {
    for corpus in [
        ratings(),
        labelled_texts(LayerKind::SeveralLabels, &["anger|fear joy _", "anger joy joy"]),
    ] {
        let html =
            page("p", &Adjudication::new(Arc::new(corpus)), &[], &[], &Control::default()).unwrap();
        let body = html.split_once("<body>").unwrap().1.to_lowercase();
        assert!(body.contains("ac1") && body.contains(" texts"));
        for word in ["token", "sentence", "<mark>"] {
            assert!(!body.contains(word), "{word}");
        }
    }
}

/// AC1 is irrCAC's when it is told the categories. Left to find them under pandas 3, it counts a
/// missing label as one more.
#[test]
#[ignore = "needs the public corpora"]
fn public_corpora_give_their_reference_values() {
    let references: [(&str, &[(&str, f64)]); 3] = [
        ("crowd/tweets-pos/votes.tsv", &[("ac1", 0.681031)]),
        ("crowd/weather/votes.csv", &[("raw", 0.633079), ("alpha", 0.520895), ("ac1", 0.546160)]),
        (
            "text-labels/sarcasm-lewidi.json",
            &[("alpha", 0.109434), ("alpha_ordinal", 0.327807), ("alpha_interval", 0.334482)],
        ),
    ];
    for (path, figures) in references {
        let layer = layer_json(&public(&[path]));
        for &(key, reference) in figures {
            assert_near(layer[key].as_f64(), reference, 1e-6);
        }
    }
}
