use std::sync::Arc;

use itertools::Itertools;
use proptest::prelude::*;

use super::adversary::zipfian_rates;
use super::lattice::Gold;
use super::weights::Row;
use super::*;
use crate::control::Control;
use crate::corpus::testing::{seeded, tagged};
use crate::corpus::{Label, LayerId};
use crate::learn::Cost;

const SENTENCES: [&str; 5] = [
    "the/D dog/N runs/V",
    "a/D cat/N sleeps/V",
    "dogs/N run/V",
    "the/D run/N ends/V",
    "Éric/N naps/V",
];

fn data(sentences: &[&str], set: FeatureSet) -> Arc<Data> {
    Arc::new(Data::new(Arc::new(tagged(&[sentences])), LayerId::TAG, set).unwrap())
}

fn no_margin(regularizer: Regularizer) -> Settings {
    Settings { margin: 0.0, weighs: Weighs::Both, regularizer, rate: Some(0.3), clip: 1.0 }
}

fn trained(settings: &Settings, epochs: usize) -> Trainer {
    let mut trainer = Trainer::new(data(&SENTENCES, FeatureSet::Rich), settings, &cost(), 1);
    (0..epochs).for_each(|_| trainer.epoch(&Control::default()).unwrap());
    trainer
}

/// γ(N, V) = 0.25 and γ(V, N) = 0.75.
fn cost() -> Cost {
    Cost::from_fn(vec!["N".into(), "V".into()], |gold, _| if gold == "N" { 0.25 } else { 0.75 })
}

proptest! {
    #![proptest_config(seeded(200))]

    /// Small whole weights make ties common and sums exact; 18 tags take two blocks.
    #[test]
    fn viterbi_finds_the_best_of_all_paths_and_counts_a_tie_as_an_error(
        tags in prop_oneof![1..5usize, Just(18usize)],
        gold in prop::collection::vec(0..90usize, 1..4),
        values in prop::collection::vec(-1..2i8, 24 * 18),
        margin in 0..2u8,
    ) {
        let first = Row::first_feature(tags).0;
        let rows: Vec<_> = (first..).take(gold.len()).map(Row).collect();
        let mut weights = Weights::zeros(first as usize + gold.len(), tags);
        let mut margins = Weights::zeros(tags, tags);
        for (at, &value) in values.iter().enumerate().take((first as usize + gold.len()) * tags) {
            weights[(Row((at / tags) as u32), at % tags)] = value.into();
            if at < tags * tags && at / tags != at % tags {
                margins[(Row((at / tags) as u32), at % tags)] = margin.into();
            }
        }
        let gold: Vec<_> = gold.iter().map(|tag| tag % tags).collect();
        let score = |path: &[usize], margin: u8| -> f32 {
            let before = std::iter::once(Row::START).chain(path.iter().map(|&tag| Row::after(tag)));
            let cells = before.zip(path).chain(rows.iter().copied().zip(path));
            let wrong = path.iter().zip(&gold).filter(|(a, b)| a != b).count();
            cells.map(|(row, &tag)| weights[(row, tag)]).sum::<f32>()
                + weights[(Row::END, path[path.len() - 1])]
                + f32::from(margin) * wrong as f32
        };
        let paths: Vec<Vec<_>> = (0..tags.pow(gold.len() as u32))
            .map(|n| (0..gold.len() as u32).map(|at| n / tags.pow(at) % tags).collect())
            .collect();
        let best = |margin| paths.iter().map(|path| score(path, margin)).fold(f32::MIN, f32::max);
        let decode = |gold| -> Vec<_> {
            Lattice::default().decode(&weights, &rows, 1, &[], gold).iter().map(|t| t.index()).collect()
        };
        prop_assert_eq!(score(&decode(None), 0), best(0));

        let known: Vec<_> = gold.iter().map(|&tag| Some(Label::from_index(tag))).collect();
        let in_training = decode(Some(Gold { margin_rows: None, tags: &known, margins: &margins, upcoming: &[] }));
        let best_in_training = best(margin);
        prop_assert_eq!(score(&in_training, margin), best_in_training);
        let rival = paths.iter().any(|path| *path != gold && score(path, margin) == best_in_training);
        prop_assert_eq!(in_training != gold, rival);
    }
}

#[test]
fn one_weighted_update_matches_the_arithmetic_on_paper() {
    // All weights are zero, so both tokens tie and are errors: V for N, then N for V.
    let data = data(&["I/N go/V"], FeatureSet::Plain);
    let step = Trainer::new(data, &no_margin(Regularizer::Averaging), &cost(), 1).step().unwrap();
    assert_eq!(step.predicted, ["V", "N"]);
    let moved = |mistake: usize| -> Vec<_> {
        let moved = step.mistakes[mistake].moved.iter();
        moved.map(|m| format!("{} {} {}>{}", m.feature, m.tag, m.before, m.after)).collect()
    };
    let of_i = ["any word", "word “I”", "starts with a capital", "starts with “I”", "ends in “I”"];
    let expected = (of_i.iter().chain(&["first in the sentence"]))
        .flat_map(|feature| [format!("{feature} N 0>0.25"), format!("{feature} V 0>-0.25")]);
    assert_eq!(moved(0), expected.collect::<Vec<_>>());
    let of_go = moved(1);
    assert_eq!(of_go[..2], ["any word V -0.25>0.5", "any word N 0.25>-0.5"]);
    assert_eq!(
        of_go[of_go.len() - 4..],
        [
            "after N V 0>0.5",
            "after V N 0>-0.5",
            "last in the sentence V 0>0.75",
            "last in the sentence N 0>-0.75"
        ]
    );
}

#[test]
fn the_averaged_weights_are_the_mean_over_all_steps() {
    for regularizer in [Regularizer::Averaging, Regularizer::Linf] {
        let mut trainer = trained(&Settings { margin: 5.0, ..no_margin(regularizer) }, 0);
        let cells =
            (0..trainer.data.row_count() as u32).map(Row).cartesian_product(0..3).collect_vec();
        let mut sums = vec![0.0; cells.len()];
        for _ in 0..12 {
            trainer.step();
            sums.iter_mut().zip(&cells).for_each(|(sum, &cell)| *sum += trainer.weights[cell]);
        }
        let mut averaged = Weights::default();
        trainer.average_into(&mut averaged);
        for (sum, cell) in sums.into_iter().zip(cells) {
            assert!((averaged[cell] - sum / 12.0).abs() < 1e-5);
        }
    }
}

#[test]
fn stepping_trains_the_same_model_as_whole_epochs() {
    let settings = no_margin(Regularizer::Dropout);
    let mut stepped = trained(&settings, 0);
    let epochs: Vec<_> = (0..10).map(|_| stepped.step().unwrap().epoch).collect();
    assert_eq!(epochs, [1, 1, 1, 1, 1, 2, 2, 2, 2, 2]);
    assert_eq!(stepped.model(), trained(&settings, 2).model());
}

#[test]
fn one_seed_gives_the_same_sentences_whatever_the_cost_and_regularizer() {
    let seen = |regularizer, cost: Cost, seed| -> Vec<_> {
        let data = data(&SENTENCES, FeatureSet::Rich);
        let mut trainer = Trainer::new(data, &no_margin(regularizer), &cost, seed);
        (0..15).map(|_| trainer.step().unwrap().words).collect()
    };
    let baseline = seen(Regularizer::Averaging, Cost::default(), 7);
    assert_eq!(baseline, seen(Regularizer::Zipfian, cost(), 7));
    assert_ne!(baseline, seen(Regularizer::Averaging, Cost::default(), 8));
}

#[test]
fn a_token_without_a_tag_moves_no_weight() {
    let data = data(&["a/D undecided/_ b/N"], FeatureSet::Plain);
    let step = Trainer::new(data, &Settings::default(), &cost(), 1).step().unwrap();
    assert_eq!(step.mistakes.iter().map(|m| m.token).collect::<Vec<_>>(), [0, 2]);
    let mut moved = step.mistakes.iter().flat_map(|mistake| &mistake.moved);
    assert!(moved.all(|m| !m.feature.contains("undecided") && !m.feature.starts_with("after")));
}

#[test]
fn every_regularizer_changes_the_model_and_still_learns() {
    let plain = trained(&no_margin(Regularizer::Averaging), 20).model();
    let corpus = tagged(&[&SENTENCES]);
    for regularizer in Regularizer::ALL {
        let model = trained(&no_margin(regularizer), 20).model();
        assert_eq!(model == plain, regularizer == Regularizer::Averaging, "{regularizer:?}");
        let tagged = model.tag(&corpus.sentences, &Control::default()).unwrap();
        for (sentence, tags) in corpus.sentences.iter().zip(tagged) {
            assert!(
                sentence.gold().labels(LayerId::TAG).map(Option::unwrap).eq(tags),
                "{regularizer:?}"
            );
        }
    }
}

#[test]
fn clipping_keeps_every_weight_within_the_limit() {
    let largest = |regularizer| {
        let trainer = trained(&Settings { margin: 30.0, ..no_margin(regularizer) }, 5);
        trainer.weights.sizes().into_iter().fold(0.0, f32::max)
    };
    assert!(largest(Regularizer::Averaging) > 1.0);
    assert_eq!(largest(Regularizer::Linf), 1.0);
}

#[test]
fn the_antagonist_deletes_just_the_features_above_mean_plus_deviation() {
    let settings =
        Settings { rate: Some(1.0), margin: 30.0, ..no_margin(Regularizer::Antagonistic) };
    let Trainer { mut adversary, weights, data, .. } = trained(&settings, 3);
    let sizes = weights.sizes();
    let mean = sizes.iter().sum::<f32>() / sizes.len() as f32;
    let variance = sizes.iter().map(|size| (size - mean).powi(2)).sum::<f32>() / sizes.len() as f32;
    let large = mean + variance.sqrt();
    assert!((adversary.spread.mean_plus_deviation() - large).abs() < 1e-4);
    let kept =
        |&row: &Row| if weights.row(row).any(|w| w.abs() > large) { Row::ABSENT } else { row };
    let mut deleted = false;
    for sentence in 0..SENTENCES.len() {
        let expected: Vec<_> = data.encoded.sentence(sentence).iter().map(kept).collect();
        deleted |= expected != data.encoded.sentence(sentence);
        assert_eq!(adversary.corrupt(&data, sentence, &weights), expected);
    }
    assert!(deleted);
}

#[test]
fn zipfian_rates_fall_with_rank_and_have_the_mean_asked_for() {
    let rates = zipfian_rates(1000, 0.1);
    assert!((rates.iter().sum::<f32>() - 100.0).abs() < 0.01);
    assert_eq!(rates[0], 1.0);
    assert!((rates[99] / rates[199] - 2.0).abs() < 1e-5);
}

#[test]
fn category_and_tree_costs_follow_the_penn_hierarchy() {
    let tags = ["NN", "NNS", "PRP", "VB", ","].map(String::from);
    let penn = Hierarchy::fitting(&tags).unwrap();
    let from_nn = |cost: Cost| cost.table(&tags)[1..5].to_vec();
    assert_eq!(from_nn(penn.category_cost(&tags, 0.4)), [0.4, 0.4, 1.0, 1.0]);
    assert_eq!(from_nn(penn.tree_cost(&tags, 0.5)), [0.5, 1.0, 1.5, 1.0]);
}

#[test]
fn the_hierarchy_that_fits_the_tags_is_picked() {
    let fitting = |tags: &str| {
        let tags: Vec<_> = tags.split(' ').map(String::from).collect();
        Hierarchy::fitting(&tags).map(|hierarchy| hierarchy.name)
    };
    assert_eq!(fitting("NOUN VERB PRT .").as_deref(), Some("universal"));
    assert_eq!(fitting("NOUN VERB PART PUNCT").as_deref(), Some("ud"));
    assert_eq!(fitting("subst verb NOUN"), None);
}

#[test]
fn a_faulty_hierarchy_is_refused_with_its_line() {
    let error = |text| Hierarchy::parse("mine.txt", text).unwrap_err().to_string();
    assert_eq!(error("A = x\n\nB = y x"), "mine.txt, line 3: x is listed twice");
    assert_eq!(error("x y"), "mine.txt, line 1: expected `Category = TAG TAG`");
}

#[test]
fn gamma_can_weigh_the_updates_or_the_margin_alone() {
    // With all weights zero the tag with the widest margin wins; of equal ones, for N, it is V.
    let mut cost = Cost::from_fn(["D", "N", "V"].map(String::from).to_vec(), |_, _| 0.5);
    cost.set("N", "V", 0.25);
    let first_mistake = |weighs| {
        let data = data(&["the/D dog/N runs/V"], FeatureSet::Plain);
        let settings = Settings { weighs, ..Settings::default() };
        let mistake = Trainer::new(data, &settings, &cost, 1).step().unwrap().mistakes.remove(1);
        (mistake.predicted, mistake.gamma)
    };
    assert_eq!(first_mistake(Weighs::Both), ("D".to_owned(), 0.5));
    assert_eq!(first_mistake(Weighs::Margin), ("D".to_owned(), 1.0));
    assert_eq!(first_mistake(Weighs::Updates), ("V".to_owned(), 0.25));
}

#[test]
fn free_text_as_tags_is_refused_before_any_weights_are_made() {
    let lines: Vec<String> = (0..2_001).map(|n| format!("word/text{n}")).collect();
    let corpus =
        crate::corpus::testing::tagged(&[&lines.iter().map(String::as_str).collect::<Vec<_>>()]);
    let refused = Data::new(corpus.into(), LayerId::TAG, FeatureSet::Rich).unwrap_err();
    assert!(refused.to_string().contains("2001 tags"));
}

#[test]
fn stamps_by_token_and_by_feature_give_the_same_mean() {
    // A limit that no weight reaches changes nothing but where the stamps are kept.
    let never_clipped =
        Settings { regularizer: Regularizer::Linf, clip: f32::MAX, ..Settings::default() };
    let [by_token, by_feature] = [Settings::default(), never_clipped].map(|it| trained(&it, 3));
    assert!(by_token.stamps.by_token.is_some() && by_feature.stamps.by_token.is_none());
    assert_eq!(by_token.model(), by_feature.model());
}
