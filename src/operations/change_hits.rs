//! Changing the hits of a search, and keeping that change as a rule.

use anyhow::{Result, ensure};

use crate::adjudication::guideline::{GuidelineChange, KeptChange};
use crate::adjudication::{Stamp, UndoableSetup};
use crate::control::Control;
use crate::project::PendingWrite;
use crate::search::{Preview, Search};

pub struct ChangeHits<'a> {
    pub preview: &'a Preview,
    /// One for each proposal.
    pub ticks: &'a [bool],
    /// With one, the change is also kept as a rule.
    pub reason_to_keep: Option<&'a str>,
    pub stamp: Stamp,
}

impl ChangeHits<'_> {
    /// Works out the one step, on any thread. Nothing changes until the project takes it.
    pub fn prepare(&self, control: &Control) -> Result<PendingWrite> {
        let (state, edit) = self.preview.edit(self.ticks, &self.stamp, control)?;
        let mut guideline = state.guideline().clone();
        if let Some(reason) = self.reason_to_keep {
            ensure!(!reason.trim().is_empty(), "a rule needs a reason");
            let Search { request, searched } = self.preview.hits.search.clone();
            let kept = KeptChange {
                request,
                searched,
                assignments: self.preview.assignments.clone(),
                reason: reason.trim().to_owned(),
                by: self.stamp.by.to_string(),
                at: self.stamp.at,
                exceptions: self.preview.exceptions(self.ticks),
            };
            guideline.apply(&GuidelineChange::KeepChange(usize::MAX, kept.into()));
        }
        let setup = UndoableSetup::of_guideline(state.guideline(), &guideline);
        ensure!(!edit.changes.is_empty() || !setup.done.is_empty(), "nothing can be changed");
        Ok(PendingWrite::of_new_step(edit, setup, state))
    }
}
