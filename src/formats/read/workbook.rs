//! The sheets of an .xlsx workbook, as tables.

use std::io::Cursor;

use calamine::{
    DataRef, DataType, Dimensions, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx, XlsxError,
};

use crate::formats::base::error::{ImportError, Result, Warning, quoted};
use crate::formats::base::limits::{MAX_CELLS, MAX_COLUMNS, MAX_UNPACKED_BYTES, check_text_size};
use crate::formats::base::source::Source;
use crate::formats::files::bundle::check_workbook;
use crate::formats::reading::options::FileOptions;
use crate::formats::records::{ConvertedCell, Grid, InputTable, Row};
use crate::words::listed;

/// Those that are not empty, each with its number of cells.
pub fn visible_sheets(source: &Source, options: &FileOptions) -> Result<Vec<(usize, InputTable)>> {
    check_workbook(source)?;
    let damaged = |error: XlsxError| {
        ImportError::in_file(&source.name, format!("the workbook cannot be read: {error}"))
    };
    let mut workbook = Xlsx::new(Cursor::new(&source.bytes[..])).map_err(damaged)?;
    let visible = workbook.sheets_metadata().iter();
    let visible =
        visible.filter(|it| it.typ == SheetType::WorkSheet && it.visible == SheetVisible::Visible);
    let mut sheets = Vec::new();
    let (mut room, mut bytes) = (MAX_CELLS, 0);
    for name in visible.map(|sheet| sheet.name.clone()).collect::<Vec<_>>() {
        let mut cells = Cells::default();
        // Cell by cell: a range would be as large as the farthest cell makes it.
        let mut reader = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        let mut rows_without_results = Vec::new();
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
            let (row, column) = cell.pos;
            let line = row as usize + 1;
            if cell.formula.is_some() && cell.value == DataRef::Empty {
                rows_without_results.push(line);
            }
            let length = cell.value.get_string().map_or(0, str::len);
            check_text_size("a cell", length, &source.name, line)?;
            // A text is stored once, however many cells show it.
            bytes += length as u64;
            if bytes > MAX_UNPACKED_BYTES {
                let cause = format!("its cells hold more than {} MB", MAX_UNPACKED_BYTES >> 20);
                return Err(ImportError::at(&source.name, line, cause));
            }
            if !cells.add(line, column as usize, &cell.value, room) {
                let cause = format!("more than {MAX_COLUMNS} columns or {MAX_CELLS} cells");
                return Err(ImportError::at(&source.name, line, cause));
            }
        }
        drop(reader);
        let merged = workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?;
        if !cells.fill_down(&merged) {
            return Err(ImportError::in_file(&source.name, "its merged cells cover too much"));
        }
        let size = cells.rows.len() * cells.width;
        room -= size;
        if size > 0 {
            let mut sheet = cells.into_sheet(name, options)?;
            sheet.assumptions.extend(note_on_formulas(rows_without_results));
            sheets.push((size, sheet));
        }
    }
    Ok(sheets)
}

/// A script that writes a workbook does not work its formulas out.
fn note_on_formulas(mut rows_without_results: Vec<usize>) -> Option<Warning> {
    rows_without_results.dedup();
    if rows_without_results.is_empty() {
        return None;
    }
    Some(Warning::general(format!(
        "row {} has a formula that was saved without its result, and was read as an empty cell; \
         open the file in a spreadsheet and save it again",
        listed(rows_without_results)
    )))
}

/// The largest sheet, and the others that have the same columns.
pub fn sheets(source: &Source, options: &FileOptions) -> Result<Vec<InputTable>> {
    let sheets = visible_sheets(source, options)?;
    let Some((_, largest)) = sheets.iter().rev().max_by_key(|(size, _)| size) else {
        return Err(ImportError::in_file(&source.name, "the workbook is empty"));
    };
    let names = largest.names.clone();
    // Each annotator's sheet may have their name over its labels.
    let is_alike = |sheet: &InputTable| {
        let shared = sheet.names.iter().filter(|name| names.contains(name)).count();
        shared * 2 >= names.len().max(sheet.names.len()) && sheet.names.len() >= names.len().min(2)
    };
    let (mut kept, others): (Vec<_>, Vec<_>) =
        sheets.into_iter().map(|(_, sheet)| sheet).partition(is_alike);
    if !others.is_empty() {
        let (others, first) = (listed(others.iter().map(|it| quoted(&it.name))), &mut kept[0]);
        let message = format!(
            "sheet {others} was skipped: its columns are not those of {}",
            quoted(&first.name)
        );
        first.assumptions.push(Warning::general(message));
    }
    match &mut kept[..] {
        [only] => only.name.clone_from(&source.name),
        several => {
            several.iter_mut().for_each(|it| it.name = format!("{}/{}", source.name, it.name))
        }
    }
    Ok(kept)
}

#[derive(Default)]
struct Cells {
    rows: Vec<Row<'static>>,
    width: usize,
    /// The cells in which a spreadsheet may have made something else of the text that was typed.
    converted: Vec<ConvertedCell>,
}

impl Cells {
    /// False if the sheet would have more than `room` cells.
    fn add(&mut self, line: usize, column: usize, value: &DataRef, room: usize) -> bool {
        let text = match value {
            DataRef::Empty => return true,
            DataRef::SharedString(text) => (*text).to_owned(),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                text.clone()
            }
            DataRef::Int(number) => number.to_string(),
            DataRef::Float(number) => number.to_string(),
            DataRef::Bool(truth) => truth.to_string().to_uppercase(),
            DataRef::DateTime(moment) => date_text(moment),
            DataRef::Error(error) => error.to_string(),
        };
        let is_sound_label =
            matches!(value, DataRef::Int(_) | DataRef::Float(_) | DataRef::Bool(_));
        let is_typed = matches!(value, DataRef::SharedString(_) | DataRef::String(_));
        if !is_typed && text != "#N/A" {
            self.converted.push(ConvertedCell { line, column, is_sound_label });
        }
        let last = self.rows.last().map(|row| row.line);
        if last.is_some_and(|last| last + 1 < line) {
            self.rows.push(Row { line: line - 1, cells: Vec::new() });
        }
        if last != Some(line) {
            self.rows.push(Row { line, cells: Vec::new() });
        }
        self.width = self.width.max(column + 1);
        let fits = column < MAX_COLUMNS && self.rows.len() * self.width <= room;
        if fits && let Some(Row { cells, .. }) = self.rows.last_mut() {
            cells.resize(cells.len().max(column + 1), "".into());
            cells[column] = text.into();
        }
        fits
    }

    /// Gives the value of a merged cell to each row that it covers. False if that is too much.
    fn fill_down(&mut self, merged: &[Dimensions]) -> bool {
        const MOST_ROWS_OF_HEADINGS: usize = 3;
        // Beside a heading over several columns, a tall cell is a heading too, and is one only once.
        let top_rows = self.rows.iter().filter(|row| !row.cells.is_empty());
        let mut heading_lines: Vec<usize> =
            top_rows.take(MOST_ROWS_OF_HEADINGS).map(|row| row.line).collect();
        heading_lines.retain(|&line| {
            merged.iter().any(|it| it.start.0 as usize + 1 == line && it.start.1 < it.end.1)
        });
        let mut bytes = 0;
        for Dimensions { start: (first, column), end: (last, _) } in merged {
            let (line, column) = (*first as usize + 1, *column as usize);
            let start = self.rows.partition_point(|row| row.line < line);
            let Some((top, below)) = self.rows[start..].split_first_mut() else { continue };
            let Some(value) = top.cells.get(column) else { continue };
            if top.line != line || heading_lines.contains(&line) {
                continue;
            }
            for row in below.iter_mut().take_while(|row| row.line <= *last as usize + 1) {
                bytes += (value.len() + size_of_val(value)) as u64;
                if bytes > MAX_UNPACKED_BYTES {
                    return false;
                }
                // A row that has nothing of its own only makes the one above it taller.
                if !row.cells.is_empty() {
                    row.cells.resize(row.cells.len().max(column + 1), "".into());
                    row.cells[column] = value.clone();
                }
            }
        }
        true
    }

    fn into_sheet(mut self, name: String, options: &FileOptions) -> Result<InputTable> {
        for row in &mut self.rows {
            row.cells.resize(self.width, "".into());
        }
        let mut table = InputTable::new(&name, Grid::Rows(self.rows), options.header)?;
        table.converted = self.converted;
        Ok(table)
    }
}

/// Written out, so that a column of dates is not taken for one of numbered labels.
fn date_text(moment: &ExcelDateTime) -> String {
    // The last day of the year 9999, after which spreadsheets show no date either.
    const LAST_DAY: f64 = 2_958_465.0;
    if !(0.0..=LAST_DAY).contains(&moment.as_f64()) {
        return moment.as_f64().to_string();
    }
    let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
    let date = format!("{year}-{month:02}-{day:02}");
    let time = format!("{hour:02}:{minute:02}:{second:02}");
    match (moment.as_f64() < 1.0, (hour, minute, second)) {
        (true, _) => time,
        (false, (0, 0, 0)) => date,
        (false, _) => format!("{date}T{time}"),
    }
}
