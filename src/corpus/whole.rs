//! A whole corpus: its annotators, its layers and its sentences.

use std::sync::Arc;

use super::ids::{AnnotatorId, SentenceId};
use super::label_map::LabelMap;
use super::labels::{Label, LabelSet};
use super::layer_kind::LayerKind;
use super::layers::{LayerId, Layers};
use super::role::Role;
use super::sentence::Sentence;
use super::spans::{Span, SpanColumn};
use super::token_labels::TokenLabels;

/// Readers refuse longer sentences, which also keeps every position within 16 bits.
pub const MAX_SENTENCE_TOKENS: usize = 10_000;

/// A column that is no layer, such as MISC, and in which annotators differ. An export copies it
/// from the first annotator.
#[derive(Debug, Clone, PartialEq)]
pub struct CopiedColumn {
    pub name: String,
    pub differing_tokens: usize,
}

/// A file of one annotator, several annotators' files aligned, or an adjudicated result.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Corpus {
    pub annotators: Vec<String>,
    /// Those whose work was taken out by [`Self::without_annotators`].
    pub excluded_annotators: Vec<String>,
    /// They hold only labels that occur, so a layer without labels is one that nobody used.
    pub layers: Layers,
    pub sentences: Vec<Sentence>,
    pub copied_columns: Vec<CopiedColumn>,
    /// The files give votes and not who gave them, so `annotators` only numbers an item's votes.
    pub has_unnamed_raters: bool,
    pub others: Option<Arc<Others>>,
    /// The gold that is among `annotators`, for want of a second annotator.
    pub gold_standing_in: Option<String>,
    /// Empty unless [`Self::with_others_as_annotators`] has put the others at the end of `annotators`.
    pub roles_of_last_annotators: Vec<Role>,
    pub mapping: Option<Arc<Mapping>>,
}

/// What a corpus's labels were made from, so that each map can be taken back.
#[derive(Debug, Clone, PartialEq)]
pub struct Mapping {
    pub maps: Vec<LabelMap>,
    pub unmapped: Corpus,
}

/// Gold, models and results. They lie apart from the annotators, so that no figure or case can
/// count them by mistake.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Others {
    /// One for each of the annotators of `work`.
    pub roles: Vec<Role>,
    /// Its sentences and tokens have the numbers of the corpus's, but its forms are empty, and its
    /// labels are its own. A sentence lists only those of its tokenisations that one of them has.
    pub work: Corpus,
}

impl Corpus {
    pub fn sentence(&self, id: SentenceId) -> &Sentence {
        &self.sentences[id.index()]
    }

    /// Every sentence with its id.
    pub fn iter(&self) -> impl Iterator<Item = (SentenceId, &Sentence)> {
        (0..).map(SentenceId).zip(&self.sentences)
    }

    pub fn annotator(&self, id: AnnotatorId) -> &str {
        &self.annotators[id.index()]
    }

    pub fn labels(&self, layer: LayerId) -> &LabelSet {
        &self.layers[layer].labels
    }

    pub fn token_count(&self) -> usize {
        self.sentences.iter().map(Sentence::len).sum()
    }

    /// The layer that "tags" means: UPOS, or XPOS in a corpus that has only that.
    pub fn tag_layer(&self) -> Option<LayerId> {
        [LayerId::TAG, LayerId::XPOS].into_iter().find(|&layer| !self.labels(layer).is_empty())
    }

    /// The layer of spans that came as the files' only column of tags.
    pub fn spans_in_place_of_tags(&self) -> Option<LayerId> {
        if self.tag_layer().is_some() {
            return None;
        }
        self.layers.ids().find(|&layer| self.layers[layer].bio_scheme.is_some())
    }

    /// What people call its sentences. One that is labelled as a whole can be a tweet or a review.
    pub fn sentence_noun(&self) -> &'static str {
        let has_text_labels =
            self.layers.with_labels().any(|layer| self.layers[layer].kind.labels_whole_text());
        if has_text_labels { "text" } else { "sentence" }
    }

    pub fn has_trees(&self) -> bool {
        self.sentences.iter().any(|sentence| {
            sentence.annotations.iter().any(|own| own.labels.has_heads())
                || sentence.gold().has_heads()
        })
    }

    pub fn span_layers(&self) -> impl Iterator<Item = LayerId> {
        self.layers.with_labels().filter(|&layer| self.layers[layer].kind == LayerKind::Span)
    }

    /// Whether any annotator has spans of this layer that nest or overlap.
    pub fn has_overlapping_spans(&self, layer: LayerId) -> bool {
        let mut columns = self.sentences.iter().flat_map(|sentence| sentence.span_columns(layer));
        columns.any(|(_, column)| column.has_overlaps())
    }

    /// The layers on which anyone said anything, in the order of their ids.
    pub fn layers_in_use(&self) -> Vec<LayerId> {
        let is_in_use = |&layer: &LayerId| match self.layers[layer].kind {
            LayerKind::Arc => self.has_trees(),
            LayerKind::Tokenisation => self.sentences.iter().any(|it| !it.tokenisations.is_empty()),
            _ => !self.labels(layer).is_empty(),
        };
        self.layers.ids().filter(is_in_use).collect()
    }

    /// Whether every index points at something: to be asked of a corpus that came from a file.
    pub fn is_sound(&self) -> bool {
        let fit = |others: &Others| {
            let lengths = others.work.sentences.iter().map(Sentence::len);
            others.roles.len() == others.work.annotators.len()
                && lengths.eq(self.sentences.iter().map(Sentence::len))
                && others.work.is_sound()
        };
        self.sentences.iter().all(|sentence| self.is_sound_sentence(sentence))
            && self.others.as_deref().is_none_or(fit)
    }

    fn is_sound_sentence(&self, sentence: &Sentence) -> bool {
        let size = sentence.len();
        let is_annotator = |id: &AnnotatorId| id.index() < self.annotators.len();
        let is_label = |layer, label: Label| label.index() < self.labels(layer).len();
        let are_sound = |labels: &TokenLabels| {
            let is_sound_column =
                |layer| labels.given_labels(layer).all(|label| is_label(layer, label));
            let has_sound_spans = |(layer, column): &(LayerId, SpanColumn)| {
                let is_sound_span = |it: &Span| it.tokens.fits(size) && is_label(*layer, it.label);
                column.gaps.iter().all(|gap| gap.fits(size))
                    && column.spans().iter().all(is_sound_span)
            };
            labels.token_count() == size
                && labels.span_columns().iter().all(has_sound_spans)
                && labels.heads().iter().flatten().all(|head| usize::from(head.0) <= size)
                && labels.layers().all(is_sound_column)
        };
        (1..=usize::from(u16::MAX)).contains(&size)
            && sentence.result.as_deref().is_none_or(are_sound)
            && sentence.written.as_ref().is_none_or(|written| written.fits(size))
            && sentence.annotations.iter().all(|own| is_annotator(&own.annotator))
            && sentence.annotations.iter().all(|own| are_sound(&own.labels))
            && sentence.tokenisations.iter().all(|version| {
                !version.annotators.is_empty()
                    && version.annotators.iter().all(is_annotator)
                    && version.tokens.iter().all(|&token| usize::from(token) < size)
                    && version.sentence_starts.iter().all(|start| version.has(start.token.into()))
            })
            && sentence.remarks.iter().all(|remark| {
                usize::from(remark.token) < size
                    && remark.acceptable.iter().all(|&label| is_label(remark.layer, label))
            })
    }
}
