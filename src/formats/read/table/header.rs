//! Telling titles and a header from the first rows of data.

use rustc_hash::FxHashSet;

use super::column::Column;
use super::headings;
use super::rows::{Row, commonest};

use crate::formats::tag_map::is_common_tag;

const MAX_TITLE_ROWS: usize = 20;

pub fn is_known(header: &Row, column: usize) -> bool {
    headings::role(header.cell(column)).is_some()
}

pub fn names_a_token_column(row: &Row) -> bool {
    row.cells.iter().any(|it| headings::names_tokens(it))
}

/// The number of title rows, and whether a header follows them.
pub fn find_start(rows: &[&Row], header: Option<bool>) -> (usize, bool) {
    let width = commonest(&rows.iter().map(|row| row.filled()).collect::<Vec<_>>()).unwrap_or(0);
    let is_title = |row: &&&Row| width > 1 && row.filled() == 1;
    let narrow = rows.iter().take(MAX_TITLE_ROWS).take_while(is_title).count();
    // Without a header, a row of one cell may as well be a token that has no label.
    let is_phrase =
        |row: &&&Row| row.first_filled().split(' ').filter(|it| !is_common_tag(it)).count() > 1;
    let phrases = rows[..narrow].iter().take_while(is_phrase).count();
    if header == Some(false) {
        return (phrases, false);
    }
    let stands_apart = |at: usize| stands_apart(rows[at], &rows[at + 1..]);
    let named = (0..rows.len().min(MAX_TITLE_ROWS)).find(|&at| {
        names_a_token_column(rows[at])
            && (rows[at].filled() > 1 || width <= 1 && at == 0 && header == Some(true))
            && (0..=at).all(|above| above < narrow || stands_apart(above))
    });
    match named {
        Some(at) => (at, true),
        None if header == Some(true) => (narrow, true),
        None if narrow < rows.len()
            && stands_apart(narrow)
            && looks_like_names(&rows[narrow..]) =>
        {
            (narrow, true)
        }
        None => (phrases, false),
    }
}

/// Whether a first row that is read as data leaves room for doubt.
pub fn may_be_header(rows: &[&Row]) -> bool {
    let [first, below @ ..] = rows else { return false };
    let has_odd_labels = first.filled() > 2 && below.len() > 2 && stands_apart(first, below);
    has_odd_labels || (first.filled() > 1 && names_a_token_column(first))
}

/// Labels recur and headings do not: no cell after the first is a label in the rows below.
fn stands_apart(row: &Row, below: &[&Row]) -> bool {
    let others = below.iter().filter(|other| other.cells != row.cells);
    let labels: FxHashSet<_> =
        others.flat_map(|other| other.cells.iter().skip(1).map(|it| it.trim())).collect();
    // Annotators may be called A and B, or 1 and 2, which are labels too.
    let has_initials = row.cells.len() > 2 && is_run(row);
    let is_label = |at: usize| {
        let cell = row.cell(at);
        let is_name = cell.is_empty() || is_known(row, at) || (has_initials && cell.len() == 1);
        let is_letter = cell.len() == 1 && cell.chars().all(char::is_alphabetic);
        !is_name && (labels.contains(cell) || cell == "_" || (is_common_tag(cell) && !is_letter))
    };
    !(1..row.cells.len()).any(is_label)
}

/// The row ends in A, B, … or 1, 2, ….
fn is_run(row: &Row) -> bool {
    let letters: Vec<_> =
        row.cells.iter().flat_map(|it| it.bytes().filter(|_| it.len() == 1)).collect();
    letters.len() > 1
        && b"Aa1".contains(&letters[0])
        && letters.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1]))
        && names_a_token_column(row)
}

/// Whether a first row whose labels never recur is unlike the rest in other ways too.
fn looks_like_names(rows: &[&Row]) -> bool {
    let (first, body) = (rows[0], &rows[1..]);
    let names: Vec<_> = (1..first.cells.len()).map(|at| first.cell(at)).collect();
    let last = Column::of(body, first.cells.len() - 1);
    let has_lower = |cell: &&str| cell.chars().any(char::is_lowercase);
    let is_retyped = |name: &&str| {
        is_common_tag(&name.to_uppercase()) && name.len() > 1 && headings::role(name).is_none()
    };
    let distinct = names.iter().collect::<FxHashSet<_>>().len() == names.len();
    let other_case = names.iter().all(has_lower) && !last.values.iter().any(has_lower);
    let few_labels = names.len() > 1 && last.values.len() >= 10 * last.distinct.max(3);
    let known = (1..first.cells.len()).any(|at| is_known(first, at));
    !body.is_empty()
        && !names.is_empty()
        && !names.iter().any(is_retyped)
        && distinct
        && (other_case || few_labels || known)
}
