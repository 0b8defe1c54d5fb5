//! `adjudica update`.

use std::path::PathBuf;

use anyhow::Result;

use super::import_flags::ImportFlags;
use super::output::{print_line, warn};
use super::progress::with_progress;
use crate::project::{Files, Project, Update};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The project to update in place
    project: PathBuf,
    /// Corrected files, which replace the stored files of their names, and new annotators' files
    #[arg(value_name = "INPUT", required_unless_present = "replace")]
    paths: Vec<PathBuf>,
    /// A stored file that is to go; new files under other names take these places, in order
    #[arg(long, value_name = "NAME")]
    replace: Vec<String>,
    /// Go ahead even if the tokens of some decisions are gone
    #[arg(long)]
    drop_decisions: bool,
    #[command(flatten)]
    import: ImportFlags,
}

pub fn run(args: Args) -> Result<()> {
    let update = Update {
        files: Files::load(&args.paths)?,
        retired: args.replace,
        options: args.import.options()?,
        may_drop_decisions: args.drop_decisions,
    };
    let (project, told) = with_progress("Updating", |control| {
        let mut project = Project::open(&args.project, control)?;
        project.update(update, control).map(|told| (project, told))
    })?;
    project.origin().warnings.iter().for_each(warn);
    print_line(told.join("\n"))
}
