//! An open project. An edit is applied at once, and counts as unsaved until the store has it.

use std::collections::{BTreeMap, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::Receiver;

use anyhow::Context;
use rusqlite::Connection;
use rustc_hash::FxHashSet;

use super::error::{InProject, Result, StoreError};
use super::experiments::StoredRun;
use super::format2::history::{self, StepNumber};
use super::origin::{Files, Origin};
use super::store::{Store, StoreReport, StoredRulings};
use super::store_thread::{StoreHandle, StoreRequest};
use super::undo::{Direction, PendingWrite, UndoStacks, UndoableStep};
use super::{contents, creation, file};
use crate::adjudication::curation::gold_as_decisions;
use crate::adjudication::guideline::GuidelineChange;
use crate::adjudication::{
    Adjudication, Change, Edit, Intent, InvalidChoice, Site, Stamp, UndoableSetup, edit_for,
};
use crate::control::Control;
use crate::corpus::{Layers, TooManyLabels};
use crate::formats::ImportOptions;

/// What has happened to the project that its user did not ask for.
#[derive(Debug)]
pub enum News {
    /// The edit was taken back, since another program had changed one of its sites.
    Clash {
        edit: Edit,
        error: StoreError,
    },
    ChangedElsewhere {
        steps: usize,
    },
    /// Another program has replaced the corpus or changed its layers, so it should be opened again.
    Outdated,
    Upgraded {
        backup: PathBuf,
    },
    /// Something other than a decision could not be read or written.
    Trouble(StoreError),
}

pub struct Project {
    path: PathBuf,
    origin: Arc<Origin>,
    /// With the unsaved edits in it.
    state: Adjudication,
    undo_stacks: UndoStacks,
    /// Oldest first.
    unsaved: VecDeque<Arc<PendingWrite>>,
    /// Why the unsaved edits are held up.
    failure: Option<StoreError>,
    store: StoreHandle,
    reports: Receiver<StoreReport>,
}

impl Project {
    /// It takes the files, so that their memory is free again as soon as they are read and stored.
    pub fn create(
        path: &Path,
        files: Files,
        options: &ImportOptions,
        control: &Control,
    ) -> anyhow::Result<Self> {
        let (origin, state) = creation::create(path, files, options, control)?;
        let (undo_stacks, last_step) = (UndoStacks::default(), StepNumber::default());
        let start =
            |connection| Self::start(path, connection, origin, state, undo_stacks, last_step);
        let project = file::connect(path).and_then(start);
        project.with_context(|| format!("cannot create {}", path.display()))
    }

    pub fn open(path: &Path, control: &Control) -> anyhow::Result<Self> {
        Self::read(path, control).with_context(|| InProject(path.to_owned()))
    }

    fn read(path: &Path, control: &Control) -> Result<Self> {
        let mut connection = file::connect(path)?;
        let snapshot = connection.transaction()?;
        let mut state = contents::read_state(&snapshot, control)?;
        let undo_stacks = contents::read_undo_stacks(&snapshot, &mut state)?;
        let (origin, last_step) =
            (contents::read_origin(&snapshot)?, history::last_step(&snapshot)?);
        drop(snapshot);
        Self::start(path, connection, origin, state, undo_stacks, last_step)
    }

    fn start(
        path: &Path,
        connection: Connection,
        origin: Origin,
        state: Adjudication,
        undo_stacks: UndoStacks,
        last_step: StepNumber,
    ) -> Result<Self> {
        let path = std::path::absolute(path)?;
        let (store, reports) = StoreHandle::start(Store::new(connection, path.clone(), last_step))?;
        Ok(Self {
            path,
            origin: Arc::new(origin),
            state,
            undo_stacks,
            unsaved: VecDeque::new(),
            failure: None,
            store,
            reports,
        })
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

    pub fn origin(&self) -> &Arc<Origin> {
        &self.origin
    }

    /// For a background job that must wait for the store.
    pub fn store(&self) -> &StoreHandle {
        &self.store
    }

    /// The project and the files it was made from, which no output may replace.
    pub fn protected_paths(&self) -> Vec<PathBuf> {
        self.origin.paths.iter().chain([&self.path]).cloned().collect()
    }

    /// Applies the `intents` as one edit, which is returned, and sends that to the store.
    pub fn carry_out(
        &mut self,
        intents: &[Intent],
        stamp: &Stamp,
    ) -> std::result::Result<Edit, InvalidChoice> {
        let edit = edit_for(&mut self.state, intents, stamp)?;
        self.submit(UndoableStep { edit: edit.clone(), ..UndoableStep::default() });
        Ok(edit)
    }

    /// For an edit that was worked out on a copy of the state, which has these `layers`.
    pub fn carry_out_edit(
        &mut self,
        edit: Edit,
        layers: &Layers,
    ) -> std::result::Result<(), TooManyLabels> {
        for layer in layers.ids() {
            for name in &layers[layer].labels.names()[self.state.labels(layer).len()..] {
                self.state.intern(layer, name)?;
            }
        }
        self.submit(UndoableStep { edit, ..UndoableStep::default() });
        Ok(())
    }

    /// Decides what is still undecided as the gold has it, in one edit, which is returned.
    pub fn take_gold(&mut self, stamp: &Stamp) -> Edit {
        let edit = gold_as_decisions(&mut self.state, stamp);
        self.submit(UndoableStep { edit: edit.clone(), ..UndoableStep::default() });
        edit
    }

    /// Makes the changes of an edit that clashed, over whatever their sites have now.
    pub fn overrule(&mut self, clashed: &Edit) {
        let over_present = |change: &Change| Change {
            before: self.state.ruling(change.site).cloned(),
            ..change.clone()
        };
        let changes =
            clashed.changes.iter().map(over_present).filter(|change| change.before != change.after);
        let edit = Edit { changes: changes.collect() };
        self.submit(UndoableStep { edit, ..UndoableStep::default() });
    }

    pub fn change_guideline(&mut self, change: &GuidelineChange) {
        let mut changed = self.state.guideline().clone();
        changed.apply(change);
        let setup = UndoableSetup::of_guideline(self.state.guideline(), &changed);
        self.submit(UndoableStep { setup, ..UndoableStep::default() });
    }

    fn submit(&mut self, step: UndoableStep) {
        if !step.edit.changes.is_empty() || !step.setup.done.is_empty() {
            self.take(PendingWrite::new(Direction::Do, Arc::new(step), self.state.clone()));
        }
    }

    pub fn can_undo(&self) -> bool {
        self.undo_stacks.next(Direction::Undo).is_some()
    }

    pub fn can_redo(&self) -> bool {
        self.undo_stacks.next(Direction::Redo).is_some()
    }

    /// The work of the next undo or redo, if there is one. It can be done on any thread, and
    /// changes nothing until [`Self::take`] is given its outcome.
    pub fn reversal(
        &self,
        direction: Direction,
    ) -> Option<impl FnOnce() -> PendingWrite + Send + use<>> {
        let (step, state) = (Arc::clone(self.undo_stacks.next(direction)?), self.state.clone());
        Some(move || PendingWrite::new(direction, step, state))
    }

    /// Shows the step and sends it to the store, in a time that does not grow with its size.
    /// `None` if the project has changed since it was worked out.
    pub fn take(&mut self, pending: PendingWrite) -> Option<Arc<PendingWrite>> {
        if pending.revision_before != self.state.revision() {
            return None;
        }
        let before = std::mem::replace(&mut self.state, pending.state.clone());
        free_elsewhere(pending.direction, before);
        self.undo_stacks.record(&pending);
        let pending = Arc::new(pending);
        self.unsaved.push_back(Arc::clone(&pending));
        self.store.send(StoreRequest::Write(Arc::clone(&pending)));
        Some(pending)
    }

    /// The steps that are not on disk as of the last [`Self::take_news`], oldest first.
    pub fn unsaved(&self) -> impl ExactSizeIterator<Item = &PendingWrite> + DoubleEndedIterator {
        self.unsaved.iter().map(|pending| &**pending)
    }

    /// Why the unsaved edits are held up, if they are.
    pub fn failure(&self) -> Option<&StoreError> {
        self.failure.as_ref()
    }

    pub fn retry(&mut self) {
        self.failure = None;
        self.store.send(StoreRequest::Retry);
    }

    /// Takes back the edits that a failure holds up.
    pub fn discard_unsaved(&mut self) {
        if self.failure.take().is_none() {
            return;
        }
        self.store.send(StoreRequest::DropHeldWrites);
        while let Some(pending) = self.unsaved.pop_back() {
            let back = match pending.direction {
                Direction::Do | Direction::Redo => Direction::Undo,
                Direction::Undo => Direction::Redo,
            };
            self.state =
                PendingWrite::new(back, Arc::clone(&pending.step), self.state.clone()).state;
            self.undo_stacks.forget(&pending.step);
        }
    }

    /// Has the store look for what other programs have decided meanwhile.
    pub fn catch_up(&self) {
        self.store.send(StoreRequest::CatchUp);
    }

    pub fn add_run(&self, run: StoredRun) {
        self.store.send(StoreRequest::AddRun(run));
    }

    pub fn delete_run(&self, run: StoredRun) {
        self.store.send(StoreRequest::DeleteRun(run));
    }

    /// `listener` is called on the store's thread whenever [`Self::take_news`] has work to do.
    pub fn set_listener(&self, listener: impl Fn() + Send + 'static) {
        self.store.send(StoreRequest::SetListener(Box::new(listener)));
    }

    /// Takes in what the store has done so far. It never waits.
    pub fn take_news(&mut self) -> Vec<News> {
        let mut news = Vec::new();
        while let Ok(report) = self.reports.try_recv() {
            news.extend(self.take_in(report).unwrap_or_else(|error| Some(News::Trouble(error))));
        }
        news
    }

    /// Waits for the store, as a command must before it says Saved. A step that could not be
    /// stored is taken back. Returns where the backup is, if the project was upgraded.
    pub fn wait_until_saved(&mut self) -> anyhow::Result<Option<PathBuf>> {
        let mut outcome = self.store.flush().map(|()| None);
        for news in self.take_news() {
            match news {
                News::Clash { error, .. } => outcome = Err(error),
                News::Upgraded { backup } if outcome.is_ok() => outcome = Ok(Some(backup)),
                _ => {}
            }
        }
        self.discard_unsaved();
        outcome.with_context(|| format!("not saved in {}", self.path.display()))
    }

    fn take_in(&mut self, report: StoreReport) -> Result<Option<News>> {
        Ok(match report {
            StoreReport::Stored => {
                if let Some(stored) = self.unsaved.pop_front() {
                    free_elsewhere(stored.direction, stored);
                }
                None
            }
            StoreReport::Clashed(rulings) => self.take_back_clashed(rulings)?,
            StoreReport::Failed(error) => {
                self.failure = Some(error);
                None
            }
            StoreReport::ChangedElsewhere { steps, rulings } => {
                self.adopt(rulings)?;
                Some(News::ChangedElsewhere { steps })
            }
            StoreReport::GuidelineRead(stored) => {
                let with_unsaved =
                    self.unsaved().fold(stored, |guideline, it| it.setup().applied_to(guideline));
                self.state.set_guideline(with_unsaved);
                None
            }
            StoreReport::Outdated => Some(News::Outdated),
            StoreReport::Upgraded { backup } => Some(News::Upgraded { backup }),
            StoreReport::Trouble(error) => Some(News::Trouble(error)),
        })
    }

    fn take_back_clashed(&mut self, stored: StoredRulings) -> Result<Option<News>> {
        let Some(pending) = self.unsaved.pop_front() else { return Ok(None) };
        self.undo_stacks.forget(&pending.step);
        self.adopt(stored)?;
        let changes = &pending.edit().changes;
        let clashed =
            changes.iter().find(|change| self.state.ruling(change.site) != change.before.as_ref());
        if clashed.is_none()
            && let Some(setup) = pending.step.setup.describe()
        {
            let cause =
                format!("another program has changed it since, so its version stands: {setup}");
            return Ok(Some(News::Trouble(StoreError::Other(cause))));
        }
        let site = clashed.unwrap_or(&changes[0]).site;
        let error = StoreError::ChangedElsewhere {
            word: self.state.words_at(site),
            sentence: site.sentence.number(),
        };
        Ok(Some(News::Clash { edit: pending.edit().clone(), error }))
    }

    /// Shows what the file has, except where an unsaved edit is still to be stored or to clash.
    fn adopt(&mut self, stored: StoredRulings) -> Result<()> {
        let unsaved_sites: FxHashSet<Site> =
            self.unsaved().flat_map(|it| it.edit().sites()).collect();
        let mut adopted = BTreeMap::new();
        for (site, ruling) in stored {
            // A layer that another program has added comes with the reopening that its step asks for.
            if self.state.layers().with_name(&site.layer).is_none() {
                continue;
            }
            let site = site.restore(&self.state)?;
            if !unsaved_sites.contains(&site) {
                let ruling = ruling.map(|ruling| ruling.restore(&mut self.state, site));
                adopted.insert(site, ruling.transpose()?);
            }
        }
        self.state.apply(&Edit::setting(adopted));
        Ok(())
    }
}

/// Freeing what a large undo has replaced takes about as long as the undo.
fn free_elsewhere(direction: Direction, value: impl Send + 'static) {
    if direction != Direction::Do {
        rayon::spawn(move || drop(value));
    }
}
