//! Each annotator's copy of each text, taken out of its file.

use std::sync::Arc;

use crate::corpus::AnnotatorId;
use crate::formats::base::error::Warning;
use crate::formats::part::Part;
use crate::formats::part::annotated_text::{AnnotatedText, LayerOfText, OffsetSpan, TextValues};
use crate::formats::part::text_draft::TextDraft;
use crate::formats::records::source_record::UNDECIDED;

pub struct TextWork {
    pub file: Arc<str>,
    /// Its place among all texts, in the order in which the files were given.
    pub place: usize,
    /// Its annotator is one of the corpus.
    pub draft: TextDraft,
}

impl TextWork {
    pub fn content(&self) -> &AnnotatedText {
        &self.draft.content
    }

    pub fn annotator(&self) -> AnnotatorId {
        self.draft.annotator
    }

    /// What its source tells it from another copy of the same text by.
    pub fn key(&self) -> (Option<&str>, Option<&str>) {
        (self.content().document.as_deref(), self.content().id.as_deref())
    }

    pub fn has_key(&self) -> bool {
        self.key() != (None, None)
    }

    pub fn warning(&self, message: String) -> Warning {
        Warning::at(&self.file, self.content().line, message)
    }
}

/// The work of different annotators on one text, in the order of their ids. Never empty.
pub type SharedText = Vec<TextWork>;

/// `ids` has the corpus's id for each annotator of each part, and `None` for one who is left out.
pub fn take_work(parts: &mut [Part], ids: &[Vec<Option<AnnotatorId>>]) -> Vec<TextWork> {
    let mut work = Vec::with_capacity(parts.iter().map(|part| part.texts.len()).sum());
    for (part, ids) in parts.iter_mut().zip(ids) {
        let file: Arc<str> = part.file.as_str().into();
        for draft in std::mem::take(&mut part.texts) {
            if let Some(annotator) = ids[draft.annotator.index()] {
                let draft = TextDraft { annotator, ..draft };
                work.push(TextWork { file: Arc::clone(&file), place: work.len(), draft });
            }
        }
    }
    work
}

pub fn has_spans(layer: &LayerOfText) -> bool {
    matches!(layer.values, TextValues::Spans(_))
}

/// Empty for a layer of labels on the whole text.
pub fn spans_of(layer: &LayerOfText) -> &[OffsetSpan] {
    match &layer.values {
        TextValues::Spans(spans) => spans,
        TextValues::Labels(_) => &[],
    }
}

/// Those of its spans, or those on the whole text.
pub fn labels_in(layer: &LayerOfText) -> impl Iterator<Item = &str> {
    let on_text = match &layer.values {
        TextValues::Spans(_) => &[][..],
        TextValues::Labels(labels) => labels,
    };
    let of_spans =
        spans_of(layer).iter().map(|span| &span.label).filter(|label| *label != UNDECIDED);
    of_spans.chain(on_text).map(String::as_str)
}
