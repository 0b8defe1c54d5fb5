//! Changes to what decisions rest on: the guideline, and who is excluded. They are undone as edits are.

use super::guideline::{Guideline, GuidelineChange};
use crate::words::listed;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct SetupChange {
    pub guideline: Vec<GuidelineChange>,
    /// Everyone who is excluded afterwards, if that changes.
    pub excluded: Option<Vec<String>>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct UndoableSetup {
    pub done: SetupChange,
    pub undone: SetupChange,
}

impl SetupChange {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub fn applied_to(&self, mut guideline: Guideline) -> Guideline {
        self.guideline.iter().for_each(|change| guideline.apply(change));
        guideline
    }
}

impl UndoableSetup {
    pub fn of_guideline(before: &Guideline, after: &Guideline) -> Self {
        let change = |guideline| SetupChange { guideline, excluded: None };
        Self { done: change(before.changes_to(after)), undone: change(after.changes_to(before)) }
    }

    pub fn of_exclusion(before: &[String], after: &[String]) -> Self {
        let change = |names| SetupChange { guideline: Vec::new(), excluded: Some(names) };
        Self { done: change(after.to_vec()), undone: change(before.to_vec()) }
    }

    /// What was done. `None` if that is nothing.
    pub fn describe(&self) -> Option<String> {
        let mut parts: Vec<String> =
            self.done.guideline.iter().map(GuidelineChange::describe).collect();
        if let (Some(after), Some(before)) = (&self.done.excluded, &self.undone.excluded) {
            for (verb, names, others) in
                [("excluding", after, before), ("including", before, after)]
            {
                let changed = names.iter().filter(|name| !others.contains(name));
                parts.extend(changed.map(|name| format!("{verb} {name}")));
            }
        }
        if parts.is_empty() { None } else { Some(listed(parts)) }
    }
}
