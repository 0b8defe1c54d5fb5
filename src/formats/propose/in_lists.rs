//! Votes that lie in a list inside one cell, with or without a list of who gave them.

use super::candidate::{DraftReading, Shape};
use super::evidence::ItemVotes;
use super::sample::{Code, TableSample};
use crate::formats::reading::{Column, Holds, RowMeaning};
use crate::formats::records::headings;
use crate::formats::records::lists::Lists;
use crate::formats::records::nature::Nature;
use crate::formats::records::values::LARGEST_SMALL_TAGSET;

pub fn candidate(sample: &TableSample, frame: &DraftReading) -> Option<DraftReading> {
    let words = frame.holding(Holds::Text).into_iter().chain(frame.holding(Holds::Token));
    let words: Vec<&Lists> = words.filter_map(|at| sample[at].lists.as_ref()).collect();
    let is_usable = |(at, lists): &(usize, &Lists)| {
        let is_on_words = words.iter().any(|words| lists.runs_beside(words));
        !is_on_words
            && !matches!(sample[*at].nature, Nature::Spans | Nature::Records)
            && (!lists.holds_lists || lists.holds_sets)
            && !holds_shares(lists)
            && !holds_fractions(lists)
    };
    let all: Vec<(usize, &Lists)> = frame
        .free()
        .into_iter()
        .filter_map(|at| Some((at, sample[at].lists.as_ref()?)))
        .filter(is_usable)
        .collect();
    let has_repeats = |(at, lists): &(usize, &Lists)| {
        lists.rows_with_repeats * 10 > sample[*at].values.filled.len()
    };
    let names_people = |at: usize| {
        let column = &sample[at].column;
        let last_key = column.inside.last().unwrap_or(&sample[at].heading);
        last_key == Column::EACH_KEY
            || headings::has_annotator_word(last_key) && !headings::names_answers(last_key)
    };
    let could_be_names = |own: &&(usize, &Lists)| {
        let is_beside = |other: &(usize, &Lists)| {
            other.0 != own.0
                && other.1.runs_beside(own.1)
                && (has_repeats(other) || names_people(own.0))
        };
        !has_repeats(own)
            && !own.1.holds_lists
            && (names_people(own.0) || own.1.distinct * 2 <= own.1.total && !own.1.is_numeric())
            && all.iter().any(is_beside)
    };
    let names =
        all.iter().filter(could_be_names).rev().max_by_key(|(at, _)| names_people(*at)).copied();

    let mut candidate = frame.with_shape(Shape::Lists);
    let rows: Vec<Code> = (1..=sample.rows() as Code).collect();
    for own @ &(at, lists) in &all {
        let heading = sample[at].heading.as_str();
        let votes = votes_in(lists);
        let is_beside_names =
            names.is_some_and(|(place, names)| place != at && lists.runs_beside(names));
        let is_labels = lists.distinct <= LARGEST_SMALL_TAGSET + 1
            || lists.holds_sets
            || votes.agreement().is_beyond_chance();
        let is_of_the_rater =
            names.is_some_and(|(_, names)| is_beside_names && follows_names(lists, names));
        let is_votes = if names.is_some() {
            is_beside_names
        } else {
            has_repeats(own)
                || lists.is_numeric()
                    && votes.agreement().is_beyond_chance()
                    && lists.mark.is_empty()
                    && lists.distinct > 11
        };
        let is_second_on_tokens = frame.rows == RowMeaning::Tokens && !candidate.polls.is_empty();
        if !is_votes
            || !is_labels
            || is_of_the_rater
            || is_second_on_tokens
            || headings::is_about_an_answer(heading)
        {
            continue;
        }
        let is_plain = frame.rows == RowMeaning::Tokens
            || headings::is_word_for_answers(heading)
            || headings::has_annotator_word(heading);
        let layer = if is_plain && candidate.polls.iter().all(|poll| !poll.layer.is_empty()) {
            ""
        } else {
            heading
        };
        let column = &mut candidate.columns[at];
        (column.holds, column.layer, column.split_at) =
            (Holds::Votes, layer.to_owned(), lists.mark.to_owned());
        candidate.add_poll(layer, votes);
    }
    if candidate.polls.is_empty() {
        return None;
    }
    candidate.weigh_repeats(sample);
    candidate.weigh(((candidate.polls.len() - 1) as f64).min(2.0), "it reads several questions");
    candidate.weigh(4.0, "a cell lists the same label several times, as votes would");
    if let Some((at, lists)) = names {
        (candidate.columns[at].holds, candidate.columns[at].split_at) =
            (Holds::Voters, lists.mark.to_owned());
        candidate.weigh(2.0, "another list has a name for each vote");
    }
    let is_derived = |at: usize| {
        candidate.polls.iter().any(|poll| poll.votes.derivation_of(&sample[at], &rows).is_some())
    };
    if candidate.free().into_iter().any(is_derived) {
        candidate.weigh(2.0, "another column was worked out from these votes");
    }
    candidate.weigh_agreement();
    Some(candidate)
}

fn votes_in(lists: &Lists) -> ItemVotes {
    // Rows are numbered from 1 as items.
    let given =
        lists.rows.iter().map(|row| row.iter().copied().filter(|&code| code != 0).collect());
    ItemVotes {
        labels: [Vec::new()].into_iter().chain(given).collect(),
        numbers: [Vec::new()].into_iter().chain(lists.numbers.iter().cloned()).collect(),
        are_spans: false,
    }
}

/// Such as standardised scores, which were worked out from the ratings.
fn holds_fractions(lists: &Lists) -> bool {
    lists.distinct > 10 * LARGEST_SMALL_TAGSET
        && lists.numbers.iter().flatten().filter(|it| it.fract() != 0.0).count() * 2 > lists.total
}

/// Counts or probabilities for each class, which add up to the same in every row.
fn holds_shares(lists: &Lists) -> bool {
    let filled: Vec<&Vec<f64>> = lists.numbers.iter().filter(|row| !row.is_empty()).collect();
    let sum = |row: &[f64]| row.iter().sum::<f64>();
    let is_like_first =
        |row: &&Vec<f64>| row.len() == filled[0].len() && (sum(row) - sum(filled[0])).abs() < 0.02;
    lists.is_numeric() && filled.len() > 4 && filled.iter().all(is_like_first)
}

/// Whether each rater has one value throughout, as they have one age.
fn follows_names(lists: &Lists, names: &Lists) -> bool {
    let (values, keys): (Vec<u32>, Vec<u32>) =
        lists.rows.iter().zip(&names.rows).flat_map(|(own, names)| own.iter().zip(names)).unzip();
    keys.len() >= 3 * names.distinct && super::evidence::is_constant_within(&values, &keys)
}
