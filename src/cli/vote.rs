//! `adjudica vote`.

use std::path::PathBuf;

use anyhow::Result;

use super::output::{print_line, print_table};
use super::project_notes::wait_until_saved;
use crate::adjudication::{Intent, Method, majority, problems};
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
    let majorities = majority::of_open_cases(project.state());
    let cases = count(majorities.len(), "case");
    if args.apply {
        let stamp = stamp_now(&args.by.unwrap_or_else(login_name), Method::Vote);
        let edit = project.carry_out(&[Intent::Choose(majorities)], &stamp)?;
        wait_until_saved(&mut project)?;
        let state = project.state();
        print_line(format_args!(
            "Saved. {cases} decided by majority, {} still open.",
            state.open_count()
        ))?;
        return match problems::describe_faulty(&problems::sentences_left_faulty(state, &edit)) {
            Some(faulty) => print_line(faulty),
            None => Ok(()),
        };
    }
    let state = project.state();
    let rows = majorities.into_iter().map(|(site, choice)| {
        vec![
            Cell::number(site.sentence.number()),
            Cell::number(state.shown_token(site) + 1),
            Cell::text(state.word_at(site)),
            Cell::text(state.describe(site, choice)),
            Cell::text(candidates_in_words(state, site)),
        ]
    });
    let title = format!("{cases} with a majority; --apply stores them");
    print_table(
        &Table::new(title, ["Sentence", "Token", "Word", "Majority", "Votes"]).with_rows(rows),
    )
}
