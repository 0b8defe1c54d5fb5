//! What a user can choose about a release.

use super::splits::Splitting;
use crate::corpus::Corpus;
use crate::formats::{Disclosure, Format};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct ReleaseOptions {
    pub splitting: Splitting,
    /// `None` is CoNLL-U for a treebank, and else JSON Lines.
    pub format: Option<Format>,
    pub disclosure: Disclosure,
    pub without_texts: bool,
}

impl ReleaseOptions {
    /// The formats that the gold data can have.
    pub fn formats(&self) -> &'static [Format] {
        use Format::*;
        if self.without_texts {
            &[Jsonl, Csv, Tsv]
        } else {
            &[Jsonl, Csv, Tsv, Conllu, ConlluPlus, Xlsx]
        }
    }

    pub fn format_for(&self, corpus: &Corpus) -> Format {
        let is_treebank = || !self.without_texts && Format::suited_to(corpus).is_conllu();
        self.format.unwrap_or_else(|| if is_treebank() { Format::Conllu } else { Format::Jsonl })
    }
}
