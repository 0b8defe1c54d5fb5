//! The SQLite file: opening it only when it is ours and sound, and what all formats share.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;
use std::time::Duration;

use rusqlite::{Connection, OpenFlags, OptionalExtension};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::error::{Result, StoreError};
use crate::control::Control;
use crate::formats::Source;
use crate::formats::save::{
    SQLITE_MAGIC, Temporary, folder_of, is_database, put_in_place, rename_to_free_name,
    temporary_beside,
};

pub const EXTENSION: &str = "adjudica";
const APPLICATION_ID: u32 = u32::from_be_bytes(*b"Adju");
/// Where SQLite's header has the application id.
const APPLICATION_ID_OFFSET: usize = 68;

/// How long to wait for another program's commit.
const LOCK_WAIT: Duration = Duration::from_secs(5);
/// SQLite holds a row in memory twice while writing it.
const SOURCE_BYTES_PER_ROW: usize = 4 << 20;

const TABLES_OF_EVERY_FORMAT: &str = "
    CREATE TABLE meta (key TEXT PRIMARY KEY, json TEXT NOT NULL);
    CREATE TABLE sources (part INTEGER PRIMARY KEY, file INTEGER NOT NULL, name TEXT NOT NULL, bytes BLOB NOT NULL);
";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FormatVersion {
    One = 1,
    Two,
    /// The tables of format 2, with contents that a release which knows only that would damage.
    Three,
}

/// Another program may upgrade the file at any time, so this is asked in each transaction.
pub fn format_version(connection: &Connection) -> Result<FormatVersion> {
    match connection.query_row("PRAGMA user_version", [], |row| row.get::<_, i64>(0))? {
        1 => Ok(FormatVersion::One),
        2 => Ok(FormatVersion::Two),
        3 => Ok(FormatVersion::Three),
        newer @ 4.. => Err(StoreError::Newer(format!("format {newer}; this one reads up to 3"))),
        _ => Err(StoreError::unreadable("its format version")),
    }
}

pub fn set_format_version(connection: &Connection, version: FormatVersion) -> Result<()> {
    Ok(connection.pragma_update(None, "user_version", version as i64)?)
}

/// Whether `path` is meant as a project, sound or not.
pub fn is_project(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == EXTENSION)
        || path.is_file() && is_database(path)
}

/// A new project in a file that nobody else knows of yet, and that is thrown away on failure.
pub fn initialise(path: &Path) -> Result<Connection> {
    let connection = Connection::open(path)?;
    connection.execute_batch(&format!(
        "PRAGMA page_size = 8192; PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF;
         PRAGMA application_id = {APPLICATION_ID}; {TABLES_OF_EVERY_FORMAT}"
    ))?;
    Ok(connection)
}

pub fn connect(path: &Path) -> Result<Connection> {
    // The header is read without SQLite, which might write to a file that is not ours.
    let mut header = Vec::new();
    std::fs::File::open(path)?.take(100).read_to_end(&mut header)?;
    let application_id = header.get(APPLICATION_ID_OFFSET..APPLICATION_ID_OFFSET + 4);
    if !header.starts_with(SQLITE_MAGIC) || application_id != Some(&APPLICATION_ID.to_be_bytes()) {
        return Err(StoreError::NotAProject);
    }
    connect_to_known_project(path)
}

/// On Unix, closing a file that was opened without SQLite drops all of this program's locks on it.
/// So a project that is open here already is connected to without a look at its header.
pub fn connect_to_known_project(path: &Path) -> Result<Connection> {
    let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let connection = Connection::open_with_flags(path, flags)?;
    connection.busy_timeout(LOCK_WAIT)?;
    // A rollback journal keeps the project one whole file after every commit, so a copy made while
    // it is open lacks nothing. EXTRA also makes the journal's removal survive a power cut.
    connection.pragma_update(None, "synchronous", "EXTRA")?;
    // Without this, macOS leaves a commit in the drive's cache. Other systems ignore it.
    connection.pragma_update(None, "fullfsync", true)?;
    Ok(connection)
}

pub fn check_integrity(connection: &Connection) -> Result<()> {
    let verdict: String = connection.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
    if verdict != "ok" {
        return Err(StoreError::Damaged(verdict.replace('\n', " ")));
    }
    Ok(())
}

/// Has `fill` write a file beside `path`, then gives it that name: a kill leaves no half project.
pub fn create_atomically(path: &Path, fill: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
    let temporary = temporary_for_new(path)?;
    fill(temporary.path())?;
    finish_new(temporary, path)
}

pub fn temporary_for_new(path: &Path) -> Result<Temporary> {
    if path.exists() {
        return Err(StoreError::Exists);
    }
    let folder = folder_of(path);
    if !folder.is_dir() {
        return Err(StoreError::Other(format!("the folder {} does not exist", folder.display())));
    }
    Ok(temporary_beside(path)?)
}

pub fn finish_new(temporary: Temporary, path: &Path) -> Result<()> {
    Ok(put_in_place(temporary, path, rename_to_free_name)?)
}

pub fn copy_to(connection: &Connection, path: &Path) -> Result<()> {
    Ok(connection.backup(rusqlite::MAIN_DB, path, None::<fn(_)>)?)
}

pub fn to_json(value: &impl Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(|error| StoreError::Other(error.to_string()))
}

/// `what` names the part of the project for the error.
pub fn from_json<T: DeserializeOwned>(json: &str, what: &str) -> Result<T> {
    serde_json::from_str(json).map_err(|_| StoreError::unreadable(what))
}

pub fn read_meta<T: DeserializeOwned>(connection: &Connection, key: &str) -> Result<T> {
    let json: String =
        connection.query_row("SELECT json FROM meta WHERE key = ?1", [key], |row| row.get(0))?;
    from_json(&json, key)
}

/// For a key that a project has only once something is set.
pub fn read_meta_or_default<T: DeserializeOwned + Default>(
    connection: &Connection,
    key: &str,
) -> Result<T> {
    let sql = "SELECT json FROM meta WHERE key = ?1";
    match connection.query_row(sql, [key], |row| row.get::<_, String>(0)).optional()? {
        Some(json) => from_json(&json, key),
        None => Ok(T::default()),
    }
}

pub fn write_meta(connection: &Connection, key: &str, value: &impl Serialize) -> Result<()> {
    connection.execute("REPLACE INTO meta VALUES (?1, ?2)", (key, to_json(value)?))?;
    Ok(())
}

/// The sources are kept to be aligned again when one is corrected or added.
/// Each is let go as soon as it is written. The last comes first, as it does for the reader.
pub fn write_sources(
    connection: &Connection,
    sources: Vec<Source>,
    control: &Control,
) -> Result<()> {
    connection.execute("DELETE FROM sources", [])?;
    let mut insert =
        connection.prepare("INSERT INTO sources (file, name, bytes) VALUES (?1, ?2, ?3)")?;
    for (file, source) in (0..sources.len() as u32).zip(sources).rev() {
        if source.bytes.is_empty() {
            insert.execute((file, &source.name, &source.bytes[..]))?;
        }
        for part in source.bytes.chunks(SOURCE_BYTES_PER_ROW) {
            control.check()?;
            insert.execute((file, &source.name, part))?;
        }
    }
    Ok(())
}

pub fn read_sources(connection: &Connection) -> Result<Vec<Source>> {
    let mut files = BTreeMap::<u32, (String, Vec<u8>)>::new();
    let mut query = connection.prepare("SELECT file, name, bytes FROM sources ORDER BY part")?;
    let mut rows = query.query([])?;
    while let Some(row) = rows.next()? {
        let (name, bytes) = files.entry(row.get(0)?).or_default();
        *name = row.get(1)?;
        bytes.append(&mut row.get(2)?);
    }
    Ok(files.into_values().map(|(name, bytes)| Source { name, bytes: bytes.into() }).collect())
}

/// Far quicker than reading them.
pub fn size_of_sources(connection: &Connection) -> Result<usize> {
    let sql = "SELECT coalesce(sum(length(bytes)), 0) FROM sources";
    Ok(connection.query_row(sql, [], |row| row.get::<_, i64>(0))? as usize)
}
