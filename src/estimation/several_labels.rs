//! Estimates for a layer of several labels on each text, each of which is a yes or no of its own.

use itertools::Itertools;

use super::layer_estimates::LayerEstimates;
use super::layer_votes::LayerVotes;
use crate::adjudication::{Adjudication, Choice};
use crate::control::{Cancelled, Control};
use crate::corpus::{LayerId, combination};
use crate::crowd::{Ballot, Ballots, ItemFeatures, dawid_skene, merge_votes};

/// Beyond so many labels, a model of the words for each would take too long.
const MAX_LABELS_WITH_FEATURES: usize = 30;
const MAX_RUNNERS_UP: usize = 2;
const LEAST_DOUBT_FOR_A_RUNNER_UP: f32 = 0.1;

/// `state` gains the combinations that the model chooses and nobody gave.
pub fn estimates(
    state: &mut Adjudication,
    layer: LayerId,
    votes: &LayerVotes,
    features: Option<&ItemFeatures>,
    control: &Control,
) -> Result<LayerEstimates, Cancelled> {
    let labels_of = |choice: &Choice| {
        let name = choice.label().map(|label| state.labels(layer).name(label));
        name.map_or_else(Vec::new, combination::labels_in)
    };
    let combinations: Vec<Vec<String>> = votes.choices.iter().map(labels_of).collect();
    let labels = combinations.concat().into_iter().sorted_unstable().dedup().collect_vec();
    let is_full_model = features.is_some();
    let features = if labels.len() <= MAX_LABELS_WITH_FEATURES { features } else { None };
    let mut probabilities_by_label = Vec::new();
    for label in &labels {
        let has_label: Vec<bool> = combinations.iter().map(|given| given.contains(label)).collect();
        let of_yes =
            probabilities_of_yes(&votes.ballots, &has_label, features, is_full_model, control)?;
        probabilities_by_label.push(of_yes);
    }

    let may_be_empty = combinations.iter().any(Vec::is_empty);
    let mut estimates = LayerEstimates::default();
    for (item, &site) in votes.sites.iter().enumerate() {
        let of_labels: Vec<(&String, f32)> =
            labels.iter().zip(probabilities_by_label.iter().map(|own| own[item])).collect();
        let mut answers = Vec::new();
        for vote in votes.ballots.votes(item) {
            let choice = votes.choices[vote.class()].clone();
            if answers.iter().all(|(other, _)| *other != choice) {
                answers.push((choice, probability_of_all(&combinations[vote.class()], &of_labels)));
            }
        }
        let best = likeliest_combination(&of_labels, may_be_empty);
        for chosen in with_runners_up(best, &of_labels, may_be_empty) {
            // A layer that can hold no more combinations leaves the annotators' own to choose from.
            if let Ok(label) = state.intern(layer, &combination::name_of(&chosen))
                && answers.iter().all(|(choice, _)| *choice != Choice::Label(label))
            {
                answers.push((Choice::Label(label), probability_of_all(&chosen, &of_labels)));
            }
        }
        estimates.push(site, &mut answers);
    }
    Ok(estimates)
}

/// `has_label` is by the classes of `ballots`.
fn probabilities_of_yes(
    ballots: &Ballots,
    has_label: &[bool],
    features: Option<&ItemFeatures>,
    is_full_model: bool,
    control: &Control,
) -> Result<Vec<f32>, Cancelled> {
    let answer_of = |class: usize| usize::from(has_label[class]);
    let mut yes_or_no = Ballots::new(ballots.annotator_count);
    yes_or_no.class_count = 2;
    for item in 0..ballots.len() {
        let answer = |vote: &Ballot| Ballot::new(vote.annotator(), answer_of(vote.class()));
        yes_or_no.push(ballots.votes(item).iter().map(answer), ballots.known(item).map(answer_of));
    }
    let probabilities = if is_full_model {
        merge_votes(&yes_or_no, features, control)?.probabilities
    } else {
        dawid_skene::fit(&yes_or_no, None, control)?
    };
    Ok(probabilities.as_chunks().0.iter().map(|&[_, yes]| yes).collect())
}

/// Where every annotator always gave some label, so does the model.
fn likeliest_combination(of_labels: &[(&String, f32)], may_be_empty: bool) -> Vec<String> {
    let mut chosen: Vec<_> = of_labels.iter().filter(|(_, yes)| *yes > 0.5).collect();
    if chosen.is_empty() && !may_be_empty {
        chosen.extend(of_labels.iter().max_by(|one, other| one.1.total_cmp(&other.1)));
    }
    chosen.into_iter().map(|&(label, _)| label.clone()).collect()
}

/// `best`, and what it becomes if one of the least certain labels goes the other way.
fn with_runners_up(
    best: Vec<String>,
    of_labels: &[(&String, f32)],
    may_be_empty: bool,
) -> Vec<Vec<String>> {
    let doubt = |yes: f32| yes.min(1.0 - yes);
    let doubted = of_labels.iter().filter(|(_, yes)| doubt(*yes) >= LEAST_DOUBT_FOR_A_RUNNER_UP);
    let most_doubted = doubted.sorted_by(|one, other| doubt(other.1).total_cmp(&doubt(one.1)));
    let mut combinations = vec![best.clone()];
    for &(label, _) in most_doubted.take(MAX_RUNNERS_UP) {
        let mut changed = best.iter().filter(|own| *own != label).cloned().collect_vec();
        if !best.contains(label) {
            changed.push(label.clone());
        }
        if may_be_empty || !changed.is_empty() {
            combinations.push(changed);
        }
    }
    combinations
}

fn probability_of_all(combination: &[String], of_labels: &[(&String, f32)]) -> f32 {
    let of_answer = |&(label, yes)| if combination.contains(label) { yes } else { 1.0 - yes };
    of_labels.iter().map(of_answer).product()
}
