//! Writes the adjudicated corpus.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::adjudication::Adjudication;
use crate::formats::{self, Format};

/// Writes in the format of the path's extension, and returns what the user must be told.
pub fn export(state: &Adjudication, path: &Path, protected: &[PathBuf]) -> Result<Vec<String>> {
    let format = Format::of_path(path)?;
    let merged = state.merged();
    formats::save(path, &formats::write(&merged.corpus, format)?, protected)?;
    Ok(merged.warnings)
}
