use super::super::data::DataError;
use super::super::stepper::{MoveView, ParserUpdate};
use super::*;
use crate::agreement::{Confusion, Scheme};
use crate::corpus::Head;
use crate::learn::Weighting;

const SMALL: [&str; 4] = [
    "the/D/2/det dog/N/3/subj barks/V/0/root ./P/3/punct",
    "cats/N/2/subj chase/V/0/root the/D/4/det dog/N/2/obj",
    "hearing/N/2/subj is/V/0/root set/V/2/vc on/A/1/mod it/N/4/obj",
    "a/D/2/det cat/N/3/subj sees/V/0/root dogs/N/3/obj ./P/3/punct",
];

#[test]
fn a_small_treebank_is_learnt_with_its_crossing_arc() {
    let model = trained(baseline(&data_of(&SMALL), 1), 10);
    assert_eq!(score(&model, &corpus_of(&SMALL)).las(), Some(1.0));
}

#[test]
fn scores_match_relations_by_name_and_count_punctuation_but_no_gaps() {
    let model = trained(baseline(&data_of(&SMALL), 1), 10);
    let gold = corpus_of(&["a/D/_/_ cat/N/3/unseen sees/V/0/root dogs/N/3/_ ./P/4/punct"]);
    let expected = ArcCounts { arcs: 3, right_arcs: 1 };
    assert_eq!(score(&model, &gold), expected);
}

#[test]
fn cyclic_sentences_are_skipped_and_counted() {
    let cycle = "a/D/2/det b/N/1/det";
    let data = data_of(&[cycle, SMALL[0], cycle]);
    assert_eq!((data.cyclic_sentences(), baseline(&data, 1).order), (2, vec![1]));
    assert_eq!(Data::new(&[&corpus_of(&[cycle])]).unwrap_err(), DataError::OnlyCycles);
    assert_eq!(Data::new(&[&corpus_of(&["a/D b/N"])]).unwrap_err(), DataError::NoTrees);
}

#[test]
fn several_roots_are_kept_where_the_treebank_has_them() {
    let forest = ["yes/I/0/root no/I/0/root"];
    let model = trained(baseline(&data_of(&forest), 1), 5);
    assert_eq!(score(&model, &corpus_of(&forest)).las(), Some(1.0));
}

#[test]
fn only_the_chosen_sentences_are_read_as_often_as_they_are_listed() {
    let (cost, settings) = (Cost::default(), Settings::default());
    let chosen = Some(&[3, 1, 3][..]);
    let trainer = Trainer::new(data_of(&SMALL), &settings, &cost, Factorization::Label, 1, chosen);
    let mut stepper = ParserStepper::new(trainer);
    let steps = std::iter::from_fn(|| stepper.step()).take_while(|step| step.epoch == 0);
    let mut read =
        Vec::from_iter(steps.filter(|step| step.ends_sentence).map(|step| step.sentence));
    read.sort_unstable();
    assert_eq!(read, [1, 3, 3]);
}

#[test]
fn a_seed_fixes_the_model_and_stepping_trains_the_same_one() {
    let data = data_of(&SMALL);
    let model = trained(baseline(&data, 7), 3);
    assert_ne!(model, trained(baseline(&data, 8), 3));
    let mut stepper = ParserStepper::new(baseline(&data, 7));
    for _ in 0..3 * 2 * corpus_of(&SMALL).token_count() {
        stepper.step().unwrap();
    }
    assert_eq!(stepper.0.model(), model);
}

#[test]
fn steppers_with_one_seed_stay_on_the_same_sentence_whatever_their_costs() {
    let data = data_of(&SMALL);
    let cost = Cost::from_fn(data.treebank.relations.names().to_vec(), |_, _| 0.1);
    let weighted =
        Trainer::new(data.clone(), &Settings::default(), &cost, Factorization::Label, 3, None);
    let (mut a, mut b) = (ParserStepper::new(baseline(&data, 3)), ParserStepper::new(weighted));
    let steps = Vec::from_iter((0..200).map(|_| (a.step().unwrap(), b.step().unwrap())));
    assert!(steps.iter().all(|(a, b)| (a.epoch, a.sentence) == (b.epoch, b.sentence)));
    assert!(steps.iter().any(|(a, b)| a.moves != b.moves));
}

#[test]
fn training_stops_when_cancelled() {
    let control = Control::default();
    control.cancel();
    assert!(baseline(&data_of(&SMALL), 1).epoch(&control).is_err());
}

/// The annotators differ on "fast" alone: an adverbial of "runs", or a modifier of "home".
fn disputed() -> Corpus {
    trees(&[
        &["he/N/2/subj runs/V/0/root fast/A/2/adv home/N/2/adv"],
        &["he/N/2/subj runs/V/0/root fast/A/4/mod home/N/2/adv"],
    ])
}

/// A parser that has learnt the first annotator's reading meets the second's, and would attach
/// "fast" to "runs" where it should shift.
fn update_against_the_other_reading(
    cost: &Cost,
    factorization: Factorization,
) -> (ParserStep, ParserUpdate) {
    let data = data_of(&[
        "runs/V/0/root fast/A/1/adv home/N/1/adv",
        "runs/V/0/root fast/A/3/mod home/N/1/adv",
    ]);
    let settings = Settings { margin: 0.0, ..Settings::default() };
    let trainer = |cost: &Cost, sentence| {
        Trainer::new(data.clone(), &settings, cost, factorization, 1, Some(&[sentence]))
    };
    let (mut first, mut second) = (trainer(&Cost::default(), 0), trainer(cost, 1));
    (0..3).for_each(|_| first.epoch(&Control::default()).unwrap());
    second.perceptron = first.perceptron;
    let mut stepper = ParserStepper::new(second);
    let step = std::iter::from_fn(|| stepper.step()).nth(1).unwrap();
    let update = step.update.clone().unwrap();
    (step, update)
}

#[test]
fn each_factorization_scales_the_update_as_worked_out_on_paper() {
    // γ = 1 − tokens confused / tokens where either annotator said one of the two categories.
    let on_paper = [
        (Factorization::Label, "mod", "adv", 1.0 - 1.0 / 2.0), // fast, home
        (Factorization::LabelD, "mod-R", "adv-L", 1.0 - 1.0 / 2.0), // fast, home
        (Factorization::ChildPosD, "A-R", "A-L", 1.0 - 1.0 / 1.0), // fast
        (Factorization::HeadPos, "N", "V", 1.0 - 1.0 / 3.0),   // he, fast, home
        (Factorization::HeadPosD, "N-R", "V-L", 1.0 - 1.0 / 2.0), // fast, home
    ];
    for (factorization, gold, predicted, gamma) in on_paper {
        let confusion = Confusion::of(&disputed(), Scheme::Arcs(factorization));
        let weighted = Cost::from_confusion(&confusion, Weighting::PairShare);
        for (cost, gamma) in [(weighted, gamma), (Cost::default(), 1.0f32)] {
            let (step, update) = update_against_the_other_reading(&cost, factorization);
            assert_eq!((step.stack, step.buffer), (vec![0], 1..3));
            assert_eq!(step.words[1].gold, Some((Head(3), "mod".to_owned())));
            let (best, rival) = (&step.moves[step.best], &step.moves[update.rival]);
            assert_eq!((best.name.as_str(), best.cost), ("SHIFT", 0));
            assert_eq!((rival.name.as_str(), rival.cost), ("RIGHT adv", 1));
            assert_eq!(update.cell, Some((gold.to_owned(), predicted.to_owned())));
            assert!((update.gamma - gamma).abs() < 1e-6, "{factorization:?}: {}", update.gamma);
            let moved = |of_move| {
                let mut changes = update.weights.iter().filter(|it| it.of_move == of_move);
                let change = changes.find(|it| it.feature == "s0.tag=V n0.tag=A");
                change.map_or(0.0, |it| it.after - it.before)
            };
            assert!((moved(step.best) - gamma).abs() < 1e-5);
            // Both the weight for RIGHT and the one for RIGHT adv.
            assert!((moved(update.rival) + 2.0 * gamma).abs() < 1e-5);
        }
    }
}

#[test]
fn a_tie_is_an_error_and_a_move_without_an_arc_costs_one() {
    let data = data_of(&["he/N/2/subj runs/V/0/root"]);
    let cost = Cost::from_fn(vec!["subj".into(), "root".into()], |_, _| 0.25);
    let settings = Settings { margin: 0.0, ..Settings::default() };
    let mut stepper =
        ParserStepper::new(Trainer::new(data, &settings, &cost, Factorization::Label, 1, None));
    let step = std::iter::from_fn(|| stepper.step()).nth(1).unwrap();
    assert!(step.moves.iter().all(|candidate| candidate.score == 0.0));
    let update = step.update.unwrap();
    assert_eq!(
        (step.moves[update.rival].kind, update.cell, update.gamma),
        (MoveKind::Shift, None, 1.0)
    );
}

#[test]
fn updates_go_on_exactly_until_each_wrong_move_trails_by_the_margin_times_gamma() {
    let data = data_of(&["a/N/2/x b/V/0/root", "a/N/2/y c/V/0/root"]);
    let cost = Cost::from_fn(vec!["x".into(), "y".into()], |_, _| 0.25);
    let settings = Settings { margin: 400.0, ..Settings::default() };
    let mut stepper =
        ParserStepper::new(Trainer::new(data, &settings, &cost, Factorization::Label, 1, None));
    let mut spared_by_gamma = 0;
    for step in std::iter::from_fn(|| stepper.step()).take(800).filter(|step| step.moves.len() > 1)
    {
        let lead = |candidate: &MoveView| step.moves[step.best].score - candidate.score;
        let needed =
            |candidate: &MoveView| if candidate.kind == MoveKind::Left { 100.0 } else { 400.0 };
        // RIGHT would give "b" the relation x, against its gold root, which the table does not name.
        let wrong = || step.moves.iter().filter(|candidate| candidate.cost > 0);
        assert_eq!(step.update.is_some(), wrong().any(|it| lead(it) <= needed(it)));
        spared_by_gamma +=
            usize::from(step.update.is_none() && wrong().any(|it| lead(it) <= 400.0));
    }
    assert!(spared_by_gamma > 0);
}

#[test]
fn coverage_names_the_categories_that_the_sample_lacks() {
    let cost = Cost::from_fn(vec!["det".into(), "SUBJ".into(), "root".into()], |_, _| 1.0);
    let coverage = data_of(&SMALL[..2]).coverage(&cost, Factorization::Label);
    let missing = [("subj", 2), ("obj", 1), ("punct", 1)].map(|(name, n)| (name.to_owned(), n));
    assert_eq!(
        coverage,
        CostCoverage { share: 0.5, missing: missing.into(), unused: vec!["SUBJ".into()] }
    );
}

#[test]
fn a_saved_model_comes_back_and_a_damaged_one_never_panics() {
    let model = trained(baseline(&data_of(&SMALL), 1), 3);
    let bytes = postcard::to_stdvec(&model).unwrap();
    let read: Model = postcard::from_bytes(&bytes).unwrap();
    assert!(read.validate().is_ok() && read == model);
    let mut refused = 0;
    for at in (0..600).chain((600..bytes.len()).step_by(bytes.len() / 300)) {
        let mut damaged = bytes.clone();
        damaged[at] ^= 1 << (at % 7);
        match postcard::from_bytes::<Model>(&damaged) {
            Ok(model) if model.validate().is_err() => refused += 1,
            Ok(model) => assert_eq!(score(&model, &corpus_of(&SMALL[2..3])).arcs, 5),
            Err(_) => {}
        }
    }
    assert!(refused > 0);
}
