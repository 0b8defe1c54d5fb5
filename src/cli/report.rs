//! `adjudica report`.

use std::path::PathBuf;

use anyhow::Result;

use super::inputs::Inputs;
use super::output::{print_line, warn};
use super::progress::with_progress;
use crate::project::{Project, StoredRuns, save};
use crate::report;
use crate::words::listed;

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
    let runs = match &input.project {
        Some(project) => StoredRuns::read(project.path())?,
        None => StoredRuns::default(),
    };
    runs.warnings().for_each(warn);
    let experiments: Vec<_> = runs
        .readable
        .iter()
        .map(|run| report::Section::of_experiment(&run.number.to_string(), &run.outcome))
        .collect();
    let state = input.adjudication();
    let page = with_progress("Writing", |control| {
        report::page(&title, &state, &input.warnings, &experiments, control)
    })?;
    save(&args.output, page.as_bytes(), &input.protected)?;
    print_line(format_args!("Wrote {}.", args.output.display()))
}
