//! `adjudica export`.

use std::path::PathBuf;

use anyhow::Result;

use super::output::{print_line, warn};
use super::progress::with_progress;
use super::project_notes::{find_unread_layers, tell_how_to_add_layers};
use super::usage::Usage;
use crate::formats::Format;
use crate::project::{Project, export};
use crate::words::count;

#[derive(Debug, clap::Args)]
pub struct Args {
    project: PathBuf,
    /// The file to write; its extension picks the format: .conllu .conllup .tsv .csv .xlsx .jsonl
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub fn run(args: Args) -> Result<()> {
    Format::of_path(&args.output).map_err(|error| Usage(format!("{error:#}")))?;
    let project = with_progress("Reading", |control| Project::open(&args.project, control))?;
    let unread = find_unread_layers(&project);
    let warnings = with_progress("Writing", |control| {
        export(project.state(), &unread, &args.output, &project.protected_paths(), control)
    })?;
    warnings.iter().for_each(warn);
    if unread.describe().is_some() {
        tell_how_to_add_layers(&project);
    }
    let sentences = count(project.state().corpus.sentences.len(), "sentence");
    print_line(format_args!("Wrote {sentences} to {}.", args.output.display()))
}
