//! `adjudica feedback`.

use std::path::PathBuf;

use anyhow::{Context, Result};

use super::output::print_line;
use super::progress::with_progress;
use crate::project::{Project, save_into_folder};
use crate::report::feedback;
use crate::words::count;

#[derive(Debug, clap::Args)]
pub struct Args {
    project: PathBuf,
    /// The folder that gets a page for each annotator; it is made if it is missing
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    /// Write only this annotator's page
    #[arg(long, value_name = "NAME")]
    annotator: Option<String>,
}

pub fn run(args: Args) -> Result<()> {
    let project = with_progress("Reading", |control| Project::open(&args.project, control))?;
    let pages = with_progress("Writing", |control| {
        feedback::pages(project.state(), args.annotator.as_deref(), control)
    });
    let pages = pages.with_context(|| args.project.display().to_string())?;
    save_into_folder(&args.output, &pages, &project.protected_paths())?;
    print_line(format_args!("Wrote {} in {}.", count(pages.len(), "page"), args.output.display()))
}
