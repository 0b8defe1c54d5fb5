//! The corpus cut into batches or documents, with the agreement in each.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::comparisons::{Comparisons, Counts, Subject};
use crate::corpus::{Corpus, SentenceId};

/// So many batches fit a table on one screen.
const MOST_USUAL_BATCHES: usize = 25;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Division {
    /// Runs of so many sentences.
    Batches(NonZeroUsize),
    Documents,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Batch {
    pub document: Option<Arc<str>>,
    pub sentences: RangeInclusive<SentenceId>,
    pub counts: Counts,
}

/// The smallest of 10, 20, 50, 100 and so on that makes few enough batches.
pub fn usual_batch_size(corpus: &Corpus) -> NonZeroUsize {
    let mut sizes = (1..9).flat_map(|power| [1, 2, 5].map(|digit| digit * 10usize.pow(power)));
    let size = sizes.find(|size| size * MOST_USUAL_BATCHES >= corpus.sentences.len());
    size.and_then(NonZeroUsize::new).unwrap_or(NonZeroUsize::MAX)
}

impl Division {
    /// Whether the corpus has several documents, so that a division by them says anything.
    pub fn has_documents(corpus: &Corpus) -> bool {
        corpus.sentences.windows(2).any(|pair| pair[0].document != pair[1].document)
    }

    pub fn parts(self, corpus: &Corpus, comparisons: &Comparisons, subject: Subject) -> Vec<Batch> {
        let runs: Vec<_> = match self {
            Self::Batches(size) => corpus.sentences.chunks(size.get()).collect(),
            Self::Documents => corpus.sentences.chunk_by(|a, b| a.document == b.document).collect(),
        };
        let observations = comparisons.observations(subject);
        let (mut parts, mut start) = (Vec::new(), 0);
        for run in runs {
            let end = start + run.len() as u32;
            let sentences = SentenceId(start)..=SentenceId(end - 1);
            parts.push(Batch {
                document: if self == Self::Documents { run[0].document.clone() } else { None },
                counts: Counts::of(comparisons.within(&observations, &sentences)),
                sentences,
            });
            start = end;
        }
        parts
    }
}
