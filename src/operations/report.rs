//! Writing pages for people to read: the report, feedback for annotators, and the rules.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::open::Input;
use super::write::Written;
use crate::control::Control;
use crate::project::{self, StoredRuns};
use crate::report::{self, Section};
use crate::words::count;

#[derive(Clone)]
pub enum Report {
    /// With these experiments, or else with those that the project's file has.
    Agreement(Option<StoredRuns>),
    /// A folder with a page for each annotator, or for this one alone.
    Feedback(Option<String>),
    /// The rules, as an appendix to a guideline.
    Appendix,
}

impl Report {
    /// `protected` are the files, besides the input's own, that must not be written over.
    pub fn run(
        self,
        input: &Input,
        output: &Path,
        protected: &[PathBuf],
        control: &Control,
    ) -> Result<Written> {
        let (state, protected) =
            (input.adjudication(), [protected, &input.protected_paths()].concat());
        let mut written = Written::to(output);
        let text = match self {
            Self::Agreement(runs) => {
                let runs = match (runs, input.project_path()) {
                    (None, Some(project)) => StoredRuns::read(project)?,
                    (runs, _) => runs.unwrap_or_default(),
                };
                written.warnings.extend(runs.warnings());
                let mut sections = Vec::new();
                for run in &runs.readable {
                    sections.push(Section::of_experiment(&run.number.to_string(), &run.outcome));
                }
                report::page(&input.title, &state, &input.origin.warnings(), &sections, control)?
            }
            Self::Feedback(annotator) => {
                let pages = report::feedback::pages(&state, annotator.as_deref(), control);
                let pages = pages.with_context(|| {
                    input.project_path().unwrap_or(output).display().to_string()
                })?;
                project::save_into_folder(output, &pages, &protected, control)?;
                written.what = format!("{} in {}", count(pages.len(), "page"), written.what);
                return Ok(written);
            }
            Self::Appendix => report::appendix::appendix(&input.title, &state, output)?,
        };
        written.save(output, text.as_bytes(), &protected, control)?;
        Ok(written)
    }
}
