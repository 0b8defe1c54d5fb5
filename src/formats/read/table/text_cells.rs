//! What a cell says of a whole text: one label, several, or spans.

use rustc_hash::{FxHashMap, FxHashSet};

use super::column::Column;
use crate::formats::read::texts::{Answer, parse_nested};

/// Checkboxes are joined with `|` by Mechanical Turk, with line breaks by CrowdFlower, with `#` by
/// doccano, and with anything by people.
const SEPARATORS: [char; 5] = ['|', '\n', ';', '#', ','];

/// The answer in a cell that holds a list or an object.
pub fn nested_answer(cell: &str) -> Option<Answer> {
    Answer::of(&parse_nested(cell)?)
}

pub fn holds_spans(column: &Column) -> bool {
    let first_filled: Vec<&str> =
        column.values.iter().copied().filter(|cell| *cell != "[]").take(5).collect();
    let is_spans = |cell: &&&str| match nested_answer(cell) {
        Some(Answer::Spans(spans)) => spans.iter().any(|span| span.label.is_some()),
        _ => false,
    };
    first_filled.iter().filter(is_spans).count() * 2 > first_filled.len()
}

/// The mark between several labels in one cell, if the cells have one.
///
/// A label may have a comma of its own, so the parts must be found in other cells too.
pub fn separator_in<'a>(cells: impl Iterator<Item = &'a str>, are_lists: bool) -> Option<char> {
    let distinct: FxHashSet<&str> = cells.filter(|cell| !cell.starts_with(['[', '{'])).collect();
    let parts_labels = |&separator: &char| {
        let mut cells_by_part: FxHashMap<&str, usize> = FxHashMap::default();
        for part in distinct.iter().flat_map(|cell| parts(cell, separator)) {
            *cells_by_part.entry(part).or_default() += 1;
        }
        let lists = distinct.iter().filter(|cell| parts(cell, separator).nth(1).is_some());
        let listed: FxHashSet<&str> = lists.flat_map(|cell| parts(cell, separator)).collect();
        let recurring = listed.iter().filter(|part| cells_by_part[*part] > 1).count();
        let is_number = |part: &&str| part.parse::<i64>().is_ok();
        let is_spaced = distinct.iter().any(|cell| cell.contains(&format!("{separator} ")));
        let may_be_one_label = match separator {
            '|' | '\n' => false,
            ',' => is_spaced || listed.iter().all(is_number),
            _ => is_spaced && recurring * 2 < listed.len(),
        };
        !listed.is_empty() && (are_lists || !may_be_one_label || recurring * 2 > listed.len())
    };
    SEPARATORS.into_iter().find(parts_labels)
}

/// The labels that a column would have if each cell were a list of them.
pub fn possible_labels<'a>(column: &Column<'a>) -> FxHashSet<&'a str> {
    let parts = column.values.iter().flat_map(|cell| cell.split(SEPARATORS));
    parts
        .map(|part| part.trim_matches([' ', '[', ']', '\'', '"']))
        .filter(|part| !part.is_empty())
        .collect()
}

fn parts(cell: &str, separator: char) -> impl Iterator<Item = &str> {
    cell.split(separator).map(str::trim).filter(|part| !part.is_empty())
}

/// `None` for a list or an object that holds neither labels nor spans.
pub fn answer_in(cell: &str, separator: Option<char>) -> Option<Answer> {
    if let Some(value) = parse_nested(cell) {
        return Answer::of(&value);
    }
    // A list of spans that was cut short must not pass for a label.
    if cell.starts_with("[{") || cell.starts_with("[[") {
        return None;
    }
    let labels = match separator {
        Some(separator) => parts(cell, separator).map(String::from).collect(),
        None => vec![cell.to_owned()],
    };
    Some(Answer::Labels(labels))
}
