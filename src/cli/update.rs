//! `adjudica update`.

use std::path::PathBuf;

use anyhow::{Result, bail};

use super::import_flags::ImportFlags;
use super::output::print_line;
use super::project_notes::change_project;
use crate::operations::change::ProjectChange;
use crate::project::Files;
use crate::project::update::{Update, WouldDropDecisions};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The project to update in place
    project: PathBuf,
    /// Corrected files, which replace the stored files of their names, and new annotators' files
    #[arg(value_name = "INPUT", required_unless_present_any = ["replace", "annotators_from", "pre_annotation", "leave_out_untouched", "spans_as_tags", "bio_as_tags", "curation_as_decisions", "gold_as_decisions", "role"])]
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
    let options = args.import.options()?;
    let update = Update {
        files: Files::load_with(&args.paths, &options)?,
        retired: args.replace,
        options,
        may_drop_decisions: args.drop_decisions,
    };
    let updated = match change_project(&args.project, ProjectChange::Update(update.into())) {
        Err(error) if error.is::<WouldDropDecisions>() => {
            bail!(
                "{error:#}. If these are the right files, allow decisions to be dropped (--drop-decisions)"
            )
        }
        other => other?,
    };
    print_line(updated.summary.join("\n"))?;
    let Some(proposals) = updated.rule_proposals else { return Ok(()) };
    let project = args.project.display();
    print_line(format_args!(
        "{proposals} To list them: adjudica rules {project}; to decide them, add --apply."
    ))
}
