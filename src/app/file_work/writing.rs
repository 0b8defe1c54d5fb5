//! Exports, reports, figures and the like, written while the user works on.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::adjudication::Adjudication;
use crate::app::file_purpose::{Export, Output};
use crate::app::jobs::{Job, finished};
use crate::app::project_data::ProjectData;
use crate::app::services::Services;
use crate::control::Control;
use crate::formats::{self, Format, ImportOptions, Source};
use crate::project::layers::UnreadLayers;
use crate::project::{self, Origin, StoredRun};
use crate::report::{self, Section};

/// Each job ends in lines for the user.
#[derive(Default)]
pub struct Writing(Vec<Option<Job<Vec<String>>>>);

/// The open project as it was when the writing began.
struct Snapshot {
    state: Adjudication,
    path: PathBuf,
    title: String,
    origin: Origin,
    runs: Vec<StoredRun>,
}

impl Writing {
    /// `protected` are the files, besides the project's own, that must not be written over.
    pub fn start(
        &mut self,
        output: Output,
        path: PathBuf,
        data: Option<&ProjectData>,
        mut protected: Vec<PathBuf>,
        services: &mut Services,
    ) {
        protected.extend(data.iter().flat_map(|data| data.project.protected_paths()));
        let snapshot = data.map(|ProjectData { project, runs, .. }| Snapshot {
            state: project.state().clone(),
            path: project.path().to_owned(),
            title: project.title(),
            origin: project.origin().clone(),
            runs: runs.readable.clone(),
        });
        self.add(services.jobs.start("Writing", move |control| {
            let target = match output {
                Output::Export(files) => files.target(&path),
                _ => path.clone(),
            };
            let warnings = write(output, &path, snapshot, protected, control)?;
            let warnings = warnings.into_iter().map(|warning| format!("⚠ {warning}"));
            Ok(std::iter::once(format!("✔ Wrote {}", target.display())).chain(warnings).collect())
        }));
    }

    pub fn add(&mut self, job: Job<Vec<String>>) {
        self.0.push(Some(job));
    }

    pub fn in_progress(&self) -> usize {
        self.0.len()
    }

    /// Returns whether one has failed.
    pub fn poll(&mut self, services: &mut Services) -> bool {
        let mut has_failed = false;
        for outcome in self.0.iter_mut().filter_map(finished) {
            has_failed |= outcome.is_err();
            match outcome {
                Ok(lines) => services.show_notice(lines),
                Err(error) => services.show_error(error),
            }
        }
        self.0.retain(Option::is_some);
        has_failed
    }

    /// For when the window is gone, so that an outcome can only be ignored.
    pub fn wait(&mut self) {
        for job in self.0.drain(..).flatten() {
            let _ = job.wait();
        }
    }
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Returns what the user must be warned of.
fn write(
    output: Output,
    path: &Path,
    snapshot: Option<Snapshot>,
    mut protected: Vec<PathBuf>,
    control: &Control,
) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    let bytes = match output {
        Output::Export(files) => {
            return export(
                snapshot.context("no project is open")?,
                files,
                path,
                &protected,
                control,
            );
        }
        Output::Report => {
            let Snapshot { state, title, origin, runs, .. } =
                snapshot.context("no project is open")?;
            let sections: Vec<_> = runs
                .iter()
                .map(|run| Section::of_experiment(&run.number.to_string(), &run.outcome))
                .collect();
            report::page(&title, &state, &origin.warnings(), &sections, control)?.into_bytes()
        }
        Output::Feedback => {
            let pages = report::feedback::pages(
                &snapshot.context("no project is open")?.state,
                None,
                control,
            )?;
            project::save_into_folder(path, &pages, &protected)?;
            return Ok(warnings);
        }
        Output::Appendix => {
            let Snapshot { state, title, .. } = snapshot.context("no project is open")?;
            report::appendix::appendix(&title, &state, path)?.into_bytes()
        }
        Output::Figure(figure) if has_extension(path, "png") => figure.to_png()?,
        Output::Figure(figure) => figure.to_svg().into_bytes(),
        Output::Table(table) if has_extension(path, "tex") => table.to_latex().into_bytes(),
        Output::Table(table) => formats::write_table(&table),
        Output::Plan(plan) => plan.to_toml()?.into_bytes(),
        Output::Hierarchy { text, .. } => text.into(),
        Output::Model(model) => model.to_bytes()?,
        Output::Prediction { model, text } => {
            let read = formats::read_text(&Source::read(&text)?, &ImportOptions::default())?;
            let prediction = model.predict(read.corpus, control)?;
            protected.push(text);
            warnings
                .extend(read.warnings.iter().map(ToString::to_string).chain(prediction.warnings));
            formats::write(&prediction.corpus, Format::of_path(path)?)?
        }
    };
    control.check()?;
    project::save(path, &bytes, &protected)?;
    Ok(warnings)
}

fn export(
    snapshot: Snapshot,
    files: Export,
    path: &Path,
    protected: &[PathBuf],
    control: &Control,
) -> Result<Vec<String>> {
    let Snapshot { state, path: project_path, origin, .. } = snapshot;
    let mut warnings = Vec::new();
    let unread =
        UnreadLayers::of(&project_path, &origin, &state.corpus, control).unwrap_or_else(|error| {
            warnings.push(format!(
                "the stored files could not be checked for lemmas and features: {error:#}"
            ));
            UnreadLayers::default()
        });
    let (target, format) = (files.target(path), files.format_at(path));
    warnings.extend(if files.writes_folder(path) {
        project::export_by_document(&state, &unread, &target, format, protected, control)?.warnings
    } else {
        project::export(&state, &unread, &target, format, protected, control)?
    });
    Ok(warnings)
}
