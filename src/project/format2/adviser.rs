//! The adviser's encoder and reference. They lie in the table of the corpus, and outlast its rewriting.

use std::collections::BTreeMap;
use std::sync::Arc;

use rusqlite::Connection;
use serde::{Deserialize, Serialize};

use super::corpus::{self, ADVISER, REFERENCE, SENTENCES_PER_RUN, StoredLayer};
use crate::adjudication::{AdviserSetup, Reference};
use crate::control::Control;
use crate::corpus::Corpus;
use crate::project::error::{Result, StoreError};
use crate::project::file::to_json;
use crate::project::rows;
use crate::project::tables::CORPUS;

/// The part [`ADVISER`], as JSON. A project without an encoder or a reference lacks it.
#[derive(Default, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct StoredAdviser {
    pub encoder: Option<String>,
    pub reference: Option<StoredReference>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct StoredReference {
    pub name: String,
    annotator: String,
    layers: Vec<StoredLayer>,
    /// One for each run. They tell whether it is whole, and whether another reference is the same.
    checksums: Vec<u32>,
}

fn unreadable() -> StoreError {
    StoreError::unreadable("its adviser's reference")
}

/// Also returns each run's part [`REFERENCE`], which is a list of the run's named parts.
pub fn encode(reference: &Reference, control: &Control) -> Result<(StoredReference, Vec<Vec<u8>>)> {
    let (corpus, mut runs) = (&reference.corpus, Vec::new());
    for sentences in corpus.sentences.chunks(SENTENCES_PER_RUN) {
        control.check()?;
        let run =
            corpus::encode_run(&corpus.layers, sentences).and_then(|it| postcard::to_stdvec(&it));
        runs.push(run.map_err(|error| StoreError::Other(error.to_string()))?);
    }
    let stored = StoredReference {
        name: reference.name.clone(),
        annotator: corpus.annotators.concat(),
        layers: corpus::stored_layers(&corpus.layers),
        checksums: runs.iter().map(|run| crc32fast::hash(run)).collect(),
    };
    Ok((stored, runs))
}

pub fn write(connection: &Connection, adviser: &StoredAdviser) -> Result<()> {
    rows::delete(connection, CORPUS, "part = ?1", [ADVISER])?;
    if *adviser == StoredAdviser::default() {
        return Ok(());
    }
    corpus::write_part(connection, 0, ADVISER, to_json(adviser)?.as_bytes())
}

pub fn write_runs(connection: &Connection, runs: &[Vec<u8>]) -> Result<()> {
    rows::delete(connection, CORPUS, "part = ?1", [REFERENCE])?;
    (0..).zip(runs).try_for_each(|(run, it)| corpus::write_part(connection, run, REFERENCE, it))
}

fn read_parts(connection: &Connection, name: &str) -> Result<Vec<Vec<u8>>> {
    let mut parts = Vec::new();
    rows::read_some(connection, CORPUS, "part = ?1", [name], |row| {
        parts.push(corpus::part_of(row)?.2.to_vec());
        Ok(())
    })?;
    Ok(parts)
}

pub fn read_stored(connection: &Connection) -> Result<StoredAdviser> {
    match read_parts(connection, ADVISER)?.first() {
        Some(json) => serde_json::from_slice(json).map_err(|_| unreadable()),
        None => Ok(StoredAdviser::default()),
    }
}

pub fn read(connection: &Connection, control: &Control) -> Result<AdviserSetup> {
    let StoredAdviser { encoder, reference } = read_stored(connection)?;
    let Some(stored) = reference else { return Ok(AdviserSetup { encoder, reference: None }) };
    let runs = read_parts(connection, REFERENCE)?;
    if !runs.iter().map(|run| crc32fast::hash(run)).eq(stored.checksums) {
        return Err(unreadable());
    }
    let layers = corpus::live_layers(stored.layers)?;
    let mut corpus = Corpus { annotators: vec![stored.annotator], layers, ..Corpus::default() };
    for run in runs {
        control.check()?;
        let parts: BTreeMap<_, _> = postcard::from_bytes(&run).map_err(|_| unreadable())?;
        corpus.sentences.extend(corpus::decode_run(&corpus.layers, &parts).ok_or_else(unreadable)?);
    }
    if !corpus.is_sound() {
        return Err(unreadable());
    }
    let reference = Reference { name: stored.name, corpus: Arc::new(corpus) };
    Ok(AdviserSetup { encoder, reference: Some(Arc::new(reference)) })
}
