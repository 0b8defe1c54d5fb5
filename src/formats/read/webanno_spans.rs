//! The running text of a WebAnno TSV file, put together from its rows, and the spans on it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::formats::notation::remarks::unescape_with;
use crate::formats::part::standoff::{ByteOffsets, Extent, Standoff};

/// The file does not hold what stands between sentences, and a damaged offset may ask for any length.
const LONGEST_GAP: usize = 200;

/// A column with a feature of a span layer.
pub struct FeatureColumn {
    pub at: usize,
    pub layer: String,
    /// `None` for the one column of a layer that has no features.
    pub feature: Option<String>,
    /// Every annotation shows in each column of its layer, and is counted in this one.
    pub is_first_of_layer: bool,
}

/// One annotation as one column shows it.
struct ColumnEntry {
    /// Among the span columns.
    column: usize,
    label: String,
    /// Of each of its rows.
    pieces: Vec<Range<usize>>,
}

#[derive(Default)]
pub struct Document {
    standoff: Standoff,
    /// What the `#Text` lines of the sentence at hand say, and how much of that the tokens have taken.
    sentence_text: String,
    taken: usize,
    /// As the file counts them.
    offsets_of_last_token: Option<(usize, usize)>,
    annotations: Vec<ColumnEntry>,
    /// By their column and the number in brackets that their rows share.
    numbered: FxHashMap<(usize, String), usize>,
}

impl Document {
    pub fn add_text_line(&mut self, escaped: &str) {
        if self.taken > 0 {
            self.sentence_text.clear();
            self.taken = 0;
        }
        self.sentence_text += &unescape_with(escaped, |after| match after.chars().next()? {
            't' => Some(('\t', 1)),
            'r' => Some(('\r', 1)),
            'f' => Some(('\x0C', 1)),
            reserved @ ('\\' | '[' | ']' | '|' | '_' | '-' | ';' | '*') => Some((reserved, 1)),
            _ => None,
        });
        self.sentence_text.push('\n');
    }

    /// Returns the token's bytes in the text.
    pub fn add_token(
        &mut self,
        form: &str,
        offsets: Option<(usize, usize)>,
        starts_sentence: bool,
    ) -> Range<usize> {
        let end_before = self.offsets_of_last_token.map_or(0, |(_, end)| end);
        let gap = offsets
            .and_then(|(begin, _)| begin.checked_sub(end_before))
            .unwrap_or(1)
            .min(LONGEST_GAP);
        let rest = &self.sentence_text[self.taken..];
        let (spaces, after_spaces) = rest.split_at(rest.len() - rest.trim_start().len());
        let text = &mut self.standoff.text;
        if starts_sentence {
            text.extend(std::iter::repeat_n('\n', gap));
        } else if spaces.chars().count() == gap {
            *text += spaces;
        } else {
            text.extend(std::iter::repeat_n(' ', gap));
        }
        // Once the rows and the `#Text` lines part ways, only the rows count.
        self.taken +=
            if after_spaces.starts_with(form) { spaces.len() + form.len() } else { rest.len() };
        let bytes = text.len()..text.len() + form.len();
        *text += form;
        if starts_sentence {
            self.standoff.segmentation.sentence_starts.push(bytes.start);
        }
        self.standoff.segmentation.tokens.push(bytes.clone());
        self.offsets_of_last_token = offsets;
        bytes
    }

    /// The bytes of a part of the last token, if its offsets give the `form` that its row has.
    pub fn part_of_last_token(
        &self,
        form: &str,
        (begin, end): (usize, usize),
    ) -> Option<Range<usize>> {
        let (token, (token_begin, _)) =
            (self.standoff.segmentation.tokens.last()?, self.offsets_of_last_token?);
        let word = &self.standoff.text[token.clone()];
        let offsets = begin.checked_sub(token_begin)?..end.checked_sub(token_begin)?;
        let bytes = ByteOffsets::of(word, char::len_utf16).bytes(offsets)?;
        if word[bytes.clone()].trim() != form.trim() {
            return None;
        }
        Some(token.start + bytes.start..token.start + bytes.end)
    }

    /// `number` is empty for an annotation that has only this row.
    pub fn add_annotation(
        &mut self,
        column: usize,
        label: String,
        number: &str,
        bytes: Range<usize>,
    ) {
        let mut at = self.annotations.len();
        if !number.is_empty() {
            at = *self.numbered.entry((column, number.to_owned())).or_insert(at);
        }
        match self.annotations.get_mut(at) {
            Some(ColumnEntry { pieces, .. }) => {
                // Older versions show an annotation on a token's own row as well as on that of its part.
                pieces.pop_if(|token| token.start <= bytes.start && bytes.end <= token.end);
                pieces.push(bytes);
            }
            None => self.annotations.push(ColumnEntry { column, label, pieces: vec![bytes] }),
        }
    }

    pub fn finish(mut self, columns: &[FeatureColumn]) -> Standoff {
        for ColumnEntry { column, label, pieces } in self.annotations {
            let column = &columns[column];
            let whole = pieces.into_iter().reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
            let place = Extent::of(whole.unwrap_or_default());
            let layer = self.standoff.layers.entry(column.layer.clone()).or_default();
            if let Some(feature) = &column.feature
                && !label.trim().is_empty()
            {
                layer.add_value(feature, &place, &label);
            }
            if column.is_first_of_layer {
                layer.annotations.push(place);
            }
        }
        self.standoff
    }
}
