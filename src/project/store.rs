//! Writes edits to the file, one transaction each, and finds what other programs have written.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rusqlite::Connection;

use super::error::{Result, StoreError};
use super::experiments::StoredRun;
use super::format2::guideline;
use super::format2::history::{self, Action, StepNumber};
use super::format2::rulings::{self, StoredChange, StoredRuling, StoredSite};
use super::format2::runs::{self, RunRow};
use super::format2::setup::{self, StoredSetup};
use super::undo::{Direction, PendingWrite};
use super::upgrade::WriteTransaction;
use super::{contents, file};
use crate::adjudication::UndoableSetup;
use crate::adjudication::guideline::Guideline;
use crate::control::Control;

/// What the file has at some sites.
pub type StoredRulings = Vec<(StoredSite, Option<StoredRuling>)>;

/// What the store tells the project, in the order in which it happened.
#[derive(Debug)]
pub enum StoreReport {
    /// The oldest pending write is on disk.
    Stored,
    /// The oldest pending write was dropped, since another program had changed one of its sites.
    Clashed(StoredRulings),
    /// The oldest pending write failed. It and those after it wait to be tried again.
    Failed(StoreError),
    ChangedElsewhere {
        steps: usize,
        rulings: StoredRulings,
    },
    GuidelineRead(Guideline),
    /// Another program has replaced the corpus or changed its layers.
    Outdated,
    Upgraded {
        backup: PathBuf,
    },
    /// Something other than a decision could not be read or written.
    Trouble(StoreError),
}

pub struct Store {
    connection: Connection,
    path: PathBuf,
    /// The last step that the project in memory knows of.
    last_step: StepNumber,
}

impl Store {
    pub fn new(connection: Connection, path: PathBuf, last_step: StepNumber) -> Self {
        Self { connection, path, last_step }
    }

    /// On success, the reports have [`StoreReport::Stored`] or [`StoreReport::Clashed`].
    pub fn write(&mut self, pending: &PendingWrite) -> Result<Vec<StoreReport>> {
        let mut transaction = WriteTransaction::begin(&mut self.connection)?;
        let mut reports = reports_of_steps(transaction.for_reading(), self.last_step)?;
        let connection = transaction.for_writing(&self.path)?;
        let changes = rulings::changes_of(&pending.state, pending.edit());
        let mut stored_now = Vec::new();
        for change in &changes {
            stored_now.push((change.site.clone(), rulings::read_one(connection, &change.site)?));
        }
        let is_as_expected =
            changes.iter().zip(&stored_now).all(|(change, (_, stored))| change.before == *stored)
                && (pending.direction == Direction::Do
                    || setup::holds(connection, pending.opposite_setup())?);
        let step =
            if is_as_expected { Some(append_edit(connection, pending, changes)?) } else { None };
        let changes_guideline = !pending.setup().guideline.is_empty();
        let guideline = changes_guideline.then(|| guideline::read(connection)).transpose()?;
        let last_step = history::last_step(connection)?;
        reports.extend(transaction.commit()?.map(|backup| StoreReport::Upgraded { backup }));
        self.last_step = last_step;
        match step {
            Some(step) => {
                pending.step.number.get_or_init(|| step);
                reports.push(StoreReport::Stored);
            }
            None => reports.push(StoreReport::Clashed(stored_now)),
        }
        reports.extend(guideline.map(StoreReport::GuidelineRead));
        Ok(reports)
    }

    /// Finds what other programs have written since the last time.
    pub fn catch_up(&mut self) -> Result<Vec<StoreReport>> {
        let snapshot = self.connection.transaction()?;
        let reports = match reports_of_steps(&snapshot, self.last_step) {
            Err(StoreError::UpdatedElsewhere) => return Ok(vec![StoreReport::Outdated]),
            other => other?,
        };
        self.last_step = history::last_step(&snapshot)?;
        Ok(reports)
    }

    pub fn add_run(&mut self, run: &StoredRun) -> Result<Vec<StoreReport>> {
        let json = file::to_json(&run.outcome)?.into_bytes();
        let row = RunRow { number: run.number.0, at: run.at, json };
        self.change(|connection| runs::insert(connection, &row))
    }

    pub fn delete_run(&mut self, run: &StoredRun) -> Result<Vec<StoreReport>> {
        self.change(|connection| runs::delete(connection, run.number.0, run.at))
    }

    pub fn read_guideline(&mut self) -> Result<Vec<StoreReport>> {
        Ok(vec![StoreReport::GuidelineRead(guideline::read(&self.connection)?)])
    }

    /// For a change that is no step of the history.
    pub fn change(
        &mut self,
        change: impl FnOnce(&Connection) -> Result<()>,
    ) -> Result<Vec<StoreReport>> {
        let mut transaction = WriteTransaction::begin(&mut self.connection)?;
        change(transaction.for_writing(&self.path)?)?;
        Ok(Vec::from_iter(transaction.commit()?.map(|backup| StoreReport::Upgraded { backup })))
    }

    /// Makes a new project at `path` that has all of this one, and the `unstored` writes too.
    pub fn save_copy(&self, path: &Path, unstored: &[Arc<PendingWrite>]) -> Result<()> {
        file::create_atomically(path, |temporary| {
            file::copy_to(&self.connection, temporary)?;
            if unstored.is_empty() { Ok(()) } else { self.add_to_copy(temporary, unstored) }
        })
    }

    fn add_to_copy(&self, copy: &Path, unstored: &[Arc<PendingWrite>]) -> Result<()> {
        let mut connection = file::connect_to_known_project(copy)?;
        let mut transaction = WriteTransaction::begin(&mut connection)?;
        let connection = transaction.for_writing(copy)?;
        let reports = reports_of_steps(connection, self.last_step);
        let was_updated = matches!(reports, Err(StoreError::UpdatedElsewhere));
        if was_updated && let Some(last) = unstored.last() {
            // The decisions speak of the corpus as it was, so the copy goes back to that.
            contents::write_state(connection, &last.state, &Control::default())?;
            history::append(connection, Action::Update { dropped_rulings: "[]".to_owned() })?;
        } else {
            for pending in unstored {
                add_whatever_is_there(connection, pending)?;
            }
        }
        // The original is the copy's backup. A spare one that cannot be removed does no harm.
        if let Some(backup) = transaction.commit()? {
            let _ = std::fs::remove_file(backup);
        }
        Ok(())
    }
}

fn add_whatever_is_there(connection: &Connection, pending: &PendingWrite) -> Result<()> {
    let mut changes = rulings::changes_of(&pending.state, pending.edit());
    for change in &mut changes {
        change.before = rulings::read_one(connection, &change.site)?;
        rulings::write(connection, &change.site, change.after.as_ref())?;
    }
    setup::write(connection, pending.setup())?;
    history::append(connection, new_step(pending, changes))?;
    Ok(())
}

fn new_step(pending: &PendingWrite, changes: Vec<StoredChange>) -> Action {
    if !changes.is_empty() {
        return Action::Edit(changes);
    }
    let (done, undone) = (pending.setup().clone(), pending.opposite_setup().clone());
    Action::ChangeSetup(StoredSetup::of(&UndoableSetup { done, undone }))
}

fn append_edit(
    connection: &Connection,
    pending: &PendingWrite,
    changes: Vec<StoredChange>,
) -> Result<StepNumber> {
    for change in &changes {
        rulings::write(connection, &change.site, change.after.as_ref())?;
    }
    setup::write(connection, pending.setup())?;
    let action = match (pending.direction, pending.step.number.get()) {
        (Direction::Undo, Some(&of)) => Action::Undo(of, changes),
        (Direction::Redo, Some(&of)) => Action::Redo(of, changes),
        (Direction::Do, _) | (_, None) => new_step(pending, changes),
    };
    let number = history::append(connection, action)?;
    if pending.setup().excluded.is_some() {
        history::append(connection, Action::ChangeLayers)?;
    }
    Ok(number)
}

fn reports_of_steps(connection: &Connection, after: StepNumber) -> Result<Vec<StoreReport>> {
    if history::last_step(connection)? == after {
        return Ok(Vec::new());
    }
    let (mut reports, mut steps, mut rulings) = (Vec::new(), 0, StoredRulings::new());
    for step in contents::steps_after(connection, after)? {
        match step.action {
            Action::Edit(changes)
            | Action::Undo(_, changes)
            | Action::Redo(_, changes)
            | Action::Merge(history::Merge { changes, .. }) => {
                steps += 1;
                rulings.extend(changes.into_iter().map(|change| (change.site, change.after)));
            }
            Action::Update { .. } => return Err(StoreError::UpdatedElsewhere),
            Action::ChangeLayers => reports.push(StoreReport::Outdated),
            Action::ChangeSetup(_) | Action::Upgrade => {}
        }
    }
    if steps > 0 {
        reports.push(StoreReport::ChangedElsewhere { steps, rulings });
    }
    Ok(reports)
}
