//! A corpus to bytes: each sentence's gold labels and remarks.

mod conllu;
mod jsonl;
mod tables;

use std::borrow::Cow;
use std::path::Path;

pub use tables::{unguarded, write_table};

use crate::corpus::{Corpus, Labels, Layer, Sentence};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Conllu,
    Tsv,
    Csv,
    Xlsx,
    Jsonl,
}

impl Format {
    pub const ALL: [Self; 5] = [Self::Conllu, Self::Tsv, Self::Csv, Self::Xlsx, Self::Jsonl];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Conllu => "conllu",
            Self::Tsv => "tsv",
            Self::Csv => "csv",
            Self::Xlsx => "xlsx",
            Self::Jsonl => "jsonl",
        }
    }

    pub fn of_path(path: &Path) -> anyhow::Result<Self> {
        let extension = path.extension().unwrap_or_default();
        let found = Self::ALL.into_iter().find(|it| extension.eq_ignore_ascii_case(it.extension()));
        found.ok_or_else(|| {
            let known = Self::ALL.map(Self::extension).join(", .");
            anyhow::anyhow!("{}: the name must end in one of .{known}", path.display())
        })
    }
}

pub fn write(corpus: &Corpus, format: Format) -> anyhow::Result<Vec<u8>> {
    match format {
        Format::Conllu => Ok(conllu::write(corpus).into_bytes()),
        Format::Tsv => Ok(tables::tsv(corpus)),
        Format::Csv => Ok(tables::csv(corpus)),
        Format::Xlsx => tables::xlsx(corpus),
        Format::Jsonl => jsonl::write(corpus),
    }
}

fn gold(sentence: &Sentence, token: usize) -> Labels {
    sentence.gold().get(token).copied().unwrap_or_default()
}

fn label_cell(corpus: &Corpus, labels: Labels, layer: Layer) -> Cow<'_, str> {
    labels[layer].map_or("_".into(), |label| one_cell(corpus.vocabulary[layer].name(label)))
}

fn head_cell(labels: Labels) -> Cow<'static, str> {
    labels.head.map_or("_".into(), |head| head.0.to_string().into())
}

/// For formats that have no way to hold a tab or a line end.
fn one_cell(text: &str) -> Cow<'_, str> {
    const BREAKS: [char; 3] = ['\t', '\n', '\r'];
    if text.contains(BREAKS) { text.replace(BREAKS, " ").into() } else { text.into() }
}
