//! The ways in which the rows of a table can be tokens.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::candidate::DraftReading;
use super::evidence::{depends_on, distinct, joint_codes, occurrences, share_labels, within_files};
use super::sample::{Code, Field, TableSample};
use super::word_columns::{with_kinds, with_places};
use crate::formats::base::tag_map::is_common_tag;
use crate::formats::reading::{Holds, RowMeaning};
use crate::formats::records::headings;
use crate::formats::records::nature::{Nature, VALUES_BEYOND_CHANCE};
use crate::formats::records::values::{LARGEST_SMALL_TAGSET, has_digit};

/// Only so many columns are tried as the tokens.
const MOST_TOKEN_COLUMNS: usize = 3;
/// Further right only a heading makes a column the tokens, since each is weighed against all others.
const COLUMNS_SEARCHED_FOR_WORDS: usize = 64;

pub fn with_tokens(sample: &TableSample) -> Vec<DraftReading> {
    let all = sample.places().filter_map(|at| Some((at, with_tokens_in(sample, at)?)));
    all.sorted_by(|a, b| b.1.points().total_cmp(&a.1.points()))
        .take(MOST_TOKEN_COLUMNS)
        .map(|(at, candidate)| with_kinds(sample, at, with_places(sample, at, candidate)))
        .collect()
}

/// For each row, the token that it is about, where each of `sources` has gone through the text.
pub fn token_items(sample: &TableSample, candidate: &DraftReading, sources: &[Code]) -> Vec<Code> {
    let rows = sample.rows();
    if candidate.has(Holds::Sentence)
        && candidate.has(Holds::Position)
        && !sample.has_several_files()
    {
        let place = [Holds::Document, Holds::Sentence, Holds::Position, Holds::Token];
        return candidate.codes_in(sample, &place);
    }
    // A word is known by the one before it, so that a skipped sentence does not shift all the rest.
    let words = candidate.codes_in(sample, &[Holds::Token]);
    let mut last_words = FxHashMap::default();
    let before = |(&source, &word): (&Code, &Code)| last_words.insert(source, word).unwrap_or(0);
    let words_before: Vec<Code> = sources.iter().zip(&words).map(before).collect();
    let pairs = joint_codes(&[&words, &words_before], rows);
    joint_codes(&[&pairs, &occurrences(&joint_codes(&[&pairs, sources], rows))], rows)
}

fn with_tokens_in(sample: &TableSample, at: usize) -> Option<DraftReading> {
    let (field, name) = (&sample[at], sample[at].column.path());
    let (heading, values) = (field.heading.as_str(), &field.values);
    if values.holds_sentences()
        || matches!(field.nature, Nature::WordLists | Nature::Spans | Nature::Records)
        || field.column.inside.iter().any(|it| it == "[]")
    {
        return None;
    }
    let mut candidate = DraftReading::new(sample, RowMeaning::Tokens);
    candidate.give(at, Holds::Token);
    let is_list_of_words = sample.fields.len() == 1
        && (values.distinct * 10 > values.filled.len() || values.distinct > LARGEST_SMALL_TAGSET);
    if headings::holds(heading) == Some(Holds::Token) || is_list_of_words {
        candidate.weigh(12.0 - at as f64 / 100.0, format!("“{name}” is headed as words"));
    } else if headings::is_keyword(heading) && !values.is_numeric() {
        candidate.weigh(9.0, format!("“{name}” is the middle of a concordance"));
    } else if headings::is_text(heading)
        && !values.mostly(|value| value.contains(' '))
        && !values.filled.is_empty()
    {
        candidate.weigh(7.0, format!("“{name}” holds single words"));
    } else {
        let is_claimed = headings::holds(heading).is_some()
            || headings::is_identifier(heading)
            || sample.platform.is_some()
            || headings::is_counter(heading)
                && (values.is_numeric() || values.distinct == values.filled.len())
            || headings::is_about_an_answer(heading)
            || headings::names_answers(heading);
        // Words such as `w17` look like ids.
        let may_be_words = field.nature == Nature::Ids
            && !values.is_numeric()
            && (sample.has_empty_rows
                || !is_like_ids(field)
                || is_before_parts_of_speech(sample, at));
        let has_many_gaps =
            values.cells.iter().filter(|cell| cell.is_empty()).count() * 2 > values.cells.len();
        if is_claimed
            || at >= COLUMNS_SEARCHED_FOR_WORDS
            || has_many_gaps
            || !matches!(field.nature, Nature::Short | Nature::Addresses | Nature::Measurements)
                && !may_be_words
                && !is_numbers_before_tags(sample, at)
        {
            return None;
        }
        weigh_values_as_words(sample, at, &mut candidate);
    }
    if sample.has_empty_rows {
        candidate.weigh(
            if sample.fields.iter().any(|it| it.nature == Nature::Prose) { 0.5 } else { 3.0 },
            "empty rows part the sentences",
        );
    }
    Some(candidate)
}

/// Numbers followed by nothing but tags are the tokens themselves.
fn is_numbers_before_tags(sample: &TableSample, at: usize) -> bool {
    let later = &sample.fields[at + 1..];
    sample[at].values.is_numeric()
        && !sample[at].values.groups()
        && sample.rows() < VALUES_BEYOND_CHANCE
        && !later.is_empty()
        && later.iter().all(|field| field.values.has_common_tags())
}

fn weigh_values_as_words(sample: &TableSample, at: usize, candidate: &mut DraftReading) {
    let (field, name) = (&sample[at], sample[at].column.path());
    let values = &field.values;
    let is_wordlike =
        |other: &Field| matches!(other.nature, Nature::Short | Nature::Ids) && !is_like_ids(other);
    // Running text has many different words, where a tagset soon repeats itself.
    let is_varied =
        values.distinct * 3 > values.filled.len() || values.distinct > LARGEST_SMALL_TAGSET;
    let is_most_varied =
        sample.fields.iter().all(|it| !is_wordlike(it) || it.values.distinct <= values.distinct);
    let earlier = sample.fields[..at]
        .iter()
        .filter(|it| {
            is_wordlike(it)
                && (!stays_the_same(it) || it.values.has_common_tags() && it.values.distinct > 1)
        })
        .count();
    candidate.weigh(if is_varied { 2.0 } else { 0.4 }, format!("“{name}” could be words"));
    candidate.weigh(if is_most_varied { 0.4 } else { 0.0 }, "no column of words is more varied");
    candidate.weigh(-1.5 * earlier as f64, "words mostly come before their labels");
    if is_like_ids(field) && is_before_parts_of_speech(sample, at) {
        candidate.weigh(1.0, "parts of speech follow it");
    } else if is_like_ids(field) && !is_numbers_before_tags(sample, at)
        || field.nature == Nature::Addresses
    {
        candidate.weigh(-2.5, "its values have digits, as ids do");
    }
    // A word may have a row for each annotator, but hardly for more.
    let has_long_runs = values.distinct > VALUES_BEYOND_CHANCE
        && values.filled.chunk_by(|a, b| a == b).any(|run| run.len() > 200);
    if has_long_runs || stays_the_same(field) && !is_most_varied {
        candidate.weigh(-2.0, "it stays the same for rows on end");
    }
    if values.has_common_tags()
        && values.mostly(|value| value.contains(char::is_alphanumeric))
        && (at > 0 || values.mostly(|it| it.len() > 1))
    {
        candidate.weigh(if at > 0 { -5.0 } else { -3.0 }, "its values are well-known tags");
    }
    // Among so many rows, running text has far more words than any tagset has tags.
    let has_far_more = |it: &Field| {
        is_wordlike(it) && it.values.distinct > 5 * values.distinct.max(LARGEST_SMALL_TAGSET / 5)
    };
    if sample.has_empty_rows && sample.fields[..at].iter().any(has_far_more) {
        candidate.weigh(-8.0, "an earlier column has far more different words");
    }
    if has_the_others_labels(sample, at) {
        candidate.weigh(-9.0, "it has the same values as a column of labels");
    }
    let is_sentences = |it: &Field| {
        it.nature == Nature::Prose
            && it.values.is_filled()
            && (it.values.distinct > 1 || sample.rows() == 1)
            && it.likeness < crate::formats::records::nature::Likeness::Good
            && !sample
                .fields
                .iter()
                .any(|other| !std::ptr::eq(it, other) && it.values.occurs_in(&other.values))
    };
    if let Some(place) = sample.fields.iter().position(is_sentences) {
        let sentences = &sample[place];
        // A heading stands over many rows of words, and a gloss comes after the token's labels.
        let is_beside_words = sentences.values.groups()
            && values.distinct > VALUES_BEYOND_CHANCE
            && !depends_on(&field.codes, &sentences.codes)
            || at == 0 && place > 1;
        if values.is_part_of(&sentences.values)
            && (values.distinct > 1 || sample.rows() == 1)
            && (sample.is_whole && earlier == 0 || sentences.values.groups())
        {
            candidate.weigh(6.0, "each stands in its row's sentence");
        } else if is_beside_words
            && is_varied
            && !is_like_ids(field)
            && !headings::names_text(&sentences.heading)
        {
            candidate.weigh(2.0, "the sentences beside it are headings or glosses");
        }
    }
}

fn is_before_parts_of_speech(sample: &TableSample, at: usize) -> bool {
    let is_parts_of_speech =
        |it: &Field| it.values.mostly(|value| value.len() > 1 && is_common_tag(value));
    sample.fields.get(at + 1).is_some_and(is_parts_of_speech)
        && !sample[at].values.is_numeric()
        && sample.fields.iter().all(|it| it.nature != Nature::Prose)
}

/// As a sentence's name does. An underscore is a word of its own.
fn stays_the_same(field: &Field) -> bool {
    field.values.groups() && !field.values.cells.contains(&"_")
}

/// Ids are headed, or numbers, or in order, or of one length. Made-up words such as `w17` are not.
fn is_like_ids(field: &Field) -> bool {
    let values = &field.values;
    let is_in_order = || {
        values.filled.windows(2).filter(|it| (it[0].len(), it[0]) <= (it[1].len(), it[1])).count()
            * 5
            >= values.filled.len() * 4
    };
    let have_one_length =
        || values.filled.iter().all(|value| value.len() == values.filled[0].len());
    values.mostly(has_digit)
        && (!field.heading.is_empty()
            || !values.mostly(|value| value.starts_with(char::is_alphabetic) && value.len() < 8)
            || is_in_order()
            || have_one_length())
}

fn has_the_others_labels(sample: &TableSample, at: usize) -> bool {
    let values = &sample[at].values;
    // Punctuation marks are their own tags in many tagsets.
    if !values.filled.iter().any(|value| value.contains(char::is_alphanumeric))
        || values.distinct > LARGEST_SMALL_TAGSET
    {
        return false;
    }
    let is_alike = |other: usize| {
        values.occurs_in(&sample[other].values) && share_labels(&sample[at], &sample[other])
    };
    // Words are like their lemmas too, but then the tags are unlike both.
    let has_other_labels = sample
        .around(at)
        .any(|other| other > at && !is_alike(other) && sample[other].values.has_common_tags());
    sample.around(at).any(is_alike) && (values.has_common_tags() || !has_other_labels)
}

/// Running text soon repeats a word.
pub fn may_be_word_lists(sample: &TableSample, tokens: &DraftReading) -> bool {
    const FEWEST_WORDS: usize = 30;
    let has_each_once = |&at: &usize| {
        sample[at].values.distinct >= FEWEST_WORDS
            && distinct(&within_files(sample, &sample[at].codes)) == sample.rows()
    };
    sample.has_several_files()
        && !tokens.has_sentences(sample)
        && tokens.holding(Holds::Token).iter().any(has_each_once)
}

pub fn has_other_orders(sample: &TableSample, words: &[Code]) -> bool {
    let mut first_rows = FxHashMap::default();
    let first_row = |(row, word)| *first_rows.entry(word).or_insert(row);
    let places: Vec<usize> = words.iter().enumerate().map(first_row).collect();
    let is_copy = |row: usize| sample.files[places[row]] != sample.files[row];
    let goes_back = |row: usize| {
        is_copy(row)
            && is_copy(row - 1)
            && sample.files[row] == sample.files[row - 1]
            && places[row] < places[row - 1]
            && sample.files[places[row]] == sample.files[places[row - 1]]
    };
    (1..words.len()).any(goes_back)
}
