//! Gets the intact rows out of a damaged project.

use rusqlite::types::ValueRef;
use rusqlite::{Connection, Row};
use rustc_hash::FxHashSet;

use super::scratch_copy::ScratchCopy;
use crate::control::Control;
use crate::project::error::{Result, StoreError};
use crate::project::rows::{self, Digest};
use crate::project::tables::Table;

/// How often to try a later key to get past pages that cannot be read, in ever longer strides.
const MOST_ATTEMPTS: i64 = 20_000;
const ATTEMPTS_PER_STRIDE: i64 = 1000;

/// What is known of a table whose intact rows have been copied.
pub struct Salvaged {
    table: Table,
    /// `None` if it is damaged too, or the format has none.
    digest: Option<Digest>,
    pub is_complete: bool,
    /// The first three values of each damaged row as text. They may be damaged themselves.
    pub damaged_rows: Vec<[String; 3]>,
}

impl Salvaged {
    /// Whether the table in `new` is now proven to be just as it was before the damage.
    pub fn is_as_before(&self, new: &Connection) -> Result<bool> {
        Ok(self.digest == Some(rows::digest(new, self.table)?))
    }

    pub fn row_count_before(&self) -> Option<i64> {
        self.digest.map(|digest| digest.row_count)
    }

    /// How many rows `new` lacks, if that can be told.
    pub fn missing_from(&self, new: &Connection) -> Result<Option<usize>> {
        let kept = rows::digest(new, self.table)?.row_count;
        Ok(self.row_count_before().and_then(|before| usize::try_from(before - kept).ok()))
    }
}

/// Copies the rows that are intact and that `can_be_read`, which is all that earlier formats can go by.
pub fn copy_intact(
    damaged: &ScratchCopy,
    table: Table,
    new: &Connection,
    can_be_read: &mut dyn FnMut(&Row) -> bool,
    control: &Control,
) -> Result<Salvaged> {
    let (mut seen, mut damaged_rows) = (FxHashSet::default(), Vec::new());
    let (mut from, mut failure, mut has_gaps) = (0, None, false);
    for attempt in 0..MOST_ATTEMPTS {
        let condition = format!("{} >= ?1", table.order);
        // The first attempt seeks nothing, and so trusts no key.
        let condition = if attempt == 0 { "?1 = 0" } else { &condition };
        let outcome =
            rows::scan(&damaged.connection, table, condition, [from], &mut |row, is_intact| {
                control.check()?;
                let values = rows::values(table, row)?;
                let place: i64 = row.get("place").unwrap_or(from);
                if !seen.insert((place, rows::checksum(table, &values))) {
                    return Ok(());
                }
                if !is_intact || !can_be_read(row) {
                    damaged_rows.push([0, 1, 2].map(|at| as_text(values.get(at))));
                    return Ok(());
                }
                from = from.max(place);
                rows::insert(new, table, &values).inspect_err(|it| failure = Some(it.clone()))
            });
        control.check()?;
        match failure.take() {
            // Without checksums, a row may have another's key or lack a value.
            None | Some(StoreError::Damaged(_)) => {}
            Some(error) => return Err(error),
        }
        if outcome.is_ok() {
            break;
        }
        has_gaps = true;
        from = from.saturating_add(1 + attempt / ATTEMPTS_PER_STRIDE);
    }
    let digest = rows::digest(&damaged.connection, table).ok();
    let is_complete = match digest {
        Some(digest) => digest == rows::digest(new, table)?,
        None => !has_gaps && damaged_rows.is_empty(),
    };
    Ok(Salvaged { table, digest, is_complete, damaged_rows })
}

fn as_text(value: Option<&ValueRef>) -> String {
    match value {
        Some(ValueRef::Integer(number)) => number.to_string(),
        Some(ValueRef::Text(bytes)) => String::from_utf8_lossy(bytes).into_owned(),
        _ => String::new(),
    }
}
