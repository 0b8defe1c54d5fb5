//! Text cut into rows of cells.
//!
//! The csv crate is no use here: to it a lone `"`, which is a common token, opens a field that
//! swallows the following lines.

use std::borrow::Cow;

use itertools::Itertools;

use crate::formats::base::error::Result;
use crate::formats::base::limits::{MAX_COLUMNS, MAX_TEXT_BYTES};
use crate::formats::base::words::without_spaces_at_ends;

/// So many empty lines running say no more than one does.
const MANY_EMPTY_LINES: &[u8] = &[b'\n'; 1_000];
/// The separator is told from no more than this, which holds several of the longest lines.
const BYTES_TO_FIND_A_SEPARATOR: usize = 3 * MAX_TEXT_BYTES;

#[derive(Debug, Clone, Default)]
pub struct Row<'a> {
    pub line: usize,
    pub cells: Vec<Cow<'a, str>>,
}

impl Row<'_> {
    /// Trimmed; empty beyond the end of the row.
    pub fn cell(&self, column: usize) -> &str {
        without_spaces_at_ends(self.untrimmed_cell(column))
    }

    pub fn untrimmed_cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.trim().is_empty()).count()
    }

    pub fn first_filled(&self) -> &str {
        self.cells.iter().map(|cell| cell.trim()).find(|cell| !cell.is_empty()).unwrap_or("")
    }

    pub fn is_blank(&self) -> bool {
        self.cells.iter().all(|cell| without_spaces_at_ends(cell).is_empty())
    }

    /// Cutting keeps only one cell beyond the limit.
    pub fn width_in_words(&self) -> String {
        match self.cells.len() {
            width if width > MAX_COLUMNS => format!("more than {MAX_COLUMNS}"),
            width => width.to_string(),
        }
    }

    /// For a row that is kept, whose empty cells beyond the table's `width` would only take room.
    pub fn without_padding(mut self, width: usize) -> Self {
        if self.cells.len() > width {
            let last_filled = self.cells.iter().rposition(|cell| !cell.is_empty());
            self.cells = self.cells[..width.max(last_filled.map_or(0, |at| at + 1))].to_vec();
        }
        self
    }

    pub fn into_owned(self) -> Row<'static> {
        Row {
            line: self.line,
            cells: self.cells.into_iter().map(|it| it.into_owned().into()).collect(),
        }
    }

    fn borrowed(&self) -> Row<'_> {
        Row { line: self.line, cells: self.cells.iter().map(|cell| Cow::from(&**cell)).collect() }
    }

    /// A hashtag is no comment, and neither is a `#` with labels beside it.
    pub fn is_comment(&self) -> bool {
        let first = self.cells.first().filter(|first| first.starts_with('#'));
        first.is_some_and(|first| first.trim().contains([' ', '='])) && self.filled() == 1
    }
}

/// A table before its columns have a meaning.
pub enum Grid<'a> {
    Text {
        text: Cow<'a, str>,
        separator: char,
        quoting: bool,
    },
    /// From a workbook or from JSON.
    Rows(Vec<Row<'static>>),
}

impl<'a> Grid<'a> {
    pub fn of_text(text: Cow<'a, str>, separator: char) -> Self {
        let quoting = !matches!(separator, '\t' | ' ') || uses_quotes(&text, separator);
        Self::Text { text, separator, quoting }
    }

    pub fn separator(&self) -> Option<char> {
        match self {
            Self::Text { separator, .. } => Some(*separator),
            Self::Rows(_) => None,
        }
    }

    pub fn sample(&self, count: usize) -> impl Iterator<Item = Row<'_>> {
        self.rows(true).take(count)
    }

    /// The rows from line `start` on, where a cell may be any text at all.
    pub fn rows_of_texts(&self, start: usize) -> impl Iterator<Item = Row<'_>> {
        self.rows(false).filter(move |row| row.line >= start)
    }

    fn first_widths(&self) -> Vec<usize> {
        let rows = self.sample(300).filter(|row| !row.is_blank() && !row.is_comment());
        rows.map(|row| row.cells.len()).collect()
    }

    fn rows(&self, has_tokens: bool) -> Box<dyn Iterator<Item = Row<'_>> + '_> {
        match *self {
            Self::Rows(ref rows) => Box::new(rows.iter().map(Row::borrowed)),
            Self::Text { ref text, separator, quoting } => {
                let mut cutter = Cutter { rest: text, separator, quoting, line: 1, has_tokens };
                let mut row = Row::default();
                Box::new(std::iter::from_fn(move || {
                    cutter.next_into(&mut row).then(|| row.clone())
                }))
            }
        }
    }

    pub fn each(&self, mut visit: impl FnMut(&mut Row) -> Result<()>) -> Result<()> {
        match *self {
            Self::Rows(ref rows) => rows.iter().try_for_each(|row| visit(&mut row.borrowed())),
            Self::Text { ref text, separator, quoting } => {
                let mut cutter =
                    Cutter { rest: text, separator, quoting, line: 1, has_tokens: true };
                let mut row = Row::default();
                while cutter.next_into(&mut row) {
                    visit(&mut row)?;
                }
                Ok(())
            }
        }
    }
}

struct Cutter<'a> {
    rest: &'a str,
    separator: char,
    quoting: bool,
    line: usize,
    /// A token may be a lone quotation mark, and a line among tokens may be a comment.
    has_tokens: bool,
}

impl<'a> Cutter<'a> {
    fn next_into(&mut self, row: &mut Row<'a>) -> bool {
        if self.rest.is_empty() {
            return false;
        }
        if self.rest.starts_with('\n') && self.rest.as_bytes().starts_with(MANY_EMPTY_LINES) {
            let pieces = self.rest.as_bytes().chunks(MANY_EMPTY_LINES.len());
            let most =
                pieces.take_while(|&it| it == MANY_EMPTY_LINES).count() * MANY_EMPTY_LINES.len();
            let all_but_one =
                self.rest.len() - self.rest[most..].trim_start_matches('\n').len() - 1;
            self.line += all_but_one;
            self.rest = &self.rest[all_but_one..];
        }
        row.line = self.line;
        row.cells.clear();
        self.line += 1;
        if self.separator == ' ' || self.has_tokens && self.rest.starts_with("# ") {
            let (line, rest) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
            if self.is_comment(line) {
                row.cells.push(line.trim_end_matches(self.separator).into());
                self.rest = rest;
                return true;
            } else if self.separator == ' ' {
                let plain = |cell| if self.quoting { unquoted(cell) } else { Cow::from(cell) };
                row.cells.extend(line.split_ascii_whitespace().take(MAX_COLUMNS + 1).map(plain));
                self.rest = rest;
                return true;
            }
        }
        loop {
            let quoted = self.quoting.then(|| quoted_length(self.rest, self.separator)).flatten();
            // Two `"` tokens on different lines look like one cell. Notes come further right.
            let is_token = |length: usize| {
                self.has_tokens
                    && row.cells.len() < 4
                    && self.rest[..length].contains('\n')
                    && self.rest[1..].starts_with([self.separator, '\n'])
            };
            let quoted = quoted.filter(|&length| !is_token(length));
            let length = quoted.unwrap_or_else(|| {
                match u8::try_from(self.separator).ok().filter(u8::is_ascii) {
                    // Most cells are too short for a vector search to pay.
                    Some(separator) => {
                        self.rest.bytes().position(|byte| byte == separator || byte == b'\n')
                    }
                    None => self.rest.find([self.separator, '\n']),
                }
                .unwrap_or(self.rest.len())
            });
            let (cell, rest) = self.rest.split_at(length);
            if quoted.is_some() {
                self.line += cell.matches('\n').count();
            }
            if row.cells.len() <= MAX_COLUMNS {
                row.cells.push(if quoted.is_some() { unquoted(cell) } else { cell.into() });
            } else if !cell.is_empty() && row.cell(MAX_COLUMNS).is_empty() {
                // The row must not pass for one that ends in empty cells.
                row.cells[MAX_COLUMNS] = cell.into();
            }
            let mut rest = rest.chars();
            let end = rest.next();
            self.rest = rest.as_str();
            if end != Some(self.separator) {
                return true;
            }
        }
    }

    /// A comment may hold the separator, unless that is a tab.
    fn is_comment(&self, line: &str) -> bool {
        let Some(text) = line.strip_prefix("# ") else { return false };
        let first = text.split([self.separator, ' ']).next().unwrap_or("");
        let is_word = first.len() > 3 && first.chars().any(char::is_lowercase);
        let is_setting = text.contains(" = ");
        match self.separator {
            '\t' => false,
            ' ' => is_setting || (is_word && !first.contains('-')),
            _ => !first.is_empty(),
        }
    }
}

/// The length of the well-formed quoted cell that `text` starts with.
fn quoted_length(text: &str, separator: char) -> Option<usize> {
    let inner = text.trim_start_matches(' ').strip_prefix('"')?;
    let mut at = 0;
    loop {
        at += inner[at..].find('"')? + 1;
        if !inner[at..].starts_with('"') {
            break;
        }
        at += 1;
    }
    let after = inner[at..].trim_start_matches(' ');
    let closes = after.is_empty() || after.starts_with([separator, '\n']);
    closes.then_some(text.len() - after.len())
}

fn unquoted(cell: &str) -> Cow<'_, str> {
    match cell.trim_matches(' ').strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inner) if inner.contains('"') => inner.replace("\"\"", "\"").into(),
        Some(inner) => inner.into(),
        None => cell.into(),
    }
}

/// Tab-separated files have no quoting, except those from spreadsheets and data frames. Those quote
/// cells side by side, or have every quotation mark in a quoted cell and quote some for a reason.
pub fn uses_quotes(text: &str, separator: char) -> bool {
    let (mut at, mut reason) = (0, false);
    while let Some(found) = text[at..].find('"') {
        let start = at + found;
        let opens = start == 0 || text[..start].ends_with([separator, '\n']);
        let length = match separator {
            ' ' => text[start..]
                .find([' ', '\n'])
                .filter(|&end| end > 1 && text[start..start + end].ends_with('"')),
            _ => quoted_length(&text[start..], separator),
        };
        let is_token = text[start + 1..].starts_with([separator, '\n']);
        if !opens || is_token {
            return false;
        }
        let Some(length) = length else { return false };
        at = start + length;
        let inner = text[start..at].trim_end_matches(' ');
        let beside_another =
            text[at..].strip_prefix(separator).is_some_and(|it| it.starts_with('"'));
        if beside_another && !text[at + 2..].starts_with([separator, '\n']) {
            return true;
        }
        reason |= inner[1..inner.len() - 1].contains(['"', ',', '\t', '\n']);
    }
    reason
}

/// Excel's `sep=;` on a first line of its own.
pub(super) fn named_separator(text: &str) -> Option<char> {
    text.lines().next()?.strip_prefix("sep=")?.parse().ok()
}

/// The separator that cuts nearly every line into the same number of cells, if there is one.
pub fn detect_separator(text: &str) -> Option<char> {
    if let Some(named) = named_separator(text) {
        return Some(named);
    }
    let text = &text[..text.floor_char_boundary(BYTES_TO_FIND_A_SEPARATOR)];
    let score = |separator: char| {
        let grid = Grid::Text { text: text.into(), separator, quoting: separator != '\t' };
        let widths = grid.first_widths();
        let cut: Vec<_> = widths.iter().copied().filter(|&width| width > 1).collect();
        let usual = commonest(&cut)?;
        let agreeing = cut.iter().filter(|&&width| separator == '\t' || width == usual).count();
        Some(agreeing as f64 / widths.len() as f64)
    };
    // A token without labels may lack its tabs, so they need not be on every line.
    let tabs = score('\t').filter(|&share| share >= 0.3).map(|share| ('\t', share));
    // ", " between cells makes spaces look as regular as commas: the later candidate wins a tie.
    let others = [' ', '|', ',', ';'].into_iter().skip(usize::from(tabs.is_some()));
    let scored = others.filter_map(|separator| Some((separator, score(separator)?)));
    let mut candidates = scored.filter(|&(_, share)| share >= 0.6).collect_vec();
    // A few spaces inside the cells of a wide table may be as regular as its separators.
    let width = |separator: char| usual_width_with(text, separator);
    if candidates.iter().any(|&(other, _)| width(other) > width(' ')) {
        candidates.retain(|&(separator, _)| separator != ' ');
    }
    candidates.extend(tabs);
    // A mark that every row of data has in one of its cells is not in the header.
    let is_in_first_line = |separator: char| {
        separator == '\t' || text.lines().next().is_some_and(|line| line.contains(separator))
    };
    candidates
        .into_iter()
        .max_by(|a, b| a.1.total_cmp(&b.1).then(is_in_first_line(a.0).cmp(&is_in_first_line(b.0))))
        .map(|(separator, _)| separator)
}

/// The separator that cuts most lines into `width` cells, if one does.
pub fn separator_for_width(text: &str, width: usize) -> Option<char> {
    let fits = |&separator: &char| usual_width_with(text, separator) == Some(width);
    detect_separator(text).into_iter().chain(['\t', ';', ',', '|', ' ']).find(fits)
}

pub fn usual_width_with(text: &str, separator: char) -> Option<usize> {
    let text = &text[..text.floor_char_boundary(BYTES_TO_FIND_A_SEPARATOR)];
    commonest(&Grid::of_text(text.into(), separator).first_widths())
}

/// The largest of the most frequent values.
pub fn commonest(values: &[usize]) -> Option<usize> {
    let runs = values.iter().sorted_unstable().dedup_with_count();
    runs.max_by_key(|&(count, _)| count).map(|(_, &value)| value)
}
