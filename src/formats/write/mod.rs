//! A corpus to bytes: each sentence's gold labels and remarks.

mod cells;
mod comments;
mod conllu;
mod conllu_lines;
mod documents;
mod enhanced_arcs;
mod findings;
mod jsonl;
mod tables;
mod treebank;
mod universal;

use std::path::Path;

pub use documents::{FileOfSentences, file_for_each_document};
pub use tables::write_table;
pub use treebank::prepare_treebank;

use crate::corpus::Corpus;
use conllu::ExtraLayers;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Conllu,
    ConlluPlus,
    Tsv,
    Csv,
    Xlsx,
    Jsonl,
}

impl Format {
    pub const ALL: [Self; 6] =
        [Self::Conllu, Self::ConlluPlus, Self::Tsv, Self::Csv, Self::Xlsx, Self::Jsonl];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Conllu => "conllu",
            Self::ConlluPlus => "conllup",
            Self::Tsv => "tsv",
            Self::Csv => "csv",
            Self::Xlsx => "xlsx",
            Self::Jsonl => "jsonl",
        }
    }

    pub fn is_conllu(self) -> bool {
        matches!(self, Self::Conllu | Self::ConlluPlus)
    }

    /// The format that loses least of `corpus`, for a user who names none.
    pub fn suited_to(corpus: &Corpus) -> Self {
        let was_conll = corpus.sentences.iter().any(|sentence| sentence.source.is_some());
        if was_conll || corpus.has_trees() { Self::Conllu } else { Self::Tsv }
    }

    pub fn with_extension(extension: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|it| extension.eq_ignore_ascii_case(it.extension()))
    }

    pub fn of_path(path: &Path) -> anyhow::Result<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        Self::with_extension(&extension).ok_or_else(|| {
            let known = Self::ALL.map(Self::extension).join(", .");
            anyhow::anyhow!("{}: the name must end in one of .{known}", path.display())
        })
    }
}

pub fn write(corpus: &Corpus, format: Format) -> anyhow::Result<Vec<u8>> {
    match format {
        Format::Conllu => Ok(conllu::write(corpus, ExtraLayers::InMisc).into_bytes()),
        Format::ConlluPlus => Ok(conllu::write(corpus, ExtraLayers::InColumns).into_bytes()),
        Format::Tsv => Ok(tables::tsv(corpus)),
        Format::Csv => Ok(tables::csv(corpus)),
        Format::Xlsx => tables::xlsx(corpus),
        Format::Jsonl => jsonl::write(corpus),
    }
}
