//! Reads a project of any format into live types. Reading never changes the file.

use std::sync::{Arc, OnceLock};

use rusqlite::Connection;

use super::error::{Result, StoreError};
use super::format2::history::{self, Action, Step, StepNumber};
use super::format2::runs::{self, RunRows};
use super::format2::{adviser, corpus, guideline, rulings};
use super::origin::Origin;
use super::undo::{Direction, UndoStacks, UndoableStep};
use super::version::{FormatVersion, format_version};
use super::{file, format1};
use crate::adjudication::{Adjudication, SwitchedOff};
use crate::control::Control;

/// How far back undo reaches after reopening.
const STEPS_REOPENED: i64 = 1000;

pub fn read_origin(connection: &Connection) -> Result<Origin> {
    file::read_meta(connection, "origin")
}

pub fn write_origin(connection: &Connection, origin: &Origin) -> Result<()> {
    file::write_meta(connection, "origin", origin)
}

pub fn read_state(connection: &Connection, control: &Control) -> Result<Adjudication> {
    file::check_integrity(connection)?;
    let (corpus, switched_off, stored_rulings) = match format_version(connection)? {
        FormatVersion::One => (
            format1::read_corpus(connection, control)?,
            SwitchedOff::new(),
            format1::read_rulings(connection)?,
        ),
        FormatVersion::Two | FormatVersion::Three | FormatVersion::Four => {
            let corpus = corpus::read(connection, control)?;
            let switched_off = corpus::read_switched_off(connection, &corpus.layers)?;
            (corpus, switched_off, rulings::read_all(connection)?)
        }
    };
    if !corpus.is_sound() || corpus.sentences.is_empty() {
        return Err(StoreError::unreadable("its sentences"));
    }
    let corpus = corpus.with_label_maps(corpus::read_label_maps(connection)?);
    let excluded = corpus::read_excluded(connection)?;
    let mut state =
        Adjudication::without_layers_and_annotators(Arc::new(corpus), switched_off, &excluded);
    let all_rulings = rulings::restore_edit(&mut state, stored_rulings)?;
    state.apply(&all_rulings);
    state.set_guideline(guideline::read(connection)?);
    if format_version(connection)? == FormatVersion::Four {
        state.set_adviser_setup(adviser::read(connection, control)?);
    }
    Ok(state)
}

/// Replaces the corpus, the guideline and all rulings.
pub fn write_state(connection: &Connection, state: &Adjudication, control: &Control) -> Result<()> {
    corpus::write(connection, &state.whole_corpus, control)?;
    corpus::write_excluded(connection, &state.corpus.excluded_annotators)?;
    corpus::write_switched_off(connection, state.layers(), &state.cases.switched_off)?;
    guideline::write(connection, state.guideline())?;
    rulings::replace_all(connection, state)
}

pub fn steps_after(connection: &Connection, after: StepNumber) -> Result<Vec<Step>> {
    match format_version(connection)? {
        FormatVersion::One => format1::steps_after(connection, after),
        FormatVersion::Two | FormatVersion::Three | FormatVersion::Four => {
            history::steps_after(connection, after)
        }
    }
}

/// `state` gains the labels that only earlier rulings had.
pub fn read_undo_stacks(connection: &Connection, state: &mut Adjudication) -> Result<UndoStacks> {
    let oldest = StepNumber(history::last_step(connection)?.0.saturating_sub(STEPS_REOPENED));
    let mut steps = steps_after(connection, oldest)?;
    if let Some(update) =
        steps.iter().rposition(|step| matches!(step.action, Action::Update { .. }))
    {
        steps.drain(..update);
    }
    let mut stacks = UndoStacks::default();
    for Step { number, action, .. } in steps {
        let (changes, setup) = match action {
            Action::Edit(changes) => (changes, Default::default()),
            Action::Merge(merge) => (merge.changes, merge.setup),
            Action::ChangeSetup(setup) => (Vec::new(), setup),
            Action::Undo(of, _) => {
                stacks.replay(Direction::Undo, of);
                continue;
            }
            Action::Redo(of, _) => {
                stacks.replay(Direction::Redo, of);
                continue;
            }
            Action::Update { .. } | Action::ChangeLayers | Action::Upgrade => continue,
        };
        if !changes.is_empty() || !setup.is_empty() {
            let (edit, setup) = (rulings::restore_edit(state, changes)?, setup.restore());
            stacks.push(Arc::new(UndoableStep { edit, setup, number: OnceLock::from(number) }));
        }
    }
    Ok(stacks)
}

pub fn read_runs(connection: &Connection) -> Result<RunRows> {
    match format_version(connection)? {
        FormatVersion::One => {
            Ok(RunRows { intact: format1::read_runs(connection)?, ..RunRows::default() })
        }
        FormatVersion::Two | FormatVersion::Three | FormatVersion::Four => {
            runs::read_all(connection)
        }
    }
}
