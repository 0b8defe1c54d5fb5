//! The edits that can be undone and redone. They are held in memory, so undoing waits for no disk.

use std::sync::{Arc, OnceLock};

use super::format2::history::StepNumber;
use crate::adjudication::Edit;

#[derive(Debug)]
pub struct UndoableEdit {
    pub edit: Edit,
    /// Set by the store once the edit is in the history, which is before any undoing of it gets there.
    pub step: OnceLock<StepNumber>,
}

#[derive(Debug, Default)]
pub struct UndoStacks {
    done: Vec<Arc<UndoableEdit>>,
    undone: Vec<Arc<UndoableEdit>>,
}

impl UndoStacks {
    pub fn can_undo(&self) -> bool {
        !self.done.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    pub fn push(&mut self, edit: Arc<UndoableEdit>) {
        self.done.push(edit);
        self.undone.clear();
    }

    pub fn undo_last(&mut self) -> Option<Arc<UndoableEdit>> {
        let last = self.done.pop()?;
        self.undone.push(Arc::clone(&last));
        Some(last)
    }

    pub fn redo_last(&mut self) -> Option<Arc<UndoableEdit>> {
        let last = self.undone.pop()?;
        self.done.push(Arc::clone(&last));
        Some(last)
    }

    /// Replays a stored undo. With several programs at work it need not be of the last edit.
    pub fn replay_undo(&mut self, step: StepNumber) {
        move_step(step, &mut self.done, &mut self.undone);
    }

    pub fn replay_redo(&mut self, step: StepNumber) {
        move_step(step, &mut self.undone, &mut self.done);
    }

    /// For an edit that can never be undone or redone, and must not block those before it.
    pub fn forget(&mut self, edit: &Arc<UndoableEdit>) {
        self.done.retain(|other| !Arc::ptr_eq(other, edit));
        self.undone.retain(|other| !Arc::ptr_eq(other, edit));
    }
}

fn move_step(step: StepNumber, from: &mut Vec<Arc<UndoableEdit>>, to: &mut Vec<Arc<UndoableEdit>>) {
    if let Some(at) = from.iter().rposition(|edit| edit.step.get() == Some(&step)) {
        to.push(from.remove(at));
    }
}
