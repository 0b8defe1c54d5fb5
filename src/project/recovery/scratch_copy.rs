//! A copy of a damaged project, whose header and list of tables are mended so that SQLite reads it.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use rusqlite::Connection;
use tempfile::TempDir;

use crate::formats::save::folder_of;
use crate::project::error::{Result, StoreError};
use crate::project::tables::{self, Table};
use crate::project::upgrade::WriteTransaction;
use crate::project::version::{self, FormatVersion};
use crate::project::{file, header, rows};

pub struct ScratchCopy {
    pub connection: Connection,
    /// That of the damaged file itself.
    pub version: FormatVersion,
    _folder: TempDir,
}

impl ScratchCopy {
    /// It lies beside `output`, where there must be room for a project anyway.
    pub fn of(project: &Path, output: &Path) -> Result<Self> {
        let folder = tempfile::Builder::new().prefix(".adjudica-").tempdir_in(folder_of(output))?;
        let path = folder.path().join("copy");
        copy_with_journals(project, &path)?;
        // A first read has SQLite take back a commit that a crash left unfinished.
        let _ = Connection::open(&path)?.execute_batch("PRAGMA user_version");
        let looks_foreign = header::check(&path) == Err(StoreError::NotAProject);
        header::mend(&path)?;
        let stated = version::confirmed_format_version(&open_leniently(&path)?);
        if let Err(newer @ StoreError::Newer(_)) = &stated
            && !looks_foreign
        {
            return Err(newer.clone());
        }
        let version = if mend_as_format_4(&path)? {
            FormatVersion::Four
        } else if looks_foreign {
            return Err(StoreError::NotAProject);
        } else {
            stated?
        };
        let mut connection = open_leniently(&path)?;
        if version == FormatVersion::One {
            let mut transaction = WriteTransaction::begin(&mut connection)?;
            transaction.for_writing(&path).map_err(|error| {
                StoreError::Other(format!("format 1 can only be read as a whole, and {error}"))
            })?;
            transaction.commit()?;
        }
        Ok(Self { connection, version, _folder: folder })
    }
}

fn copy_with_journals(project: &Path, copy: &Path) -> Result<()> {
    // Unlike `fs::copy`, this does not pass on that a file is read-only.
    let copy_one =
        |from: &Path, to: &Path| std::io::copy(&mut File::open(from)?, &mut File::create(to)?);
    copy_one(project, copy)?;
    for (from, to) in file::journals_of(project).iter().zip(file::journals_of(copy)) {
        if from.is_file() {
            copy_one(from, &to)?;
        }
    }
    Ok(())
}

/// SQLite then passes over a table's definition that it cannot read.
fn open_leniently(copy: &Path) -> Result<Connection> {
    let connection = Connection::open(copy)?;
    connection.execute_batch("PRAGMA writable_schema = ON; PRAGMA cell_size_check = ON")?;
    Ok(connection)
}

/// Returns whether the copy has turned out to be of format 4.
fn mend_as_format_4(copy: &Path) -> Result<bool> {
    let has_its_definitions = mend_definitions(copy).unwrap_or(false);
    let readable = count_readable_tables(copy);
    if readable == tables::ALL.len() {
        return Ok(true);
    }
    // Unless a project was converted, its tables begin on the same pages as those of an empty one.
    let empty = copy.with_file_name("empty");
    file::create_tables(&file::initialise(&empty)?)?;
    let own_page = replace_first_page(copy, &first_page(&empty)?)?;
    header::mend(copy)?;
    if count_readable_tables(copy) > readable {
        return Ok(true);
    }
    replace_first_page(copy, &own_page)?;
    Ok(has_its_definitions)
}

/// Writes the tables' definitions anew, if they are those of format 4. Returns whether they are.
fn mend_definitions(copy: &Path) -> Result<bool> {
    let connection = open_leniently(copy)?;
    let sql = "SELECT 1 FROM sqlite_schema WHERE sql LIKE '%checksum%'";
    if !connection.prepare(sql)?.exists([])? {
        return Ok(false);
    }
    version::set_current_format(&connection)?;
    let sql = "UPDATE sqlite_schema SET type = 'table', name = ?1, tbl_name = ?1, sql = ?2
        WHERE name = ?1 OR tbl_name = ?1 OR sql = ?2";
    for definition in tables::definitions() {
        // A table whose definition cannot be mended counts as lost, and the others may still be read.
        let _ = connection.execute(sql, definition);
    }
    Ok(true)
}

/// Those that have a digest, and an intact row unless that says they are empty.
fn count_readable_tables(copy: &Path) -> usize {
    let Ok(connection) = open_leniently(copy) else { return 0 };
    let is_readable = |table: &Table| {
        let Ok(digest) = rows::digest(&connection, *table) else { return false };
        let mut has_intact_row = false;
        let _ = rows::scan(&connection, *table, "true", [], &mut |_, is_intact| {
            has_intact_row |= is_intact;
            Ok(())
        });
        has_intact_row || digest.row_count == 0
    };
    tables::ALL.into_iter().filter(is_readable).count()
}

fn first_page(path: &Path) -> Result<Vec<u8>> {
    let mut page = Vec::new();
    File::open(path)?.take(header::PAGE_SIZE.into()).read_to_end(&mut page)?;
    Ok(page)
}

/// Returns the page that was there.
fn replace_first_page(path: &Path, page: &[u8]) -> Result<Vec<u8>> {
    let before = first_page(path)?;
    File::options().write(true).open(path)?.write_all(page)?;
    Ok(before)
}
