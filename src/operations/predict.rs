//! Labelling new text with a saved model.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};

use super::write::Written;
use crate::control::Control;
use crate::corpus::Corpus;
use crate::experiment::{SavedModel, Task, keep_given_labels};
use crate::formats::{self, Format, ImportOptions, Source, Warning};
use crate::sample;

pub struct Predict {
    pub model: Arc<SavedModel>,
    /// A file, or a built-in sample.
    pub text: PathBuf,
    pub options: ImportOptions,
    /// Whether the labels that the text has stay, so that only the missing ones are filled in.
    pub keeps_labels: bool,
    /// Its extension names the format. Without one, the format suits the model and the text.
    pub output: Option<PathBuf>,
}

pub struct Predicted {
    pub bytes: Vec<u8>,
    pub import_warnings: Vec<Warning>,
    pub warnings: Vec<String>,
    /// How well it matches the labels that the text came with, in words.
    pub score: Option<String>,
}

pub fn read_model(path: &Path) -> Result<Arc<SavedModel>> {
    let model = SavedModel::from_bytes(&Source::read(path)?.bytes);
    Ok(Arc::new(model.with_context(|| path.display().to_string())?))
}

impl Predict {
    /// `protected` are the files, besides the text, that must not be written over.
    pub fn run(self, protected: &[PathBuf], control: &Control) -> Result<Predicted> {
        let chosen_format = self.output.as_deref().map(Format::of_path).transpose()?;
        let source = match self.text.to_str().and_then(sample::source) {
            Some(built_in) => built_in,
            None => Source::read(&self.text)?,
        };
        let text = formats::read_text(&source, &self.options)?;
        let format = chosen_format.unwrap_or_else(|| format_for(self.model.task(), &text.corpus));
        let sentences = text.corpus.sentences.iter();
        let given: Option<Vec<_>> =
            self.keeps_labels.then(|| sentences.map(|it| it.gold().clone()).collect());
        let mut prediction = self.model.predict(text.corpus, control)?;
        if let Some(given) = given {
            keep_given_labels(&mut prediction.corpus, &given)?;
        }
        // JSON Lines has the tokens of plain text, and no place for its spaces.
        if format != Format::Jsonl {
            formats::restore_spaces(&mut prediction.corpus, &source, &self.options);
        }
        let (bytes, mut warnings) =
            (formats::write(&prediction.corpus, format)?, prediction.warnings);
        if format == Format::Csv {
            warnings.extend(formats::note_on_guards([&bytes[..]]));
        }
        if let Some(path) = &self.output {
            let protected = [protected, &[self.text]].concat();
            warnings.extend(Written::file(path, &bytes, &protected, control)?.warnings);
        }
        let metric = self.model.task().metric().name();
        let in_words =
            |score| format!("{metric} against the file's own labels: {:.2}%", 100.0 * score);
        let score = prediction.score.map(in_words);
        Ok(Predicted { bytes, import_warnings: text.warnings, warnings, score })
    }
}

fn format_for(task: Task, text: &Corpus) -> Format {
    match task {
        _ if text.sentences.iter().any(|sentence| sentence.source.is_some()) => Format::Conllu,
        Task::Parser => Format::Conllu,
        Task::Classifier => Format::Csv,
        Task::Spans if text.sentences.iter().any(|it| it.written.is_some()) => Format::Jsonl,
        Task::Tagger | Task::Spans => Format::Tsv,
    }
}
