//! Simulated crowds, whose right answers are known.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::*;
use crate::control::Control;

const CLASSES: usize = 4;
const ITEMS: usize = 400;

/// Each annotator gives the true class with their probability, and else any class.
fn simulated(knowledge: &[f64], known_items: usize) -> (Ballots, Vec<usize>) {
    let mut random = Pcg64Mcg::seed_from_u64(1);
    let (mut ballots, mut truth) = (Ballots::new(knowledge.len()), Vec::new());
    for item in 0..ITEMS {
        let class = random.random_range(0..CLASSES);
        let vote = |(annotator, &knows): (usize, &f64)| {
            Ballot::new(
                annotator,
                if random.random_bool(knows) { class } else { random.random_range(0..CLASSES) },
            )
        };
        ballots.push(knowledge.iter().enumerate().map(vote), (item < known_items).then_some(class));
        truth.push(class);
    }
    (ballots, truth)
}

fn accuracy<'a>(rows: impl Iterator<Item = &'a [f32]>, truth: &[usize]) -> f64 {
    let is_right = |(row, class): &(&[f32], &usize)| {
        (0..row.len()).all(|other| other == **class || row[other] < row[**class])
    };
    rows.zip(truth).filter(is_right).count() as f64 / truth.len() as f64
}

fn accuracy_with_matrices(
    ballots: &Ballots,
    features: Option<&ItemFeatures>,
    truth: &[usize],
) -> f64 {
    let probabilities = dawid_skene::fit(ballots, features, &Control::default()).unwrap();
    assert!(probabilities.chunks(CLASSES).all(|row| (row.iter().sum::<f32>() - 1.0).abs() < 1e-4));
    accuracy(probabilities.chunks(CLASSES), truth)
}

fn accuracy_with_one_coin(ballots: &Ballots, truth: &[usize]) -> f64 {
    let mut priors = RaggedRows::default();
    (0..ITEMS).for_each(|_| priors.push([1.0; CLASSES]));
    let probabilities = one_coin::fit(ballots, &priors, &Control::default()).unwrap();
    accuracy((0..ITEMS).map(|item| probabilities.row(item)), truth)
}

#[test]
fn two_careful_annotators_outweigh_four_who_guess() {
    let (ballots, truth) = simulated(&[0.95, 0.9, 0.1, 0.1, 0.0, 0.0], 0);
    assert!(accuracy_with_matrices(&ballots, None, &truth) > 0.92);
    assert!(accuracy_with_one_coin(&ballots, &truth) > 0.92);
}

#[test]
fn known_answers_tell_which_of_two_annotators_is_right() {
    let (ballots, truth) = simulated(&[0.3, 0.95], 60);
    assert!(accuracy_with_matrices(&ballots, None, &truth) > 0.9);
    assert!(accuracy_with_one_coin(&ballots, &truth) > 0.9);
}

#[test]
fn a_known_answer_does_not_vouch_for_itself() {
    let (ballots, truth) = simulated(&[0.0, 0.0, 0.0], ITEMS);
    assert!(accuracy_with_matrices(&ballots, None, &truth) < 0.35);
}

#[test]
fn telling_words_help_and_idle_ones_do_no_harm() {
    let (ballots, truth) = simulated(&[0.5, 0.5, 0.5], 0);
    let with_words = |word_of: &dyn Fn(usize) -> usize| {
        let mut features = ItemFeatures::default();
        for item in 0..ITEMS {
            Words::new(&[format!("w{}", word_of(item)), format!("{item}")])
                .push_token(0, &mut features);
        }
        accuracy_with_matrices(&ballots, Some(&features), &truth)
    };
    let without_words = accuracy_with_matrices(&ballots, None, &truth);
    assert!(with_words(&|item| truth[item]) > without_words + 0.15);
    assert!(with_words(&|item| item % 37) > without_words - 0.03);
}

#[test]
fn a_thousand_votes_on_an_item_leave_its_probabilities_finite() {
    let mut ballots = Ballots::new(1000);
    ballots.push(
        (0..1000).map(|annotator| Ballot::new(annotator, usize::from(annotator >= 300))),
        None,
    );
    let probabilities = dawid_skene::fit(&ballots, None, &Control::default()).unwrap();
    assert!(probabilities[1] > 0.6 && probabilities[0] > 0.0, "{probabilities:?}");
}

#[test]
fn calibration_finds_how_often_the_model_was_right() {
    let checks = |confidence: f32, right_of_200: usize| {
        (0..200).map(move |index| Check { confidence, was_right: index < right_of_200 })
    };
    let overconfident: Vec<Check> = checks(0.99, 160).chain(checks(0.7, 100)).collect();
    let calibration = Calibration::fit(&overconfident).unwrap();
    assert!(
        (calibration.apply(0.99) - 0.8).abs() < 0.02 && (calibration.apply(0.7) - 0.5).abs() < 0.02
    );
    assert_eq!(Calibration::fit(&overconfident[..99]), None);
    // Right half of the time, 200 checks leave a margin of error of seven points.
    assert_eq!(Calibration::fit(&overconfident[200..]), None);

    let backwards: Vec<Check> = checks(0.99, 20).chain(checks(0.7, 100)).collect();
    let calibration = Calibration::fit(&backwards).unwrap();
    assert!(calibration.apply(0.7) < calibration.apply(0.99) && calibration.apply(0.99) < 0.35);
}
