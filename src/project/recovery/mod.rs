//! Saves what is intact in a damaged project as a new one. The damaged file is only read.
//!
//! The intact rows are copied first. What is then missing is made again from elsewhere in the
//! project, and a table's digest proves whether that has given back exactly what was there.

mod adviser;
mod decisions;
mod files;
mod findings;
mod salvage;
mod scratch_copy;
mod sentences;
mod settings;

use std::path::Path;

use rusqlite::{Connection, Row};

use super::error::{Result, StoreError};
use super::format2::history;
use super::tables::{CORPUS, EXPERIMENTS, HISTORY, META, SOURCES};
use super::version::{FORMAT_KEY, FormatVersion};
use super::{contents, file, tables, version};
use crate::control::Control;
use crate::experiment::Outcome;
use crate::words::count;
pub use findings::Findings;
use scratch_copy::ScratchCopy;

/// On an error nothing is written.
pub fn recover(project: &Path, output: &Path, control: &Control) -> Result<Findings> {
    let temporary = file::temporary_for_new(output)?;
    let mut connection = file::initialise(temporary.path())?;
    let transaction = connection.transaction()?;
    let filled = ScratchCopy::of(project, output)
        .and_then(|damaged| fill(&transaction, &damaged, project, control));
    let findings = filled.map_err(|error| match error {
        // Advice to recover the project would lead in a circle.
        StoreError::Damaged(cause) => StoreError::Other(format!("too much is damaged: {cause}")),
        other => other,
    })?;
    transaction.commit()?;
    drop(connection);
    file::finish_new(temporary, output)?;
    Ok(findings)
}

fn fill(
    new: &Connection,
    damaged: &ScratchCopy,
    project: &Path,
    control: &Control,
) -> Result<Findings> {
    tables::create(new)?;
    version::set_current_format(new)?;
    let mut findings = Findings::default();
    let copy = |table, can_be_read: fn(&Row) -> bool| {
        salvage::copy_intact(damaged, table, new, &mut { can_be_read }, control)
    };
    let meta = copy(META, |row| is_json::<serde::de::IgnoredAny>(row, 1))?;
    let intact_settings = settings::read(new)?;
    file::write_meta(new, FORMAT_KEY, &(FormatVersion::Four as u8))?;
    let steps = copy(HISTORY, |row| history::step_of(row).is_ok())?;
    let sources = copy(SOURCES, |_| true)?;
    let corpus = copy(CORPUS, sentences::can_be_read)?;

    let (origin, whole_files) = files::restore(new, &sources, project, &mut findings, control)?;
    let has_layers = meta.is_complete || sentences::has_its_settings(new, &intact_settings);
    if !corpus.is_complete || !has_layers {
        let rebuilt = sentences::read_again(&origin, whole_files, control)?;
        sentences::restore(new, &corpus, &rebuilt, &intact_settings, &mut findings, control)?;
        adviser::keep_if_whole(new, &corpus, &mut findings, control)?;
    }
    if !meta.is_complete {
        settings::restore(new, &meta, &intact_settings, &mut findings)?;
    }
    decisions::close_history(new, &steps, &mut findings)?;
    decisions::restore(new, damaged, &mut findings, control)?;

    let runs = copy(EXPERIMENTS, |row| is_json::<Outcome>(row, 3))?;
    if !runs.is_complete {
        let named = runs.damaged_rows.iter().map(|[_, number, _]| format!("training run {number}"));
        findings.lost.extend(named);
        match runs.missing_from(new)?.map(|it| it.saturating_sub(runs.damaged_rows.len())) {
            Some(0) => {}
            Some(more) => {
                findings.lost.push(format!("{}, without a trace", count(more, "training run")))
            }
            None => findings.doubts.push("Further training runs may be missing.".into()),
        }
    }
    if damaged.version != FormatVersion::Four {
        findings.doubts.push(format!(
            "Format {} has checksums only for the sentences, so other damage shows only where something cannot be read.",
            damaged.version as u8
        ));
    }
    // The new project must open.
    let mut state = contents::read_state(new, control)?;
    contents::read_undo_stacks(new, &mut state)?;
    Ok(findings)
}

fn is_json<T: serde::de::DeserializeOwned>(row: &Row, column: usize) -> bool {
    let bytes = row.get_ref(column).ok().and_then(|value| value.as_bytes().ok());
    bytes.is_some_and(|bytes| serde_json::from_slice::<T>(bytes).is_ok())
}
