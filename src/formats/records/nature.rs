//! What kind of values a column has, whatever the rest of the table is.

use rustc_hash::FxHashSet;

use super::cells::{holds_spans, parse_nested};
use super::headings;
use super::json::Json;
use super::lists::Lists;
use super::values::{LARGEST_SMALL_TAGSET, Values, has_digit, is_rounded_id, is_time, number};
use crate::formats::base::limits::MAX_LABEL_BYTES;

/// Labels hardly ever behave like ids, or stay the same, for this many values by chance.
pub const VALUES_BEYOND_CHANCE: usize = 10;
/// Fewer values than this show no pattern at all.
pub const FEWEST_FOR_A_PATTERN: usize = 3;
/// WordNet's offsets, the longest numbers in use as labels, have eight digits.
const MOST_DIGITS_IN_A_LABEL: usize = 8;
/// A scale from 0 to 100 is the longest that people rate on.
const LONGEST_SCALE: usize = 101;
/// What CoNLL-2003 and the tools that imitate it write in a column that they do not use.
const FILLER: &str = "-X-";
/// Few words are longer than this, in any script.
const LONGEST_WORD_BYTES: usize = 45;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Nature {
    Empty,
    /// Words, labels or small numbers.
    Short,
    Ids,
    Times,
    Measurements,
    Addresses,
    Filler,
    Prose,
    /// Each cell lists the words of a text.
    WordLists,
    Lists,
    Spans,
    Records,
}

/// How much a column looks like labels.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub enum Likeness {
    None,
    /// It takes other evidence, such as another column with the same values.
    Doubtful,
    Good,
}

impl Nature {
    pub fn of(values: &Values, heading: &str, lists: Option<&Lists>) -> Self {
        let is_nested = |cell: &str| cell.starts_with(['[', '{']) && cell.ends_with([']', '}']);
        if values.filled.is_empty() {
            Self::Empty
        } else if values.mostly(is_nested) {
            Self::of_nested(values, heading, lists)
        } else if values.mostly(|value| value == FILLER) {
            Self::Filler
        } else if values.mostly(is_time) {
            Self::Times
        } else if is_prose(values) && lists.is_none() {
            Self::Prose
        } else if values.mostly(is_address) {
            Self::Addresses
        } else if holds_ids(values) && lists.is_none() {
            Self::Ids
        } else if values.mostly(is_fraction) || has_many_fractions(values) {
            Self::Measurements
        } else {
            Self::Short
        }
    }

    fn of_nested(values: &Values, heading: &str, lists: Option<&Lists>) -> Self {
        let filled = values.filled.iter().filter(|cell| **cell != "[]");
        let first: Vec<Json> = filled.take(5).filter_map(|cell| parse_nested(cell)).collect();
        if holds_spans(&first.iter().collect::<Vec<_>>()) {
            return Self::Spans;
        }
        // Such as relations, each of which has the offsets of two spans and a label.
        let is_record = |item: &Json| {
            let numbers =
                item.items().iter().filter(|it| it.text().and_then(number).is_some()).count();
            numbers >= 2 && numbers < item.items().len()
        };
        if first.iter().flat_map(Json::items).any(is_record) {
            return Self::Records;
        }
        let Some(lists) = lists.filter(|it| !it.holds_lists && !it.is_numeric()) else {
            return Self::Lists;
        };
        let is_named = headings::words_of(heading)
            .iter()
            .any(|it| headings::names_tokens(it) || headings::names_text(it));
        let has_vocabulary = lists.distinct > LARGEST_SMALL_TAGSET && lists.rows_with_repeats > 0
            || lists.distinct * 3 > lists.total * 2
                && lists.total >= values.filled.len() * 2
                && lists.items_with_digits * 2 < lists.total;
        let is_labels = headings::names_answers(heading) || headings::has_annotator_word(heading);
        if !is_labels && (is_named || has_vocabulary) { Self::WordLists } else { Self::Lists }
    }

    pub fn likeness_to_labels(self, values: &Values, heading: &str) -> Likeness {
        let is_named = headings::names_answers(heading);
        let is_varied = label_count(values) > VALUES_BEYOND_CHANCE
            && label_count(values) * 2 > values.filled.len();
        match self {
            Self::Spans | Self::Lists => Likeness::Good,
            Self::Prose
                if values.filled.iter().filter(|it| it.len() > MAX_LABEL_BYTES).count() * 50
                    > values.filled.len() =>
            {
                Likeness::None
            }
            Self::Prose
                if is_varied
                    || label_count(values)
                        > LARGEST_SMALL_TAGSET * (1 + usize::from(is_named) * 10) =>
            {
                Likeness::None
            }
            Self::Prose | Self::Measurements | Self::Short if is_named => Likeness::Good,
            Self::Ids if is_named => Likeness::Doubtful,
            Self::Prose | Self::Measurements | Self::Addresses | Self::Empty => Likeness::Doubtful,
            Self::Short if headings::is_identifier(heading) && !values.has_common_tags() => {
                Likeness::None
            }
            Self::Short
                if values.filled.len() < FEWEST_FOR_A_PATTERN
                    && values.distinct == values.filled.len() =>
            {
                Likeness::Good
            }
            Self::Short => {
                let is_constant = values.distinct == 1 && values.is_filled();
                // No tagset that is written in numbers has a new one for every other token.
                let is_scattered = values.is_numeric() && values.distinct * 2 > values.filled.len();
                let counts = is_scattered || is_numbered_without_return(values) || values.rises();
                if is_constant || counts { Likeness::Doubtful } else { Likeness::Good }
            }
            Self::Ids | Self::Times | Self::Filler | Self::WordLists | Self::Records => {
                Likeness::None
            }
        }
    }

    /// Whether such values could be what people or items are called.
    pub fn could_be_names(self) -> bool {
        matches!(self, Self::Short | Self::Ids | Self::Addresses)
    }

    /// Why such a column is not read as labels.
    pub fn in_words(self, values: &Values) -> &'static str {
        match self {
            Self::Empty => "empty",
            Self::Ids => "ids or counts",
            Self::Times => "dates or times",
            Self::Measurements => "measurements",
            Self::Addresses => "addresses",
            Self::Prose | Self::WordLists => "sentences",
            Self::Records => "nested records",
            Self::Lists => "lists",
            Self::Spans => "spans",
            Self::Filler | Self::Short if values.distinct == 1 && values.is_filled() => {
                "one value throughout"
            }
            Self::Short if values.rises() || is_numbered_without_return(values) => "ids or counts",
            Self::Filler | Self::Short => "other values than the annotators' labels",
        }
    }
}

/// The labels that a column would have if each cell were a list of them.
pub fn possible_labels<'a>(values: &Values<'a>) -> FxHashSet<&'a str> {
    let cells: FxHashSet<&str> = values.filled.iter().copied().collect();
    let parts = cells.into_iter().flat_map(|cell| cell.split(['|', '\n', ';', '#', ',']));
    let bare = parts.map(|part| part.trim_matches([' ', '[', ']', '\'', '"']));
    bare.filter(|part| !part.is_empty()).collect()
}

/// The values, or the labels that they are made of, whichever are fewer.
pub fn label_count(values: &Values) -> usize {
    if values.distinct <= VALUES_BEYOND_CHANCE {
        values.distinct
    } else {
        values.distinct.min(possible_labels(values).len())
    }
}

/// Some of a set of texts are a word or two long, but few words or labels are phrases.
fn is_prose(values: &Values) -> bool {
    let is_long =
        |value: &str| value.len() > LONGEST_WORD_BYTES && !is_address(value) && !value.is_ascii();
    let phrases = || values.filled.iter().filter(|value| value.contains(' ')).count();
    values.holds_sentences()
        || values.mostly(is_long)
        || values.distinct > LARGEST_SMALL_TAGSET && phrases() * 2 > values.filled.len()
}

/// Whether the values leave no doubt that they count or identify something.
fn holds_ids(values: &Values) -> bool {
    let is_long_number = |value: &str| {
        value.len() > MOST_DIGITS_IN_A_LABEL && value.bytes().all(|byte| byte.is_ascii_digit())
    };
    // A UUID or a checksum, of which the shortest in use have sixteen digits.
    let is_hash = |value: &str| {
        value.len() >= 16 && value.bytes().all(|it| it.is_ascii_hexdigit() || it == b'-')
    };
    // Short runs of small numbers may be ratings, and `1sg` or `B2` may be tags.
    let has_many_digits = |value: &str| value.bytes().filter(u8::is_ascii_digit).count() >= 3;
    let needed =
        if values.mostly(has_many_digits) { FEWEST_FOR_A_PATTERN } else { VALUES_BEYOND_CHANCE };
    // One of a crowd rates few of the items, and may never give the same rating twice.
    if !values.is_filled()
        && values.filled.iter().all(|it| it.parse::<usize>().is_ok_and(|it| it < LONGEST_SCALE))
        && !values.counts_rows()
    {
        return false;
    }
    values.mostly(is_long_number)
        || values.mostly(is_hash)
        || values.mostly(is_rounded_id)
        || values.rises() && values.filled.len() >= VALUES_BEYOND_CHANCE
        || values.distinct > LONGEST_SCALE && values.mostly(|it| has_digit(it) && !is_fraction(it))
        || values.counts_rows()
            && values.distinct >= FEWEST_FOR_A_PATTERN
            && values.mostly(|it| it.len() > 1)
        || is_numbered_without_return(values)
            && values.distinct >= needed
            && !values.mostly(is_fraction)
}

fn is_numbered_without_return(values: &Values) -> bool {
    values.filled.iter().all(|value| has_digit(value)) && values.never_returns()
}

/// A URL or an e-mail address, but not the tag `@`.
fn is_address(value: &str) -> bool {
    !value.contains(' ') && (value.contains("://") || value.contains('@') && value.contains('.'))
}

fn is_fraction(value: &str) -> bool {
    value.contains(['.', ',']) && number(value).is_some()
}

/// A mean is often a whole number, where the raters agree.
fn has_many_fractions(values: &Values) -> bool {
    values.filled.iter().all(|value| number(value).is_some())
        && values.filled.iter().any(|value| is_fraction(value) && !value.ends_with('5'))
}
