//! A column whose cells are lists.

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::cells::items_in;
use super::values::{Values, has_digit, number};

/// Gives an item its code, as the sample does.
pub type Coder<'c> = &'c mut dyn FnMut(&str) -> u32;

#[derive(Default)]
pub struct Lists {
    /// What stands between the items. Empty where they are in brackets.
    pub mark: &'static str,
    /// For each row, the codes of its items.
    pub rows: Vec<Vec<u32>>,
    /// For each row, the items that are numbers.
    pub numbers: Vec<Vec<f64>>,
    pub distinct: usize,
    pub total: usize,
    /// The rows in which an item comes twice.
    pub rows_with_repeats: usize,
    /// Its items are lists themselves, none of which has an item twice.
    pub holds_sets: bool,
    pub holds_lists: bool,
    pub items_with_digits: usize,
}

impl Lists {
    pub fn of(values: &Values, code: Coder) -> Option<Self> {
        let is_bracketed = values.mostly(|cell| cell.starts_with('[') && cell.ends_with(']'));
        let mark = if is_bracketed {
            ""
        } else {
            [",", ";", "|", " "].into_iter().find(|mark| parts_recur(values, mark))?
        };
        let mut lists = Self { mark, holds_sets: true, ..Self::default() };
        for cell in &values.cells {
            let items = items_in(cell, mark);
            for inner in items.iter().filter(|item| item.starts_with('[') && item.len() > 1) {
                let inner = items_in(inner, "");
                lists.holds_lists = true;
                lists.holds_sets &= inner.iter().all_unique_with_hasher(FxBuildHasher);
            }
            let codes: Vec<u32> = items.iter().map(|item| code(item)).collect();
            let mut given = codes.iter().filter(|&&code| code != 0);
            lists.rows_with_repeats += usize::from(!given.all_unique_with_hasher(FxBuildHasher));
            lists.items_with_digits += items.iter().filter(|it| has_digit(it)).count();
            lists.total += items.len();
            lists.numbers.push(items.iter().filter_map(|item| number(item)).collect());
            lists.rows.push(codes);
        }
        lists.holds_sets &= lists.holds_lists;
        lists.distinct = lists.rows.iter().flatten().collect::<FxHashSet<_>>().len();
        Some(lists)
    }

    pub fn is_numeric(&self) -> bool {
        self.numbers.iter().map(Vec::len).sum::<usize>() * 10 > self.total * 9
    }

    /// Whether nearly every filled row is as long as the same row of `other`.
    pub fn runs_beside(&self, other: &Self) -> bool {
        let filled = || self.rows.iter().zip(&other.rows).filter(|(own, _)| !own.is_empty());
        let alike = filled().filter(|(own, other)| own.len() == other.len()).count();
        alike > 0 && alike * 10 >= filled().count() * 9
    }
}

/// Prose has commas and spaces too, but what lies between them is seldom the same twice.
fn parts_recur(values: &Values, mark: &str) -> bool {
    const MOST_LABELS_BETWEEN_SPACES: usize = 12;
    if !values.mostly(|cell| cell.contains(mark) && number(cell).is_none()) {
        return false;
    }
    let cells: FxHashSet<&str> = values.filled.iter().copied().take(2_000).collect();
    let parts = || cells.iter().flat_map(|cell| cell.split(mark)).map(str::trim);
    let (distinct, total) = (parts().collect::<FxHashSet<_>>().len(), parts().count());
    distinct * 2 <= total
        && (mark != " " || distinct <= MOST_LABELS_BETWEEN_SPACES && distinct * 3 <= total)
}
