//! The lines of one sentence in CoNLL-U, and what kind of line each is.

use std::borrow::Cow;

use super::cells::one_cell;
use crate::corpus::Sentence;

pub const COLUMNS: usize = 10;
pub const HEAD: usize = 6;
pub const DEPREL: usize = 7;
pub const DEPS: usize = 8;
pub const MISC: usize = 9;

pub fn is_word(line: &str) -> bool {
    line.split_once('\t').is_some_and(|(id, _)| id.trim_ascii().parse::<usize>().is_ok())
}

pub fn is_empty_node(line: &str) -> bool {
    !line.starts_with('#') && cell(line, 0).contains('.')
}

/// `_` if the line is too short.
pub fn cell(line: &str, column: usize) -> &str {
    line.split('\t').nth(column).unwrap_or("_")
}

pub fn with_cell(line: &str, column: usize, text: &str) -> String {
    let mut cells: Vec<&str> = line.split('\t').collect();
    cells.resize(COLUMNS, "_");
    cells[column] = text;
    cells.join("\t")
}

/// The key and the value of `# key = value`. A comment without `=` is all key.
pub fn comment(line: &str) -> Option<(&str, &str)> {
    let text = line.strip_prefix('#')?;
    let (key, value) = text.split_once('=').unwrap_or((text, ""));
    Some((key.trim(), value.trim()))
}

pub fn starts_document(line: &str) -> bool {
    matches!(comment(line), Some(("newdoc" | "newdoc id" | "newdoc_id", _)))
}

/// The lines that were read, or bare ones for a sentence that did not come from CoNLL.
pub fn lines_of(sentence: &Sentence, number: usize) -> Cow<'_, str> {
    if let Some(source) = sentence.source.as_deref()
        && source.lines().filter(|line| is_word(line)).count() == sentence.len()
    {
        return source.into();
    }
    let id = sentence.id.as_deref().map_or_else(|| number.to_string(), without_spaces);
    let mut lines = format!("# sent_id = {id}\n# text = {}\n", one_cell(&sentence.text()));
    for (id, form) in (1..).zip(&sentence.forms) {
        let is_joined_to_next = id < sentence.len()
            && sentence.written.as_ref().is_some_and(|written| written.space_before(id).is_empty());
        let misc = if is_joined_to_next { "SpaceAfter=No" } else { "_" };
        lines += &format!("{id}\t{}\t_\t_\t_\t_\t_\t_\t_\t{misc}\n", one_cell(form));
    }
    lines.into()
}

/// A `sent_id` may have no spaces.
pub fn without_spaces(id: &str) -> String {
    id.replace(char::is_whitespace, "_")
}
