//! A text just as its source has it, with the place of each token in it.

use std::ops::Range;

use super::spans::TokenRange;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct WrittenText {
    /// Empty if the source has only an id for the text. The sentence's one token is then that id.
    pub text: String,
    /// The bytes of each of the sentence's tokens, in order.
    pub token_bytes: Vec<Range<u32>>,
    /// A document that is too long for one sentence is several, and this is not the first of them.
    pub continues_previous: bool,
    /// What the source says of the text besides its labels, as JSON, for an export to give back.
    pub record: Option<String>,
}

impl WrittenText {
    pub fn bytes_of(&self, tokens: TokenRange) -> Range<usize> {
        self.token_bytes[tokens.first()].start as usize
            ..self.token_bytes[tokens.last()].end as usize
    }

    /// The spaces and line breaks between a token and the one before it.
    pub fn space_before(&self, token: usize) -> &str {
        let start = if token == 0 { 0 } else { self.token_bytes[token - 1].end };
        &self.text[start as usize..self.token_bytes[token].start as usize]
    }

    /// Whether one that came from a file can be used with a sentence of `token_count` tokens.
    pub fn fits(&self, token_count: usize) -> bool {
        let edges = self.token_bytes.iter().flat_map(|bytes| [bytes.start, bytes.end]);
        self.token_bytes.len() == token_count
            && edges.clone().is_sorted()
            && edges.into_iter().all(|edge| self.text.is_char_boundary(edge as usize))
    }
}
