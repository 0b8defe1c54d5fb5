//! Write transactions, which bring a project to today's format first.

use std::path::{Path, PathBuf};

use rusqlite::{Connection, Transaction, TransactionBehavior};

use super::error::Result;
use super::format2::history::{self, Action, StepNumber};
use super::format2::{corpus, rulings, runs};
use super::tables::{self, META, SOURCES, Table};
use super::version::{FormatVersion, format_version};
use super::{file, format1, rows};
use crate::adjudication::SwitchedOff;
use crate::control::Control;

/// Holds the write lock. Dropping it takes everything back, an upgrade and its backup included.
pub struct WriteTransaction<'a> {
    transaction: Transaction<'a>,
    backup: Option<UnconfirmedBackup>,
}

impl<'a> WriteTransaction<'a> {
    pub fn begin(connection: &'a mut Connection) -> Result<Self> {
        let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        Ok(Self { transaction, backup: None })
    }

    /// The project in whichever format it has.
    pub fn for_reading(&self) -> &Connection {
        &self.transaction
    }

    /// The project in format 4. `path` is where it lies, and where a backup goes beside it.
    pub fn for_writing(&mut self, path: &Path) -> Result<&Connection> {
        let version = format_version(&self.transaction)?;
        if version != FormatVersion::Four {
            let backup = free_backup_path(path, version);
            // The write lock lets others read until the first change is made.
            let reader = file::connect_to_known_project(path)?;
            file::create_atomically(&backup, |temporary| file::copy_to(&reader, temporary))?;
            self.backup = Some(UnconfirmedBackup(Some(backup.clone())));
            // Reading from the backup lets the new tables take the room of the old ones.
            let old = file::connect_to_known_project(&backup)?;
            match version {
                FormatVersion::One => convert_format_1(&old, &self.transaction)?,
                _ => add_checksums(&old, &self.transaction)?,
            }
        }
        Ok(&self.transaction)
    }

    /// Returns where the backup is, if the project was upgraded.
    pub fn commit(self) -> Result<Option<PathBuf>> {
        self.transaction.commit()?;
        Ok(self.backup.and_then(|mut backup| backup.0.take()))
    }
}

/// A backup that is removed again unless the upgrade is committed.
struct UnconfirmedBackup(Option<PathBuf>);

impl Drop for UnconfirmedBackup {
    fn drop(&mut self) {
        if let Some(path) = &self.0 {
            // The project is unchanged, so a backup that stays behind does no harm.
            let _ = std::fs::remove_file(path);
        }
    }
}

fn free_backup_path(project: &Path, version: FormatVersion) -> PathBuf {
    let numbered = |number: &str| {
        let mut name = project.as_os_str().to_owned();
        name.push(format!(".format-{}{number}.bak", version as u8));
        PathBuf::from(name)
    };
    let (mut backup, mut number) = (numbered(""), 1);
    while file::check_name_is_free(&backup).is_err() {
        number += 1;
        backup = numbered(&format!(".{number}"));
    }
    backup
}

fn copy_table(old: &Connection, new: &Connection, table: Table) -> Result<()> {
    rows::read_all(old, table, |row| rows::insert(new, table, &rows::values(table, row)?))
}

fn add_checksums(old: &Connection, new: &Connection) -> Result<()> {
    for table in tables::ALL {
        new.execute(&format!("DROP TABLE {}", table.name), [])?;
    }
    file::create_tables(new)?;
    tables::ALL.into_iter().try_for_each(|table| copy_table(old, new, table))
}

fn convert_format_1(old: &Connection, new: &Connection) -> Result<()> {
    let control = Control::default();
    format1::drop_tables(new)?;
    file::create_tables(new)?;
    copy_table(old, new, META)?;
    rows::delete(new, META, "key = ?1", ["vocabulary"])?;
    copy_table(old, new, SOURCES)?;
    let old_corpus = format1::read_corpus(old, &control)?;
    corpus::write(new, &old_corpus, &control)?;
    corpus::write_switched_off(new, &old_corpus.layers, &SwitchedOff::new())?;
    for change in &format1::read_rulings(old)? {
        rulings::write(new, &change.site, change.after.as_ref())?;
    }
    for step in &format1::steps_after(old, StepNumber::default())? {
        history::write(new, step)?;
    }
    for run in &format1::read_runs(old)? {
        runs::insert(new, run)?;
    }
    history::append(new, Action::Upgrade)?;
    Ok(())
}
