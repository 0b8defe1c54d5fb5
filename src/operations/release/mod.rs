//! Writes what gets published: the gold in splits, every annotator's votes, and a data card.

mod card;
mod options;
mod splits;
#[cfg(test)]
mod tests;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use itertools::Itertools;
pub use options::ReleaseOptions;
pub use splits::{Shares, Splitting};

use super::export;
use super::open::Input;
use super::write::Written;
use crate::adjudication::{Adjudication, export_warnings, provenance, result};
use crate::control::Control;
use crate::corpus::{Corpus, Sentence};
use crate::formats::{self, Dataset, FileOfSentences, Format, texts_in};
use crate::project;
use crate::words::{count, listed};
use card::Card;
use splits::SPLIT_NAMES;

const CARD: &str = "README.md";
/// Tweets have had larger ids since 2010.
const LEAST_TWEET_ID: u64 = 10_000_000_000;

pub struct Release {
    pub folder: PathBuf,
    pub options: ReleaseOptions,
}

impl Release {
    /// `protected` are the files, besides the input's own, that must not be written over.
    pub fn run(&self, input: &Input, protected: &[PathBuf], control: &Control) -> Result<Written> {
        let (state, options) = (&input.adjudication(), &self.options);
        let format = options.format_for(&state.corpus);
        self.check(format)?;
        let mut written = Written::to(&self.folder);
        let released = self.corpus(input, state, format, &mut written.warnings, control)?;
        let split_of_record = options.splitting.assign(&released);
        written.warnings.extend(options.splitting.warning(&split_of_record));
        let splits = sentences_by_split(&released, &split_of_record);

        let dataset = Dataset::of(&released, !options.without_texts);
        let mut files = Vec::new();
        for (name, sentences) in &splits {
            control.check()?;
            let bytes = self.gold(&dataset, &released, sentences, format)?;
            files.push((format!("{name}.{}", format.extension()), bytes));
        }
        let split_names = split_of_record.iter().map(|&split| SPLIT_NAMES[split]).collect_vec();
        let names = dataset.layers.iter().map(|&it| released.layers[it].name.to_string());
        control.begin((dataset.layers.len() * split_names.len()) as u64);
        for (&layer, stem) in dataset.layers.iter().zip(formats::file_stems(&names.collect_vec())) {
            let votes = dataset.votes(layer, &split_names, control)?;
            files.push((format!("votes-{stem}.csv"), votes.table));
            files.push((format!("soft-labels-{stem}.jsonl"), votes.soft_labels));
        }
        let card = Card {
            state,
            released: &released,
            dataset: &dataset,
            options,
            format,
            splits: &splits,
        };
        files.push((CARD.to_owned(), card.text(control)?.into_bytes()));

        let protected = [protected, &input.protected_paths()].concat();
        project::save_into_folder(&self.folder, &files, &protected, control)?;
        written.warnings.extend(warning_of_other_files(&self.folder, &files));
        let extent = count(split_names.len(), released.sentence_noun());
        written.what =
            format!("a release of {extent} to {} in {}", count(files.len(), "file"), written.what);
        Ok(written)
    }

    fn check(&self, format: Format) -> Result<()> {
        let formats = self.options.formats();
        ensure!(
            formats.contains(&format),
            "a release{} cannot be written as {}; its formats are {}",
            if self.options.without_texts { " without texts" } else { "" },
            format.name(),
            listed(formats.iter().map(|format| format.name()))
        );
        let card = self.folder.join(CARD);
        ensure!(
            !card.exists() || fs::read_to_string(&card).is_ok_and(|text| text.contains(card::MARK)),
            "{} is not the card of an earlier release, and would be lost; choose another folder",
            card.display()
        );
        Ok(())
    }

    /// The adjudicated corpus with only what may be published, and with an id for each record.
    fn corpus(
        &self,
        input: &Input,
        state: &Adjudication,
        format: Format,
        warnings: &mut Vec<String>,
        control: &Control,
    ) -> Result<Corpus> {
        if state.open_count() > 0 {
            let cases = count(state.open_count(), "open case");
            warnings.push(format!("the corpus is not finished: it has {cases}"));
        }
        let mut corpus = result::adjudicated_corpus(state);
        if self.options.without_texts {
            ensure!(
                formats::has_unique_ids(&corpus),
                "the texts cannot be left out, since the annotators' files do not give each an id of its own by which it could be found again"
            );
            let mut ids = corpus.sentences.iter().filter_map(|it| it.id.as_deref());
            let is_tweet_id = |id: &str| id.parse::<u64>().is_ok_and(|it| it >= LEAST_TWEET_ID);
            if let Some(id) = ids.find(|id| !is_tweet_id(id)) {
                warnings.push(format!(
                    "the id {id} does not look like a tweet's. If it is a row's or a tool's, nobody can fetch its text"
                ));
            }
        }
        warnings.extend(self.options.disclosure.apply(&mut corpus, &provenance::people(state)));
        if format == Format::Jsonl || self.options.without_texts {
            warnings.extend(export_warnings::of(state, &corpus));
        } else {
            // Ids must be unique across the splits, so these are prepared as one file.
            let whole = [FileOfSentences::of_whole(&corpus)];
            let unread = export::unread_layers(input, warnings, control);
            warnings.extend(export::prepare(state, &unread, &mut corpus, &whole, format, control)?);
        }
        if formats::give_unique_ids(&mut corpus) {
            warnings
                .push("some ids are missing or repeated, so all items are numbered instead".into());
        }
        Ok(corpus)
    }

    fn gold(
        &self,
        dataset: &Dataset,
        whole: &Corpus,
        sentences: &[Sentence],
        format: Format,
    ) -> Result<Vec<u8>> {
        match format {
            Format::Jsonl => return dataset.json_lines(sentences),
            Format::Csv if self.options.without_texts => return dataset.table(sentences, b','),
            Format::Tsv if self.options.without_texts => return dataset.table(sentences, b'\t'),
            _ => {}
        }
        let mut split = Corpus {
            annotators: whole.annotators.clone(),
            excluded_annotators: whole.excluded_annotators.clone(),
            layers: whole.layers.clone(),
            sentences: sentences.to_vec(),
            ..Corpus::default()
        };
        // Columns for flags would be in some splits only. The soft labels have them.
        if !format.is_conllu() {
            split.sentences.iter_mut().for_each(|sentence| sentence.remarks.clear());
        }
        let bytes = formats::write(&split, format)?;
        if format == Format::Csv { formats::without_guards(&bytes) } else { Ok(bytes) }
    }
}

/// The splits that are not empty, each in the corpus's order.
fn sentences_by_split(corpus: &Corpus, splits: &[usize]) -> Vec<(&'static str, Vec<Sentence>)> {
    let mut all = SPLIT_NAMES.map(|name| (name, Vec::new()));
    for (pieces, &split) in texts_in(&corpus.sentences).zip(splits) {
        all[split].1.extend_from_slice(pieces);
    }
    all.into_iter().filter(|(_, sentences)| !sentences.is_empty()).collect()
}

/// What is left of an earlier release may have the names or the texts that this one withholds.
fn warning_of_other_files(folder: &Path, own: &[(String, Vec<u8>)]) -> Option<String> {
    let entries = fs::read_dir(folder).ok()?.flatten();
    let names = entries.map(|entry| entry.file_name().to_string_lossy().into_owned());
    let is_other = |name: &String| !name.starts_with('.') && own.iter().all(|it| it.0 != *name);
    let others = listed(names.filter(is_other).sorted());
    (!others.is_empty()).then(|| format!("in the folder, but no part of this release: {others}"))
}
