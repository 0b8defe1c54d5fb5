//! Saving what is intact in a damaged project as a new project.

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::control::Control;
use crate::project::{InProject, StoreError, recovery};

/// An error's news that a project is damaged, so that a front can offer [`Recover`].
#[derive(Debug, Clone, PartialEq)]
pub struct Damage {
    /// `None` if the error does not name it. It is then the project that is being worked on.
    pub project: Option<PathBuf>,
}

impl Damage {
    pub fn behind(error: &anyhow::Error) -> Option<Self> {
        let is_damage = |cause: &(dyn std::error::Error + 'static)| {
            matches!(cause.downcast_ref(), Some(StoreError::Damaged(_)))
        };
        let project = error.downcast_ref::<InProject>().map(|it| it.0.clone());
        error.chain().any(is_damage).then_some(Self { project })
    }
}

#[derive(Debug, Clone)]
pub struct Recover {
    /// It is only read.
    pub project: PathBuf,
    pub output: PathBuf,
}

impl Recover {
    /// Returns what was lost and what was restored, in sentences.
    pub fn run(&self, control: &Control) -> Result<Vec<String>> {
        let (project, output) = (self.project.display(), self.output.display());
        let findings = recovery::recover(&self.project, &self.output, control)
            .with_context(|| format!("{project} was not recovered as {output}"))?;
        let mut lines = vec![format!("Saved what is intact as {output}. {project} is unchanged.")];
        if findings.lost.is_empty() && findings.doubts.is_empty() {
            lines.push("Nothing was lost.".into());
        }
        lines.extend(findings.lost.iter().map(|what| format!("Lost: {what}.")));
        lines.extend(findings.doubts);
        lines.extend(findings.restored.iter().map(|what| format!("Restored: {what}.")));
        Ok(lines)
    }
}
