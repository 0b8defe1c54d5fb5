//! Sets of columns that draw on the same labels, and which of them are annotators'.

use itertools::Itertools;

use super::candidate::{DraftReading, Situation};
use super::evidence::{Derivation, share_labels};
use super::families::{Question, common_words, numbered_family, stem, without_words};
use super::sample::TableSample;
use crate::corpus::Role;
use crate::formats::records::nature::{Likeness, Nature};
use crate::formats::records::{commonest, headings};

/// With fewer items, a column may fail to agree with the others by chance.
const ITEMS_TO_SET_A_COLUMN_APART: usize = 30;
/// No annotator sides with the majority on this many split items running.
pub const SPLIT_ITEMS_OF_A_MAJORITY: usize = 12;

/// The sets of two or more columns that draw on the same labels, the largest first.
pub fn clusters(sample: &TableSample, answers: &[usize]) -> Vec<Vec<usize>> {
    let names_votes: Vec<bool> = (sample.fields.iter().map(|field| &field.heading))
        .map(|heading| headings::has_annotator_word(heading) || headings::names_answers(heading))
        .collect();
    let stems: Vec<String> = sample.fields.iter().map(|field| stem(&field.heading)).collect();
    let are_alike = |one: usize, other: usize| {
        let (own, others) = (&sample[one], &sample[other]);
        let are_numbered = names_votes[one] && stems[one] == stems[other];
        let is_believed = own.likeness == Likeness::Good || others.likeness == Likeness::Good;
        let is_constant = |at: usize| sample[at].values.distinct == 1;
        // A column that merely counts rows or repeats an id is often there twice.
        let are_copies =
            own.codes == others.codes && !is_constant(one) && own.nature != Nature::Short;
        are_numbered || share_labels(own, others) && (is_believed || !are_copies)
    };
    let mut clusters: Vec<Vec<usize>> = Vec::new();
    for &at in answers {
        // A crowd may have hundreds of columns, and a few of a cluster can speak for it.
        let is_joined =
            |cluster: &mut Vec<usize>| cluster.iter().take(10).any(|&other| are_alike(at, other));
        let joined = clusters.extract_if(.., is_joined).flatten().chain([at]).sorted().collect();
        clusters.push(joined);
    }
    clusters.retain(|cluster| cluster.len() > 1);
    clusters.sort_by_key(|cluster| (std::cmp::Reverse(cluster.len()), cluster[0]));
    clusters
}

pub fn headed<'s>(sample: &'s TableSample, columns: &[usize]) -> Vec<(usize, &'s str)> {
    columns.iter().map(|&at| (at, sample[at].heading.as_str())).collect()
}

pub fn question_in(sample: &TableSample, columns: &[usize]) -> Question {
    Question::of(&headed(sample, columns))
}

/// The most of `columns` whose headings differ only in a number, if there are two or more.
pub fn family_among(sample: &TableSample, columns: &[usize]) -> Vec<usize> {
    numbered_family(&headings_of(sample, columns)).into_iter().map(|nth| columns[nth]).collect()
}

pub fn headings_of<'s>(sample: &'s TableSample, columns: &[usize]) -> Vec<&'s str> {
    columns.iter().map(|&at| sample[at].heading.as_str()).collect()
}

/// The columns of a cluster that are annotators'. The others stay free, or are left out.
pub fn annotators_among(
    sample: &TableSample,
    candidate: &mut DraftReading,
    cluster: &[usize],
    situation: Situation,
) -> Vec<usize> {
    let common = common_words(&headings_of(sample, cluster));
    let has_role = |at: usize| {
        let (heading, own_words) =
            (&sample[at].heading, without_words(&sample[at].heading, &common).join(" "));
        let is_before_correction = headings::is_earlier_state(heading)
            && !own_words.is_empty()
            && headings::is_earlier_state(&own_words);
        situation.role_of(&sample[at].column, &own_words).is_some()
            || is_before_correction
            || headings::is_correction(heading)
    };
    let mut members: Vec<usize> = cluster.iter().copied().filter(|&at| !has_role(at)).collect();
    if members.len() < 2 {
        // Beside one annotator, gold or a model is all that there is to compare.
        let is_result = |&at: &usize| situation.role_of_field(&sample[at]) == Some(Role::Result);
        let others = cluster.iter().copied().filter(|&at| has_role(at)).sorted_by_key(is_result);
        members.extend(others.take(2 - members.len()));
        members.sort_unstable();
        candidate.weigh(-1.0, "there is no second annotator, so another source stands in");
        return members;
    }
    let family = family_among(sample, &members);
    let everyone = members.clone();
    members.retain(|&at| {
        let mut core = if family.is_empty() { everyone.clone() } else { family.clone() };
        core.retain(|&other| other != at);
        family.contains(&at)
            || situation.is_called_annotator(&sample[at].column)
            || core.len() < 2
            || everyone.len() > 30
            || !stands_apart(sample, candidate, at, &core, !family.is_empty())
    });
    members
}

/// Whether a column with the annotators' labels is plainly not one of theirs.
fn stands_apart(
    sample: &TableSample,
    candidate: &DraftReading,
    at: usize,
    core: &[usize],
    is_family: bool,
) -> bool {
    let (field, votes) = (&sample[at], candidate.votes_in(sample, core));
    match votes.derivation_of(field, &candidate.items) {
        Some(Derivation::Mean | Derivation::Sum)
            if is_family
                || field.nature == Nature::Measurements
                || sample.rows() >= ITEMS_TO_SET_A_COLUMN_APART =>
        {
            return true;
        }
        Some(Derivation::Majority { split_items })
            if is_family && core.len() > 2 && split_items > 2 =>
        {
            return true;
        }
        _ => {}
    }
    if is_family && headings::is_word_for_answers(&field.heading) {
        return true;
    }
    let is_plain = |code: &&str| {
        code.len() == 1 || ["true", "false", "yes", "no"].contains(&code.to_lowercase().as_str())
    };
    let could_be_anything = field.values.is_numeric() || field.values.filled.iter().all(is_plain);
    let agrees =
        |&other: &usize| candidate.votes_in(sample, &[at, other]).agreement().is_beyond_chance();
    let word_count = |at: usize| headings::words_of(&sample[at].heading).len();
    let is_next_to_them = core.iter().any(|other| other.abs_diff(at) == 1);
    let looks_like_them = !is_family
        && is_next_to_them
        && core.iter().any(|&other| word_count(other) == word_count(at));
    let has_own_values =
        field.vocabulary.difference(&votes.vocabulary()).count() * 2 > field.vocabulary.len();
    could_be_anything
        && !headings::has_annotator_word(&field.heading)
        && !core.iter().any(agrees)
        && (is_family
            || has_own_values && field.likeness < Likeness::Good
            || !looks_like_them
                && votes.agreement().is_beyond_chance()
                && sample.rows() >= ITEMS_TO_SET_A_COLUMN_APART)
}

/// The members before the last, if that one may be their majority, and on how many items they split.
pub fn without_majority<'m>(
    sample: &TableSample,
    frame: &DraftReading,
    members: &'m [usize],
) -> Option<(&'m [usize], usize)> {
    let (&last, rest) = members.split_last()?;
    if rest.len() < 3 || family_among(sample, members).len() == members.len() {
        return None;
    }
    // A column that is nearly all zeros is with the majority of its like.
    let mut codes: Vec<usize> = sample[last].codes.iter().map(|&code| code as usize).collect();
    let usual = commonest(&codes)?;
    codes.retain(|&code| code != usual);
    if codes.len() * 20 < sample.rows() {
        return None;
    }
    let has_copy = rest.iter().any(|&at| sample[at].codes == sample[last].codes);
    match frame.votes_in(sample, rest).derivation_of(&sample[last], &frame.items)? {
        Derivation::Majority { split_items }
            if split_items * 2 >= SPLIT_ITEMS_OF_A_MAJORITY && !has_copy =>
        {
            Some((rest, split_items))
        }
        _ => None,
    }
}
