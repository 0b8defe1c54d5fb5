//! The SQLite file: its schema, and opening it only when it is ours and sound.

use std::io::Read;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use rusqlite::{Connection, OpenFlags};
use serde::Serialize;
use serde::de::DeserializeOwned;
use tempfile::NamedTempFile;

use crate::formats::save::{SQLITE_MAGIC, folder_of, is_database, put_in_place, temporary_beside};

pub const EXTENSION: &str = "adjudica";
const FORMAT_VERSION: u32 = 1;
const APPLICATION_ID: u32 = u32::from_be_bytes(*b"Adju");

/// How long to wait for another program's commit.
const LOCK_WAIT: Duration = Duration::from_secs(5);

const SCHEMA: &str = "
    CREATE TABLE meta (key TEXT PRIMARY KEY, json TEXT NOT NULL);
    CREATE TABLE sources (part INTEGER PRIMARY KEY, file INTEGER NOT NULL, name TEXT NOT NULL, bytes BLOB NOT NULL);
    CREATE TABLE sentences (run INTEGER PRIMARY KEY, crc32 INTEGER NOT NULL, postcard BLOB NOT NULL);
    CREATE TABLE rulings (
        sentence INTEGER NOT NULL, token INTEGER NOT NULL, aspect TEXT NOT NULL, json TEXT NOT NULL,
        PRIMARY KEY (sentence, token, aspect)) WITHOUT ROWID;
    CREATE TABLE history (
        step INTEGER PRIMARY KEY, action TEXT NOT NULL, of_step INTEGER, at INTEGER NOT NULL, json TEXT NOT NULL);
    CREATE TABLE experiments (id INTEGER PRIMARY KEY, name TEXT NOT NULL, at INTEGER NOT NULL, json TEXT NOT NULL);
";

fn header(path: &Path) -> std::io::Result<Vec<u8>> {
    let mut header = Vec::new();
    std::fs::File::open(path)?.take(100).read_to_end(&mut header)?;
    Ok(header)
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
         PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT_VERSION}; {SCHEMA}"
    ))?;
    Ok(connection)
}

pub fn connect(path: &Path) -> Result<Connection> {
    // The header is read without SQLite, which might write to a file that is not ours.
    let header = header(path)?;
    let number = |at: usize| Some(u32::from_be_bytes(header.get(at..at + 4)?.try_into().ok()?));
    if !header.starts_with(SQLITE_MAGIC) || number(68) != Some(APPLICATION_ID) {
        bail!("not an Adjudica project");
    }
    let version = number(60).unwrap_or(0);
    ensure!(
        version <= FORMAT_VERSION,
        "made by a newer Adjudica (format {version}; this one reads up to {FORMAT_VERSION}): upgrade to open it"
    );
    let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let connection = Connection::open_with_flags(path, flags)?;
    connection.busy_timeout(LOCK_WAIT)?;
    // A rollback journal keeps the project one whole file after every commit, so a copy made while
    // it is open lacks nothing. EXTRA also makes the journal's removal survive a power cut.
    connection.pragma_update(None, "synchronous", "EXTRA").map_err(damaged)?;
    Ok(connection)
}

pub fn check_integrity(connection: &Connection) -> Result<()> {
    let verdict: String =
        connection.query_row("PRAGMA quick_check(1)", [], |row| row.get(0)).map_err(damaged)?;
    ensure!(verdict == "ok", "the project is damaged: {}", verdict.replace('\n', " "));
    Ok(())
}

fn damaged(error: rusqlite::Error) -> anyhow::Error {
    match error.sqlite_error_code() {
        Some(rusqlite::ErrorCode::DatabaseCorrupt | rusqlite::ErrorCode::NotADatabase) => {
            anyhow::anyhow!("the project is damaged: {error}")
        }
        _ => explain(error.into()),
    }
}

/// SQLite's commonest failures in a user's words.
pub fn explain(error: anyhow::Error) -> anyhow::Error {
    use rusqlite::ErrorCode::*;
    let Some(sqlite) = error.downcast_ref::<rusqlite::Error>() else { return error };
    anyhow::anyhow!(match sqlite.sqlite_error_code() {
        Some(DiskFull) => "the disk is full".into(),
        Some(ReadOnly | CannotOpen) =>
            "the file or its folder is read-only, or it was moved".into(),
        Some(DatabaseBusy) => "another program is holding the project; try again".into(),
        Some(SystemIoFailure) => "the disk could not be written or read; it may be full".into(),
        _ => sqlite.to_string(),
    })
}

pub fn read_meta<T: DeserializeOwned>(connection: &Connection, key: &str) -> Result<T> {
    let json: String =
        connection.query_row("SELECT json FROM meta WHERE key = ?1", [key], |row| row.get(0))?;
    serde_json::from_str(&json).with_context(|| format!("the project is damaged: {key}"))
}

pub fn write_meta(connection: &Connection, key: &str, value: &impl Serialize) -> Result<()> {
    connection
        .execute("REPLACE INTO meta VALUES (?1, ?2)", (key, serde_json::to_string(value)?))?;
    Ok(())
}

/// Has `fill` write a file beside `path`, then gives it that name: a kill leaves no half project.
pub fn create_atomically(path: &Path, fill: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
    ensure!(!path.exists(), "it exists already, and a project is never overwritten");
    let folder = folder_of(path);
    ensure!(folder.is_dir(), "the folder {} does not exist", folder.display());
    let temporary = temporary_beside(path).map_err(|error| anyhow::anyhow!("{}", error.kind()))?;
    fill(temporary.path()).map_err(explain)?;
    Ok(put_in_place(temporary, path, NamedTempFile::persist_noclobber)?)
}
