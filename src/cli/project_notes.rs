//! The steps that commands share: each shows its progress, and prints what must be told besides the result.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::output::{print_line, tell, warn, warn_of_import};
use super::progress::with_progress;
use crate::adjudication::guideline::GuidelineChange;
use crate::adjudication::{Method, Stamp};
use crate::operations::change::ProjectChange;
use crate::operations::open::Input;
use crate::operations::report::Report;
use crate::project::{Changed, Project, login_name, stamp_now};

/// `by` is the name that the user has given, if any.
pub fn stamp_by(by: Option<&str>, method: Method) -> Stamp {
    stamp_now(&by.map_or_else(login_name, String::from), method)
}

pub fn open_project(path: &Path) -> Result<Project> {
    with_progress("Reading", |control| Project::open(path, control))
}

pub fn warn_of_unread_layers(input: &Input) {
    match with_progress("Reading", |control| input.unread_layers(control)).map(|it| it.describe()) {
        Ok(Some(description)) => {
            warn(description);
            input.project_path().into_iter().for_each(tell_how_to_add_layers);
        }
        Ok(None) => {}
        Err(error) => warn(format_args!("{error:#}")),
    }
}

pub fn tell_how_to_add_layers(project: &Path) {
    let path = project.display();
    tell(format_args!(
        "To add the layers that this project was made without: adjudica layers {path} --add"
    ));
}

pub fn tell_of_upgrade(backup: Option<PathBuf>) {
    if let Some(backup) = backup {
        let backup = backup.display();
        tell(format_args!(
            "The project was upgraded to a newer format. The earlier one is kept as {backup}."
        ));
    }
}

/// Prints its warnings, and leaves its summary to the caller.
pub fn change_project(path: &Path, change: ProjectChange) -> Result<Changed> {
    let mut changed = with_progress(change.activity(), |control| change.run(path, control))?;
    changed.import_warnings.iter().for_each(warn_of_import);
    tell_of_upgrade(changed.backup.take());
    changed.warnings.iter().for_each(warn);
    Ok(changed)
}

/// Returns once the change is on disk.
pub fn change_guideline(project: &mut Project, change: GuidelineChange) -> Result<()> {
    project.change_guideline(&change);
    wait_until_saved(project)
}

pub fn wait_until_saved(project: &mut Project) -> Result<()> {
    project.wait_until_saved().map(tell_of_upgrade)
}

pub fn write_report(report: Report, input: &Input, output: &Path) -> Result<()> {
    let written = with_progress("Writing", |control| report.run(input, output, &[], control))?;
    written.warnings.iter().for_each(warn);
    print_line(format_args!("Wrote {}.", written.what))
}
