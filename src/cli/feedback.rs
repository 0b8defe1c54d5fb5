//! `adjudica feedback`.

use std::path::PathBuf;

use anyhow::Result;

use super::project_notes::{open_project, write_report};
use crate::operations::open::Input;
use crate::operations::report::Report;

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
    let input = Input::of_project(&open_project(&args.project)?);
    write_report(Report::Feedback(args.annotator), &input, &args.output)
}
