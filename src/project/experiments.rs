//! Finished experiments, kept in the project.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::clock::now;
use super::error::Result;
use super::format2::runs::RunRow;
use super::{contents, file};
use crate::experiment::Outcome;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RunNumber(pub u32);

impl fmt::Display for RunNumber {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Run {}", self.0)
    }
}

#[derive(Debug, Clone)]
pub struct StoredRun {
    pub number: RunNumber,
    /// Seconds since 1970, UTC.
    pub at: i64,
    pub outcome: Arc<Outcome>,
}

#[derive(Debug, Clone, Default)]
pub struct StoredRuns {
    /// Oldest first.
    pub readable: Vec<StoredRun>,
    /// Each with the cause. They stay in the file.
    pub unreadable: Vec<(RunNumber, String)>,
    /// Whether damage may have made runs vanish.
    has_gaps: bool,
}

impl StoredRuns {
    /// `project` must be the path of an open project.
    pub fn read(project: &Path) -> Result<Self> {
        let mut connection = file::connect_to_known_project(project)?;
        let rows = contents::read_runs(&*connection.transaction()?)?;
        let damaged = rows.damaged.iter().map(|&it| (RunNumber(it), "it is damaged".to_owned()));
        let mut runs =
            Self { readable: Vec::new(), unreadable: damaged.collect(), has_gaps: rows.has_gaps };
        for RunRow { number, at, json } in rows.intact {
            let number = RunNumber(number);
            match serde_json::from_slice(&json) {
                Ok(outcome) => runs.readable.push(StoredRun { number, at, outcome }),
                Err(error) => runs.unreadable.push((number, error.to_string())),
            }
        }
        Ok(runs)
    }

    /// Gives the outcome the next number. It is for the caller to store it.
    pub fn add(&mut self, outcome: Arc<Outcome>) -> StoredRun {
        let unreadable = self.unreadable.iter().map(|(number, _)| *number);
        let numbers = self.readable.iter().map(|run| run.number).chain(unreadable);
        let highest = numbers.max().map_or(0, |number| number.0);
        let run = StoredRun { number: RunNumber(highest.saturating_add(1)), at: now(), outcome };
        self.readable.push(run.clone());
        run
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let gaps = "the list of stored experiments is damaged, so some may be missing";
        let unreadable = self.unreadable.iter().map(|(number, cause)| {
            format!("the stored experiment {number} cannot be read ({cause}); it stays in the project, and is not shown")
        });
        unreadable.chain(self.has_gaps.then(|| gaps.to_owned()))
    }
}
