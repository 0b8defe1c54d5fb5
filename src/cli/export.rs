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
use crate::words::count;

#[derive(Debug, clap::Args)]
pub struct Args {
    project: PathBuf,
    /// The file to write; its extension picks the format: .conllu .conllup .tsv .csv .xlsx .jsonl,
    /// or .json for Label Studio. For brat, the folder to write into
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Write one file for each document, into the folder that --output names
    #[arg(long)]
    by_document: bool,
    /// conllu, conllup, tsv, csv, xlsx, jsonl, brat, doccano or label-studio [default: by the
    /// extension; with --by-document, the one that suits the project]
    #[arg(long, value_name = "FORMAT", value_parser = format_named)]
    format: Option<Format>,
}

fn format_named(name: &str) -> Result<Format, String> {
    Format::named(name)
        .ok_or_else(|| format!("the formats are {}", Format::ALL.map(Format::name).join(", ")))
}

pub fn run(mut args: Args) -> Result<()> {
    if args.format.is_none() && !args.by_document {
        let unknown = |error| Usage(format!("{error:#}, or --format must name a format"));
        args.format = Some(Format::of_path(&args.output).map_err(unknown)?);
        if args.format == Some(Format::Brat) {
            args.output.set_extension("");
        }
    }
    let project = with_progress("Reading", |control| Project::open(&args.project, control))?;
    let unread = find_unread_layers(&project);
    let (state, protected) = (project.state(), project.protected_paths());
    let mut destination = args.output.display().to_string();
    let format = args.format.unwrap_or_else(|| Format::suited_to(&state.corpus));
    let warnings = if args.by_document || format == Format::Brat {
        let exported = with_progress("Writing", |control| {
            export_by_document(state, &unread, &args.output, format, &protected, control)
        })?;
        destination = format!("{} in {destination}", count(exported.files.len(), "file"));
        exported.warnings
    } else {
        with_progress("Writing", |control| {
            export(state, &unread, &args.output, format, &protected, control)
        })?
    };
    warnings.iter().for_each(warn);
    if unread.describe().is_some() || !unread.extra_columns.is_empty() {
        tell_how_to_add_layers(&project);
    }
    let written =
        || state.corpus.sentences.iter().filter_map(|sentence| sentence.written.as_deref());
    let sentences = if written().count() == state.corpus.sentences.len() {
        count(written().filter(|text| !text.continues_previous).count(), "text")
    } else {
        count(merge::origins(state).len(), "sentence")
    };
    print_line(format_args!("Wrote {sentences} to {destination}."))
}
