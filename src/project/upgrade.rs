//! Write transactions, which bring a project to a format that can hold their change.

use std::path::{Path, PathBuf};

use rusqlite::{Connection, Transaction, TransactionBehavior};

use super::error::Result;
use super::file::{self, FormatVersion};
use super::format1;
use super::format2::history::{self, Action, StepNumber};
use super::format2::{self, corpus, rulings, runs};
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

    /// The project in format 2 or 3. `path` is where it lies, and where a backup goes beside it.
    pub fn for_writing(&mut self, path: &Path) -> Result<&Connection> {
        if file::format_version(&self.transaction)? == FormatVersion::One {
            self.backup = Some(UnconfirmedBackup::of(path, FormatVersion::One)?);
            convert(&self.transaction)?;
        }
        Ok(&self.transaction)
    }

    /// For a change that a release which knows only format 2 would not keep whole.
    pub fn for_writing_format_3(&mut self, path: &Path) -> Result<&Connection> {
        match file::format_version(&self.transaction)? {
            FormatVersion::One => {
                self.for_writing(path)?;
            }
            FormatVersion::Two => {
                self.backup = Some(UnconfirmedBackup::of(path, FormatVersion::Two)?)
            }
            FormatVersion::Three => return Ok(&self.transaction),
        }
        file::set_format_version(&self.transaction, FormatVersion::Three)?;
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

impl UnconfirmedBackup {
    fn of(project: &Path, version: FormatVersion) -> Result<Self> {
        let mut backup = backup_path(project, version, "");
        let mut number = 1;
        while backup.exists() {
            number += 1;
            backup = backup_path(project, version, &format!(".{number}"));
        }
        // The write lock lets others read until the first change is made.
        let reader = file::connect_to_known_project(project)?;
        file::create_atomically(&backup, |temporary| file::copy_to(&reader, temporary))?;
        Ok(Self(Some(backup)))
    }
}

impl Drop for UnconfirmedBackup {
    fn drop(&mut self) {
        if let Some(path) = &self.0 {
            // The project is unchanged, so a backup that stays behind does no harm.
            let _ = std::fs::remove_file(path);
        }
    }
}

fn backup_path(project: &Path, version: FormatVersion, number: &str) -> PathBuf {
    let mut name = project.as_os_str().to_owned();
    name.push(format!(".format-{}{number}.bak", version as u8));
    name.into()
}

fn convert(connection: &Connection) -> Result<()> {
    let control = Control::default();
    let old_corpus = format1::read_corpus(connection, &control)?;
    let old_rulings = format1::read_rulings(connection)?;
    let old_steps = format1::steps_after(connection, StepNumber::default())?;
    let old_runs = format1::read_runs(connection)?;
    format1::drop_tables(connection)?;
    format2::create_tables(connection)?;
    file::set_format_version(connection, FormatVersion::Two)?;
    corpus::write(connection, &old_corpus, &control)?;
    corpus::write_switched_off(connection, &old_corpus.layers, &SwitchedOff::new())?;
    for change in &old_rulings {
        rulings::write(connection, &change.site, change.after.as_ref())?;
    }
    for step in &old_steps {
        history::write(connection, step)?;
    }
    for run in &old_runs {
        runs::insert(connection, run)?;
    }
    history::append(connection, Action::Upgrade)?;
    Ok(())
}
