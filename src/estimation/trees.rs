//! Keeps the arcs that a model takes from several annotators from making a cycle or a second root.

use super::admissible::is_whole_arc;
use super::estimates::Estimates;
use super::layer_estimates::probability_of;
use crate::adjudication::kinds::Problem;
use crate::adjudication::{Adjudication, Choice, Edit, Ruling, Site, Stamp, problems};
use crate::corpus::LayerId;

/// `choices` are in reading order. Where their arcs make a faulty tree, the likeliest annotator's
/// arcs that do not are taken instead. Arcs that are in a fault whoever is followed are left out.
pub fn without_faults(
    estimates: &Estimates,
    trial: &Adjudication,
    choices: Vec<(Site, Choice)>,
) -> Vec<(Site, Choice)> {
    let (arcs, mut kept): (Vec<_>, Vec<_>) =
        choices.into_iter().partition(|(site, _)| site.layer == LayerId::ARC);
    let mut trial = trial.clone();
    for arcs in arcs.chunk_by(|(one, _), (next, _)| one.sentence == next.sentence) {
        let mut best = arcs.to_vec();
        let mut faults = faults_with(&mut trial, &best);
        if !faults.is_empty() {
            for rival in arcs_of_each_annotator(estimates, &trial, arcs) {
                let rival_faults = faults_with(&mut trial, &rival);
                if rival_faults.len() < faults.len() {
                    (best, faults) = (rival, rival_faults);
                }
            }
        }
        best.retain(|(site, _)| {
            !faults.iter().any(|fault| fault.tokens.contains(&site.first_token()))
        });
        kept.append(&mut best);
    }
    kept
}

/// `arcs` are of one sentence, and are left applied to `trial`.
fn faults_with(trial: &mut Adjudication, arcs: &[(Site, Choice)]) -> Vec<Problem> {
    let ruling = |(site, choice)| (site, Ruling::of_choice(choice, &Stamp::default()));
    trial.apply(&Edit::setting(arcs.iter().cloned().map(ruling)));
    problems::in_sentence(trial, arcs[0].0.sentence)
}

/// The likeliest first. Where an annotator has no whole arc, the one in `arcs` stays.
fn arcs_of_each_annotator(
    estimates: &Estimates,
    trial: &Adjudication,
    arcs: &[(Site, Choice)],
) -> Vec<Vec<(Site, Choice)>> {
    let sentence = trial.corpus.sentence(arcs[0].0.sentence);
    let mut rivals = Vec::new();
    for annotation in &sentence.annotations {
        let (mut own_arcs, mut log_probability) = (arcs.to_vec(), 0.0);
        for (site, choice) in &mut own_arcs {
            if let Some(vote) = trial.kind(site.layer).vote(sentence, annotation, *site)
                && is_whole_arc(trial, *site, &vote)
            {
                *choice = vote;
            }
            log_probability += probability_of(choice, estimates.answers(*site)).ln();
        }
        rivals.push((log_probability, own_arcs));
    }
    rivals.sort_by(|(one, _), (other, _)| f32::total_cmp(other, one));
    rivals.into_iter().map(|(_, arcs)| arcs).collect()
}
