//! What differs between the kinds of layer: a module for each, behind one trait.

pub mod arc;
pub mod attribute;
mod conventions;
pub mod features;
mod kind;
mod root_relation;
mod sentence_state;
mod span;
pub mod span_overlaps;
mod tag;
mod text;
mod tokenisation;
pub mod whole_text;

pub use conventions::Conventions;
pub use kind::{Kind, Problem, part_of_speech};
pub use sentence_state::SentenceState;

use crate::corpus::{Corpus, LayerId, LayerKind};

pub fn of(corpus: &Corpus, layer: LayerId) -> &'static dyn Kind {
    match corpus.layers[layer].kind {
        LayerKind::Tag => &tag::Tags,
        LayerKind::Text => &text::Texts,
        LayerKind::Features => &features::FeatureBundles,
        LayerKind::Arc => &arc::Arcs,
        LayerKind::Tokenisation => &tokenisation::Tokenisations,
        LayerKind::Span => &span::Spans,
        LayerKind::Attribute => &attribute::Attribute,
        LayerKind::Label => &whole_text::WholeText::OneLabel,
        LayerKind::SeveralLabels => &whole_text::WholeText::SeveralLabels,
    }
}
