//! Sentences, tokens, labels and trees of one or several annotators, aligned. No I/O.
//!
//! Project files store these types through serde: changing a field needs a migration.

mod ids;
mod labels;
mod sentence;
#[cfg(test)]
pub mod testing;
pub mod tree;

use serde::{Deserialize, Serialize};

pub use ids::{AnnotatorId, Head, SentenceId, TokenId};
pub use labels::{Label, LabelSet, Layer, MAX_LABELS, TooManyLabels, Vocabulary};
pub use sentence::{Annotation, Labels, Remark, Sentence, Tokenisation};

/// Readers refuse longer sentences, which also keeps every position within 16 bits.
pub const MAX_SENTENCE_TOKENS: usize = 10_000;

/// A file of one annotator, several annotators' files aligned, or a merged result.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Corpus {
    pub annotators: Vec<String>,
    /// Holds only labels that occur, so an empty set means an absent layer.
    pub vocabulary: Vocabulary,
    pub sentences: Vec<Sentence>,
}

impl Corpus {
    pub fn sentence(&self, id: SentenceId) -> &Sentence {
        &self.sentences[id.index()]
    }

    /// Every sentence with its id.
    pub fn iter(&self) -> impl Iterator<Item = (SentenceId, &Sentence)> {
        (0..).map(SentenceId).zip(&self.sentences)
    }

    pub fn form(&self, token: TokenId) -> &str {
        &self.sentence(token.sentence).forms[token.index()]
    }

    pub fn annotator(&self, id: AnnotatorId) -> &str {
        &self.annotators[id.index()]
    }

    pub fn token_count(&self) -> usize {
        self.sentences.iter().map(Sentence::len).sum()
    }

    /// The layer that "tags" means: UPOS, or XPOS in a corpus that has only that.
    pub fn tag_layer(&self) -> Option<Layer> {
        [Layer::Tag, Layer::FineTag].into_iter().find(|&layer| !self.vocabulary[layer].is_empty())
    }

    pub fn has_trees(&self) -> bool {
        self.sentences.iter().any(|sentence| {
            sentence.annotations.iter().any(Annotation::has_arcs)
                || sentence.gold().iter().any(|labels| labels.head.is_some())
        })
    }

    /// Whether every index points at something: to be asked of a corpus that came from a file.
    pub fn is_sound(&self) -> bool {
        let known = |layer, label: Label| label.index() < self.vocabulary[layer].len();
        let known_annotator = |id: &AnnotatorId| id.index() < self.annotators.len();
        self.sentences.iter().all(|sentence| {
            let size = sentence.len();
            let sound_labels = |labels: &Labels| {
                labels.head.is_none_or(|head| usize::from(head.0) <= size)
                    && Layer::ALL.iter().all(|&l| labels[l].is_none_or(|label| known(l, label)))
            };
            let sound_row = |row: &[Labels]| row.len() == size && row.iter().all(sound_labels);
            (1..=usize::from(u16::MAX)).contains(&size)
                && sentence.result.as_deref().is_none_or(sound_row)
                && (sentence.annotations.iter())
                    .all(|own| known_annotator(&own.annotator) && sound_row(&own.labels))
                && sentence.tokenisations.iter().all(|version| {
                    version.annotators.iter().all(known_annotator)
                        && version.tokens.iter().all(|&token| usize::from(token) < size)
                })
                && sentence.remarks.iter().all(|remark| {
                    usize::from(remark.token) < size
                        && remark.acceptable.iter().all(|&label| known(remark.layer, label))
                })
        })
    }
}
