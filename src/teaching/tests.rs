use super::*;
use crate::control::{Control, is_cancelled};

#[test]
fn a_dearer_confusion_becomes_rarer_while_its_reverse_grows() {
    let sweep = raise_one_cost(["VERB", "NOUN"], 2, &Control::default()).unwrap();
    let change = |line: usize| sweep.lines[line].changes.last().unwrap().mean;
    assert!(change(0) < -3.0 && change(1) > 3.0 && change(2) > 0.0, "{sweep:?}");
    assert_eq!(change(0) + change(1), change(3));
    assert!(sweep.lines.iter().all(|line| line.changes[0].interval == [0.0; 2]));
}

#[test]
fn without_noise_the_three_learners_are_one_and_with_much_the_votes_win() {
    let sweep = add_noise(1, &Control::default()).unwrap();
    let errors = |setting: usize| [0, 1, 2].map(|line| sweep.lines[line].errors[setting].mean);
    assert_eq!(errors(0), [errors(0)[0]; 3]);
    let [unanimous, majority, votes] = errors(sweep.settings.len() - 1);
    assert!(unanimous > majority && majority > votes, "{sweep:?}");
    // Five annotators are all right on 0.9⁵ = 59% of the tokens.
    let learnt = &sweep.lines[0].tokens_learnt;
    assert!((learnt[1] / learnt[0] - 0.59).abs() < 0.03);
}

#[test]
fn a_sweep_can_be_cancelled() {
    let control = Control::default();
    control.cancel();
    assert!(is_cancelled(&add_noise(1, &control).unwrap_err()));
}
