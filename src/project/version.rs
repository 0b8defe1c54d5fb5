//! The number of a project's format, which SQLite's header holds.

use rusqlite::{Connection, OptionalExtension};

use super::error::{Result, StoreError};

/// From format 4 on, `meta` repeats the number, so that a damaged header is not taken for a newer one.
pub const FORMAT_KEY: &str = "format";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FormatVersion {
    One = 1,
    Two,
    /// The tables of format 2, with contents that a release which knows only that would damage.
    Three,
    /// The contents of format 3, with checksums. Only this one is written.
    Four,
}

fn number_in_header(connection: &Connection) -> Result<i64> {
    Ok(connection.prepare_cached("PRAGMA user_version")?.query_row([], |row| row.get(0))?)
}

/// Another program may upgrade the file at any time, so this is asked in each transaction.
pub fn format_version(connection: &Connection) -> Result<FormatVersion> {
    match number_in_header(connection)? {
        1 => Ok(FormatVersion::One),
        2 => Ok(FormatVersion::Two),
        3 => Ok(FormatVersion::Three),
        4 => Ok(FormatVersion::Four),
        newer @ 5.. => Err(StoreError::Newer(format!("format {newer}; this one reads up to 4"))),
        _ => Err(StoreError::unreadable("its format's number")),
    }
}

/// As [`format_version`], for a file that has not been looked at yet.
pub fn confirmed_format_version(connection: &Connection) -> Result<FormatVersion> {
    let sql = "SELECT json FROM meta WHERE key = ?1";
    let repeated = connection.query_row(sql, [FORMAT_KEY], |row| row.get::<_, String>(0));
    // A newer format may lack the table. In any other, reading it will fail soon enough.
    if let Ok(Some(repeated)) = repeated.optional()
        && repeated != number_in_header(connection)?.to_string()
    {
        return Err(StoreError::unreadable("its format's number"));
    }
    format_version(connection)
}

pub fn set_current_format(connection: &Connection) -> Result<()> {
    Ok(connection.pragma_update(None, "user_version", FormatVersion::Four as i64)?)
}
