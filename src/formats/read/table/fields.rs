//! Gives a row the fields that lie inside its cells, and counts those that are not read.

use crate::formats::base::error::{Result, Setting, quoted};
use crate::formats::part::Builder;
use crate::formats::reading::{Holds, Reading};
use crate::formats::records::Row;
use crate::formats::records::nested::ParsedCell;

pub struct RowFields<'a> {
    reading: &'a Reading,
    width: usize,
    /// Each column that is not read, with how many values it has had.
    unread: Vec<(usize, usize)>,
}

impl<'a> RowFields<'a> {
    pub fn of(reading: &'a Reading) -> Self {
        let width = reading.width();
        let unread =
            reading.holding(Holds::Ignore).into_iter().filter(|&at| !reading.is_opened(at));
        Self { reading, width, unread: unread.map(|at| (at, 0)).collect() }
    }

    pub fn complete(&mut self, row: &mut Row, builder: &Builder) -> Result<()> {
        let (width, count) = (self.width, row.cells.len());
        if (width..count).any(|at| !row.cell(at).is_empty()) {
            let count = row.width_in_words();
            let cause = format!(
                "{width} columns are expected, and this line has {count}; put quotation marks \
                 around a cell that holds the separator"
            );
            return Err(builder.error(cause).with_remedy(Setting::Columns));
        }
        if width < self.reading.columns.len() {
            row.cells.resize(width, "".into());
            self.add_inner_fields(row, builder)?;
        }
        for (at, values) in &mut self.unread {
            *values += usize::from(!matches!(row.cell(*at), "" | "_" | "[]" | "{}"));
        }
        Ok(())
    }

    fn add_inner_fields(&self, row: &mut Row, builder: &Builder) -> Result<()> {
        let (outer, inner) = self.reading.columns.split_at(self.width);
        let mut parsed = ParsedCell::default();
        for column in inner {
            let at = outer.iter().position(|it| it.name == column.name).unwrap_or(self.width);
            let cell = if builder.means_missing(row.cell(at)) { "" } else { row.cell(at) };
            let value = match parsed.at(at, cell, &column.inside) {
                Some(value) => value,
                None if column.holds == Holds::Ignore => String::new(),
                None => {
                    let (cell, name) = (quoted(cell), quoted(&column.name));
                    return Err(builder.error(format!(
                        "{cell} is no list or object, as the others in {name} are"
                    )));
                }
            };
            row.cells.push(value.into());
        }
        Ok(())
    }

    pub fn finish(self, builder: &mut Builder) {
        for (at, values) in self.unread {
            let column = &self.reading.columns[at];
            let what = match self.reading.platform {
                Some(platform) if platform.keeps_for_itself(&column.name) => {
                    format!("{}'s own columns", platform.name())
                }
                _ if column.name.is_empty() => format!("column {}", at + 1),
                _ => format!("column {}", column.path()),
            };
            builder.unread_column(&what, values, &column.why);
        }
    }
}
