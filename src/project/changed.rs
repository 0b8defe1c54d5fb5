//! What came of a change to a project's file.

use std::path::PathBuf;

use crate::formats::Warning;

#[derive(Debug, Default)]
pub struct Changed {
    /// What happened, in sentences.
    pub summary: Vec<String>,
    pub warnings: Vec<String>,
    /// Of files that were read again.
    pub import_warnings: Vec<Warning>,
    /// What the rules propose for the cases of new files, in words.
    pub rule_proposals: Option<String>,
    /// All that the project has after a merge, old and new.
    pub conflicts: usize,
    /// Where the project is kept in its earlier format, if this change upgraded it.
    pub backup: Option<PathBuf>,
}

impl Changed {
    pub fn saying(summary: Vec<String>, backup: Option<PathBuf>) -> Self {
        Self { summary, backup, ..Self::default() }
    }
}
