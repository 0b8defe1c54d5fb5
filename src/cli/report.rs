//! `adjudica report`.

use std::path::PathBuf;

use anyhow::Result;

use super::inputs::Inputs;
use super::output::print_line;
use super::progress::with_progress;
use crate::project::Project;
use crate::words::listed;
use crate::{formats, report};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// The HTML page to write
    #[arg(short, long, value_name = "FILE.html")]
    output: PathBuf,
}

pub fn run(args: Args) -> Result<()> {
    let input = args.inputs.open()?;
    let title =
        input.project.as_ref().map_or_else(|| listed(&input.corpus.annotators), Project::title);
    let kept = input.project.as_ref().map(Project::experiments).transpose()?.unwrap_or_default();
    let experiments: Vec<_> =
        kept.iter().map(|run| report::Section::of_experiment(&run.name, &run.outcome)).collect();
    let state = input.adjudication();
    let page = with_progress("Writing", |control| {
        report::page(&title, &state, &input.warnings, &experiments, control)
    })?;
    formats::save(&args.output, page.as_bytes(), &input.protected)?;
    print_line(format_args!("Wrote {}.", args.output.display()))
}
