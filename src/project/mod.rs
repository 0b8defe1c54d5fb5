//! The project file. A decision is committed before it is shown, so there is no Save to forget.

mod contents;
mod data_folder;
mod experiments;
mod export;
mod file;
mod history;
mod input;
mod placement;
mod plan_files;
mod rulings;
#[cfg(test)]
mod tests;
mod update;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use rusqlite::{Connection, TransactionBehavior};

pub use data_folder::DataFolder;
pub use experiments::{ExperimentId, Kept};
pub use export::export;
pub use file::{EXTENSION, is_project};
pub use input::{Files, Input};
pub use plan_files::{PlanFiles, read_plan};
pub use update::Update;

use crate::adjudication::{Adjudication, Edit, InvalidChoice, Method, Stamp};
use crate::control::Control;
use crate::corpus::{Label, Layer};
use crate::formats::ImportOptions;
use contents::Origin;
use history::{Action, History};

pub struct Project {
    path: PathBuf,
    connection: Connection,
    state: Adjudication,
    history: History,
    origin: Origin,
}

fn now() -> i64 {
    jiff::Timestamp::now().as_second()
}

/// The name that decisions carry unless the user gives another.
pub fn login_name() -> String {
    let name = ["USER", "USERNAME", "LOGNAME"].iter().find_map(|key| std::env::var(key).ok());
    name.filter(|name| !name.is_empty()).unwrap_or_else(|| "adjudicator".into())
}

pub fn stamp_now(by: &str, method: Method) -> Stamp {
    Stamp { by: by.into(), at: now(), method }
}

impl Project {
    pub fn create(
        path: &Path,
        files: &Files,
        options: &ImportOptions,
        control: &Control,
    ) -> Result<Self> {
        let (corpus, origin) = files.import(options, control)?;
        let fill = |temporary: &Path| {
            let mut connection = file::initialise(temporary)?;
            let transaction = connection.transaction()?;
            contents::write(&transaction, &files.sources, &corpus, &origin, control)?;
            Ok(transaction.commit()?)
        };
        let connection = file::create_atomically(path, fill).and_then(|()| file::connect(path));
        Ok(Self {
            connection: connection.with_context(|| format!("cannot create {}", path.display()))?,
            path: std::path::absolute(path)?,
            state: Adjudication::new(Arc::new(corpus)),
            history: History::default(),
            origin,
        })
    }

    pub fn open(path: &Path, control: &Control) -> Result<Self> {
        let open = || {
            let mut connection = file::connect(path)?;
            let snapshot = connection.transaction()?;
            file::check_integrity(&snapshot)?;
            let mut state = Adjudication::new(Arc::new(contents::read_corpus(&snapshot, control)?));
            rulings::read_into(&snapshot, &mut state)?;
            let (history, origin) =
                (History::read(&snapshot)?, file::read_meta(&snapshot, "origin")?);
            drop(snapshot);
            Ok(Self { path: std::path::absolute(path)?, connection, state, history, origin })
        };
        open().map_err(file::explain).with_context(|| path.display().to_string())
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn title(&self) -> String {
        self.path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn state(&self) -> &Adjudication {
        &self.state
    }

    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    /// The project and the files it was made from, which no output may replace.
    pub fn protected_paths(&self) -> Vec<PathBuf> {
        self.origin.paths.iter().chain([&self.path]).cloned().collect()
    }

    pub fn typed_label(&mut self, layer: Layer, name: &str) -> Result<Label, InvalidChoice> {
        self.state.typed_label(layer, name)
    }

    /// Stores `edit` and then applies it. On an error neither has happened.
    pub fn commit(&mut self, edit: &Edit) -> Result<()> {
        if edit.0.is_empty() { Ok(()) } else { self.store(edit, Action::Edit) }
    }

    /// Decides every open case that has a majority, in one step. Returns what happened, in sentences.
    pub fn vote(&mut self, stamp: &Stamp) -> Result<Vec<String>> {
        let edit = self.state.decide(self.state.majorities(), stamp);
        self.commit(&edit)?;
        let (cases, open) = (crate::words::count(edit.0.len(), "case"), self.state.open_count());
        let done = format!("Saved. {cases} decided by majority, {open} still open.");
        Ok([done].into_iter().chain(self.state.describe_broken_trees(&edit)).collect())
    }

    pub fn can_undo(&self) -> bool {
        !self.history.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.history.redo.is_empty()
    }

    /// Returns the edit that took the last one back, if there was one.
    pub fn undo(&mut self) -> Result<Option<Edit>> {
        let Some(&step) = self.history.undo.last() else { return Ok(None) };
        let edit = history::edit_at(&self.connection, step, &mut self.state)?.reversed();
        self.store(&edit, Action::Undo(step))?;
        Ok(Some(edit))
    }

    pub fn redo(&mut self) -> Result<Option<Edit>> {
        let Some(&step) = self.history.redo.last() else { return Ok(None) };
        let edit = history::edit_at(&self.connection, step, &mut self.state)?;
        self.store(&edit, Action::Redo(step))?;
        Ok(Some(edit))
    }

    /// Takes in what other programs have decided meanwhile; returns how many steps that was.
    pub fn refresh(&mut self) -> Result<usize> {
        self.history.catch_up(&self.connection, &mut self.state).map_err(file::explain)
    }

    fn store(&mut self, edit: &Edit, action: Action) -> Result<()> {
        let stored = self.try_store(edit, action).map_err(file::explain);
        stored.with_context(|| format!("not saved in {}", self.path.display()))
    }

    fn try_store(&mut self, edit: &Edit, action: Action) -> Result<()> {
        let transaction =
            self.connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        self.history.catch_up(&transaction, &mut self.state)?;
        if let Some(clash) = edit.0.iter().find(|c| self.state.ruling(c.site) != c.before.as_ref())
        {
            if let Action::Undo(step) | Action::Redo(step) = action {
                // It can never be taken now, and must not block the steps before it.
                self.history.undo.retain(|&own| own != step);
                self.history.redo.retain(|&own| own != step);
            }
            bail!(
                "another program has meanwhile changed “{}” in sentence {}; its version stands",
                self.state.corpus.form(clash.site.token),
                clash.site.sentence().0 + 1
            );
        }
        rulings::write(
            &transaction,
            &self.state,
            edit.0.iter().map(|c| (c.site, c.after.as_ref())),
        )?;
        let step =
            history::append(&transaction, action, &rulings::edit_to_json(&self.state, edit)?)?;
        transaction.commit()?;
        self.state.apply(edit);
        self.history.record(step, action);
        Ok(())
    }
}
