//! Finished experiments, each with its outcome as JSON.

use rusqlite::Connection;
use rusqlite::types::ValueRef;

use crate::project::error::{Result, StoreError};
use crate::project::rows;
use crate::project::tables::EXPERIMENTS;

/// The outcome stays as it is stored, so that one which cannot be read is still kept.
pub struct RunRow {
    pub number: u32,
    pub at: i64,
    pub json: Vec<u8>,
}

/// Damage here keeps nothing else from being read.
#[derive(Default)]
pub struct RunRows {
    /// Oldest first.
    pub intact: Vec<RunRow>,
    /// The numbers of the runs whose checksums do not match.
    pub damaged: Vec<u32>,
    /// Whether runs may have vanished.
    pub has_gaps: bool,
}

pub fn insert(connection: &Connection, row: &RunRow) -> Result<()> {
    let sql = "SELECT coalesce(max(id), 0) + 1 FROM experiments";
    let id = connection.query_row(sql, [], |row| row.get(0))?;
    let [id, number, at] = [id, row.number.into(), row.at].map(ValueRef::Integer);
    rows::insert(connection, EXPERIMENTS, &[id, number, at, ValueRef::Text(&row.json)])
}

/// Two programs may give two runs one number, so the time tells them apart.
pub fn delete(connection: &Connection, number: u32, at: i64) -> Result<()> {
    rows::delete(connection, EXPERIMENTS, "number = ?1 AND at = ?2", (number, at))
}

pub fn read_all(connection: &Connection) -> Result<RunRows> {
    let mut runs = RunRows::default();
    let found = rows::scan(connection, EXPERIMENTS, "true", [], &mut |row, is_intact| {
        match row.get_ref(3)?.as_bytes() {
            Ok(json) if is_intact => {
                runs.intact.push(RunRow { number: row.get(1)?, at: row.get(2)?, json: json.into() })
            }
            _ => runs.damaged.push(row.get(1).unwrap_or_default()),
        }
        Ok(())
    });
    runs.has_gaps = match (found, rows::digest(connection, EXPERIMENTS)) {
        (Ok(None), _) => false,
        (Ok(Some(found)), Ok(stored)) if runs.damaged.is_empty() => found != stored,
        (Ok(Some(found)), Ok(stored)) => found.row_count != stored.row_count,
        (Ok(Some(_)), Err(_)) | (Err(StoreError::Damaged(_)), _) => true,
        (Err(error), _) => return Err(error),
    };
    Ok(runs)
}
