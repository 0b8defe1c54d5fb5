//! Finished experiments, kept in the project.

use std::sync::Arc;

use anyhow::{Context, Result};

use super::{Project, file, now};
use crate::experiment::Outcome;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct ExperimentId(i64);

#[derive(Debug, Clone)]
pub struct Kept {
    pub id: ExperimentId,
    pub name: String,
    pub at: i64,
    pub outcome: Arc<Outcome>,
}

impl Project {
    pub fn keep_experiment(&mut self, name: String, outcome: Arc<Outcome>) -> Result<Kept> {
        let (at, json) = (now(), serde_json::to_string(&outcome)?);
        let sql = "INSERT INTO experiments (name, at, json) VALUES (?1, ?2, ?3)";
        let stored = self.connection.execute(sql, (&name, at, json));
        stored.map_err(|error| file::explain(error.into())).context("the run was not saved")?;
        Ok(Kept { id: ExperimentId(self.connection.last_insert_rowid()), name, at, outcome })
    }

    pub fn forget_experiment(&mut self, id: ExperimentId) -> Result<()> {
        let deleted = self.connection.execute("DELETE FROM experiments WHERE id = ?1", [id.0]);
        deleted.map(drop).map_err(|error| file::explain(error.into()))
    }

    /// Oldest first.
    pub fn experiments(&self) -> Result<Vec<Kept>> {
        let mut query =
            self.connection.prepare("SELECT id, name, at, json FROM experiments ORDER BY id")?;
        let rows = query.query_and_then([], |row| {
            let outcome = serde_json::from_str(row.get_ref(3)?.as_str()?)
                .with_context(|| format!("{}: a stored run cannot be read", self.path.display()))?;
            Ok(Kept { id: ExperimentId(row.get(0)?), name: row.get(1)?, at: row.get(2)?, outcome })
        })?;
        rows.collect()
    }
}
