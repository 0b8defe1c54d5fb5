//! Every step ever taken. Undo and redo are steps too, so nothing is ever erased.

use anyhow::{Context, Result, bail};
use rusqlite::Connection;

use super::rulings::edit_from_json;
use crate::adjudication::{Adjudication, Edit};

/// How far back undo reaches after reopening.
const STEPS_REOPENED: i64 = 1000;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Step(i64);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Edit,
    Undo(Step),
    Redo(Step),
    /// The corpus was replaced: earlier steps speak of other sites.
    Update,
}

/// The two stacks hold only step numbers; an edit is read back when it is wanted.
#[derive(Debug, Default)]
pub struct History {
    pub undo: Vec<Step>,
    pub redo: Vec<Step>,
    last: Step,
}

impl History {
    pub fn read(connection: &Connection) -> Result<Self> {
        let last: i64 =
            connection
                .query_row("SELECT coalesce(max(step), 0) FROM history", [], |row| row.get(0))?;
        let mut history = Self::default();
        for (step, action) in steps_after(connection, Step(last.saturating_sub(STEPS_REOPENED)))? {
            history.record(step, action);
        }
        Ok(history)
    }

    pub fn record(&mut self, step: Step, action: Action) {
        let shift = |step, from: &mut Vec<Step>, to: &mut Vec<Step>| {
            if let Some(at) = from.iter().rposition(|&own| own == step) {
                to.push(from.remove(at));
            }
        };
        match action {
            Action::Edit => {
                self.undo.push(step);
                self.redo.clear();
            }
            Action::Undo(of) => shift(of, &mut self.undo, &mut self.redo),
            Action::Redo(of) => shift(of, &mut self.redo, &mut self.undo),
            Action::Update => *self = Self::default(),
        }
        self.last = step;
    }

    /// Applies what other programs have stored. Their steps are not ours to undo.
    pub fn catch_up(&mut self, connection: &Connection, state: &mut Adjudication) -> Result<usize> {
        let steps = steps_after(connection, self.last)?;
        for &(step, action) in &steps {
            if action == Action::Update {
                bail!("another program has updated the project's files: open it again");
            }
            let edit = edit_at(connection, step, state)?;
            state.apply(&edit);
            self.last = step;
        }
        Ok(steps.len())
    }
}

pub fn append(connection: &Connection, action: Action, json: &str) -> Result<Step> {
    let (name, of) = match action {
        Action::Edit => ("edit", None),
        Action::Undo(of) => ("undo", Some(of.0)),
        Action::Redo(of) => ("redo", Some(of.0)),
        Action::Update => ("update", None),
    };
    let sql = "INSERT INTO history (action, of_step, at, json) VALUES (?1, ?2, ?3, ?4)";
    connection.prepare_cached(sql)?.execute((name, of, super::now(), json))?;
    Ok(Step(connection.last_insert_rowid()))
}

pub fn edit_at(connection: &Connection, step: Step, state: &mut Adjudication) -> Result<Edit> {
    let json: String =
        connection
            .query_row("SELECT json FROM history WHERE step = ?1", [step.0], |row| row.get(0))?;
    edit_from_json(state, &json)
}

fn steps_after(connection: &Connection, after: Step) -> Result<Vec<(Step, Action)>> {
    let sql = "SELECT step, action, of_step FROM history WHERE step > ?1 ORDER BY step";
    let mut query = connection.prepare_cached(sql)?;
    let rows = query.query_and_then([after.0], |row| {
        let action = match (row.get_ref(1)?.as_str()?, row.get::<_, Option<i64>>(2)?.map(Step)) {
            ("edit", _) => Some(Action::Edit),
            ("undo", of) => of.map(Action::Undo),
            ("redo", of) => of.map(Action::Redo),
            ("update", _) => Some(Action::Update),
            _ => None,
        };
        Ok((
            Step(row.get(0)?),
            action.context("the project is damaged: its history cannot be read")?,
        ))
    })?;
    rows.collect()
}
