//! Files that lie among the annotators' and plainly hold no labels: raw texts and metadata sheets.
//!
//! The tests are narrow, since a damaged file of labels must reach its reader and be refused there.

use super::clutter::may_hold_labels;
use crate::formats::base::error::Warning;
use crate::formats::base::file_names::{extension, stem};
use crate::formats::base::limits::{MAX_COLUMNS, MAX_TEXT_BYTES};
use crate::formats::base::warnings::likewise;
use crate::formats::reading::Holds;
use crate::formats::records::headings;

/// Lines with fewer words than this on average may be a token and its labels.
const FEWEST_WORDS_IN_A_LINE: usize = 4;
/// Prose has some numbers and abbreviations, but less than one in this many words.
const WORDS_PER_LABEL: usize = 5;
/// Fewer lines of prose than this may have the same number of words by chance.
const FEWEST_LINES_OF_COLUMNS: usize = 5;

pub fn holds_no_labels(path: &str, bytes: &[u8]) -> bool {
    let bytes = &bytes[..bytes.len().min(MAX_TEXT_BYTES)];
    match extension(path).as_str() {
        "txt" | "text" | "" => is_running_text(path, bytes),
        "csv" | "tsv" => is_metadata_sheet(path, bytes),
        _ => false,
    }
}

fn is_running_text(path: &str, bytes: &[u8]) -> bool {
    if bytes.contains(&b'\t') || bytes.contains(&0) || may_hold_labels(path, bytes) {
        return false;
    }
    let text = String::from_utf8_lossy(bytes);
    if text.trim_start().starts_with(['{', '[', '<', '#']) {
        return false;
    }
    let (mut widths, mut labels) = (Vec::new(), 0);
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        let words: Vec<&str> = line.split_whitespace().collect();
        if words.len() > 1 && words.iter().all(|word| has_joined_label(word)) {
            return false;
        }
        labels += words.iter().filter(|word| may_be_label(word)).count();
        // Annotators' columns agree, and prose seldom repeats a word.
        labels += words.windows(2).filter(|pair| pair[0] == pair[1]).count();
        widths.push(words.len());
    }
    let words: usize = widths.iter().sum();
    widths.sort_unstable();
    let regular = widths.chunk_by(|a, b| a == b).map(<[usize]>::len).max().unwrap_or(0);
    // A damaged table still has one width in four lines of five.
    let has_columns = widths.len() >= FEWEST_LINES_OF_COLUMNS && regular * 5 >= widths.len() * 4;
    !has_columns
        && words >= widths.len() * FEWEST_WORDS_IN_A_LINE
        && labels * WORDS_PER_LABEL < words
}

fn has_joined_label(word: &str) -> bool {
    word.trim_end_matches([',', ';']).contains(['/', '_', '|', ',', ';'])
}

fn may_be_label(word: &str) -> bool {
    let is_in_capitals = word.contains(char::is_uppercase) && !word.contains(char::is_lowercase);
    has_joined_label(word) || word.len() > 1 && is_in_capitals || word.chars().all(char::is_numeric)
}

fn is_metadata_sheet(path: &str, bytes: &[u8]) -> bool {
    const FILE_NAMES: [&str; 3] = ["metadata", "meta", "manifest"];
    const FACTS: &str = "genre year date author title source url language lang licence license \
        domain topic publisher length size";
    let first_line = bytes.split(|&byte| byte == b'\n').next().unwrap_or_default();
    let header = String::from_utf8_lossy(first_line).to_lowercase();
    let cells: Vec<&str> = header
        .split(['\t', ',', ';'])
        .take(MAX_COLUMNS)
        .map(|cell| cell.trim_matches(['"', ' ', '\r', '\u{feff}']))
        .collect();
    let is_of_annotation = |cell: &&str| {
        headings::names_tokens(cell) || headings::names_answers(cell) || headings::is_text(cell)
    };
    if cells.iter().any(is_of_annotation) {
        return false;
    }
    let facts = cells.iter().filter(|cell| FACTS.split(' ').any(|it| it == **cell)).count();
    let lists_documents = cells.iter().any(|cell| headings::holds(cell) == Some(Holds::Document));
    FILE_NAMES.contains(&stem(path).to_lowercase().as_str())
        || lists_documents && facts * 2 >= cells.len()
}

/// For the files of which [`holds_no_labels`] is true.
pub fn note_on_unlabelled(files: &[String]) -> Option<Warning> {
    let (first, others) = (files.first()?, likewise(files.len()));
    let message = format!(
        "it looks like running text or a list of documents, without labels, so it was \
         skipped{others}; give it as a file of its own to have it read"
    );
    Some(Warning::in_file(first, message))
}
