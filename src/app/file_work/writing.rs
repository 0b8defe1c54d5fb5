//! Exports, reports, figures and the like, written while the user works on.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::app::file_purpose::Output;
use crate::app::jobs::{Job, finished};
use crate::app::project_data::ProjectData;
use crate::app::services::Services;
use crate::control::Control;
use crate::formats::{self, ImportOptions};
use crate::operations::open::Input;
use crate::operations::predict::Predict;
use crate::operations::release::Release;
use crate::operations::write::Written;

/// Each job ends in lines for the user.
#[derive(Default)]
pub struct Writing(Vec<Option<Job<Vec<String>>>>);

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
        let input = data.map(|data| Input::of_project(&data.project));
        self.add(services.jobs.start("Writing", move |control| {
            let written = write(output, &path, input, &protected, control)?;
            let warnings = written.warnings.iter().map(|warning| format!("⚠ {warning}"));
            Ok(std::iter::once(format!("✔ Wrote {}", written.what)).chain(warnings).collect())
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

fn write(
    output: Output,
    path: &Path,
    input: Option<Input>,
    protected: &[PathBuf],
    control: &Control,
) -> Result<Written> {
    let input = input.context("no project is open");
    let bytes = match output {
        Output::Export(choice) => {
            return Ok(choice.request(path).run(&input?, protected, control)?.written);
        }
        Output::Release(options) => {
            return Release { folder: path.to_owned(), options }.run(&input?, protected, control);
        }
        Output::Report(report) => return report.run(&input?, path, protected, control),
        Output::Prediction { model, text, keeps_labels } => {
            let (options, output) = (ImportOptions::default(), Some(path.to_owned()));
            let predicted =
                Predict { model, text, options, keeps_labels, output }.run(protected, control)?;
            let mut written = Written::to(path);
            written.what.extend(predicted.score.map(|score| format!(" ({score})")));
            written.warnings.extend(predicted.import_warnings.iter().map(ToString::to_string));
            written.warnings.extend(predicted.warnings);
            return Ok(written);
        }
        Output::Figure(figure) if has_extension(path, "png") => figure.to_png()?,
        Output::Figure(figure) => figure.to_svg().into_bytes(),
        Output::Table(table) if has_extension(path, "tex") => table.to_latex().into_bytes(),
        Output::Table(table) => {
            let bytes = formats::write_table(&table);
            let mut written = Written::file(path, &bytes, protected, control)?;
            written.warnings.extend(formats::note_on_guards([&bytes[..]]));
            return Ok(written);
        }
        Output::Plan(plan) => plan.to_toml()?.into_bytes(),
        Output::Hierarchy { text, .. } => text.into(),
        Output::Model(model) => model.to_bytes()?,
    };
    Written::file(path, &bytes, protected, control)
}
