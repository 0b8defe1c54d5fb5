//! `adjudica new`.

use std::path::PathBuf;

use anyhow::{Context, Result};

use super::inputs::Inputs;
use super::output::{print_line, warn, warn_of_import};
use super::progress::with_progress;
use crate::adjudication::described_labels;
use crate::project::layers::{self, LayerChange};
use crate::project::{Files, Project};
use crate::words::{count, listed};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The project file to create, such as pilot.adjudica
    project: PathBuf,
    #[command(flatten)]
    inputs: Inputs,
}

pub fn run(args: Args) -> Result<()> {
    let options = args.inputs.import.options()?;
    let files = Files::load_with(&args.inputs.paths, &options)?;
    let project = with_progress("Reading", |control| {
        Project::create(&args.project, files, &options, control)
    })?;
    project.origin().warnings().iter().for_each(warn_of_import);
    if !args.inputs.label_order.orders.is_empty() {
        let change =
            LayerChange { label_orders: args.inputs.label_order.orders, ..LayerChange::default() };
        with_progress("Changing", |control| layers::change(&args.project, &change, control))
            .with_context(|| {
                format!("{} was created, but without the order", args.project.display())
            })?;
    }
    let state = project.state();
    described_labels::warnings(state).iter().for_each(warn);
    print_line(format_args!(
        "Created {}: {} by {}, {} to adjudicate.",
        args.project.display(),
        count(state.corpus.sentences.len(), state.corpus.sentence_noun()),
        listed(&state.corpus.annotators),
        count(state.open_count(), "case"),
    ))
}
