//! `adjudica export`.

use std::path::PathBuf;

use anyhow::Result;

use super::output::{print_line, warn};
use super::progress::with_progress;
use super::project_notes::{find_unread_layers, tell_how_to_add_layers};
use super::usage::Usage;
use crate::adjudication::merge;
use crate::formats::Format;
use crate::project::{Project, export, export_by_document};
use crate::words::{count, listed};

#[derive(Debug, clap::Args)]
pub struct Args {
    project: PathBuf,
    /// The file to write; its extension picks the format: .conllu .conllup .tsv .csv .xlsx .jsonl
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Write one file for each document, into the folder that --output names
    #[arg(long)]
    by_document: bool,
    /// The extension of those files [default: conllu for trees and CoNLL input, else tsv]
    #[arg(long, requires = "by_document", value_name = "EXTENSION", value_parser = format_named)]
    format: Option<Format>,
}

fn format_named(extension: &str) -> Result<Format, String> {
    Format::with_extension(extension.trim_start_matches('.'))
        .ok_or_else(|| format!("the formats are {}", listed(Format::ALL.map(Format::extension))))
}

pub fn run(args: Args) -> Result<()> {
    if !args.by_document {
        Format::of_path(&args.output).map_err(|error| Usage(format!("{error:#}")))?;
    }
    let project = with_progress("Reading", |control| Project::open(&args.project, control))?;
    let unread = find_unread_layers(&project);
    let (state, protected) = (project.state(), project.protected_paths());
    let mut destination = args.output.display().to_string();
    let warnings = if args.by_document {
        let format = args.format.unwrap_or_else(|| Format::suited_to(&state.corpus));
        let exported = with_progress("Writing", |control| {
            export_by_document(state, &unread, &args.output, format, &protected, control)
        })?;
        destination = format!("{} in {destination}", count(exported.files.len(), "file"));
        exported.warnings
    } else {
        with_progress("Writing", |control| {
            export(state, &unread, &args.output, &protected, control)
        })?
    };
    warnings.iter().for_each(warn);
    if unread.describe().is_some() || !unread.extra_columns.is_empty() {
        tell_how_to_add_layers(&project);
    }
    let sentences = count(merge::origins(state).len(), "sentence");
    print_line(format_args!("Wrote {sentences} to {destination}."))
}
