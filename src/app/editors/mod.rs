//! An editor for each kind of layer: how its cases are drawn, and what keys mean on them.

mod arc;
mod attribute;
mod case_at_hand;
mod editor;
mod features;
mod label_entry;
mod span;
mod span_draft;
mod span_underlines;
mod tag;
mod text;
mod tokenisation;
mod whole_text;
mod whole_word;

pub use case_at_hand::CaseAtHand;
pub use editor::{Editor, SentenceArea};
pub use label_entry::{EntryOutcome, LabelEntry};

use crate::adjudication::Adjudication;
use crate::corpus::{LayerId, LayerKind};

/// An editor lasts for one visit to one site.
pub fn for_layer(state: &Adjudication, layer: LayerId) -> Box<dyn Editor> {
    match state.layers()[layer].kind {
        LayerKind::Tag => Box::new(tag::TagEditor),
        LayerKind::Text => Box::new(text::TextEditor),
        LayerKind::Features => Box::new(features::FeatureEditor),
        LayerKind::Arc => Box::<arc::ArcEditor>::default(),
        LayerKind::Tokenisation => Box::new(tokenisation::TokenisationEditor),
        LayerKind::Span => Box::<span::SpanEditor>::default(),
        LayerKind::Attribute => Box::new(attribute::AttributeEditor),
        LayerKind::Label => Box::new(whole_text::OneLabelEditor),
        LayerKind::SeveralLabels => Box::<whole_text::SeveralLabelsEditor>::default(),
    }
}
