//! The steps that can be undone and redone. They are held in memory, so undoing waits for no disk.

use std::sync::{Arc, OnceLock};

use super::format2::history::StepNumber;
use crate::adjudication::{Adjudication, Edit, SetupChange, UndoableSetup};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Do,
    Undo,
    Redo,
}

#[derive(Debug, Default)]
pub struct UndoableStep {
    pub edit: Edit,
    pub setup: UndoableSetup,
    /// Set by the store once the step is in the history, which is before any undoing of it gets there.
    pub number: OnceLock<StepNumber>,
}

/// A step, or the undoing or redoing of one, on its way to the disk.
#[derive(Debug)]
pub struct PendingWrite {
    pub direction: Direction,
    pub step: Arc<UndoableStep>,
    /// The step's edit the other way round, for an undo.
    reversed: Option<Edit>,
    /// The revision of the state that it was worked out on.
    pub revision_before: u64,
    /// The state just after it, which has the names of its labels.
    pub state: Adjudication,
}

impl PendingWrite {
    /// This is all the work of a step, and it grows with the step's size.
    pub fn new(direction: Direction, step: Arc<UndoableStep>, mut state: Adjudication) -> Self {
        let revision_before = state.revision();
        let reversed = (direction == Direction::Undo).then(|| step.edit.reversed());
        state.apply(reversed.as_ref().unwrap_or(&step.edit));
        state.apply_setup(if reversed.is_some() { &step.setup.undone } else { &step.setup.done });
        Self { direction, step, reversed, revision_before, state }
    }

    /// For an edit that was worked out on a copy of the state, which has its new labels.
    pub fn of_new_step(edit: Edit, setup: UndoableSetup, state: Adjudication) -> Self {
        Self::new(
            Direction::Do,
            Arc::new(UndoableStep { edit, setup, number: OnceLock::new() }),
            state,
        )
    }

    pub fn edit(&self) -> &Edit {
        self.reversed.as_ref().unwrap_or(&self.step.edit)
    }

    pub fn setup(&self) -> &SetupChange {
        if self.reversed.is_some() { &self.step.setup.undone } else { &self.step.setup.done }
    }

    pub fn opposite_setup(&self) -> &SetupChange {
        if self.reversed.is_some() { &self.step.setup.done } else { &self.step.setup.undone }
    }
}

#[derive(Debug, Default)]
pub struct UndoStacks {
    done: Vec<Arc<UndoableStep>>,
    undone: Vec<Arc<UndoableStep>>,
}

impl UndoStacks {
    /// The step that an undo or a redo would take.
    pub fn next(&self, direction: Direction) -> Option<&Arc<UndoableStep>> {
        if direction == Direction::Undo { self.done.last() } else { self.undone.last() }
    }

    pub fn push(&mut self, step: Arc<UndoableStep>) {
        self.done.push(step);
        self.undone.clear();
    }

    pub fn record(&mut self, pending: &PendingWrite) {
        match pending.direction {
            Direction::Do => self.push(Arc::clone(&pending.step)),
            direction => self.move_step(direction, |step| Arc::ptr_eq(step, &pending.step)),
        }
    }

    /// Replays a stored undo or redo. With several programs at work it need not be of the last step.
    pub fn replay(&mut self, direction: Direction, number: StepNumber) {
        self.move_step(direction, |step| step.number.get() == Some(&number));
    }

    fn move_step(&mut self, direction: Direction, is_it: impl Fn(&Arc<UndoableStep>) -> bool) {
        let Self { done, undone } = self;
        let (from, to) = if direction == Direction::Undo { (done, undone) } else { (undone, done) };
        if let Some(at) = from.iter().rposition(is_it) {
            to.push(from.remove(at));
        }
    }

    /// For a step that can never be undone or redone, and must not block those before it.
    pub fn forget(&mut self, step: &Arc<UndoableStep>) {
        self.done.retain(|other| !Arc::ptr_eq(other, step));
        self.undone.retain(|other| !Arc::ptr_eq(other, step));
    }
}
