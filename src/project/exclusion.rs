//! Excluding annotators from a project, and including them again. Their work stays in the file.

use std::path::Path;

use super::Changed;
use super::format2::corpus;
use super::format2::history::{self, Action};
use super::format2::setup::StoredSetup;
use super::upgrade::WriteTransaction;
use super::{contents, file};
use crate::adjudication::{Adjudication, UndoableSetup};
use crate::agreement::UNNAMED_RATERS;
use crate::control::Control;
use crate::words::{count, listed};

/// With fewer there is nothing to compare.
pub const MIN_ANNOTATORS: usize = 2;

#[derive(Debug, Clone, Default)]
pub struct AnnotatorChange {
    pub exclude: Vec<String>,
    pub include: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum ExclusionError {
    #[error("there is no annotator {name}, only {}", listed(.known))]
    Unknown { name: String, known: Vec<String> },
    #[error("{0} cannot be both excluded and included")]
    Contradiction(String),
    #[error("at least two annotators must remain")]
    TooFewLeft,
    #[error("nobody can be excluded, since {UNNAMED_RATERS}")]
    UnnamedRaters,
}

impl AnnotatorChange {
    pub fn is_empty(&self) -> bool {
        self.exclude.is_empty() && self.include.is_empty()
    }

    /// Who is excluded after the change, in the order of the corpus.
    pub fn excluded_after(&self, state: &Adjudication) -> Result<Vec<String>, ExclusionError> {
        if state.corpus.has_unnamed_raters && !self.exclude.is_empty() {
            return Err(ExclusionError::UnnamedRaters);
        }
        let everyone = &state.whole_corpus.annotators;
        let mut named = self.exclude.iter().chain(&self.include);
        if let Some(name) = named.find(|name| !everyone.contains(name)) {
            return Err(ExclusionError::Unknown { name: name.clone(), known: everyone.clone() });
        }
        if let Some(name) = self.exclude.iter().find(|name| self.include.contains(name)) {
            return Err(ExclusionError::Contradiction(name.clone()));
        }
        let mut excluded = everyone.clone();
        excluded.retain(|name| {
            let was_excluded = state.corpus.excluded_annotators.contains(name);
            self.exclude.contains(name) || was_excluded && !self.include.contains(name)
        });
        if !excluded.is_empty() && everyone.len() - excluded.len() < MIN_ANNOTATORS {
            return Err(ExclusionError::TooFewLeft);
        }
        Ok(excluded)
    }

    /// Every site keeps its meaning, so decisions are untouched. It can be undone.
    pub fn apply(&self, project: &Path, control: &Control) -> anyhow::Result<Changed> {
        let mut connection = file::connect(project)?;
        let mut transaction = WriteTransaction::begin(&mut connection)?;
        let state = contents::read_state(transaction.for_reading(), control)?;
        let excluded = self.excluded_after(&state)?;
        if excluded == state.corpus.excluded_annotators {
            return Ok(Changed::saying(vec!["Nothing changed.".into()], None));
        }
        control.check()?;
        let connection = transaction.for_writing(project)?;
        corpus::write_excluded(connection, &excluded)?;
        let setup = UndoableSetup::of_exclusion(&state.corpus.excluded_annotators, &excluded);
        history::append(connection, Action::ChangeSetup(StoredSetup::of(&setup)))?;
        history::append(connection, Action::ChangeLayers)?;
        Ok(Changed::saying(describe(&state, &excluded), transaction.commit()?))
    }
}

fn describe(before: &Adjudication, excluded: &[String]) -> Vec<String> {
    let mut lines = vec![if excluded.is_empty() {
        "Saved. Nobody is excluded.".to_owned()
    } else {
        let names = listed(excluded);
        format!("Saved. Excluded: {names}. Their work is kept, and can be included again.")
    }];
    let decided = before.rulings().iter().filter(|(_, ruling)| ruling.has_decision());
    let automatic = decided.filter(|(_, ruling)| !ruling.stamp.method.is_by_person()).count();
    if automatic > 0 {
        lines.push(format!(
            "What was merged automatically before this change stands as it is: {}.",
            count(automatic, "decision")
        ));
    }
    lines
}
