//! Which columns a CoNLL file has, and cutting its lines into those of CoNLL-U.

use crate::formats::base::error::Result;
use crate::formats::base::limits::MAX_COLUMNS;
use crate::formats::part::Builder;

pub const NAMES: [&str; 10] =
    ["ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC"];
const ABSENT: usize = usize::MAX;
pub const PLUS_HEADER: &str = "# global.columns =";

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Dialect {
    /// Where each column of CoNLL-U is in the file.
    pub order: [usize; 10],
    width: usize,
    pub spaces: bool,
}

impl Dialect {
    pub const STANDARD: Self =
        Self { order: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9], width: 10, spaces: false };
    const ORDER_OF_2009: [usize; 10] = [0, 1, 2, 4, ABSENT, 6, 8, 10, ABSENT, ABSENT];

    pub fn detect(text: &str) -> Option<Self> {
        if let Some(names) = text.lines().next()?.strip_prefix(PLUS_HEADER) {
            let names: Vec<_> = names.split_whitespace().collect();
            let order = NAMES.map(|name| names.iter().position(|&it| it == name).unwrap_or(ABSENT));
            return Some(Self { order, width: names.len(), spaces: false });
        }
        let mut text_comment = TextComment::default();
        let is_row = |line: &&str| {
            !text_comment.runs_on_in(line) && !line.trim().is_empty() && !line.starts_with('#')
        };
        let lines: Vec<_> = text.lines().take(2_000).filter(is_row).take(50).collect();
        let spaces = !lines.iter().any(|line| line.contains('\t'));
        let rows: Vec<Vec<_>> =
            lines.iter().map(|line| split(line, spaces).take(MAX_COLUMNS).collect()).collect();
        // A table with a header is no CoNLL file, even if it has the same columns.
        if !rows.first()?.first()?.starts_with(|c: char| c.is_ascii_digit()) {
            return None;
        }
        let fits = |dialect: &Self| {
            let fitting = rows.iter().filter(|row| {
                let head = row.get(dialect.order[6]).map_or("", |head| head.trim());
                row.len() == dialect.width && (head == "_" || head.parse::<i32>().is_ok())
            });
            fitting.count() * 2 > rows.len()
        };
        let mut short = Self { width: 8, spaces, ..Self::STANDARD };
        short.order[8..].fill(ABSENT);
        let order = Self::ORDER_OF_2009;
        let is_2009 = |row: &Vec<&str>| {
            row.len() >= 12 && row[8].parse::<u16>().is_ok() && row[10].parse::<u16>().is_err()
        };
        let of_2009 = rows.iter().all(is_2009).then_some(Self { order, width: 12, spaces });
        [Self { spaces, ..Self::STANDARD }, short].into_iter().find(fits).or(of_2009)
    }

    pub fn has_too_many_columns(&self) -> bool {
        self.width > MAX_COLUMNS
    }

    /// A CoNLL-U Plus file with a column of ids put in front, if it has none.
    pub fn with_ids(&self, text: &str, builder: &mut Builder) -> Result<Option<String>> {
        let (ABSENT, Some(rest)) = (self.order[0], text.strip_prefix(PLUS_HEADER)) else {
            return Ok(None);
        };
        let (names, body) = rest.split_once('\n').unwrap_or((rest, ""));
        let (mut numbered, mut id) = (format!("{PLUS_HEADER} ID {names}\n"), 0);
        for (number, line) in (2..).zip(body.lines()) {
            builder.line = number;
            // Without an id in front, a hashtag looks like a comment.
            let is_comment =
                line.starts_with('#') && (!line.contains('\t') || line.starts_with("# "));
            if line.trim_ascii().is_empty() {
                id = 0;
            } else if !is_comment {
                self.cells(line, builder)?;
                id += 1;
                numbered += &format!("{id}\t");
            }
            numbered += line;
            numbered.push('\n');
        }
        Ok(Some(numbered))
    }

    /// Counts the cells of `line` that are neither read nor kept for an export.
    pub fn count_unread(&self, line: &str, builder: &mut Builder) {
        if self.width <= NAMES.len() {
            return;
        }
        let is_2009 = self.order == Self::ORDER_OF_2009;
        for (place, cell) in split(line, self.spaces).enumerate() {
            let what = match place {
                _ if matches!(cell, "_" | "") => continue,
                _ if place >= self.width && is_2009 => "predicates and semantic roles",
                _ if place >= self.width => "cells after the last named column",
                _ if is_2009 && !self.order.contains(&place) => "predicted columns of CoNLL-2009",
                _ => continue,
            };
            builder.unread(what, 1);
        }
    }

    pub fn cells<'a>(&self, line: &'a str, builder: &Builder) -> Result<[&'a str; 10]> {
        let standard = *self == Self::STANDARD;
        if standard && let Some(cells) = ten_cells(line) {
            return Ok(cells);
        }
        let mut cells = ["_"; 10];
        let mut count = 0;
        for cell in split(line, self.spaces) {
            let at =
                if standard { Some(count) } else { self.order.iter().position(|&i| i == count) };
            if !cell.is_empty()
                && let Some(slot) = at.and_then(|at| cells.get_mut(at))
            {
                *slot = cell;
            }
            count += 1;
        }
        // CoNLL-2009 has a further column for each predicate.
        let open_ended = self.width > 10;
        let is_short = count < self.width && line.matches('\t').count() + 1 < self.width;
        if is_short || (count > self.width && !open_ended) {
            let cause = format!("{} columns are expected, and this line has {count}", self.width);
            let spaced = !self.spaces && line.split_whitespace().count() == self.width;
            let hint = if spaced { "; separate them with tabs, not spaces" } else { "" };
            return Err(builder.error(cause + hint));
        }
        Ok(cells)
    }
}

/// Follows a file line by line, to find a `# text` that was written with its line breaks.
#[derive(Default)]
pub struct TextComment {
    is_open: bool,
}

impl TextComment {
    pub fn runs_on_in(&mut self, line: &str) -> bool {
        if let Some(comment) = line.strip_prefix('#') {
            self.is_open |= comment.trim_start().starts_with("text");
            return false;
        }
        if !self.is_open || line.trim_ascii().is_empty() {
            return false;
        }
        // A row with spaces for tabs is still a row, and gets the error that says so.
        let is_head = |cell: &str| cell == "_" || cell.parse::<u16>().is_ok();
        let is_row = line.contains('\t')
            || line.starts_with('1') && line.split_whitespace().skip(6).take(3).any(is_head);
        self.is_open = !is_row;
        self.is_open
    }
}

/// The quick way through an ordinary line. It finds the tabs without a branch for each byte.
fn ten_cells(line: &str) -> Option<[&str; 10]> {
    let line = line.trim_ascii_end();
    let (mut ends, mut tabs) = ([0; 16], 0);
    for (at, byte) in line.bytes().enumerate() {
        ends[tabs % ends.len()] = at;
        tabs += usize::from(byte == b'\t');
    }
    if tabs != 9 {
        return None;
    }
    ends[9] = line.len();
    let (mut cells, mut start) = (["_"; 10], 0);
    for (cell, end) in cells.iter_mut().zip(ends) {
        if end > start {
            *cell = &line[start..end];
        }
        start = end + 1;
    }
    Some(cells)
}

pub fn split(line: &str, spaces: bool) -> impl Iterator<Item = &str> {
    let separator = if spaces { b' ' } else { b'\t' };
    let mut rest = Some(line.trim_ascii_end());
    // Cells are too short for the searcher of `str::split` to pay.
    let cells = std::iter::from_fn(move || {
        let text = rest?;
        let end = text.bytes().position(|byte| byte == separator).unwrap_or(text.len());
        rest = text.get(end + 1..);
        Some(&text[..end])
    });
    cells.filter(move |cell| !spaces || !cell.is_empty())
}
