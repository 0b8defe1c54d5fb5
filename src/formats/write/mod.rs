//! A corpus to bytes: each sentence's gold labels and remarks.

mod cells;
mod conllu;
mod jsonl;
mod tables;

use std::path::Path;

pub use tables::write_table;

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
        Format::Conllu => Ok(conllu::write(corpus, ExtraLayers::InMisc).into_bytes()),
        Format::ConlluPlus => Ok(conllu::write(corpus, ExtraLayers::InColumns).into_bytes()),
        Format::Tsv => Ok(tables::tsv(corpus)),
        Format::Csv => Ok(tables::csv(corpus)),
        Format::Xlsx => tables::xlsx(corpus),
        Format::Jsonl => jsonl::write(corpus),
    }
}
