//! Reads and writes rows with their checksums. Nothing else may change a project's tables.
//!
//! A row's checksum covers its table's name, its key and its values. A table's digest counts the
//! rows and adds up their checksums, so it shows a row that has vanished or doubled, and a write
//! keeps it right without reading any other row.

use rusqlite::types::ValueRef;
use rusqlite::{Connection, Params, Row, Transaction, params_from_iter};

use super::error::{Result, StoreError};
use super::tables::Table;
use super::version::{FormatVersion, format_version};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Digest {
    pub row_count: i64,
    sum: i64,
}

pub fn mismatch(table: Table) -> StoreError {
    StoreError::Damaged(format!("a checksum of {} does not match", table.contents))
}

pub fn checksum(table: Table, values: &[ValueRef]) -> i64 {
    let mut hasher = crc32fast::Hasher::new();
    let mut add = |kind: u8, bytes: &[u8]| {
        hasher.update(&[kind]);
        hasher.update(&(bytes.len() as u64).to_le_bytes());
        hasher.update(bytes);
    };
    add(b't', table.name.as_bytes());
    for value in values {
        match value {
            ValueRef::Null => add(b'n', &[]),
            ValueRef::Integer(number) => add(b'i', &number.to_le_bytes()),
            ValueRef::Real(number) => add(b'r', &number.to_le_bytes()),
            ValueRef::Text(bytes) => add(b't', bytes),
            ValueRef::Blob(bytes) => add(b'b', bytes),
        }
    }
    hasher.finalize().into()
}

pub fn digest(connection: &Connection, table: Table) -> Result<Digest> {
    let sql =
        "SELECT row_count, sum FROM digests WHERE name = ?1 AND row_count + sum + balance = 0";
    let mut query = connection.prepare_cached(sql)?;
    let mut rows = query.query([table.name])?;
    let row = rows.next()?.ok_or_else(|| mismatch(table))?;
    Ok(Digest { row_count: row.get(0)?, sum: row.get(1)? })
}

fn add_to_digest(connection: &Connection, table: Table, row_count: i64, sum: i64) -> Result<()> {
    let sql = "UPDATE digests SET row_count = row_count + ?2, sum = sum + ?3,
        balance = balance - ?2 - ?3 WHERE name = ?1";
    connection.prepare_cached(sql)?.execute((table.name, row_count, sum))?;
    Ok(())
}

pub fn insert(connection: &Connection, table: Table, values: &[ValueRef]) -> Result<()> {
    let checksum = checksum(table, values);
    let sql = format!("INSERT INTO {} VALUES ({}?)", table.name, "?, ".repeat(values.len()));
    let all = values.iter().copied().chain([ValueRef::Integer(checksum)]);
    connection.prepare_cached(&sql)?.execute(params_from_iter(all))?;
    add_to_digest(connection, table, 1, checksum)
}

pub fn delete(
    connection: &Connection,
    table: Table,
    condition: &str,
    parameters: impl Params + Copy,
) -> Result<()> {
    let those = format!("FROM {} WHERE {condition}", table.name);
    let (row_count, sum): (i64, i64) = connection
        .prepare_cached(&format!("SELECT -count(*), -coalesce(sum(checksum), 0) {those}"))?
        .query_row(parameters, |row| Ok((row.get(0)?, row.get(1)?)))?;
    if row_count == 0 {
        return Ok(());
    }
    connection.prepare_cached(&format!("DELETE {those}"))?.execute(parameters)?;
    add_to_digest(connection, table, row_count, sum)
}

pub fn clear(connection: &Connection, table: Table) -> Result<()> {
    connection.execute(&format!("DELETE FROM {}", table.name), [])?;
    let sql = "UPDATE digests SET row_count = 0, sum = 0, balance = 0 WHERE name = ?1";
    connection.execute(sql, [table.name])?;
    Ok(())
}

/// Keeps other programs from writing between two reads, unless a transaction does so already.
pub fn snapshot(connection: &Connection) -> Result<Option<Transaction<'_>>> {
    Ok(connection.is_autocommit().then(|| connection.unchecked_transaction()).transpose()?)
}

/// The values of a row of `table`, without its checksum.
pub fn values<'a>(table: Table, row: &'a Row) -> Result<Vec<ValueRef<'a>>> {
    (0..table.columns.split(',').count()).map(|column| Ok(row.get_ref(column)?)).collect()
}

/// Gives `visit` the rows that meet `condition`, in order, and whether each is intact. In a format
/// without checksums every row counts as intact. Returns the digest of those rows, if there is one.
pub fn scan(
    connection: &Connection,
    table: Table,
    condition: &str,
    parameters: impl Params,
    visit: &mut dyn FnMut(&Row, bool) -> Result<()>,
) -> Result<Option<Digest>> {
    let _snapshot = snapshot(connection)?;
    let has_checksums = format_version(connection)? == FormatVersion::Four;
    let Table { name, columns, order, .. } = table;
    let stored = if has_checksums { "checksum" } else { "NULL" };
    let mut query = connection.prepare_cached(&format!(
        "SELECT {columns}, {stored}, {order} AS place FROM {name} WHERE {condition} ORDER BY {order}"
    ))?;
    let (mut rows, mut found) = (query.query(parameters)?, Digest::default());
    while let Some(row) = rows.next()? {
        let mut is_intact = true;
        if has_checksums {
            let values = values(table, row)?;
            let checksum = checksum(table, &values);
            is_intact = row.get_ref(values.len())? == ValueRef::Integer(checksum);
            found = Digest { row_count: found.row_count + 1, sum: found.sum + checksum };
        }
        visit(row, is_intact)?;
    }
    Ok(has_checksums.then_some(found))
}

/// It cannot tell that a row is missing, so the whole table must have been checked on opening.
pub fn read_some(
    connection: &Connection,
    table: Table,
    condition: &str,
    parameters: impl Params,
    mut visit: impl FnMut(&Row) -> Result<()>,
) -> Result<Option<Digest>> {
    scan(connection, table, condition, parameters, &mut |row, is_intact| {
        if is_intact { visit(row) } else { Err(mismatch(table)) }
    })
}

/// What `visit` has seen can be trusted only once this has succeeded.
pub fn read_all(
    connection: &Connection,
    table: Table,
    visit: impl FnMut(&Row) -> Result<()>,
) -> Result<()> {
    let _snapshot = snapshot(connection)?;
    match read_some(connection, table, "true", [], visit)? {
        Some(found) if found != digest(connection, table)? => Err(mismatch(table)),
        _ => Ok(()),
    }
}
