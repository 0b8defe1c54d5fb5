//! The INPUT arguments that several commands share.

use std::path::PathBuf;

use std::sync::Arc;

use anyhow::Result;

use super::import_flags::ImportFlags;
use super::label_order::LabelOrderFlag;
use super::output::{tell, warn, warn_of_import};
use super::progress::with_progress;
use super::project_notes::warn_of_unread_layers;
use crate::operations::open::Input;

#[derive(Debug, clap::Args)]
pub struct Inputs {
    /// A project, a file per annotator, one file with a column per annotator, a folder per
    /// annotator, or a tool's export
    #[arg(required = true, value_name = "INPUT")]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub import: ImportFlags,
    #[command(flatten)]
    pub label_order: LabelOrderFlag,
}

impl Inputs {
    /// Opens the inputs and prints their warnings.
    pub fn open(&self) -> Result<Input> {
        let options = self.import.options()?;
        let mut input =
            with_progress("Reading", |control| Input::open(&self.paths, &options, control))?;
        if input.project_path().is_some() && options != Default::default() {
            warn("a project is read as it was created: the import flags are ignored");
            if !options.roles.is_empty() {
                tell("To change a role in a project: adjudica roles PROJECT --role NAME=ROLE");
            }
        }
        input.origin.warnings().iter().for_each(warn_of_import);
        warn_of_unread_layers(&input);
        for order in &self.label_order.orders {
            order.apply_to(Arc::make_mut(&mut input.corpus))?;
        }
        Ok(input)
    }
}
