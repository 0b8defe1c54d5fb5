//! Finished experiments, each with its outcome as JSON.

use rusqlite::Connection;

use crate::project::error::Result;

/// The outcome stays as it is stored, so that one which cannot be read is still kept.
pub struct RunRow {
    pub number: u32,
    pub at: i64,
    pub json: Vec<u8>,
}

pub fn insert(connection: &Connection, row: &RunRow) -> Result<()> {
    let sql = "INSERT INTO experiments (number, at, json) VALUES (?1, ?2, CAST(?3 AS TEXT))";
    connection.execute(sql, (row.number, row.at, &row.json))?;
    Ok(())
}

/// Two programs may give two runs one number, so the time tells them apart.
pub fn delete(connection: &Connection, number: u32, at: i64) -> Result<()> {
    connection.execute("DELETE FROM experiments WHERE number = ?1 AND at = ?2", (number, at))?;
    Ok(())
}

/// Oldest first.
pub fn read_all(connection: &Connection) -> Result<Vec<RunRow>> {
    let mut query =
        connection.prepare("SELECT number, at, CAST(json AS BLOB) FROM experiments ORDER BY id")?;
    let rows = query.query_and_then([], |row| {
        Ok(RunRow { number: row.get(0)?, at: row.get(1)?, json: row.get(2)? })
    })?;
    rows.collect()
}
