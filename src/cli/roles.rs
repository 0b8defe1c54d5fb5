//! `adjudica roles`.

use std::path::PathBuf;

use anyhow::Result;

use super::import_flags::named_role;
use super::output::{print_json, print_table, tell};
use super::project_notes::{change_project, open_project};
use crate::corpus::Role;
use crate::json::List;
use crate::operations::change::ProjectChange;
use crate::project::roles::{RoleChange, sources_of};
use crate::table::{Cell, Table};

#[derive(Debug, clap::Args)]
pub struct Args {
    project: PathBuf,
    /// Make a source an annotator, a model, gold or a result. Every decision is kept
    #[arg(long, value_name = "NAME=ROLE", value_parser = named_role)]
    role: Vec<(String, Role)>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    if !args.role.is_empty() {
        let change = RoleChange(args.role.into_iter().collect());
        change_project(&args.project, ProjectChange::Roles(change))?.summary.iter().for_each(tell);
    }
    let project = open_project(&args.project)?;
    let sources = sources_of(&project);
    if args.json {
        return print_json(&List::Sources(sources));
    }
    let rows = sources.into_iter().map(|source| {
        let counts = if source.counts_in_agreement { "yes" } else { "no" };
        vec![Cell::text(source.name), Cell::text(source.role.name()), Cell::text(counts)]
    });
    let header = ["Name", "Role", "Counts in agreement"];
    print_table(&Table::new("Sources of labels", header).with_rows(rows))
}
