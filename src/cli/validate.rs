//! `adjudica validate`.

use std::path::PathBuf;

use anyhow::Result;

use super::output::{print_json, print_line, warn};
use super::progress::with_progress;
use super::project_notes::open_project;
use crate::json::ListedError;
use crate::operations::open::Input;
use crate::operations::validate::Validate;
use crate::words::count;

#[derive(Debug, clap::Args)]
pub struct Args {
    project: PathBuf,
    /// The language's code in Universal Dependencies, such as en. The project keeps it [default:
    /// the project's, or else ud, for what holds in every language]
    #[arg(long, value_name = "CODE", conflicts_with = "log")]
    language: Option<String>,
    /// Read what the validator has printed about an export, in place of running it
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let input = Input::of_project(&open_project(&args.project)?);
    let validate =
        args.log.map_or_else(|| Validate::by_installed_validator(args.language), Validate::Log);
    let validation = with_progress("Validating", |control| validate.run(&input, control))?;
    validation.warnings.iter().for_each(warn);
    let state = input.adjudication();
    let listed = validation.listed(&state);
    if args.json {
        return print_json(&listed);
    }
    for test in &listed.tests {
        print_line(format_args!(
            "{} (level {}): {}",
            test.test,
            test.level,
            count(test.errors.len(), "error")
        ))?;
        for ListedError { sentence, token, word, message, .. } in &test.errors {
            print_line(format_args!("  sentence {sentence}, token {token}, “{word}”: {message}"))?;
        }
    }
    print_line(format_args!("{} in all.", count(listed.errors, "error")))
}
