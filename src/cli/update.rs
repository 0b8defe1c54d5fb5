//! `adjudica update`.

use std::path::PathBuf;

use anyhow::Result;

use super::import_flags::ImportFlags;
use super::output::{print_line, warn};
use super::progress::with_progress;
use crate::project::{Files, Project};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The project to update in place
    project: PathBuf,
    /// Corrected files, which replace the stored files of their names, and new annotators' files
    #[arg(value_name = "INPUT", required_unless_present = "replace")]
    paths: Vec<PathBuf>,
    /// A stored file that is to go; a new file under another name takes its place
    #[arg(long, value_name = "NAME")]
    replace: Vec<String>,
    #[command(flatten)]
    import: ImportFlags,
}

pub fn run(args: Args) -> Result<()> {
    let (files, options) = (Files::load(&args.paths)?, args.import.options()?);
    let (project, told) = with_progress("Updating", |control| {
        let mut project = Project::open(&args.project, control)?;
        project.update(files, &args.replace, &options, control).map(|told| (project, told))
    })?;
    project.origin().warnings.iter().for_each(warn);
    print_line(told.join("\n"))
}
