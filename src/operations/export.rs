//! Writes the adjudicated corpus, as one file or as one for each document.

use std::path::PathBuf;

use anyhow::Result;

use super::open::Input;
use super::write::Written;
use crate::adjudication::{Adjudication, export_warnings, provenance, result};
use crate::control::{Cancelled, Control};
use crate::corpus::Corpus;
use crate::formats::{self, Disclosure, FileOfSentences, Format};
use crate::project;
use crate::project::layers::UnreadLayers;
use crate::words::{count, listed};

pub struct Export {
    /// A file, or the folder for several.
    pub output: PathBuf,
    /// `None` is the one that suits the corpus.
    pub format: Option<Format>,
    pub by_document: bool,
    pub disclosure: Disclosure,
}

pub struct Exported {
    pub written: Written,
    /// Whether the project was made without layers that its files have.
    pub lacks_layers: bool,
}

impl Export {
    /// `protected` are the files, besides the input's own, that must not be written over.
    pub fn run(&self, input: &Input, protected: &[PathBuf], control: &Control) -> Result<Exported> {
        let mut warnings = Vec::new();
        let unread = unread_layers(input, &mut warnings, control);
        let protected = [protected, &input.protected_paths()].concat();
        let mut written = self.write(&input.adjudication(), &unread, &protected, control)?;
        written.warnings.splice(..0, warnings);
        let lacks_layers = unread.describe().is_some() || !unread.extra_columns.is_empty();
        Ok(Exported { written, lacks_layers })
    }

    pub fn write(
        &self,
        state: &Adjudication,
        unread: &UnreadLayers,
        protected: &[PathBuf],
        control: &Control,
    ) -> Result<Written> {
        let format = self.format.unwrap_or_else(|| Format::suited_to(&state.corpus));
        let mut written = Written::to(&self.output);
        let mut adjudicated = adjudicated_for(format, state);
        written
            .warnings
            .extend(self.disclosure.apply(&mut adjudicated, &provenance::people(state)));
        let is_folder = self.by_document || format == Format::Brat;
        let files = if is_folder {
            formats::file_for_each_document(&adjudicated)
        } else {
            vec![FileOfSentences::of_whole(&adjudicated)]
        };
        written.warnings.extend(prepare(state, unread, &mut adjudicated, &files, format, control)?);
        if is_folder {
            let contents = match format {
                Format::Brat => formats::brat_files(&adjudicated)?,
                _ => file_contents(adjudicated, &files, format, control)?,
            };
            if format == Format::Csv {
                written
                    .warnings
                    .extend(formats::note_on_guards(contents.iter().map(|it| &it.1[..])));
            }
            written.what = format!("{} in {}", count(contents.len(), "file"), written.what);
            project::save_into_folder(&self.output, &contents, protected, control)?;
        } else {
            let bytes = formats::write(&adjudicated, format)?;
            if format == Format::Csv {
                written.warnings.extend(formats::note_on_guards([&bytes[..]]));
            }
            written.save(&self.output, &bytes, protected, control)?;
        }
        written.what = format!("{} to {}", extent(state), written.what);
        Ok(written)
    }
}

pub(super) fn unread_layers(
    input: &Input,
    warnings: &mut Vec<String>,
    control: &Control,
) -> UnreadLayers {
    input.unread_layers(control).unwrap_or_else(|error| {
        warnings.push(format!("{error:#}"));
        UnreadLayers::default()
    })
}

fn extent(state: &Adjudication) -> String {
    let texts: Vec<_> =
        state.corpus.sentences.iter().filter_map(|it| it.written.as_deref()).collect();
    if texts.len() == state.corpus.sentences.len() {
        count(texts.iter().filter(|text| !text.continues_previous).count(), "text")
    } else {
        count(result::origins(state).len(), "sentence")
    }
}

/// Only JSON Lines has a place for each source's own labels.
fn adjudicated_for(format: Format, state: &Adjudication) -> Corpus {
    if format == Format::Jsonl {
        result::adjudicated_corpus_with_others(state)
    } else {
        result::adjudicated_corpus(state)
    }
}

/// Each file's name and content.
fn file_contents(
    mut adjudicated: Corpus,
    files: &[FileOfSentences],
    format: Format,
    control: &Control,
) -> Result<Vec<(String, Vec<u8>)>> {
    let mut sentences = std::mem::take(&mut adjudicated.sentences);
    let mut contents = Vec::new();
    for file in files {
        control.check()?;
        adjudicated.sentences =
            file.sentences.iter().map(|id| std::mem::take(&mut sentences[id.index()])).collect();
        let name = format!("{}.{}", file.stem, format.extension());
        contents.push((name, formats::write(&adjudicated, format)?));
    }
    Ok(contents)
}

/// Readies `adjudicated` to be written as `files`, and returns the warnings.
pub(super) fn prepare(
    state: &Adjudication,
    unread: &UnreadLayers,
    adjudicated: &mut Corpus,
    files: &[FileOfSentences],
    format: Format,
    control: &Control,
) -> Result<Vec<String>, Cancelled> {
    control.check()?;
    let mut warnings = formats::notes_on_export(adjudicated, format);
    warnings.extend(export_warnings::of(state, adjudicated));
    if !unread.extra_columns.is_empty() {
        warnings.push(format!(
            "left out, since this project has no layer for it yet: the column {}",
            listed(&unread.extra_columns)
        ));
    }
    if !format.is_conllu() {
        return Ok(warnings);
    }
    warnings.extend(unread.describe());
    for column in adjudicated.copied_columns.iter().chain(&unread.copied_columns) {
        let tokens = count(column.differing_tokens, "token");
        let exception = match column.name.as_str() {
            "DEPS" => ", or as the decided arc where it only repeated the basic one",
            _ => "",
        };
        warnings.push(format!(
            "the annotators differ in {} on {tokens}: written as the first annotator's{exception}",
            column.name
        ));
    }
    let extra_layers = adjudicated.layers.with_labels().filter(|&layer| {
        layer.is_extra_column() && !adjudicated.layers[layer].kind.labels_whole_text()
    });
    let names = listed(extra_layers.map(|layer| &adjudicated.layers[layer].name));
    if format == Format::Conllu && !names.is_empty() {
        warnings.push(format!("CoNLL-U has no column for {names}: written in MISC; a .conllup file has a column for each"));
    }
    let origins = result::origins(state);
    warnings.extend(formats::prepare_treebank(adjudicated, &origins, files, control)?);
    Ok(warnings)
}
