//! `adjudica predict`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::import_flags::ImportFlags;
use super::output::{print_bytes, tell, warn, warn_of_import};
use super::progress::with_progress;

use crate::control::Control;
use crate::experiment::{Model, Task};
use crate::formats::{self, Format, ImportOptions, Source};
use crate::project::PlanFiles;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A model saved by `train --save` or by the window
    model: PathBuf,
    /// Raw text with a sentence a line, a token a line, or any labelled format
    file: String,
    /// Write here, in the format of the extension [default: print TSV; CoNLL-U for trees, CSV for
    /// whole texts, JSON Lines for spans in running text]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    import: ImportFlags,
}

pub fn run(args: Args) -> Result<()> {
    let chosen_format = args.output.as_deref().map(Format::of_path).transpose()?;
    let model = Model::from_bytes(&Source::read(&args.model)?.bytes)
        .with_context(|| args.model.display().to_string())?;
    let mut files = PlanFiles::new(ImportOptions::default(), Path::new(""), &Control::default());
    let text = formats::read_text(&files.source(&args.file)?, &args.import.options()?)?;
    text.warnings.iter().for_each(warn_of_import);

    let was_conll = text.corpus.sentences.iter().any(|sentence| sentence.source.is_some());
    let has_running_text = text.corpus.sentences.iter().any(|sentence| sentence.written.is_some());
    let own_format = match model.task() {
        _ if was_conll => Format::Conllu,
        Task::Parser => Format::Conllu,
        Task::Classifier => Format::Csv,
        Task::Spans if has_running_text => Format::Jsonl,
        Task::Tagger | Task::Spans => Format::Tsv,
    };

    let prediction = with_progress("Predicting", |control| model.predict(text.corpus, control))?;
    prediction.warnings.iter().for_each(warn);
    if let Some(score) = prediction.score {
        let metric = model.task().metric().name();
        tell(format_args!("{metric} against the file's own labels: {:.2}%", 100.0 * score));
    }
    let bytes = formats::write(&prediction.corpus, chosen_format.unwrap_or(own_format))?;
    files.read.push(args.model);
    match args.output {
        Some(path) => crate::project::save(&path, &bytes, &files.read),
        None => print_bytes(&bytes),
    }
}
