//! `adjudica merge`.

use std::path::PathBuf;

use anyhow::Result;

use super::output::print_line;
use super::project_notes::change_project;
use crate::operations::change::ProjectChange;
use crate::words::count;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The project that takes the others' work in
    project: PathBuf,
    /// Colleagues' copies of the project, or exports of it; they are only read
    #[arg(value_name = "OTHER", required = true)]
    others: Vec<PathBuf>,
}

pub fn run(args: Args) -> Result<()> {
    let merged = change_project(&args.project, ProjectChange::Merge(args.others))?;
    print_line(merged.summary.join("\n"))?;
    if merged.conflicts > 0 {
        print_line(format_args!(
            "To list the {}: adjudica cases {} --conflicts",
            count(merged.conflicts, "open conflict"),
            args.project.display()
        ))?;
    }
    Ok(())
}
