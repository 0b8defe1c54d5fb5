//! Writes the adjudicated corpus.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::layers::UnreadLayers;
use crate::adjudication::{Adjudication, export_warnings, merge};
use crate::control::Control;
use crate::formats::{self, Format};
use crate::words::{count, listed};

/// Writes in the format of the path's extension, and returns what the user must be told.
pub fn export(
    state: &Adjudication,
    unread: &UnreadLayers,
    path: &Path,
    protected: &[PathBuf],
    control: &Control,
) -> Result<Vec<String>> {
    let format = Format::of_path(path)?;
    let merged = merge::merged_corpus(state);
    control.check()?;
    let bytes = formats::write(&merged, format)?;
    control.check()?;
    formats::save(path, &bytes, protected)?;
    let mut warnings = export_warnings::of(state, &merged);
    if !matches!(format, Format::Conllu | Format::ConlluPlus) {
        return Ok(warnings);
    }
    warnings.extend(unread.describe());
    for column in merged.copied_columns.iter().chain(&unread.copied_columns) {
        let tokens = count(column.differing_tokens, "token");
        warnings.push(format!(
            "the annotators differ in {} on {tokens}: written as the first annotator's",
            column.name
        ));
    }
    let extra_layers = merged.layers.with_labels().filter(|layer| layer.is_extra_column());
    let names = listed(extra_layers.map(|layer| &merged.layers[layer].name));
    if format == Format::Conllu && !names.is_empty() {
        warnings.push(format!("CoNLL-U has no column for {names}: written in MISC; a .conllup file has a column for each"));
    }
    Ok(warnings)
}
