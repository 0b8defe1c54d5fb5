//! Gets the intact rows out of a damaged project, by way of a scratch copy that may be mended.

use std::fs::File;
use std::path::Path;

use rusqlite::types::ValueRef;
use rusqlite::{Connection, Row};
use rustc_hash::FxHashSet;
use tempfile::TempDir;

use crate::control::Control;
use crate::formats::save::folder_of;
use crate::project::error::{Result, StoreError};
use crate::project::rows::{self, Digest};
use crate::project::tables::{self, Table};
use crate::project::upgrade::WriteTransaction;
use crate::project::version::{self, FormatVersion};
use crate::project::{file, header};

/// How often to try a later key to get past pages that cannot be read, in ever longer strides.
const MOST_ATTEMPTS: i64 = 20_000;
const ATTEMPTS_PER_STRIDE: i64 = 1000;

pub struct DamagedCopy {
    connection: Connection,
    /// That of the damaged file itself.
    pub version: FormatVersion,
    _folder: TempDir,
}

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

impl DamagedCopy {
    /// The copy lies beside `output`, where there must be room for a project anyway.
    pub fn of(project: &Path, output: &Path) -> Result<Self> {
        let folder = tempfile::Builder::new().prefix(".adjudica-").tempdir_in(folder_of(output))?;
        let path = folder.path().join("copy");
        // Unlike `fs::copy`, this does not pass on that a file is read-only.
        let copy =
            |from: &Path, to: &Path| std::io::copy(&mut File::open(from)?, &mut File::create(to)?);
        copy(project, &path)?;
        for (from, to) in file::journals_of(project).iter().zip(file::journals_of(&path)) {
            if from.is_file() {
                copy(from, &to)?;
            }
        }
        // A first read has SQLite take back a commit that a crash left unfinished.
        let _ = Connection::open(&path)?.execute_batch("PRAGMA user_version");
        let looks_foreign = header::check(&path) == Err(StoreError::NotAProject);
        header::mend(&path)?;
        let has_checksums = mend_definitions(&path).unwrap_or(false);
        if looks_foreign && !has_checksums {
            return Err(StoreError::NotAProject);
        }
        let mut connection = open_leniently(&path)?;
        let version = match version::confirmed_format_version(&connection) {
            Err(StoreError::Damaged(_)) if has_checksums => {
                version::set_current_format(&connection)?;
                FormatVersion::Four
            }
            version => version?,
        };
        if version == FormatVersion::One {
            let mut transaction = WriteTransaction::begin(&mut connection)?;
            transaction.for_writing(&path).map_err(|error| {
                StoreError::Other(format!("format 1 can only be read as a whole, and {error}"))
            })?;
            transaction.commit()?;
        }
        Ok(Self { connection, version, _folder: folder })
    }

    /// Copies the rows that are intact and that `can_be_read`, which is all that earlier formats can go by.
    pub fn copy_intact(
        &self,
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
                rows::scan(&self.connection, table, condition, [from], &mut |row, is_intact| {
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
        let digest = rows::digest(&self.connection, table).ok();
        let is_complete = match digest {
            Some(digest) => digest == rows::digest(new, table)?,
            None => !has_gaps && damaged_rows.is_empty(),
        };
        Ok(Salvaged { table, digest, is_complete, damaged_rows })
    }
}

/// SQLite then passes over a table's definition that it cannot read.
fn open_leniently(copy: &Path) -> Result<Connection> {
    let connection = Connection::open(copy)?;
    connection.execute_batch("PRAGMA writable_schema = ON; PRAGMA cell_size_check = ON")?;
    Ok(connection)
}

/// Writes the tables' definitions anew, if they are those of format 4. Returns whether they are.
fn mend_definitions(copy: &Path) -> Result<bool> {
    let connection = open_leniently(copy)?;
    let sql = "SELECT 1 FROM sqlite_schema WHERE ?1 IN (name, tbl_name) OR sql LIKE '%checksum%'";
    if !connection.prepare(sql)?.exists([tables::DIGESTS])? {
        return Ok(false);
    }
    let sql = "UPDATE sqlite_schema SET type = 'table', name = ?1, tbl_name = ?1, sql = ?2
        WHERE name = ?1 OR tbl_name = ?1 OR sql = ?2";
    for definition in tables::definitions() {
        // A table whose definition cannot be mended counts as lost, and the others may still be read.
        let _ = connection.execute(sql, definition);
    }
    Ok(true)
}

fn as_text(value: Option<&ValueRef>) -> String {
    match value {
        Some(ValueRef::Integer(number)) => number.to_string(),
        Some(ValueRef::Text(bytes)) => String::from_utf8_lossy(bytes).into_owned(),
        _ => String::new(),
    }
}
