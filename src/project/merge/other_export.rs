//! Reads an export that is to be merged into a project.

use std::path::Path;

use anyhow::{Result, ensure};

use crate::adjudication::Adjudication;
use crate::adjudication::result::adjudicated_corpus;
use crate::adjudication::team::{Overlay, WorkOfCopy, drop_artefacts, work_in};
use crate::control::Control;
use crate::corpus::{Corpus, cuts_like};
use crate::formats::{self, Format, ImportOptions, Setting, Source, Warning};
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
    let is_brat = files.sources.iter().any(|source| formats::has_brat_extension(&source.name));
    ensure!(
        files.sources.len() == 1 || is_brat,
        "it is no project and no single export; name each exported file"
    );
    let (export, assumptions) = import(files, is_brat, own, control)?;
    let has_annotators = export.annotators.len() > 1;
    let has_decisions = export.sentences.iter().any(|sentence| sentence.result.is_some());
    ensure!(
        !has_annotators || has_decisions,
        "it has several annotators' labels, and no decisions. To add annotators, update the project with it"
    );
    let before = own.clone();
    let overlay = Overlay::of(&export, own)?;
    ensure!(
        2 * overlay.unmatched.len() <= overlay.sentences,
        "it is an export of other texts: most of its sentences are not in this project"
    );
    // What is said of no file compares the annotators, whose labels a merge does not take.
    let matters = |warning: &Warning| {
        let is_offer = matches!(warning.remedies[..], [Setting::SpansAsTags | Setting::Reading]);
        !is_offer && (!has_annotators || warning.file.is_some())
    };
    for warning in assumptions.into_iter().filter(matters) {
        let line = warning.line.map_or(String::new(), |line| format!("line {line}: "));
        warnings.push(match warning.file {
            Some(file) if Path::new(&file) != path => format!("{file}: {}", warning.message),
            _ => line + &warning.message,
        });
    }
    let stamp = stamp_of_export(path);
    let (mut work, unplaced) = work_in(&overlay, own, &stamp);
    warnings.extend(what_is_left_out(&overlay, unplaced, own));

    if !work.rulings.is_empty() {
        let format = match Format::of_path(path) {
            _ if is_brat => Format::Brat,
            Ok(Format::Jsonl) if !has_decisions => Format::Doccano,
            Ok(format) => format,
            Err(_) => Format::suited_to(&own.corpus),
        };
        // A project in which nothing stands yet has no export that could be read, and no artefacts.
        if let Ok(files) = own_export(&before, format, path)
            && let Ok((export, _)) = import(files, is_brat, &before, control)
        {
            let mut own = own.clone();
            let overlay = Overlay::of(&export, &mut own)?;
            drop_artefacts(&mut work, &work_in(&overlay, &own, &stamp).0);
        }
    }
    Ok(work)
}

fn import(
    files: Files,
    is_brat: bool,
    own: &Adjudication,
    control: &Control,
) -> Result<(Corpus, Vec<Warning>)> {
    let expected_layers = own.corpus.layers.with_labels().filter(|layer| layer.is_extra_column());
    let expected_layers =
        expected_layers.map(|layer| own.layers()[layer].name.to_string()).collect();
    let options = ImportOptions {
        review: true,
        is_merged: true,
        expected_layers,
        cuts: cuts_like(&own.corpus).into(),
        ..ImportOptions::default()
    };
    let (mut export, origin) =
        files.import(&keeping_tags_of(&own.whole_corpus, options), control)?;
    if is_brat {
        let layers = own.layers().clone();
        formats::restore_names_from_brat(&mut export, &Corpus { layers, ..Corpus::default() })?;
    }
    Ok((export, origin.warnings()))
}

/// What an export of `own` to `path` would be now.
fn own_export(own: &Adjudication, format: Format, path: &Path) -> Result<Files> {
    let (corpus, name) = (adjudicated_corpus(own), path.to_string_lossy());
    let sources = if format == Format::Brat {
        let files = formats::brat_files(&corpus)?.into_iter();
        let texts = files.filter(|(file, _)| Path::new(file).extension() != Some("conf".as_ref()));
        texts.map(|(file, bytes)| Source::new(format!("{name}/{file}"), bytes)).collect()
    } else {
        vec![Source::new(name, formats::write(&corpus, format)?)]
    };
    Ok(Files { sources, ..Files::default() })
}

fn what_is_left_out(overlay: &Overlay, unplaced: usize, own: &Adjudication) -> Vec<String> {
    let mut warnings = Vec::new();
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
    if !overlay.foreign_layers.is_empty() {
        let names = listed(&overlay.foreign_layers);
        warnings.push(format!(
            "left out, since this project lacks it or has it switched off: the layer {names}"
        ));
    }
    if unplaced > 0 {
        let places = count(unplaced, "place");
        warnings.push(format!("flags and notes in {places} are on a layer or a span that is not there, and were left out"));
    }
    if overlay.unclear_blanks > 0 {
        warnings.push(format!(
            "on {}, _ may mean no features or no decision, and was taken for no decision; JSON Lines tells them apart",
            count(overlay.unclear_blanks, "token")
        ));
    }
    if overlay.unclear_picks > 0 {
        warnings.push(format!(
            "in {}, nothing shows whether the first annotator's tokens were picked, so that stays open",
            count(overlay.unclear_picks, "sentence")
        ));
    }
    warnings
}
