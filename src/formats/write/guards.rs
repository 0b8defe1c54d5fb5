//! The apostrophes that keep a spreadsheet from running the cells of a CSV file.

use anyhow::Result;

use crate::formats::notation::formula_guard::unguarded;
use crate::words::{count, shortened};

fn rows(csv: &[u8]) -> impl Iterator<Item = csv::StringRecord> {
    let reader = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(csv);
    reader.into_records().flatten()
}

/// What a user must be told of CSV `files` that we have written, if any cell is guarded.
pub fn note_on_guards<'a>(files: impl IntoIterator<Item = &'a [u8]>) -> Option<String> {
    let (mut cells, mut example) = (0, None);
    for row in files.into_iter().flat_map(rows) {
        for cell in row.iter().filter(|&cell| unguarded(cell) != cell) {
            cells += 1;
            example.get_or_insert_with(|| shortened(cell, 20).replace(char::is_control, " "));
        }
    }
    Some(format!(
        "{} written with ' in front, as in {}, so that no spreadsheet takes them for formulas. \
         Adjudica takes it off again, but other programs do not. Only CSV has it",
        count(cells, "cell"),
        example?
    ))
}

/// For programs, which would take an apostrophe or a byte-order mark for data.
pub fn without_guards(csv: &[u8]) -> Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    for row in rows(csv) {
        writer.write_record(row.iter().map(unguarded))?;
    }
    Ok(writer.into_inner()?)
}
