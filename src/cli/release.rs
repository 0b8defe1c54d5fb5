//! `adjudica release`.

use std::path::PathBuf;

use anyhow::Result;

use super::export::format_named;
use super::output::{print_line, warn};
use super::progress::with_progress;
use super::project_notes::open_project;
use crate::formats::{Disclosure, Format};
use crate::operations::open::Input;
use crate::operations::release::{Release, ReleaseOptions, Shares, Splitting};

#[derive(Debug, clap::Args)]
pub struct Args {
    project: PathBuf,
    /// The folder to write into
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    /// The percentages of train, dev and test
    #[arg(long, value_name = "TRAIN/DEV/TEST", default_value_t)]
    split: Shares,
    /// The same seed gives the same splits
    #[arg(long, value_name = "N", default_value_t = Splitting::default().seed)]
    seed: u64,
    /// Let the sentences of one document go to different splits
    #[arg(long)]
    split_documents: bool,
    /// jsonl, csv, tsv, conllu, conllup or xlsx [default: conllu for a treebank, and else jsonl]
    #[arg(long, value_name = "FORMAT", value_parser = format_named)]
    format: Option<Format>,
    /// Name the annotators and adjudicators, in place of pseudonyms
    #[arg(long)]
    with_names: bool,
    /// Keep the adjudicators' notes and the annotators' comments
    #[arg(long)]
    with_notes: bool,
    /// Write only the texts' ids, as the terms for tweets require
    #[arg(long)]
    without_texts: bool,
}

pub fn run(args: Args) -> Result<()> {
    let input = Input::of_project(&open_project(&args.project)?);
    let options = ReleaseOptions {
        splitting: Splitting {
            shares: args.split,
            seed: args.seed,
            keeps_documents: !args.split_documents,
        },
        format: args.format,
        disclosure: Disclosure { names: args.with_names, notes: args.with_notes },
        without_texts: args.without_texts,
    };
    let release = Release { folder: args.output, options };
    let written = with_progress("Writing", |control| release.run(&input, &[], control))?;
    written.warnings.iter().for_each(warn);
    print_line(format_args!("Wrote {}.", written.what))
}
