//! Sizes past which input is refused. Sentence length and labels are limited in `corpus`.

use super::error::{ImportError, Result};

pub const MAX_FILE_BYTES: u64 = 1 << 30;
pub const MAX_FILES: usize = 50_000;
/// For all the archives of one import together, and for each workbook.
pub const MAX_UNPACKED_BYTES: u64 = 1 << 30;
pub const MAX_ZIP_DEPTH: usize = 3;
pub const MAX_ANNOTATORS: usize = 2_000;
pub const MAX_COLUMNS: usize = 4_096;
pub const MAX_LABEL_BYTES: usize = 200;
/// Tokens times annotators: a sparse table can ask for far more than its own size.
pub const MAX_LABEL_SLOTS: usize = 200_000_000;
/// For a workbook or JSON table, which is held in memory cell by cell.
pub const MAX_CELLS: usize = 20_000_000;
/// For a running text, a cell, and a line of any format but JSON and XML. The longest novels fit.
pub const MAX_TEXT_BYTES: usize = 10 << 20;
/// Also for a token's lemma, features and the like.
pub const MAX_TOKEN_BYTES: usize = 100_000;
/// In CoNLL, with comments, multiword tokens and empty nodes.
pub const MAX_SENTENCE_LINES: usize = 100_000;
pub const MAX_BRAT_LINES: usize = 1_000_000;
pub const MAX_XML_TAGS: usize = 5_000_000;

pub fn too_many_columns() -> String {
    format!("more than {MAX_COLUMNS} columns")
}

/// `what` names it in the message, as “the line” does.
pub fn check_text_size(what: &str, bytes: usize, file: &str, line: usize) -> Result<()> {
    if bytes > MAX_TEXT_BYTES {
        let cause = format!("{what} is longer than {} MB", MAX_TEXT_BYTES >> 20);
        return Err(ImportError::at(file, line, cause));
    }
    Ok(())
}

/// After this, a reader can afford to take any line apart.
pub fn check_lines(file: &str, text: &str) -> Result<()> {
    let mut start = 0;
    // It leaps to the last line end within reach, so short lines cost nothing.
    while let Some(reach) = text.as_bytes().get(start..=start + MAX_TEXT_BYTES) {
        match memchr::memrchr(b'\n', reach) {
            Some(end) => start += end + 1,
            None => return check_text_size("the line", reach.len(), file, line_at(text, start)),
        }
    }
    Ok(())
}

/// The parser builds the whole tree before a reader sees any of it, so its marks are counted first.
pub fn check_xml(file: &str, text: &str) -> Result<()> {
    for (mark, most, what) in [(b'<', MAX_XML_TAGS, "tags"), (b'=', MAX_CELLS, "attributes")] {
        if let Some(at) = memchr::memchr_iter(mark, text.as_bytes()).nth(most) {
            let cause = format!("the XML has more than {most} {what}");
            return Err(ImportError::at(file, line_at(text, at), cause));
        }
    }
    Ok(())
}

pub fn line_at(text: &str, offset: usize) -> usize {
    memchr::memchr_iter(b'\n', &text.as_bytes()[..offset]).count() + 1
}
