//! The values of one column, and what can be seen in them.

use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::FxHashSet;

use super::rows::Row;
use crate::formats::base::tag_map::is_common_tag;
use crate::formats::base::words::without_zero_fraction;

/// A column with more different values than this is text, unless most of its values recur.
pub const LARGEST_SMALL_TAGSET: usize = 100;
/// Names such as “New York”, and most Vietnamese words, have fewer parts than this.
const FEWEST_WORDS_IN_A_SENTENCE: usize = 3;
/// In the scripts that put no spaces between words, few words are this long.
const FEWEST_UNSPACED_CHARACTERS_IN_A_SENTENCE: usize = 8;

/// The sampled values of one column.
pub struct Values<'a> {
    pub cells: Vec<&'a str>,
    /// The cells that are not gaps.
    pub filled: Vec<&'a str>,
    pub distinct: usize,
    vocabulary: FxHashSet<&'a str>,
    numbers: Vec<u64>,
}

impl<'a> Values<'a> {
    pub fn of(rows: &[&'a Row], at: usize) -> Self {
        Self::of_cells(rows.iter().map(|row| row.cell(at)).collect())
    }

    pub fn of_cells(cells: Vec<&'a str>) -> Self {
        let filled = cells.iter().copied().filter(|it| !is_gap(it));
        let values: Vec<_> = filled.map(without_zero_fraction).collect();
        let vocabulary: FxHashSet<_> = values.iter().copied().collect();
        let numbers = values.iter().filter_map(|value| value.parse().ok()).collect();
        Self { cells, filled: values, distinct: vocabulary.len(), vocabulary, numbers }
    }

    pub fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        let mut passes_needed = self.filled.len() / 2 + 1;
        for (tested, value) in self.filled.iter().enumerate() {
            if passes_needed == 0 || passes_needed > self.filled.len() - tested {
                break;
            }
            passes_needed -= usize::from(test(value));
        }
        passes_needed == 0
    }

    pub fn is_filled(&self) -> bool {
        self.filled.len() * 2 > self.cells.len()
    }

    /// Whether most of its values are found somewhere in `other`.
    pub fn occurs_in(&self, other: &Values) -> bool {
        self.mostly(|value| other.vocabulary.contains(value))
    }

    /// Whether most of its values are found in the same row of `other`.
    pub fn matches(&self, other: &Values) -> bool {
        self.mostly_in_rows(other, |own, other| {
            without_zero_fraction(own) == without_zero_fraction(other)
        })
    }

    /// Whether most of its values are words of the text in the same row of `texts`.
    pub fn is_part_of(&self, texts: &Values) -> bool {
        // A short label, such as `en`, is part of many a text by chance.
        let has = |word: &str, text: &str| match word.len() {
            ..4 if word.is_ascii() => {
                text.split(|it: char| !it.is_alphanumeric()).any(|own| own == word)
            }
            _ => text.contains(word),
        };
        !self.mostly(|value| value.len() == 1)
            && self.mostly_in_rows(texts, |word, text| word != text && has(word, text))
    }

    fn mostly_in_rows(&self, other: &Values, test: impl Fn(&str, &str) -> bool) -> bool {
        let rows = self.cells.iter().zip(&other.cells);
        rows.filter(|(own, other)| !own.is_empty() && test(own, other)).count() * 2
            > self.filled.len()
    }

    fn runs(&self) -> usize {
        self.filled.chunk_by(|a, b| a == b).count()
    }

    /// No value comes back once another has followed it.
    pub fn never_returns(&self) -> bool {
        self.runs() == self.distinct
    }

    /// Goes up from most rows to the next, as positions and offsets do. Labels do so at most half
    /// the time, so two times in three leaves room for chance and for short sentences.
    pub fn rises(&self) -> bool {
        let rises = self.numbers.windows(2).filter(|pair| pair[0] < pair[1]).count();
        self.is_numeric() && self.distinct > 2 && rises * 3 >= (self.numbers.len() - 1) * 2
    }

    pub fn holds_sentences(&self) -> bool {
        self.mostly(is_sentence)
    }

    pub fn is_numeric(&self) -> bool {
        !self.numbers.is_empty() && self.numbers.len() * 20 >= self.filled.len() * 19
    }

    fn steps(&self) -> usize {
        self.numbers.windows(2).filter(|pair| pair[1].checked_sub(pair[0]) == Some(1)).count()
    }

    pub fn counts_rows(&self) -> bool {
        self.is_numeric() && self.steps() + 1 == self.numbers.len()
    }

    /// Goes up by one and starts again, perhaps pausing for each annotator.
    pub fn counts(&self) -> bool {
        let restarts = self.numbers.windows(2).filter(|it| it[1] < it[0] && it[1] <= 1).count();
        let changes = self.numbers.windows(2).filter(|pair| pair[0] != pair[1]).count();
        self.is_numeric()
            && self.numbers.len() == self.cells.len()
            && (self.counts_rows()
                || restarts > 0
                    && (self.steps() + restarts) * 10 >= changes * 9
                    && self.steps() * 8 >= self.numbers.len())
    }

    /// Stays the same, or empty, for rows on end.
    pub fn groups(&self) -> bool {
        let runs = self.runs();
        runs > 0 && runs * 3 <= self.cells.len() * 2
    }

    /// Keeps a value for three rows or more on average, which parts of speech never do.
    pub fn seldom_changes(&self) -> bool {
        self.runs() * 3 <= self.filled.len()
    }

    pub fn has_common_tags(&self) -> bool {
        self.mostly(is_common_tag)
    }

    /// As lemmas and corrected spellings do.
    pub fn echoes(&self, tokens: &Self) -> bool {
        let same = |(a, b): &(&&str, &&str)| {
            a.chars().any(char::is_lowercase) && a.eq_ignore_ascii_case(b)
        };
        self.cells.iter().zip(&tokens.cells).filter(same).count() * 3 > self.filled.len().max(3)
    }

    pub fn holds_heads(&self, next: Option<&Self>) -> bool {
        self.is_numeric()
            && self.numbers.contains(&0)
            // A few heads may count up or all be 0 by chance.
            && (self.numbers.len() < 4 || self.distinct > 1 && !(self.counts() && self.rises()))
            && next.is_some_and(|next| !next.filled.is_empty() && next.numbers.is_empty())
    }
}

pub fn is_gap(cell: &str) -> bool {
    matches!(cell, "" | "_")
}

pub fn has_digit(value: &str) -> bool {
    value.bytes().any(|byte| byte.is_ascii_digit())
}

pub fn is_sentence(value: &str) -> bool {
    // Most values are tags or short words, which need no closer look.
    if value.len() < 2 * FEWEST_WORDS_IN_A_SENTENCE - 1 {
        return false;
    }
    // Japanese and Chinese. Thai words are too long to be told from sentences in this way.
    let is_unspaced = |c: &char| matches!(c, '\u{3001}'..='\u{309F}' | '\u{4E00}'..='\u{9FFF}');
    value.split_ascii_whitespace().count() >= FEWEST_WORDS_IN_A_SENTENCE
        || value.chars().filter(is_unspaced).count() >= FEWEST_UNSPACED_CHARACTERS_IN_A_SENTENCE
}

/// Also with a decimal comma. `inf` and `NaN` are words.
pub fn number(value: &str) -> Option<f64> {
    if !value.ends_with(|last: char| last.is_ascii_digit()) {
        return None;
    }
    value.parse().ok().or_else(|| value.replacen(',', ".", 1).parse().ok())
}

/// A spreadsheet shows a long number as `1.31567E+18`, and saves what it shows.
pub fn is_rounded_id(value: &str) -> bool {
    value.contains("E+") && number(value).is_some_and(|number| number >= 1e11)
}

pub fn is_time(value: &str) -> bool {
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
