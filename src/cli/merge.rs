//! `adjudica merge`.

use std::path::PathBuf;

use anyhow::Result;

use super::output::{print_line, warn};
use super::progress::with_progress;
use super::project_notes::tell_of_upgrade;
use crate::project::merge::merge;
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
    let merged = with_progress("Merging", |control| merge(&args.project, &args.others, control))?;
    merged.warnings.iter().for_each(warn);
    if let Some(backup) = &merged.backup {
        tell_of_upgrade(backup);
    }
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
