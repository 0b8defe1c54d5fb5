//! A table whose titles and header are found, and whose columns have no meaning yet.

use itertools::Itertools;

use super::header::{
    find_start, is_two_row_header, joined_headings, may_be_header, names_a_token_column,
};
use super::rows::{Grid, Row, named_separator};
use super::values::Values;
use crate::formats::base::error::{ImportError, Result, Setting, Warning, quoted};
use crate::formats::base::limits::{MAX_COLUMNS, check_text_size, too_many_columns};
use crate::formats::reading::{Platform, Reading};
use crate::words::listed;

const ROWS_TO_FIND_A_HEADER: usize = 500;
/// The row that CoNLL-2003 puts before each document.
const DOCUMENT_START: &str = "-DOCSTART-";

/// A cell in which a spreadsheet may have made something else of the text that was typed.
pub struct ConvertedCell {
    pub line: usize,
    pub column: usize,
    /// A number or truth value is a sound label, where a date or a formula error is not.
    pub is_sound_label: bool,
}

pub struct InputTable {
    /// A sheet beside others is named as if its workbook were a folder.
    pub name: String,
    pub grid: Grid<'static>,
    pub title_rows: usize,
    pub header_rows: usize,
    /// The first line of data.
    pub start: usize,
    /// The headings, or without a header the columns' numbers.
    pub names: Vec<String>,
    /// What was assumed to get this far. They name no file yet.
    pub assumptions: Vec<Warning>,
    pub converted: Vec<ConvertedCell>,
}

impl InputTable {
    /// `has_header` is what the user, or the format, has said.
    pub fn new(name: &str, grid: Grid<'static>, has_header: Option<bool>) -> Result<Self> {
        // Guessing compares the columns with one another, so the limits come before it.
        for row in grid.sample(ROWS_TO_FIND_A_HEADER) {
            if row.cells.len() > MAX_COLUMNS {
                return Err(ImportError::at(name, row.line, too_many_columns()));
            }
            row.cells
                .iter()
                .try_for_each(|it| check_text_size("a cell", it.len(), name, row.line))?;
        }
        let mut table = Self {
            name: name.to_owned(),
            grid,
            title_rows: 0,
            header_rows: 0,
            start: 0,
            names: Vec::new(),
            assumptions: Vec::new(),
            converted: Vec::new(),
        };
        let top = table.top_rows();
        let rows: Vec<&Row> = top.iter().collect();
        let (mut titles, is_headed) = find_start(&rows, has_header);
        let starts_two_rows = |at: usize| match rows.get(at..) {
            Some([upper, lower, below @ ..]) => is_two_row_header(upper, lower, below),
            _ => false,
        };
        let mut header_rows = usize::from(is_headed);
        if is_headed && starts_two_rows(titles) {
            header_rows = 2;
        } else if is_headed && titles > 0 && starts_two_rows(titles - 1) {
            (titles, header_rows) = (titles - 1, 2);
        }
        table.set_frame(&rows, titles, header_rows);
        table.note_frame(&rows, has_header.is_none());
        Ok(table)
    }

    /// Takes its titles and its header to be where `reading` has them, if it then has its columns.
    pub fn try_frame_of(&mut self, reading: &Reading) -> bool {
        let (top, own) = (self.top_rows(), (self.title_rows, self.header_rows));
        let rows: Vec<&Row> = top.iter().collect();
        self.set_frame(&rows, reading.title_rows, reading.header_rows);
        let fits = reading.is_for(&self.names);
        if !fits {
            self.set_frame(&rows, own.0, own.1);
        }
        fits
    }

    /// For a table whose header is no longer a guess.
    pub fn drop_assumptions_on_header(&mut self) {
        let is_about_frame =
            |setting: &Setting| matches!(setting, Setting::Header | Setting::NoHeader);
        self.assumptions.retain(|assumption| !assumption.remedies.iter().any(is_about_frame));
    }

    /// For columns that the user has listed.
    pub fn set_width(&mut self, width: usize) {
        let known = self.names.len();
        let name =
            |at: usize| if self.header_rows == 0 { (at + 1).to_string() } else { String::new() };
        let more: Vec<String> = (known..width).map(name).collect();
        self.names.truncate(width);
        self.names.extend(more);
    }

    fn starts_with_separator_hint(&self) -> bool {
        matches!(&self.grid, Grid::Text { text, .. } if named_separator(text).is_some())
    }

    fn top_rows(&self) -> Vec<Row<'static>> {
        let has_hint = self.starts_with_separator_hint();
        let rows = self.grid.sample(ROWS_TO_FIND_A_HEADER);
        let counts = |row: &Row| !(row.is_blank() || row.is_comment() || has_hint && row.line == 1);
        rows.filter(counts).map(Row::into_owned).collect()
    }

    fn set_frame(&mut self, rows: &[&Row], titles: usize, header_rows: usize) {
        let titles = titles.min(rows.len());
        let header_rows = header_rows.min(2).min(rows.len() - titles);
        (self.title_rows, self.header_rows) = (titles, header_rows);
        let body = &rows[titles + header_rows..];
        self.start = match rows[..titles + header_rows].last() {
            Some(above) => above.line + 1,
            None if self.starts_with_separator_hint() => 2,
            None => 0,
        };
        let width = usual_width(body);
        self.names = match rows[titles..titles + header_rows] {
            [upper, lower] => joined_headings(upper, lower),
            [only] => {
                let mut names: Vec<_> = only.cells.iter().map(|it| it.trim().to_owned()).collect();
                // R leaves the column of row names without a heading.
                if names.len() + 1 == width
                    && Values::of(body, 0).counts_rows()
                    && !only.cell(0).is_empty()
                {
                    names.insert(0, String::new());
                }
                names
            }
            _ => Vec::new(),
        };
        self.set_width(width.max(self.names.len()));
    }

    fn note_frame(&mut self, rows: &[&Row], is_header_guessed: bool) {
        let mut assume = |message: String, remedy: Option<Setting>| {
            let remedies = Vec::from_iter(remedy);
            self.assumptions.push(Warning { remedies, ..Warning::general(message) });
        };
        if self.title_rows > 0 {
            let title = quoted(rows[0].first_filled());
            assume(format!("the title above the table ({title}) was skipped"), None);
        }
        let rest = &rows[self.title_rows..];
        match rest[..self.header_rows] {
            [upper, lower] => {
                let lines = format!("lines {} and {}", upper.line, lower.line);
                assume(format!("{lines} were read as one header"), Some(Setting::NoHeader));
            }
            [only]
                if is_header_guessed
                    && !names_a_token_column(only)
                    && Platform::of(&self.names).is_none() =>
            {
                let shown = listed(self.names.iter().map(|name| quoted(name)));
                let message = format!("line {} ({shown}) was read as a header", only.line);
                assume(message, Some(Setting::NoHeader));
            }
            [] if is_header_guessed && may_be_header(rest) => {
                assume(format!("line {} was read as data", rest[0].line), Some(Setting::Header));
            }
            _ => {}
        }
    }

    pub fn separator(&self) -> Option<char> {
        self.grid.separator()
    }

    /// Whether the row repeats the header, as it does where files were joined.
    pub fn is_header(&self, row: &Row) -> bool {
        self.header_rows > 0 && (0..self.names.len()).all(|at| row.cell(at) == self.names[at])
    }

    pub fn starts_document(cell: &str) -> bool {
        cell == DOCUMENT_START
    }

    /// The rows of data among the first `count` rows, with one empty row for each gap between them.
    pub fn first_rows(&self, count: usize) -> Vec<Row<'_>> {
        let rows = self.grid.sample(count.saturating_add(self.start)).filter(|row| {
            let is_marker = row.is_comment() || Self::starts_document(row.cell(0));
            row.line >= self.start && !is_marker && !self.is_header(row)
        });
        let rows = rows.dedup_by(|above, row| row.is_blank() && above.is_blank());
        rows.map(|row| row.without_padding(self.names.len())).collect()
    }
}

/// Editors strip the tabs at the end of a line, so the widest rows count if they are not rare.
fn usual_width(rows: &[&Row]) -> usize {
    let mut widths: Vec<_> = rows.iter().map(|row| row.cells.len()).collect();
    widths.sort_unstable();
    let common = widths.chunk_by(|a, b| a == b).rfind(|run| run.len() > 1 + widths.len() / 6);
    let narrowest_tie = widths.chunk_by(|a, b| a == b).rev().max_by_key(|run| run.len());
    let width = common.or(narrowest_tie).map_or(0, |run| run[0]);
    width.max(widths.last().map_or(0, |&widest| widest.min(2)))
}
