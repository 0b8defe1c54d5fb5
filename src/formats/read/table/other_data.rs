//! Columns that hold something else than labels: ids, times, sentences, or one value throughout.

use std::sync::LazyLock;

use regex::Regex;

use super::column::Column;
use crate::formats::tag_map::is_common_tag;

/// Labels hardly ever behave like ids, or stay the same, for this many values by chance.
pub const VALUES_BEYOND_CHANCE: usize = 10;
/// Fewer values than this show no pattern at all.
const FEWEST_FOR_A_PATTERN: usize = 3;
/// WordNet's offsets, the longest numbers in use as labels, have eight digits.
const MOST_DIGITS_IN_A_LABEL: usize = 8;
/// What CoNLL-2003 and the tools that imitate it write in a column that they do not use.
pub const FILLER: &str = "-X-";
/// The BIO tag for "no span", which may rightly fill a whole document.
const OUTSIDE: &str = "O";

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum OtherData {
    Ids,
    Times,
    Measurements,
    Sentences,
    Records,
    OneValue,
    OtherValues,
    EarlierLabels,
    Corrections,
}

impl OtherData {
    pub fn description(self) -> &'static str {
        match self {
            Self::Ids => "ids or counts",
            Self::Times => "dates or times",
            Self::Measurements => "measurements",
            Self::Sentences => "sentences",
            Self::Records => "nested records",
            Self::OneValue => "one value throughout",
            Self::OtherValues => "other values than the annotators' labels",
            Self::EarlierLabels => "automatic or earlier labels",
            Self::Corrections => "corrections that name no annotator",
        }
    }
}

/// A column that is to be read as tags, unless its values speak against that.
pub struct Candidate<'a> {
    pub at: usize,
    pub column: &'a Column<'a>,
    /// Its heading is a word for labels, such as `tag` or `ner`.
    pub is_named: bool,
}

/// The candidates that hold no labels.
///
/// Some values rule a column out by themselves. Others only raise a doubt, which counts when the
/// table has better columns and this one has no label in common with them.
pub fn find(candidates: &[Candidate], tokens: Option<&Column>) -> Vec<(usize, OtherData)> {
    let mut found = Vec::new();
    let mut doubted = Vec::new();
    let mut believed = Vec::new();
    for candidate in candidates.iter().filter(|it| !it.column.values.is_empty()) {
        if let Some(data) = rules_out(candidate, tokens) {
            found.push((candidate.at, data));
        } else if let Some(data) = raises_doubt(candidate.column) {
            doubted.push((candidate, data));
        } else {
            believed.push(candidate);
        }
    }
    for &(candidate, data) in &doubted {
        let shares_labels = |other: &Candidate| {
            other.at != candidate.at && candidate.column.occurs_in(other.column)
        };
        let is_other_data = if believed.is_empty() {
            // There is nothing better, but several annotators would have labels in common.
            doubted.len() > 1
                && candidate.column.values.len() >= FEWEST_FOR_A_PATTERN
                && !doubted.iter().any(|(other, _)| shares_labels(other))
                && !has_excuse(candidate)
        } else {
            // Beside a single better column, a doubted one may well be the second annotator.
            let is_excused = believed.len() == 1 && has_excuse(candidate);
            !is_excused && !believed.iter().any(|other| shares_labels(other))
        };
        if is_other_data {
            found.push((candidate.at, data));
        }
    }
    found.extend(outsiders(&believed).into_iter().map(|at| (at, OtherData::OtherValues)));
    found.sort_by_key(|&(at, _)| at);
    found
}

/// Beside two annotators who mostly agree, the columns with other values than theirs, such as the
/// genre. A poor annotator still uses the same labels, and so is never among them.
fn outsiders(believed: &[&Candidate]) -> Vec<usize> {
    let groups = grouped_by_shared_values(believed);
    let has_sure_labels = |group: &[&Candidate]| {
        group.iter().any(|it| holds_sure_labels(it) || it.column.mostly(|value| value == OUTSIDE))
    };
    // Remarks on a label, such as its certainty, come after it.
    let likeliest = (groups.iter().filter(|group| group.len() > 1))
        .min_by_key(|group| (!has_sure_labels(group), group[0].at));
    let Some(annotators) = likeliest else { return Vec::new() };
    let agrees_with_another = |one: &&Candidate| {
        annotators.iter().any(|other| other.at != one.at && other.column.matches(one.column))
    };
    let first = annotators[0];
    if first.column.cells.len() < FEWEST_FOR_A_PATTERN
        || !annotators.iter().any(agrees_with_another)
    {
        return Vec::new();
    }
    // One person's parts of speech may stand before two columns of entities that are mostly `O`.
    let is_richer_tagset = |candidate: &Candidate| {
        let column = candidate.column;
        candidate.at < first.at
            && column.distinct > first.column.distinct
            && column.is_filled()
            && !column.is_numeric()
            && !column.seldom_changes()
    };
    let others = groups.iter().filter(|group| group[0].at != first.at).flatten();
    others.filter(|it| !holds_sure_labels(it) && !is_richer_tagset(it)).map(|it| it.at).collect()
}

/// Each group is in the order of the table.
fn grouped_by_shared_values<'a>(candidates: &[&'a Candidate<'a>]) -> Vec<Vec<&'a Candidate<'a>>> {
    let mut groups: Vec<Vec<&Candidate>> = Vec::new();
    for &candidate in candidates {
        let shares_values = |other: &&Candidate| {
            let (own, other) = (candidate.column, other.column);
            own.occurs_in(other) || other.occurs_in(own) || own.often_meets(other)
        };
        let sharing = groups.extract_if(.., |group| group.iter().any(shares_values));
        let mut joined: Vec<&Candidate> = sharing.flatten().collect();
        joined.push(candidate);
        joined.sort_by_key(|it| it.at);
        groups.push(joined);
    }
    groups
}

/// Tags of a known tagset count, since a map may be about to translate them.
fn holds_sure_labels(candidate: &Candidate) -> bool {
    let column = candidate.column;
    // The speakers A and B are tags of some tagset too.
    let holds_initials = column.mostly(|value| value.len() == 1) && column.seldom_changes();
    candidate.is_named || column.has_common_tags() && !holds_initials
}

fn rules_out(candidate: &Candidate, tokens: Option<&Column>) -> Option<OtherData> {
    let column = candidate.column;
    if let Some(data) = neither_words_nor_labels(column) {
        return Some(data);
    }
    let quotes_tokens = tokens.is_some_and(|tokens| tokens.is_part_of(column));
    if column.holds_sentences() && quotes_tokens {
        return Some(OtherData::Sentences);
    }
    if candidate.is_named {
        // A label may have several words, but not a new set of them in nearly every row.
        let is_free_text = column.holds_sentences() && column.is_prose();
        let is_sure = is_free_text && column.distinct >= VALUES_BEYOND_CHANCE;
        return is_sure.then_some(OtherData::Sentences);
    }
    holds_ids(column).then_some(OtherData::Ids)
}

/// What no heading can turn into tokens or labels.
pub fn neither_words_nor_labels(column: &Column) -> Option<OtherData> {
    if column.mostly(|value| value == FILLER) {
        return Some(OtherData::OneValue);
    }
    if column.mostly(is_time) {
        return Some(OtherData::Times);
    }
    let is_record = |value: &str| ["[{", "{\"", "{'"].iter().any(|it| value.starts_with(it));
    column.mostly(is_record).then_some(OtherData::Records)
}

/// Whether the values leave no doubt that they count or identify something.
pub fn holds_ids(column: &Column) -> bool {
    let is_long_number = |value: &str| {
        value.len() > MOST_DIGITS_IN_A_LABEL && value.bytes().all(|byte| byte.is_ascii_digit())
    };
    if column.mostly(is_long_number) || column.mostly(is_hash) {
        return true;
    }
    if column.rises() && column.values.len() >= VALUES_BEYOND_CHANCE {
        return true;
    }
    // A scale from 0 to 100 is the longest that people rate on.
    if column.is_numeric() && column.distinct > 101 {
        return true;
    }
    let is_large = |value: &str| value.len() > 1;
    if column.counts_rows() && column.distinct >= FEWEST_FOR_A_PATTERN && column.mostly(is_large) {
        return true;
    }
    // Short runs of small numbers may be ratings, and `1sg` or `B2` may be tags.
    let has_many_digits = |value: &str| value.bytes().filter(u8::is_ascii_digit).count() >= 3;
    let needed =
        if column.mostly(has_many_digits) { FEWEST_FOR_A_PATTERN } else { VALUES_BEYOND_CHANCE };
    is_numbered_without_return(column) && column.distinct >= needed
}

fn raises_doubt(column: &Column) -> Option<OtherData> {
    if column.values.len() < 2 {
        return None;
    }
    if column.distinct == 1 {
        return column.is_filled().then_some(OtherData::OneValue);
    }
    if column.mostly(is_fraction) {
        return Some(OtherData::Measurements);
    }
    if column.holds_sentences() && column.never_returns() {
        return Some(OtherData::Sentences);
    }
    // No tagset that is written in numbers has a new one for every other token.
    let is_scattered = column.is_numeric() && column.distinct * 2 > column.values.len();
    let is_id = is_scattered
        || is_numbered_without_return(column)
        || column.rises()
        || column.mostly(is_address);
    is_id.then_some(OtherData::Ids)
}

fn has_excuse(candidate: &Candidate) -> bool {
    let column = candidate.column;
    let is_short = column.values.len() < VALUES_BEYOND_CHANCE;
    // Most single letters are tags of some tagset, so they prove nothing.
    let is_known_tag = |value: &str| is_common_tag(value) && (value.len() > 1 || value == "X");
    candidate.is_named
        || column.mostly(|value| value == OUTSIDE)
        || is_short && column.mostly(is_known_tag)
}

fn is_numbered_without_return(column: &Column) -> bool {
    let has_digit = |value: &&str| value.bytes().any(|byte| byte.is_ascii_digit());
    column.values.iter().all(has_digit) && column.never_returns()
}

/// A UUID or a checksum, of which the shortest in use have sixteen digits.
fn is_hash(value: &str) -> bool {
    value.len() >= 16 && value.bytes().all(|byte| byte.is_ascii_hexdigit() || byte == b'-')
}

/// A URL or an e-mail address, but not the tag `@`.
pub fn is_address(value: &str) -> bool {
    value.contains("://") || value.contains('@') && value.contains('.')
}

pub fn is_fraction(value: &str) -> bool {
    let Some((whole, fraction)) = value.trim_start_matches('-').split_once(['.', ',']) else {
        return false;
    };
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit());
    is_digits(whole) && is_digits(fraction)
}

fn is_time(value: &str) -> bool {
    static TIME: LazyLock<Regex> = LazyLock::new(|| {
        let pattern = r"(?x-u)
            ^ (?: \d{4} [-/.] \d\d? [-/.] \d\d?
                | \d\d? [-/.] \d\d? [-/.] \d{4}
                | \d\d? / \d\d? / \d\d
                | \d\d? [-\ ] [A-Z][a-z]{2,8} [-\ ] \d{2,4}
                | [A-Z][a-z]{2,8} \  \d\d? ,\  \d{4}
                | [A-Z][a-z]{2} ,?\  (?: [A-Z][a-z]{2} \ + \d\d? \  \d\d:\d\d:\d\d
                                       | \d\d? \  [A-Z][a-z]{2} \  \d{4} )
                | \d\d? : \d\d )
              (?: [T,\ :.] [-+\d:.,\ A-Zapm]* )? $";
        Regex::new(pattern).expect("the pattern is valid")
    });
    // Nearly all cells are spared the regex, and most files its compilation.
    value.bytes().filter(u8::is_ascii_digit).count() >= 3 && TIME.is_match(value)
}
