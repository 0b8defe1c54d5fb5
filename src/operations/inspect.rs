//! How files would be read and what would come of it, before anything is stored.

use std::path::PathBuf;

use itertools::Itertools;

use crate::control::{Cancelled, Control};
use crate::corpus::{Annotation, Corpus, LayerId, Sentence};
use crate::formats::{self, Import, ImportError, ImportOptions, Preview, Settlement};
use crate::json::{Figures, Summary};
use crate::project::{Files, is_project, stored_inputs};
use crate::words::{count, listed, shortened};

const EXAMPLES: usize = 2;
const MOST_VOTES_SHOWN: usize = 4;

pub struct Inspection {
    pub previews: Vec<Preview>,
    pub outcome: Result<TrialImport, ImportError>,
}

pub struct TrialImport {
    pub import: Import,
    /// Such as `3 annotators, 450 texts, 2 questions, α 0.61`.
    pub summary: String,
    pub examples: Vec<ExampleItem>,
}

/// An item as it will look.
pub struct ExampleItem {
    pub text: String,
    /// Annotators with what they said.
    pub votes: Vec<(String, String)>,
}

impl Inspection {
    pub fn of(
        files: &Files,
        options: &ImportOptions,
        control: &Control,
    ) -> Result<Self, Cancelled> {
        let previews = formats::preview(&files.sources, options);
        let Files { sources, skipped, .. } = files;
        let imported = formats::import_noting_skipped(sources.clone(), skipped, options, control);
        let outcome = match imported {
            Ok(import) => Ok(TrialImport {
                summary: summary(&import.corpus, control)?,
                examples: examples(&import.corpus),
                import,
            }),
            Err(ImportError::Cancelled(cancelled)) => return Err(cancelled),
            Err(error) => Err(error),
        };
        Ok(Self { previews, outcome })
    }

    /// A project is read as it has stored. The files that no output may replace come too.
    pub fn of_paths(
        paths: &[PathBuf],
        options: &ImportOptions,
        control: &Control,
    ) -> anyhow::Result<(Self, Vec<PathBuf>)> {
        if let [project] = paths
            && is_project(project)
        {
            let (origin, sources) = stored_inputs(project)?;
            let files = Files { sources, ..Files::default() };
            let inspection = Self::of(&files, &origin.options_to_read_again(), control)?;
            return Ok((inspection, [paths, &origin.paths].concat()));
        }
        let files = Files::load_with(paths, options)?;
        Ok((Self::of(&files, options, control)?, files.paths))
    }

    /// Each once, though it may serve many files.
    pub fn settlements(&self) -> Vec<&Settlement> {
        let all = self.previews.iter().filter_map(|preview| preview.table.as_deref());
        all.unique_by(|&settlement| std::ptr::from_ref(settlement)).collect()
    }
}

fn summary(corpus: &Corpus, control: &Control) -> Result<String, Cancelled> {
    let noun = corpus.sentence_noun();
    let raters = if corpus.has_unnamed_raters {
        format!("unnamed raters (up to {} for an item)", corpus.annotators.len())
    } else {
        count(corpus.annotators.len(), "annotator")
    };
    let mut parts = vec![raters, count(corpus.sentences.len(), noun)];
    if noun == "sentence" {
        parts.push(count(corpus.token_count(), "token"));
    }
    let mut layers = Summary::of(corpus, control)?.layers;
    layers.retain(|layer| !matches!(layer.figures, Figures::Tokenisation { .. }));
    parts.push(count(layers.len(), if noun == "sentence" { "layer" } else { "question" }));
    let headlines: Vec<(&str, f64)> =
        layers.iter().filter_map(|layer| layer.figures.headline()).collect();
    if let Some(&(name, first)) = headlines.first() {
        let values = headlines.iter().filter(|(own, _)| *own == name).map(|(_, value)| *value);
        let (least, most) = (values.clone().fold(first, f64::min), values.fold(first, f64::max));
        parts.push(if most - least < 0.005 {
            format!("{name} {first:.2}")
        } else {
            format!("{name} {least:.2} to {most:.2}")
        });
    }
    Ok(parts.join(", "))
}

fn examples(corpus: &Corpus) -> Vec<ExampleItem> {
    let layers = corpus.layers_in_use();
    let example = |sentence: &Sentence| {
        let vote = |own: &Annotation| {
            let on_layer = |&layer: &LayerId| {
                let labels = labels_in_words(corpus, sentence, own, layer)?;
                let title = &corpus.layers[layer].title;
                Some(if layers.len() > 1 { format!("{title}: {labels}") } else { labels })
            };
            let said = layers.iter().filter_map(on_layer).join("; ");
            (corpus.annotator(own.annotator).to_owned(), shortened(&said, 120))
        };
        ExampleItem {
            text: shortened(&sentence.text(), 160),
            votes: sentence.annotations.iter().take(MOST_VOTES_SHOWN).map(vote).collect(),
        }
    };
    let is_telling = |it: &&Sentence| it.annotations.len() > 1 || corpus.annotators.len() == 1;
    corpus.sentences.iter().filter(is_telling).take(EXAMPLES).map(example).collect()
}

fn labels_in_words(
    corpus: &Corpus,
    sentence: &Sentence,
    own: &Annotation,
    layer: LayerId,
) -> Option<String> {
    let name = |label| corpus.layers[layer].label_in_words(label);
    if corpus.layers[layer].kind.labels_whole_text() {
        return own.labels.text_label(layer).map(name);
    }
    if corpus.layers[layer].kind.lies_on_spans() {
        let spans = own.labels.spans(layer)?.spans().iter();
        let spans = listed(
            spans.map(|span| format!("“{}” {}", sentence.words(span.tokens), name(span.label))),
        );
        return Some(if spans.is_empty() { "no span".to_owned() } else { spans });
    }
    let labels: Vec<String> = own.labels.labels(layer).take(30).flatten().map(name).collect();
    (!labels.is_empty()).then(|| labels.join(" "))
}
