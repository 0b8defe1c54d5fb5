//! Tells answers from facts about an item or a rater, where items have rows from several people.

use super::candidate::DraftReading;
use super::evidence::{ItemVotes, depends_on, distinct, is_constant_within, share_labels};
use super::sample::{Code, Field, TableSample};
use crate::formats::reading::{Platform, RowMeaning};
use crate::formats::records::nature::{Likeness, Nature, VALUES_BEYOND_CHANCE};
use crate::formats::records::values::LARGEST_SMALL_TAGSET;

/// Annotators who agree on this many items without fail are more likely a fact about the item.
const ITEMS_BEYOND_CHANCE: usize = 20;

/// For each row, whose it is.
#[derive(Clone, Copy)]
pub struct Sources<'a> {
    pub codes: &'a [Code],
    /// Some items have rows from several.
    pub have_overlap: bool,
    pub are_files: bool,
}

/// What a column's values go by.
#[derive(Clone, Copy, PartialEq)]
enum Follows {
    Rater,
    Item,
    Neither,
}

pub fn set_facts_aside(
    sample: &TableSample,
    candidate: &mut DraftReading,
    sources: Sources,
    answers: &mut Vec<usize>,
) {
    let columns: Vec<(usize, Follows)> =
        answers.iter().map(|&at| (at, follows(sample, candidate, sources, at))).collect();
    let has_labels_of_an_answer = |at: usize| {
        let mut differing = columns.iter().filter(|(_, follows)| *follows == Follows::Neither);
        differing.any(|&(other, _)| share_labels(&sample[at], &sample[other]))
    };
    let is_answer = |&&(at, follows): &&(usize, Follows)| {
        let (field, is_like_answers) = (&sample[at], has_labels_of_an_answer(at));
        let is_rare_label = is_like_answers && !is_constant_within(&field.codes, &candidate.items);
        let may_be_unanimous = (field.is_vouched_for()
            || is_like_answers && follows != Follows::Rater)
            && candidate.votes_in(sample, &[at]).agreement().items < ITEMS_BEYOND_CHANCE;
        let has_tags =
            field.is_vouched_for() || field.values.has_common_tags() && field.values.distinct > 2;
        let is_files_own_layer =
            candidate.rows == RowMeaning::Tokens && sources.are_files && has_tags;
        let is_marked = field.nature == Nature::Spans || Platform::was_answered(&field.column.name);
        follows == Follows::Neither
            || is_rare_label
            || may_be_unanimous
            || is_files_own_layer
            || is_marked
    };
    let mut kept: Vec<usize> = columns.iter().filter(is_answer).map(|&(at, _)| at).collect();
    if kept.iter().all(|&at| sample[at].values.filled.is_empty()) {
        kept.extend(unanimous_answers(
            sample,
            &columns,
            sources.are_files && candidate.rows != RowMeaning::Tokens,
        ));
    }
    if !kept.is_empty() {
        for &(at, follows) in &columns {
            // A column with the answers' labels may yet turn out to be gold.
            if !kept.contains(&at) && (sources.are_files || !has_labels_of_an_answer(at)) {
                let why = match follows {
                    Follows::Rater => "the same for all of an annotator's rows",
                    Follows::Item | Follows::Neither => "the same for every annotator",
                };
                candidate.leave_out(at, why);
            }
        }
        answers.retain(|at| kept.contains(at));
    }
    let is_other_data = |field: &Field| {
        let is_like_labels = field.likeness == Likeness::Good
            || field.values.has_common_tags()
            || field.is_vouched_for();
        !is_like_labels && depends_on(&field.codes, &candidate.items)
    };
    if answers.len() > 1 && answers.iter().all(|&at| is_other_data(&sample[at])) {
        answers.clear();
    }
}

fn follows(sample: &TableSample, candidate: &DraftReading, sources: Sources, at: usize) -> Follows {
    let field = &sample[at];
    let by_item = candidate.votes_in(sample, &[at]).agreement();
    // A worker's town changes now and then.
    let by_rater = ItemVotes::of(&[field], sources.codes).agreement();
    let mostly_follows_rater = by_rater.items >= VALUES_BEYOND_CHANCE
        && by_rater.alpha > Some(0.85)
        && !by_item.is_beyond_chance()
        && !field.is_vouched_for();
    let has_several_rows_each = sample.rows() >= 2 * distinct(sources.codes);
    if has_several_rows_each
        && (is_constant_within(&field.codes, sources.codes) || mostly_follows_rater)
    {
        return Follows::Rater;
    }
    // A few slips in a column of words do not make that an answer.
    let has_open_values = field.nature == Nature::Short
        && field.values.distinct > LARGEST_SMALL_TAGSET.max(by_item.items / 4);
    let is_copied_word = candidate.rows != RowMeaning::Tokens
        && has_open_values
        && by_item.alpha > Some(0.9)
        && !field.is_vouched_for();
    if depends_on(&field.codes, &candidate.items) || is_copied_word {
        Follows::Item
    } else {
        Follows::Neither
    }
}

/// Where nobody ever differs, the labels are those that a heading names, or that people added last.
fn unanimous_answers(
    sample: &TableSample,
    columns: &[(usize, Follows)],
    takes_all: bool,
) -> Vec<usize> {
    let all = || columns.iter().map(|&(at, _)| at);
    if all().any(|at| sample[at].is_vouched_for()) {
        return all().filter(|&at| sample[at].is_vouched_for()).collect();
    }
    let Some(&(last, _)) = columns.iter().rfind(|(_, follows)| *follows != Follows::Rater) else {
        return Vec::new();
    };
    all()
        .filter(|&at| at == last || takes_all || share_labels(&sample[at], &sample[last]))
        .collect()
}
