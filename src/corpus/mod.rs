//! Sentences, tokens, layers and trees of one or several annotators, aligned. No I/O.
//!
//! Project files have types of their own, so these can change freely.

pub mod attributes;
pub mod bio;
pub mod combination;
mod exclusion;
pub mod features;
mod hidden_names;
mod ids;
mod label_map;
mod label_transfer;
mod labels;
mod layer_kind;
mod layers;
mod mapping;
mod others;
mod role;
mod running_text;
mod scale;
mod sentence;
mod shared_sentences;
mod source_lines;
mod spans;
mod spans_as_tags;
#[cfg(test)]
pub mod testing;
mod token_labels;
pub mod translation;
pub mod tree;
mod whole;
mod written_text;

pub use hidden_names::HiddenNames;
pub use ids::{AnnotatorId, Head, SentenceId, TokenId};
pub use label_map::{LabelMap, mapped_value};
pub use label_transfer::LabelTransfer;
pub use labels::{Label, LabelSet, MAX_LABELS, TooManyLabels};
pub use layer_kind::{LayerKind, Unit, ValueParts};
pub use layers::{Layer, LayerId, Layers, MAX_LAYERS};
pub use role::{OtherSource, Role};
pub use running_text::{Cuts, CutsByText, RunningText, cuts_like};
pub use scale::Scale;
pub use sentence::{Annotation, Remark, Sentence, SentenceStart, Tokenisation};
pub use source_lines::SourceLines;
pub use spans::{Span, SpanColumn, TokenRange};
pub use spans_as_tags::{spans_as_tags, with_spans_as_tags};
pub use token_labels::{AnnotatorComment, TokenLabels};
pub use whole::{CopiedColumn, Corpus, MAX_SENTENCE_TOKENS, Others};
pub use written_text::WrittenText;
