//! `adjudica export`.

use std::path::PathBuf;

use anyhow::Result;

use super::Usage;
use super::output::{print_line, warn};
use super::progress::with_progress;
use crate::formats::Format;
use crate::project::{Project, export};
use crate::words::count;

#[derive(Debug, clap::Args)]
pub struct Args {
    project: PathBuf,
    /// The file to write; its extension picks the format: .conllu .tsv .csv .xlsx .jsonl
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub fn run(args: Args) -> Result<()> {
    Format::of_path(&args.output).map_err(|error| Usage(format!("{error:#}")))?;
    let project = with_progress("Reading", |control| Project::open(&args.project, control))?;
    export(project.state(), &args.output, &project.protected_paths())?.iter().for_each(warn);
    let sentences = count(project.state().corpus.sentences.len(), "sentence");
    print_line(format_args!("Wrote {sentences} to {}.", args.output.display()))
}
