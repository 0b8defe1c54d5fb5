//! Many annotators, who did not all label the same tokens.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::annotator_pairs::AnnotatorPairs;
use super::tests::{assert_near, breakdown, coded, public, tokens};
use super::*;
use crate::adjudication::{Adjudication, outcomes};
use crate::control::{Cancelled, Control};
use crate::corpus::testing::trees;
use crate::corpus::{Annotation, AnnotatorId, Corpus, LayerId, Sentence, TokenLabels};
use crate::json::{Attachment, Summary, TreeAlpha};
use crate::learn::{Cost, Weighting};
use crate::report::agreement::{annotator_matrix, annotators_in_words, bias_table};

/// All four agree on the first token. Two disagree on the second, and agree on the third.
fn uneven() -> Corpus {
    coded(&["AAB", "ABB", "A__", "A__"])
}

/// Sentences of five tokens. Everyone gives a token its true label four times in five.
fn simulated(annotators: u16, sentences: usize, layer: LayerId, labels: usize) -> Corpus {
    let mut rng = Pcg64Mcg::seed_from_u64(7);
    // Small numbers are the commonest, as words are.
    let any_label = |rng: &mut Pcg64Mcg| (labels as f64).powf(rng.random::<f64>()) as usize;
    let names = (0..annotators).map(|number| format!("w{number}")).collect();
    let mut corpus = Corpus { annotators: names, ..Corpus::default() };
    for _ in 0..sentences {
        let truth: Vec<usize> = (0..5).map(|_| any_label(&mut rng)).collect();
        let mut sentence = Sentence { forms: vec!["w".into(); 5], ..Sentence::default() };
        for annotator in (0..annotators).map(AnnotatorId) {
            let mut labels = TokenLabels::blank(5);
            for (token, &right) in truth.iter().enumerate() {
                let said = if rng.random_bool(0.8) { right } else { any_label(&mut rng) };
                labels.set_label(token, layer, corpus.layers[layer].intern(&said.to_string()).ok());
            }
            sentence.annotations.push(Annotation { annotator, labels });
        }
        corpus.sentences.push(sentence);
    }
    corpus
}

#[test]
fn a_token_counts_once_however_many_labelled_it() {
    let found = breakdown(&uneven(), &[]);
    assert_near(found.agreement.scores.raw, 2.0 / 3.0, 1e-12);
    // A and B each have one and a half of the three tokens.
    assert_near(found.agreement.scores.fleiss_kappa, (2.0 / 3.0 - 0.5) / 0.5, 1e-12);
    let cells = [("A", "A"), ("A", "B"), ("B", "B")].map(|(a, b)| tokens(&found.confusion, a, b));
    assert_eq!(cells, [1.0; 3]);
    assert_near(Some(found.agreement.f1["A"]), 2.0 / 3.0, 1e-12);
    let gamma = Cost::from_confusion(&found.confusion, Weighting::RowShare).gamma("A", "B");
    assert_near(Some(gamma.into()), 2.0 / 3.0, 1e-6);
}

#[test]
fn a_token_counts_once_in_an_annotators_bias() {
    let state = Adjudication::new(Arc::new(coded(&["AA", "BA", "B_", "A_"])));
    let bias = &outcomes::biases(&state, LayerId::TAG)[0].against_others;
    assert_eq!(bias.compared, 2);
    assert_near(Some(bias.same), 1.0 / 3.0 + 1.0, 1e-12);
    assert_near(Some(bias.surplus[0].1), 2.0 / 3.0, 1e-12);
}

#[test]
fn a_token_counts_once_in_attachment_scores() {
    let corpus = trees(&[&["a/X/0/r b/X/1/x"], &["a/X/0/r b/X/0/x"], &["a/X/0/s b/X/_/_"]]);
    let scores = Attachment::of(&corpus, &Control::default()).unwrap().scores;
    assert_near(scores.uas, (1.0 + 0.0) / 2.0, 1e-12);
    assert_near(scores.las, (1.0 / 3.0 + 0.0) / 2.0, 1e-12);
    assert_near(scores.la, (1.0 / 3.0 + 1.0) / 2.0, 1e-12);
}

#[test]
fn kappa_is_the_mean_of_what_each_pair_gives_alone() {
    let codes = ["AABBC_AB", "ABBBCCA_", "_ABCCCAB"];
    let alone = [[0, 1], [0, 2], [1, 2]].map(|pair| {
        breakdown(&coded(&pair.map(|who| codes[who])), &[]).agreement.scores.kappa.unwrap()
    });
    let together = breakdown(&coded(&codes), &[]).agreement;
    assert_near(together.scores.kappa, alone.iter().sum::<f64>() / 3.0, 1e-12);
    assert!(together.kappa_exact && together.pairs_complete && together.pairs.len() == 3);
}

#[test]
fn the_interval_of_mean_kappa_is_that_of_fleiss_where_all_label_alike() {
    let found = breakdown(&simulated(4, 200, LayerId::TAG, 6), &[]).agreement.intervals;
    for end in 0..2 {
        assert_near(Some(found.kappa.unwrap()[end]), found.fleiss_kappa.unwrap()[end], 1e-3);
    }
}

#[test]
fn a_sample_of_the_pairs_gives_nearly_the_mean_of_all() {
    let corpus = simulated(80, 40, LayerId::TAG, 6);
    let votes = Votes::collect(&corpus, &Scheme::Labels(LayerId::TAG));
    let [all, sample] = [usize::MAX, 0].map(|free_comparisons| {
        AnnotatorPairs::of(&votes, &corpus.annotators, free_comparisons, &Control::default())
            .unwrap()
    });
    assert_eq!((all.listed.len(), all.all_are_measured), (80 * 79 / 2, true));
    assert_eq!((sample.listed.len(), sample.all_are_measured), (4 * 20 * 19 / 2, false));
    assert_near(sample.mean_kappa, all.mean_kappa.unwrap(), 1e-3);
}

#[test]
fn lemmas_give_the_figures_that_they_would_as_tags() {
    let [tags, lemmas] = [LayerId::TAG, LayerId::LEMMA].map(|layer| {
        let corpus = simulated(2, 200, layer, 500);
        Breakdown::of(&corpus, Scheme::Labels(layer), &[], &Control::default()).unwrap().agreement
    });
    assert_near(lemmas.scores.alpha, tags.scores.alpha.unwrap(), 1e-12);
    assert_near(lemmas.scores.fleiss_kappa, tags.scores.fleiss_kappa.unwrap(), 1e-12);
    for end in 0..2 {
        let [found, exact] = [&lemmas, &tags].map(|it| it.intervals);
        assert_near(Some(found.kappa.unwrap()[end]), exact.kappa.unwrap()[end], 5e-4);
        assert_near(Some(found.alpha.unwrap()[end]), exact.alpha.unwrap()[end], 5e-4);
    }
}

#[test]
fn no_table_or_headline_lists_a_whole_crowd() {
    let state = Adjudication::new(Arc::new(simulated(500, 2, LayerId::TAG, 6)));
    let found = breakdown(&state.corpus, &[]);
    assert!(!found.agreement.pairs_complete && found.agreement.pairs.len() == 20_000);
    let matrix = annotator_matrix(&state.corpus, &found);
    assert!(matrix.title.ends_with("(the 10 of 500 annotators who labelled most)"));
    let empty_cells = matrix.rows.iter().flatten().filter(|cell| cell.as_str() == "–");
    assert_eq!((matrix.rows.len(), empty_cells.count()), (10, 10));
    assert_eq!(bias_table(&state, LayerId::TAG).rows.len(), 10);
    assert!(annotators_in_words(&state.corpus).ends_with("w7 and 492 more"));
}

#[test]
fn every_figure_can_be_cancelled() {
    let corpus = trees(&[&["a/X/0/r b/X/1/x"], &["a/X/0/r b/X/0/x"]]);
    let control = Control::default();
    control.cancel();
    let outcomes = [
        Breakdown::of(&corpus, Scheme::Labels(LayerId::TAG), &[], &control).err(),
        Attachment::of(&corpus, &control).err(),
        TreeAlpha::of(&corpus, &control).err(),
        Summary::of(&corpus, &control).err(),
    ];
    assert_eq!(outcomes, [Some(Cancelled); 4]);
}

#[test]
#[ignore = "needs the public corpora"]
fn the_crowds_tweets_give_their_reference_values() {
    let found = breakdown(&public(&["crowd/tweets-pos/votes.tsv"]), &[]).agreement;
    assert_eq!((found.tokens, found.disagreements), (13_500, 6944));
    assert_near(found.scores.raw, 0.706339, 1e-6);
    assert_near(found.scores.alpha, 0.668531, 1e-6);
    assert_near(found.scores.fleiss_kappa, 0.663530, 1e-6);
    assert!(found.kappa_exact && found.pairs_complete);
}
