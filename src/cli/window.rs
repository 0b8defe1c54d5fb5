//! `adjudica` with no command.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use itertools::Itertools;

use super::import_flags::ImportFlags;
use super::usage::Usage;

const ELSEWHERE: &str = "Everything also works from the command line: try `adjudica --help`, or \
    `adjudica agree sample:tweets/pass-a.tsv sample:tweets/pass-b.tsv`";

pub fn run(inputs: Vec<PathBuf>, import: &ImportFlags, cli: &clap::Command) -> Result<()> {
    let is_bare_word =
        |path: &PathBuf| !path.exists() && path.to_string_lossy().chars().all(char::is_alphabetic);
    if let Some(word) = inputs.first()
        && is_bare_word(word)
    {
        let commands = cli.get_subcommands().map(clap::Command::get_name).join(", ");
        let message = format!("{} is neither a file nor a command ({commands})", word.display());
        return Err(Usage(message).into());
    }
    open(inputs, import.options()?).map_err(|error| anyhow!("{error:#}. {ELSEWHERE}"))
}

#[cfg(feature = "gui")]
use crate::app::run_window as open;

#[cfg(not(feature = "gui"))]
fn open(_: Vec<PathBuf>, _: crate::formats::ImportOptions) -> Result<()> {
    anyhow::bail!("this copy was built without the window")
}
