//! Label Studio's labelled ranges of a text, as tokens and tags where they are one to a word.

use std::ops::Range;

use serde::Deserialize;

#[derive(Deserialize)]
pub struct Span {
    start: usize,
    end: usize,
    pub text: Option<String>,
    #[serde(default, alias = "hypertextlabels")]
    labels: Vec<String>,
}

pub fn parse(cell: &str) -> Option<Vec<Span>> {
    if !cell.starts_with('[') || !cell.contains('{') {
        return None;
    }
    serde_json::from_str(cell).ok()
}

#[derive(Debug, PartialEq)]
pub enum SpanError {
    OutsideText,
    Overlap,
}

pub struct Word<'a> {
    pub form: &'a str,
    /// Empty for a word that no span covers.
    pub labels: Vec<&'a str>,
}

/// Each span is a word, and so is whatever stands between the spans and the spaces.
pub fn words<'a>(text: &'a str, spans: &'a [Span]) -> Result<Vec<Word<'a>>, SpanError> {
    // Label Studio counts code points, and counted UTF-16 units until 2021.
    let mut ranges = byte_ranges(text, spans, |_| 1)
        .or_else(|| byte_ranges(text, spans, char::len_utf16))
        .ok_or(SpanError::OutsideText)?;
    ranges.retain(|(range, _)| !range.is_empty());
    ranges.sort_by_key(|(range, _)| (range.start, range.end));
    let unlabelled =
        |gap: &'a str| gap.split_whitespace().map(|form| Word { form, labels: Vec::new() });
    let (mut words, mut done) = (Vec::new(), 0);
    for stacked in ranges.chunk_by(|a, b| a.0 == b.0) {
        let range = stacked[0].0.clone();
        if range.start < done {
            return Err(SpanError::Overlap);
        }
        words.extend(unlabelled(&text[done..range.start]));
        let mut labels: Vec<&str> =
            stacked.iter().flat_map(|(_, span)| &span.labels).map(String::as_str).collect();
        labels.dedup();
        done = range.end;
        words.push(Word { form: &text[range], labels });
    }
    words.extend(unlabelled(&text[done..]));
    Ok(words)
}

/// Without the spaces that a hasty selection takes in. `None` if a span does not fit the text.
fn byte_ranges<'a>(
    text: &str,
    spans: &'a [Span],
    units_in: fn(char) -> usize,
) -> Option<Vec<(Range<usize>, &'a Span)>> {
    let mut byte_at = Vec::new();
    for (byte, character) in text.char_indices() {
        byte_at.extend(std::iter::repeat_n(byte, units_in(character)));
    }
    byte_at.push(text.len());
    let mut ranges = Vec::new();
    for span in spans {
        let (start, end) = (*byte_at.get(span.start)?, *byte_at.get(span.end)?);
        let covered = text.get(start..end)?;
        if span.text.as_ref().is_some_and(|quoted| quoted.trim() != covered.trim()) {
            return None;
        }
        let start = end - covered.trim_start().len();
        ranges.push((start..start + covered.trim().len(), span));
    }
    Some(ranges)
}
