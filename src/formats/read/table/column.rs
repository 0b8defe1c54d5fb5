//! What the values of a column say about it.

use rustc_hash::FxHashSet;

use super::rows::Row;
use crate::formats::Role;
use crate::formats::tag_map::is_common_tag;

/// The sampled values of one column.
pub struct Column<'a> {
    pub cells: Vec<&'a str>,
    /// The cells that are not gaps.
    pub values: Vec<&'a str>,
    pub distinct: usize,
    numbers: Vec<u64>,
}

impl<'a> Column<'a> {
    pub fn of(rows: &[&'a Row], at: usize) -> Self {
        let cells: Vec<_> = rows.iter().map(|row| row.cell(at)).collect();
        let values: Vec<_> = cells.iter().copied().filter(|it| !matches!(*it, "" | "_")).collect();
        let distinct = values.iter().collect::<FxHashSet<_>>().len();
        let numbers = values.iter().filter_map(|value| value.parse().ok()).collect();
        Self { cells, values, distinct, numbers }
    }

    fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        self.values.iter().filter(|value| test(value)).count() * 2 > self.values.len()
    }

    pub fn is_numeric(&self) -> bool {
        !self.numbers.is_empty() && self.numbers.len() * 20 >= self.values.len() * 19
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
        let runs = self.values.chunk_by(|a, b| a == b).count();
        runs > 0 && runs * 3 <= self.cells.len() * 2
    }

    pub fn has_common_tags(&self) -> bool {
        self.mostly(is_common_tag)
    }

    pub fn is_prose(&self) -> bool {
        self.mostly(|value| value.contains(' ')) && self.distinct * 2 > self.values.len()
    }

    /// As lemmas and corrected spellings do.
    pub fn echoes(&self, tokens: &Self) -> bool {
        let same = |(a, b): &(&&str, &&str)| {
            a.chars().any(char::is_lowercase) && a.eq_ignore_ascii_case(b)
        };
        self.cells.iter().zip(&tokens.cells).filter(same).count() * 3 > self.values.len().max(3)
    }

    pub fn holds_heads(&self, next: Option<&Self>) -> bool {
        self.is_numeric()
            && self.numbers.contains(&0)
            && next.is_some_and(|next| !next.values.is_empty() && next.numbers.is_empty())
    }

    /// The role of a column that stands before the token.
    pub fn leading_role(&self, named: bool) -> Role {
        if self.counts() {
            Role::Position
        } else if self.has_common_tags() {
            Role::Tag
        } else if self.groups() && (self.is_numeric() || !named || self.distinct > 1) {
            Role::Sentence
        } else {
            Role::Ignore
        }
    }
}
