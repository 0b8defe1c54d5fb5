//! Runs the validator of Universal Dependencies, which is a program of its own.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::ErrorKind;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

use super::log::has_verdict;
use crate::control::Control;

const VARIABLE: &str = "ADJUDICA_UD_VALIDATOR";
const PAUSE: Duration = Duration::from_millis(20);

pub fn installed() -> OsString {
    std::env::var_os(VARIABLE).unwrap_or_else(|| "udvalidate".into())
}

/// Returns all that `program` prints about the treebank.
pub fn run(program: &OsStr, treebank: &str, language: &str, control: &Control) -> Result<String> {
    let folder = tempfile::tempdir().context("no temporary folder can be made")?;
    let (input, output) = (folder.path().join("treebank.conllu"), folder.path().join("log"));
    fs::write(&input, treebank)?;
    // A pipe would fill up while nobody reads it.
    let log = File::create(&output)?;
    let mut command = Command::new(program);
    command.args(["--lang", language, "--max-err", "0"]).arg(&input).env("PYTHONUTF8", "1");
    command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log);
    #[cfg(windows)]
    {
        const CREATE_NO_WINDOW: u32 = 0x0800_0000;
        std::os::windows::process::CommandExt::creation_flags(&mut command, CREATE_NO_WINDOW);
    }
    let shown = program.display();
    let mut child = match command.spawn() {
        Err(error) if error.kind() == ErrorKind::NotFound => bail!(
            "the UD validator, {shown}, was not found. Install it with “pip install udtools”, \
             put its path in {VARIABLE}, or open a log that it has written elsewhere"
        ),
        child => child.with_context(|| format!("{shown} cannot be started"))?,
    };
    while child.try_wait()?.is_none() {
        if let Err(cancelled) = control.check() {
            child.kill()?;
            child.wait()?;
            return Err(cancelled.into());
        }
        std::thread::sleep(PAUSE);
    }
    let said = String::from_utf8_lossy(&fs::read(&output)?).into_owned();
    let last_words = said.lines().next_back().unwrap_or("it printed nothing");
    ensure!(has_verdict(&said), "{shown} stopped before its verdict: {last_words}");
    Ok(said)
}
