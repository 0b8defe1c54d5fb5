//! `adjudica export`.

use std::path::PathBuf;

use anyhow::Result;

use super::output::{print_line, warn};
use super::progress::with_progress;
use super::project_notes::{open_project, tell_how_to_add_layers};
use super::usage::Usage;
use crate::formats::{Disclosure, Format};
use crate::operations::export::Export;
use crate::operations::open::Input;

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
    /// Leave out notes and comments, and give the annotators pseudonyms
    #[arg(long)]
    anonymous: bool,
}

pub fn format_named(name: &str) -> Result<Format, String> {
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
    let input = Input::of_project(&open_project(&args.project)?);
    let disclosure = if args.anonymous { Disclosure::default() } else { Disclosure::ALL };
    let export = Export {
        output: args.output,
        format: args.format,
        by_document: args.by_document,
        disclosure,
    };
    let exported = with_progress("Writing", |control| export.run(&input, &[], control))?;
    exported.written.warnings.iter().for_each(warn);
    if exported.lacks_layers {
        tell_how_to_add_layers(&args.project);
    }
    print_line(format_args!("Wrote {}.", exported.written.what))
}
