//! The parts of a run of sentences that hold its spans, and its texts as they were written.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::corpus::{Label, LayerId, Sentence, Span, SpanColumn, TokenRange, WrittenText};

/// With a layer's name after it: an optional [`StoredColumn`] for each annotation of each sentence.
pub const SPANS_OF: &str = "spans:";
/// An optional [`StoredText`] for each sentence. It is absent from a run that has none.
pub const WRITTEN_TEXTS: &str = "written_texts";

/// Each range is its first token and one past its last. A span has its label's place after that.
#[derive(Serialize, Deserialize)]
struct StoredColumn {
    spans: Vec<(u16, u16, u32)>,
    gaps: Vec<(u16, u16)>,
    irregular_prefixes: Vec<(u16, char)>,
}

#[derive(Serialize, Deserialize)]
struct StoredText<'a> {
    text: &'a str,
    token_bytes: Vec<(u32, u32)>,
    continues_previous: bool,
    record: Option<&'a str>,
}

pub fn encode_spans(sentences: &[Sentence], layer: LayerId) -> postcard::Result<Vec<u8>> {
    let stored_span = |span: &Span| (span.tokens.start, span.tokens.end, span.label.index() as u32);
    let stored = |column: &SpanColumn| StoredColumn {
        spans: column.spans().iter().map(stored_span).collect(),
        gaps: column.gaps.iter().map(|gap| (gap.start, gap.end)).collect(),
        irregular_prefixes: column.irregular_prefixes.clone(),
    };
    let annotations = sentences.iter().flat_map(|sentence| &sentence.annotations);
    postcard::to_stdvec(&annotations.map(|own| own.labels.spans(layer).map(stored)).collect_vec())
}

/// `None` if the part does not fit the sentences.
pub fn decode_spans(bytes: &[u8], layer: LayerId, sentences: &mut [Sentence]) -> Option<()> {
    let mut columns = postcard::from_bytes::<Vec<Option<StoredColumn>>>(bytes).ok()?.into_iter();
    for own in sentences.iter_mut().flat_map(|sentence| &mut sentence.annotations) {
        let Some(StoredColumn { spans, gaps, irregular_prefixes }) = columns.next()? else {
            continue;
        };
        let span = |(start, end, label)| Span {
            tokens: TokenRange { start, end },
            label: Label::from_index(label as usize),
        };
        let gaps = gaps.into_iter().map(|(start, end)| TokenRange { start, end }).collect();
        let mut column = SpanColumn::new(spans.into_iter().map(span).collect()).with_gaps(gaps);
        column.irregular_prefixes = irregular_prefixes;
        own.labels.set_spans(layer, column);
    }
    Some(())
}

pub fn encode_texts(sentences: &[Sentence]) -> postcard::Result<Vec<u8>> {
    fn stored(written: &WrittenText) -> StoredText<'_> {
        StoredText {
            text: &written.text,
            token_bytes: written.token_bytes.iter().map(|bytes| (bytes.start, bytes.end)).collect(),
            continues_previous: written.continues_previous,
            record: written.record.as_deref(),
        }
    }
    postcard::to_stdvec(&sentences.iter().map(|it| it.written.as_deref().map(stored)).collect_vec())
}

/// `None` if the part does not fit the sentences.
pub fn decode_texts(bytes: &[u8], sentences: &mut [Sentence]) -> Option<()> {
    let mut texts = postcard::from_bytes::<Vec<Option<StoredText>>>(bytes).ok()?.into_iter();
    for sentence in sentences {
        let Some(stored) = texts.next()? else { continue };
        sentence.written = Some(Box::new(WrittenText {
            text: stored.text.to_owned(),
            token_bytes: stored.token_bytes.into_iter().map(|(start, end)| start..end).collect(),
            continues_previous: stored.continues_previous,
            record: stored.record.map(String::from),
        }));
    }
    Some(())
}
