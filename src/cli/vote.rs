//! `adjudica vote`.

use std::path::PathBuf;

use anyhow::Result;

use super::output::{print_line, print_table};
use crate::adjudication::Method;
use crate::control::Control;
use crate::project::{Project, login_name, stamp_now};
use crate::report::agreement::candidates_in_words;
use crate::table::{Cell, Table};
use crate::words::count;

#[derive(Debug, clap::Args)]
pub struct Args {
    project: PathBuf,
    /// Store the decisions; without this they are only listed
    #[arg(long)]
    apply: bool,
    /// Who decides [default: your login name]
    #[arg(long, value_name = "NAME")]
    by: Option<String>,
}

pub fn run(args: Args) -> Result<()> {
    let mut project = Project::open(&args.project, &Control::default())?;
    if args.apply {
        let stamp = stamp_now(&args.by.unwrap_or_else(login_name), Method::Vote);
        return print_line(project.vote(&stamp)?.join("\n"));
    }
    let state = project.state();
    let majorities = state.majorities();
    let cases = count(majorities.len(), "case");
    let rows = majorities.into_iter().map(|(site, choice)| {
        vec![
            Cell::number(site.sentence().0 + 1),
            Cell::number(site.token.position + 1),
            Cell::text(state.corpus.form(site.token)),
            Cell::text(state.describe(site, choice)),
            Cell::text(candidates_in_words(state, site)),
        ]
    });
    let title = format!("{cases} with a majority; --apply stores them");
    print_table(
        &Table::new(title, ["Sentence", "Token", "Word", "Majority", "Votes"]).with_rows(rows),
    )
}
