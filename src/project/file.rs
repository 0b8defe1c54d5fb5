//! The SQLite file: opening it only when it is ours and sound, and what all formats share.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::error::{Result, StoreError};
use super::tables::{self, HISTORY, META, SOURCES};
use super::version::{self, FORMAT_KEY, FormatVersion};
use super::{header, rows};
use crate::control::Control;
use crate::formats::Source;
use crate::formats::save::{
    Temporary, folder_of, is_database, put_in_place, rename_to_free_name, temporary_beside,
};

pub const EXTENSION: &str = "adjudica";

/// How long to wait for another program's commit.
const LOCK_WAIT: Duration = Duration::from_secs(5);
/// SQLite holds a row in memory twice while writing it.
pub const SOURCE_BYTES_PER_ROW: usize = 4 << 20;

/// Whether `path` is meant as a project, sound or not.
pub fn is_project(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == EXTENSION)
        || path.is_file() && is_database(path)
}

/// A new project in a file that nobody else knows of yet, and that is thrown away on failure.
pub fn initialise(path: &Path) -> Result<Connection> {
    let connection = Connection::open(path)?;
    connection.pragma_update(None, "page_size", header::PAGE_SIZE)?;
    connection.execute_batch("PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF")?;
    connection.pragma_update(
        None,
        "application_id",
        u32::from_be_bytes(*header::APPLICATION_ID),
    )?;
    Ok(connection)
}

/// Gives a file without tables those of today's format.
pub fn create_tables(connection: &Connection) -> Result<()> {
    tables::create(connection)?;
    version::set_current_format(connection)?;
    write_meta(connection, FORMAT_KEY, &(FormatVersion::Four as u8))
}

pub fn connect(path: &Path) -> Result<Connection> {
    header::check(path)?;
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
    connection.set_prepared_statement_cache_capacity(32);
    let snapshot = rows::snapshot(&connection)?;
    if version::confirmed_format_version(&connection)? == FormatVersion::Four {
        tables::check_definitions(&connection)?;
    }
    drop(snapshot);
    Ok(connection)
}

/// Checks the pages, and the history, which unlike the other tables is seldom read as a whole.
pub fn check_integrity(connection: &Connection) -> Result<()> {
    let verdict: String = connection.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
    if verdict != "ok" {
        return Err(StoreError::Damaged(verdict.replace('\n', " ")));
    }
    if version::format_version(connection)? == FormatVersion::Four {
        rows::read_all(connection, HISTORY, |_| Ok(()))?;
    }
    Ok(())
}

/// Has `fill` write a file beside `path`, then gives it that name: a kill leaves no half project.
pub fn create_atomically(path: &Path, fill: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
    let temporary = temporary_for_new(path)?;
    fill(temporary.path())?;
    finish_new(temporary, path)
}

/// Where SQLite keeps a commit to `project` that is not finished.
pub fn journals_of(project: &Path) -> [PathBuf; 3] {
    ["-journal", "-wal", "-shm"].map(|ending| {
        let mut name = project.as_os_str().to_owned();
        name.push(ending);
        name.into()
    })
}

/// SQLite plays a journal back into whatever file has its name. A leftover one is neither removed
/// nor renamed, since a project that was moved away after a crash is whole only with it.
pub fn check_name_is_free(path: &Path) -> Result<()> {
    if path.exists() {
        return Err(StoreError::Exists);
    }
    let leftover = journals_of(path).into_iter().find(|journal| journal.exists());
    leftover.map_or(Ok(()), |journal| Err(StoreError::LeftoverJournal(journal)))
}

pub fn temporary_for_new(path: &Path) -> Result<Temporary> {
    check_name_is_free(path)?;
    let folder = folder_of(path);
    if !folder.is_dir() {
        return Err(StoreError::Other(format!("the folder {} does not exist", folder.display())));
    }
    Ok(temporary_beside(path)?)
}

pub fn finish_new(temporary: Temporary, path: &Path) -> Result<()> {
    check_name_is_free(path)?;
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

/// It reads the whole table, which is small, since only that shows that a key is rightly absent.
fn find_meta(connection: &Connection, key: &str) -> Result<Option<String>> {
    let mut json = None;
    rows::read_all(connection, META, |row| {
        if row.get_ref(0)? == ValueRef::from(key) {
            json = Some(row.get(1)?);
        }
        Ok(())
    })?;
    Ok(json)
}

pub fn read_meta<T: DeserializeOwned>(connection: &Connection, key: &str) -> Result<T> {
    from_json(&find_meta(connection, key)?.ok_or_else(|| StoreError::unreadable(key))?, key)
}

/// For a key that a project has only once something is set.
pub fn read_meta_or_default<T: DeserializeOwned + Default>(
    connection: &Connection,
    key: &str,
) -> Result<T> {
    match find_meta(connection, key)? {
        Some(json) => from_json(&json, key),
        None => Ok(T::default()),
    }
}

pub fn write_meta(connection: &Connection, key: &str, value: &impl Serialize) -> Result<()> {
    write_meta_json(connection, key, &to_json(value)?)
}

pub fn write_meta_json(connection: &Connection, key: &str, json: &str) -> Result<()> {
    rows::delete(connection, META, "key = ?1", [key])?;
    rows::insert(connection, META, &[key.into(), json.into()])
}

/// The sources are kept to be aligned again when one is corrected or added.
/// Each is let go as soon as it is written. The last comes first, as it does for the reader.
pub fn write_sources(
    connection: &Connection,
    sources: Vec<Source>,
    control: &Control,
) -> Result<()> {
    rows::clear(connection, SOURCES)?;
    let mut part = 0;
    for (file, source) in (0..sources.len() as u32).zip(sources).rev() {
        let if_empty = source.bytes.is_empty().then_some(&[][..]);
        for bytes in source.bytes.chunks(SOURCE_BYTES_PER_ROW).chain(if_empty) {
            control.check()?;
            part += 1;
            let [part, file] = [part, file.into()].map(ValueRef::Integer);
            rows::insert(connection, SOURCES, &[part, file, (*source.name).into(), bytes.into()])?;
        }
    }
    Ok(())
}

pub fn read_sources(connection: &Connection) -> Result<Vec<Source>> {
    Ok(read_sources_by_number(connection)?.into_values().collect())
}

pub fn read_sources_by_number(connection: &Connection) -> Result<BTreeMap<u32, Source>> {
    let mut files = BTreeMap::<u32, (String, Vec<u8>)>::new();
    let mut last_part = i64::MIN;
    rows::read_all(connection, SOURCES, |row| {
        // The pages may not have been checked, and a digest says nothing of the order.
        let part = row.get(0)?;
        if part <= last_part {
            return Err(rows::mismatch(SOURCES));
        }
        last_part = part;
        let (name, bytes) = files.entry(row.get(1)?).or_default();
        *name = row.get(2)?;
        bytes.append(&mut row.get(3)?);
        Ok(())
    })?;
    let source =
        |(file, (name, bytes)): (_, (_, Vec<u8>))| (file, Source { name, bytes: bytes.into() });
    Ok(files.into_iter().map(source).collect())
}

/// Far quicker than reading them.
pub fn size_of_sources(connection: &Connection) -> Result<usize> {
    let sql = "SELECT coalesce(sum(length(bytes)), 0) FROM sources";
    Ok(connection.query_row(sql, [], |row| row.get::<_, i64>(0))? as usize)
}
