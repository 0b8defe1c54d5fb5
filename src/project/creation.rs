//! Makes a new project's file from annotators' files, with as much as can be done side by side.

use std::path::Path;
use std::sync::Arc;

use anyhow::Context;
use rusqlite::Connection;

use super::error::{Result, StoreError};
use super::format2::{corpus, rulings};
use super::given_decisions::GivenDecisions;
use super::origin::{Files, Origin};
use super::{contents, file};
use crate::adjudication::{Adjudication, SwitchedOff};
use crate::control::Control;
use crate::corpus::Corpus;
use crate::formats::save::{Temporary, sync};
use crate::formats::{ImportOptions, Source};

pub fn create(
    path: &Path,
    files: Files,
    options: &ImportOptions,
    control: &Control,
) -> anyhow::Result<(Origin, Adjudication)> {
    let cannot_create = || format!("cannot create {}", path.display());
    let temporary = file::temporary_for_new(path).with_context(cannot_create)?;
    let sources = files.sources.clone();
    let (imported, connection) = std::thread::scope(|scope| {
        let storing = scope.spawn(|| store_sources(&temporary, sources, control));
        let imported = files.import(options, control);
        let stopped = || StoreError::Other("internal error: storing the files has stopped".into());
        (imported, storing.join().unwrap_or_else(|_| Err(stopped())))
    });
    let (mut corpus, origin) = imported?;
    let given = GivenDecisions::take_from(&mut corpus, &origin);
    let mut connection = connection.with_context(cannot_create)?;
    let corpus = Arc::new(corpus);
    let state = std::thread::scope(|scope| {
        let finding_cases = scope.spawn(|| Adjudication::new(Arc::clone(&corpus)));
        store_corpus(&mut connection, &corpus, &origin, control)?;
        sync(temporary.as_file())?;
        let stopped = |_| StoreError::Other("internal error: finding the cases has stopped".into());
        finding_cases.join().map_err(stopped)
    });
    let mut state = state.with_context(cannot_create)?;
    if !given.is_empty() {
        given.apply_to(&mut state);
        store_rulings(&mut connection, &state).with_context(cannot_create)?;
    }
    drop(connection);
    file::finish_new(temporary, path).with_context(cannot_create)?;
    Ok((origin, state))
}

fn store_sources(
    temporary: &Temporary,
    sources: Vec<Source>,
    control: &Control,
) -> Result<Connection> {
    let mut connection = file::initialise(temporary.path())?;
    let transaction = connection.transaction()?;
    file::create_tables(&transaction)?;
    file::write_sources(&transaction, sources, control)?;
    transaction.commit()?;
    // The disk can do this part of its work while the files are still being read.
    sync(temporary.as_file())?;
    Ok(connection)
}

fn store_rulings(connection: &mut Connection, state: &Adjudication) -> Result<()> {
    let transaction = connection.transaction()?;
    rulings::replace_all(&transaction, state)?;
    Ok(transaction.commit()?)
}

fn store_corpus(
    connection: &mut Connection,
    corpus: &Corpus,
    origin: &Origin,
    control: &Control,
) -> Result<()> {
    let transaction = connection.transaction()?;
    contents::write_origin(&transaction, origin)?;
    corpus::write(&transaction, corpus, control)?;
    corpus::write_switched_off(&transaction, &corpus.layers, &SwitchedOff::new())?;
    Ok(transaction.commit()?)
}
