//! Reads an export that is to be merged into a project.

use std::path::Path;

use anyhow::{Result, ensure};

use crate::adjudication::Adjudication;
use crate::adjudication::team::{Overlay, WorkOfCopy, work_in};
use crate::control::Control;
use crate::corpus::cuts_like;
use crate::formats::ImportOptions;
use crate::project::clock::stamp_of_export;
use crate::project::origin::Files;
use crate::project::read_again::keeping_tags_of;
use crate::words::{count, listed};

/// `own` gains the labels that only the export has.
pub fn read(
    path: &Path,
    own: &mut Adjudication,
    warnings: &mut Vec<String>,
    control: &Control,
) -> Result<WorkOfCopy> {
    let files = Files::load(&[path.to_owned()])?;
    ensure!(
        files.sources.len() == 1,
        "it is no project and no single export; name each exported file"
    );
    let expected_layers = own.corpus.layers.with_labels().filter(|layer| layer.is_extra_column());
    let expected_layers =
        expected_layers.map(|layer| own.layers()[layer].name.to_string()).collect();
    let cuts = cuts_like(&own.corpus).into();
    let options = ImportOptions { review: true, expected_layers, cuts, ..ImportOptions::default() };
    let (export, _) = files.import(&keeping_tags_of(&own.whole_corpus, options), control)?;
    ensure!(
        export.annotators.len() == 1
            || export.sentences.iter().any(|sentence| sentence.result.is_some()),
        "it has several annotators' labels, and no decisions. To add annotators, update the project with it"
    );
    let overlay = Overlay::of(&export, own)?;
    ensure!(
        2 * overlay.unmatched.len() <= export.sentences.len(),
        "it is an export of other texts: most of its sentences are not in this project"
    );
    if !overlay.unmatched.is_empty() {
        warnings.push(format!(
            "{} left out, which this project does not have word for word: {}",
            count(overlay.unmatched.len(), "sentence"),
            listed(overlay.unmatched.iter().map(|id| id.number()))
        ));
    }
    if !overlay.unread_layers.is_empty() {
        let names = listed(overlay.unread_layers.iter().map(|&layer| &own.layers()[layer].name));
        warnings.push(format!("nothing could be read from it for {names}"));
    }
    if overlay.unclear_blanks > 0 {
        warnings.push(format!(
            "on {}, _ may mean no features or no decision, and was taken for no decision; JSON Lines tells them apart",
            count(overlay.unclear_blanks, "token")
        ));
    }
    Ok(work_in(&overlay, own, &stamp_of_export(path)))
}
