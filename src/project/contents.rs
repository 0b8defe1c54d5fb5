//! The sources and the aligned corpus in a project.
//!
//! The corpus is stored as aligned, so that no later change to a reader can move a decision to
//! another token. The sources are kept to be aligned again when one is corrected or added.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use rusqlite::Connection;
use serde::{Deserialize, Serialize};

use super::file::{read_meta, write_meta};
use crate::control::Control;
use crate::corpus::{Corpus, Sentence};
use crate::formats::{ImportOptions, Source};

const SENTENCES_PER_RUN: usize = 1000;
/// SQLite holds a row in memory twice while writing it.
const BYTES_PER_PART: usize = 4 << 20;

/// How the corpus was read.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Origin {
    pub names: Vec<String>,
    /// Where the files were, so that no export replaces them.
    pub paths: Vec<PathBuf>,
    pub options: ImportOptions,
    pub warnings: Vec<String>,
}

pub fn write(
    connection: &Connection,
    sources: &[Source],
    corpus: &Corpus,
    origin: &Origin,
    control: &Control,
) -> Result<()> {
    connection.execute_batch("DELETE FROM sources; DELETE FROM sentences")?;
    write_meta(connection, "origin", origin)?;
    write_meta(connection, "annotators", &corpus.annotators)?;
    write_meta(connection, "vocabulary", &corpus.vocabulary)?;
    for (file, source) in (0u32..).zip(sources) {
        let empty = source.bytes.is_empty().then_some(&source.bytes[..]);
        for part in source.bytes.chunks(BYTES_PER_PART).chain(empty) {
            control.check()?;
            let sql = "INSERT INTO sources (file, name, bytes) VALUES (?1, ?2, ?3)";
            connection.execute(sql, (file, &source.name, part))?;
        }
    }
    for run in corpus.sentences.chunks(SENTENCES_PER_RUN) {
        control.check()?;
        let bytes = postcard::to_stdvec(run)?;
        let sql = "INSERT INTO sentences (crc32, postcard) VALUES (?1, ?2)";
        connection.execute(sql, (crc32fast::hash(&bytes), bytes))?;
    }
    Ok(())
}

pub fn read_corpus(connection: &Connection, control: &Control) -> Result<Corpus> {
    const DAMAGED: &str = "the project is damaged: its sentences cannot be read";
    let mut sentences = Vec::new();
    let mut query = connection.prepare("SELECT crc32, postcard FROM sentences ORDER BY run")?;
    let mut rows = query.query([])?;
    while let Some(row) = rows.next()? {
        control.check()?;
        let bytes = row.get_ref(1)?.as_blob()?;
        ensure!(row.get::<_, u32>(0)? == crc32fast::hash(bytes), DAMAGED);
        sentences.extend(postcard::from_bytes::<Vec<Sentence>>(bytes).context(DAMAGED)?);
    }
    let annotators = read_meta(connection, "annotators")?;
    let corpus = Corpus { annotators, vocabulary: read_meta(connection, "vocabulary")?, sentences };
    ensure!(corpus.is_sound() && !corpus.sentences.is_empty(), DAMAGED);
    Ok(corpus)
}

pub fn read_sources(connection: &Connection) -> Result<Vec<Source>> {
    let mut files = std::collections::BTreeMap::<u32, (String, Vec<u8>)>::new();
    let mut query = connection.prepare("SELECT file, name, bytes FROM sources ORDER BY part")?;
    let mut rows = query.query([])?;
    while let Some(row) = rows.next()? {
        let (name, bytes) = files.entry(row.get(0)?).or_default();
        *name = row.get(1)?;
        bytes.extend(row.get_ref(2)?.as_blob()?);
    }
    Ok(files.into_values().map(|(name, bytes)| Source { name, bytes: bytes.into() }).collect())
}
