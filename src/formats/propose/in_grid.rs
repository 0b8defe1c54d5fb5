//! Votes that lie in a grid of questions and annotators, such as `insult_1` to `threat_3`.

use super::candidate::{DraftReading, Situation};
use super::clusters::headed;
use super::evidence::share_labels;
use super::families::{Question, grids};
use super::questions::take_questions;
use super::sample::TableSample;
use crate::formats::records::nature::{Likeness, VALUES_BEYOND_CHANCE};

pub fn in_grids(
    sample: &TableSample,
    frame: &DraftReading,
    answers: &[usize],
    situation: Situation,
) -> Vec<DraftReading> {
    let mut all = Vec::new();
    for mut grid in grids(&headed(sample, answers)) {
        let mut candidate = frame.clone();
        let mut others = Vec::new();
        for Question { layer, columns } in &mut grid.questions {
            let role =
                |(at, owner): &(usize, String)| situation.role_of(&sample[*at].column, owner);
            others.extend(
                columns
                    .iter()
                    .filter_map(|column| Some((column.clone(), role(column)?, layer.clone()))),
            );
            columns.retain(|column| role(column).is_none());
        }
        let filled = |question: &Question| {
            question.places().iter().map(|&at| sample[at].values.filled.len()).sum::<usize>()
        };
        let fullest = grid.questions.iter().map(filled).max().unwrap_or(0);
        // Annotators' remarks form a row of the grid too, but are few and share no labels.
        let is_question = |question: &Question| {
            let places = question.places();
            let is_remarks = filled(question) * 10 < fullest
                && places.iter().all(|&at| sample[at].likeness < Likeness::Good);
            let is_alike = |&one: &usize| {
                places
                    .iter()
                    .any(|&other| other != one && share_labels(&sample[one], &sample[other]))
            };
            let votes = frame.votes_in(sample, &places).agreement();
            places.iter().any(is_alike)
                && !is_remarks
                && (votes.items * 100 >= sample.rows()
                    || votes.is_beyond_chance() && votes.items > VALUES_BEYOND_CHANCE)
        };
        grid.questions.retain(is_question);
        if grid.questions.len() < 2 {
            continue;
        }
        take_questions(sample, &mut candidate, &grid.questions);
        for ((at, owner), role, layer) in others {
            if let Some(question) = grid.questions.iter().find(|question| question.layer == layer) {
                candidate.give_role(
                    at,
                    role,
                    &candidate.columns[question.columns[0].0].layer.clone(),
                    "its heading says so",
                );
                candidate.columns[at].by = owner;
            }
        }
        candidate.weigh(3.5, "the headings form a grid of questions and annotators");
        candidate
            .weigh(if grid.has_numbered_owners { 2.0 } else { 0.0 }, "the annotators are numbered");
        candidate.weigh(((grid.questions.len() - 1) as f64).min(2.0), "it reads several questions");
        all.push(candidate);
    }
    all
}
