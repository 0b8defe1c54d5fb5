//! `adjudica report`.

use std::path::PathBuf;

use anyhow::Result;

use super::inputs::Inputs;
use super::project_notes::write_report;
use crate::operations::report::Report;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// The HTML page to write
    #[arg(short, long, value_name = "FILE.html")]
    output: PathBuf,
}

pub fn run(args: Args) -> Result<()> {
    write_report(Report::Agreement(None), &args.inputs.open()?, &args.output)
}
