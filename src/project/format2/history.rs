//! Every step ever taken. Undo and redo are steps too, so nothing is ever erased.

use rusqlite::types::ValueRef;
use rusqlite::{Connection, Row};
use serde::{Deserialize, Serialize};

use super::lineage::StoredEvent;
use super::rulings::StoredChange;
use super::setup::StoredSetup;
use crate::project::clock::now;
use crate::project::error::{Result, StoreError};
use crate::project::file::{from_json, to_json};
use crate::project::rows;
use crate::project::tables::HISTORY;

const ITS_HISTORY: &str = "its history";

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct StepNumber(pub i64);

#[derive(Debug, Clone, PartialEq)]
pub enum Action {
    Edit(Vec<StoredChange>),
    Undo(StepNumber, Vec<StoredChange>),
    Redo(StepNumber, Vec<StoredChange>),
    /// The corpus was replaced, so earlier steps speak of other sites. The rulings that the new
    /// corpus had no place for are kept as JSON, for people to read.
    Update {
        dropped_rulings: String,
    },
    Merge(Merge),
    /// The guideline or who is excluded. It is stored as `layers` with a content, so a release that
    /// cannot undo it only opens the project again.
    ChangeSetup(StoredSetup),
    /// The cases must be found anew, as when layers are switched. Every site keeps its meaning.
    ChangeLayers,
    /// The file came from format 1. Programs that know only that format stop at this step.
    Upgrade,
}

/// What was taken in from other copies, or from the history before an update. It is undone as an edit is.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Merge {
    pub changes: Vec<StoredChange>,
    pub events: Vec<StoredEvent>,
    #[serde(default, skip_serializing_if = "StoredSetup::is_empty")]
    pub setup: StoredSetup,
}

#[derive(Debug, Clone)]
pub struct Step {
    pub number: StepNumber,
    /// Seconds since 1970, UTC.
    pub at: i64,
    pub action: Action,
}

/// Every format has this table and column.
pub fn last_step(connection: &Connection) -> Result<StepNumber> {
    let sql = "SELECT coalesce(max(step), 0) FROM history";
    Ok(StepNumber(connection.query_row(sql, [], |row| row.get(0))?))
}

/// Step 0 if there was none. Every format has this action.
pub fn last_update(connection: &Connection) -> Result<StepNumber> {
    let sql = "SELECT coalesce(max(step), 0) FROM history WHERE action = 'update'";
    Ok(StepNumber(connection.query_row(sql, [], |row| row.get(0))?))
}

pub fn update_count(connection: &Connection) -> Result<usize> {
    let sql = "SELECT count(*) FROM history WHERE action = 'update'";
    Ok(connection.query_row(sql, [], |row| row.get::<_, i64>(0))? as usize)
}

pub fn append(connection: &Connection, action: Action) -> Result<StepNumber> {
    let number = StepNumber(last_step(connection)?.0.saturating_add(1));
    write(connection, &Step { number, at: now(), action })?;
    Ok(number)
}

pub fn write(connection: &Connection, step: &Step) -> Result<()> {
    let (name, of_step, json) = match &step.action {
        Action::Edit(changes) => ("edit", None, to_json(changes)?),
        Action::Undo(of, changes) => ("undo", Some(of.0), to_json(changes)?),
        Action::Redo(of, changes) => ("redo", Some(of.0), to_json(changes)?),
        Action::Update { dropped_rulings } => ("update", None, dropped_rulings.clone()),
        Action::Merge(merge) => ("merge", None, to_json(merge)?),
        Action::ChangeSetup(setup) => ("layers", None, to_json(setup)?),
        Action::ChangeLayers => ("layers", None, "[]".to_owned()),
        Action::Upgrade => ("upgrade", None, "[]".to_owned()),
    };
    let [number, at] = [step.number.0, step.at].map(ValueRef::Integer);
    let of_step = of_step.map_or(ValueRef::Null, ValueRef::Integer);
    rows::insert(connection, HISTORY, &[number, name.into(), of_step, at, (*json).into()])
}

/// Oldest first.
pub fn steps_after(connection: &Connection, after: StepNumber) -> Result<Vec<Step>> {
    let mut steps = Vec::new();
    rows::read_some(connection, HISTORY, "step > ?1", [after.0], |row| {
        steps.push(step_of(row)?);
        Ok(())
    })?;
    Ok(steps)
}

pub fn step_of(row: &Row) -> Result<Step> {
    let (name, of_step, json): (String, Option<i64>, String) =
        (row.get(1)?, row.get(2)?, row.get(4)?);
    let action = match (name.as_str(), of_step.map(StepNumber)) {
        ("edit", _) => Action::Edit(from_json(&json, ITS_HISTORY)?),
        ("undo", Some(of)) => Action::Undo(of, from_json(&json, ITS_HISTORY)?),
        ("redo", Some(of)) => Action::Redo(of, from_json(&json, ITS_HISTORY)?),
        ("update", _) => Action::Update { dropped_rulings: json },
        ("merge", _) => Action::Merge(from_json(&json, ITS_HISTORY)?),
        ("layers", _) if json == "[]" => Action::ChangeLayers,
        ("layers", _) => Action::ChangeSetup(from_json(&json, ITS_HISTORY)?),
        ("upgrade", _) => Action::Upgrade,
        _ => return Err(StoreError::unreadable(ITS_HISTORY)),
    };
    Ok(Step { number: StepNumber(row.get(0)?), at: row.get(3)?, action })
}
