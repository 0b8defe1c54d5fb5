//! `adjudica new`.

use std::path::PathBuf;

use anyhow::Result;

use super::inputs::Inputs;
use super::output::{print_line, warn, warn_of_import};
use super::progress::with_progress;
use crate::adjudication::described_labels;
use crate::operations::open::Create;
use crate::words::{count, listed};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The project file to create, such as pilot.adjudica
    project: PathBuf,
    #[command(flatten)]
    inputs: Inputs,
}

pub fn run(args: Args) -> Result<()> {
    let Inputs { paths: inputs, import, label_order } = args.inputs;
    let (project, label_orders) = (args.project.clone(), label_order.orders);
    let create = Create { project, inputs, options: import.options()?, label_orders };
    let created = with_progress("Reading", |control| create.run(control))?;
    created.origin.warnings().iter().for_each(warn_of_import);
    let state = &created.adjudication();
    described_labels::warnings(state).iter().for_each(warn);
    print_line(format_args!(
        "Created {}: {} by {}, {} to adjudicate.",
        args.project.display(),
        count(state.corpus.sentences.len(), state.corpus.sentence_noun()),
        listed(&state.corpus.annotators),
        count(state.open_count(), "case"),
    ))
}
