//! What a reading needs besides its shape: the marks inside cells, the unit of offsets, comments,
//! and a reason for each column that is not read.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::candidate::{DraftReading, Shape};
use super::evidence::{distinct, within_files};
use super::sample::TableSample;
use crate::corpus::MAX_SENTENCE_TOKENS;
use crate::formats::reading::{Column, Holds, Offsets, Platform, RowMeaning};
use crate::formats::records::cells::{items_in, parse_nested};
use crate::formats::records::json::Json;
use crate::formats::records::nature::Nature;
use crate::formats::records::{InputTable, Row, headings};

/// Checkboxes are joined with `|` by Mechanical Turk, with line breaks by CrowdFlower, with `#` by
/// doccano, and with anything by people.
const USUAL_MARKS: [&str; 5] = ["|", "\n", ";", "#", ","];

pub fn complete(sample: &TableSample, candidate: &mut DraftReading) {
    if candidate.rows.have_tags() {
        find_comments(sample, candidate);
    } else {
        find_marks_between_labels(sample, candidate);
        candidate.offsets = unit_of_offsets(sample, candidate);
    }
    for at in candidate.free() {
        let field = &sample[at];
        if sample.is_platforms_own(field) {
            continue;
        }
        if sample.platform == Some(Platform::LabelStudio)
            && !matches!(field.nature, Nature::Lists | Nature::Records | Nature::Empty)
        {
            candidate.give(at, Holds::Keep);
        } else if headings::is_about_an_answer(&field.heading) {
            candidate.leave_out(at, "about the answers, by its heading");
        } else {
            candidate.leave_out(at, field.nature.in_words(&field.values));
        }
    }
}

/// Items without words that have one label each are measured as tags, as the items of a matrix are.
pub fn take_plain_items_as_tags(sample: &TableSample, candidate: &mut DraftReading) {
    let answers = candidate.with_votes();
    let id = candidate.holding(Holds::Id).first().map(|&at| &sample[at]);
    let is_plain = |&at: &usize| {
        let (column, field) = (&candidate.columns[at], &sample[at]);
        let is_question = candidate.shape != Shape::Columns
            && sample.has_header
            && !headings::is_word_for_answers(&field.heading);
        column.holds == Holds::Label
            && !matches!(field.nature, Nature::Spans | Nature::Lists)
            && !is_question
    };
    let has_fitting_rows = match candidate.shape {
        Shape::Rows => id.map_or_else(
            || answers.iter().all(|&at| sample[at].values.has_common_tags()),
            |id| id.heading == "item",
        ),
        Shape::Columns | Shape::Files => {
            id.is_none_or(|id| distinct(&within_files(sample, &id.codes)) == sample.rows())
        }
        _ => false,
    };
    let is_bare = candidate.rows == RowMeaning::Texts
        && !candidate.has(Holds::Text)
        && !candidate.has(Holds::Keep)
        && sample.platform.is_none();
    if !is_bare || !has_fitting_rows || candidate.polls.len() != 1 || !answers.iter().all(is_plain)
    {
        return;
    }
    candidate.rows = RowMeaning::Items;
    // Projects of format 2 know the items of such a table by their rows, and must find them again.
    if let [at] = candidate.holding(Holds::Id)[..]
        && candidate.shape == Shape::Columns
        && !sample.has_several_files()
        && sample[at].is_headed_as(Holds::Sentence)
    {
        candidate.give(at, Holds::Sentence);
    }
    for at in answers {
        let column = &candidate.columns[at];
        let is_annotators_own = candidate.shape == Shape::Columns
            && column.has_annotators_votes()
            && !column.by.is_empty();
        let by = if is_annotators_own {
            headings::owner(&sample[at].heading).unwrap_or_default()
        } else {
            column.by.clone()
        };
        candidate.give_labels(at, "", &by);
    }
    for at in candidate.free() {
        if let Some(holds @ (Holds::Sentence | Holds::Position)) =
            headings::holds(&sample[at].heading)
            && !candidate.has(holds)
            && id.is_none()
        {
            candidate.give(at, holds);
        }
    }
}

/// NA is a label where nothing else would be left to choose, as beside A for an argument.
pub fn words_for_missing(sample: &TableSample, candidate: &DraftReading) -> Option<Vec<String>> {
    let columns = candidate.columns_where(Column::has_annotators_votes);
    let answers = || columns.iter().map(|&at| &sample[at]);
    let labels: FxHashSet<_> = answers().flat_map(|field| &field.vocabulary).collect();
    let has_such_words = answers().filter(|field| !field.words_for_missing.is_empty()).count()
        > usize::from(candidate.shape == Shape::Columns);
    let is_words = answers().all(|field| !field.values.is_numeric());
    if candidate.rows == RowMeaning::Texts && labels.len() == 1 && has_such_words && is_words {
        return Some(Vec::new());
    }
    // A scale that had -1 as a rating would have 0 too.
    let ratings: BTreeSet<i64> =
        answers().flat_map(|field| field.numbers.iter().flatten()).map(|&it| it as i64).collect();
    let has_mark_for_gaps =
        ratings.len() == labels.len() && ratings.len() > 3 && ratings.iter().take(2).eq(&[-1, 1]);
    has_mark_for_gaps.then(|| ["-1", "-1.0", "NA"].map(String::from).to_vec())
}

/// More words than a sentence can have, none of which comes twice, are a list of items.
pub fn take_long_word_list_as_items(
    table: &InputTable,
    sample: &TableSample,
    candidate: &mut DraftReading,
) {
    let [word] = candidate.holding(Holds::Token)[..] else { return };
    let is_list = candidate.rows == RowMeaning::Tokens
        && !candidate.has_sentences(sample)
        && sample[word].values.distinct * 10 > sample.rows() * 9;
    let has_only_tags =
        candidate.columns.iter().all(|it| !it.holds.has_votes() || it.holds == Holds::Tag);
    let is_too_long = || {
        let rows = table.first_rows(MAX_SENTENCE_TOKENS + 1);
        rows.len() > MAX_SENTENCE_TOKENS && !rows.iter().any(Row::is_blank)
    };
    if is_list && has_only_tags && is_too_long() {
        candidate.rows = RowMeaning::Items;
        candidate.give(word, Holds::Id);
    }
}

fn find_comments(sample: &TableSample, candidate: &mut DraftReading) {
    if candidate.rows == RowMeaning::Sentences {
        return;
    }
    let with_votes = candidate.columns.iter().filter(|it| it.has_annotators_votes());
    let owners = with_votes.map(|it| it.by.clone()).filter(|by| !by.is_empty()).collect_vec();
    let is_shared = candidate.holding(Holds::Tag).len() > 1 || !owners.is_empty();
    let is_export = sample.headed(|heading| heading.ends_with("debatable")).is_some();
    let remarks = if is_export { Vec::new() } else { candidate.holding(Holds::Remark) };
    for at in [candidate.free(), remarks].concat() {
        let heading = &sample[at].heading;
        if !headings::names_comments(heading) {
            continue;
        }
        let is_gloss = headings::has_word_among(heading, "gloss translation");
        let owner = owners.iter().find(|owner| headings::without_owner(heading, owner).is_some());
        let column = &mut candidate.columns[at];
        (column.holds, column.by) = (Holds::Comment, owner.cloned().unwrap_or_default());
        if is_gloss || is_shared && owner.is_none() {
            column.layer.clone_from(heading);
        }
    }
}

fn find_marks_between_labels(sample: &TableSample, candidate: &mut DraftReading) {
    let with_labels = candidate
        .columns_where(|it| matches!(it.holds, Holds::Label | Holds::Labels | Holds::Layer));
    let layer_of = |&at: &usize| candidate.columns[at].layer.clone();
    let by_layer = with_labels.into_iter().into_group_map_by_with_hasher(layer_of, FxBuildHasher);
    for columns in by_layer.values() {
        let cells = columns.iter().flat_map(|&at| sample[at].values.filled.iter().copied());
        let cells: FxHashSet<&str> = cells.filter(|cell| !cell.starts_with(['[', '{'])).collect();
        let are_lists = columns.iter().any(|&at| candidate.columns[at].holds == Holds::Labels);
        let mark = USUAL_MARKS
            .into_iter()
            .find(|mark| parts_labels(&cells, mark, are_lists))
            .unwrap_or_default();
        columns.iter().for_each(|&at| mark.clone_into(&mut candidate.columns[at].split_at));
    }
}

/// A label may have a comma of its own, so the parts must be found in other cells too.
fn parts_labels(cells: &FxHashSet<&str>, mark: &str, are_lists: bool) -> bool {
    let parts = |cell: &'_ str| {
        items_in(cell, mark).into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>()
    };
    let with_mark = cells.iter().filter(|cell| cell.contains(mark));
    let lists = with_mark.map(|cell| parts(cell)).filter(|it| it.len() > 1).collect_vec();
    let mut cells_by_part: FxHashMap<&str, usize> = FxHashMap::default();
    lists.iter().flatten().for_each(|part| {
        *cells_by_part.entry(part).or_insert(usize::from(cells.contains(part.as_str()))) += 1
    });
    let (listed, recurring) =
        (cells_by_part.len(), cells_by_part.values().filter(|&&cells| cells > 1).count());
    let is_spaced = cells.iter().any(|cell| cell.contains(&format!("{mark} ")));
    let may_be_one_label = match mark {
        "|" | "\n" => false,
        "," => is_spaced || cells_by_part.keys().all(|part| part.parse::<i64>().is_ok()),
        _ => is_spaced && recurring * 2 < listed,
    };
    listed > 0 && (are_lists || !may_be_one_label || recurring * 2 > listed)
}

fn unit_of_offsets(sample: &TableSample, candidate: &DraftReading) -> Offsets {
    let is_doccanos = sample
        .headed(|heading| heading == "Comments" || heading == "annotation_approver")
        .is_some()
        && !candidate.has(Holds::Start);
    let words = candidate.holding(Holds::Text).first().and_then(|&at| {
        sample[at].lists.as_ref().filter(|_| sample[at].nature == Nature::WordLists)
    });
    let Some(words) = words else {
        return if is_doccanos || sample.platform == Some(Platform::Toloka) {
            Offsets::Utf16
        } else {
            Offsets::Characters
        };
    };
    let (mut has_empty_span, mut passes_last_token, mut passes_the_end) = (false, false, false);
    for field in sample.fields.iter().filter(|field| field.nature == Nature::Spans) {
        for (cell, tokens) in field.values.cells.iter().zip(&words.rows) {
            for span in parse_nested::<Json>(cell).as_ref().map_or(&[][..], Json::items) {
                let offset = |nth: usize, key: &str| {
                    span.items().get(nth).or(span.get(key))?.text()?.parse::<usize>().ok()
                };
                let Some((start, end)) = offset(0, "start").zip(offset(1, "end")) else { continue };
                has_empty_span |= start == end;
                passes_last_token |= end == tokens.len();
                passes_the_end |= end > tokens.len();
            }
        }
    }
    if passes_the_end {
        Offsets::Characters
    } else if has_empty_span && !passes_last_token {
        Offsets::Tokens
    } else {
        Offsets::TokensExclusive
    }
}
