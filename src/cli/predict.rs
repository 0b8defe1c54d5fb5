//! `adjudica predict`.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;

use super::encoder::fetch_if_missing;
use super::import_flags::ImportFlags;
use super::output::{print_bytes, tell, warn, warn_of_import};
use super::progress::with_progress;
use crate::encoder::EncoderName;
use crate::operations::predict::{Predict, read_model};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A model saved by `train --save` or by the window
    model: PathBuf,
    /// Raw text with a sentence a line, a token a line, or any labelled format
    file: PathBuf,
    /// Write here, in the format of the extension [default: print TSV; CoNLL-U for trees, CSV for
    /// whole texts, JSON Lines for spans in running text]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Keep the labels that the file has, and fill in only those that are missing
    #[arg(long)]
    fill: bool,
    /// Where the model's encoder is, if it is not on this machine or its folder has moved. A name is
    /// downloaded [default: where it was in training]
    #[arg(long, value_name = "NAME|FOLDER")]
    encoder: Option<EncoderName>,
    #[command(flatten)]
    import: ImportFlags,
}

pub fn run(args: Args) -> Result<()> {
    let prints_result = args.output.is_none();
    let (mut model, options) = (read_model(&args.model)?, args.import.options()?);
    if let Some(name) = &args.encoder {
        Arc::make_mut(&mut model).set_encoder(name.clone())?;
        fetch_if_missing(name)?;
    }
    let predict =
        Predict { model, text: args.file, options, keeps_labels: args.fill, output: args.output };
    let predicted = with_progress("Predicting", |control| predict.run(&[args.model], control))?;
    predicted.import_warnings.iter().for_each(warn_of_import);
    predicted.warnings.iter().for_each(warn);
    predicted.score.iter().for_each(tell);
    if prints_result { print_bytes(&predicted.bytes) } else { Ok(()) }
}
