//! A word as the hashes that the parser's features read.

use crate::learn::hashed::hash::hash_text;

/// What the features know of a word before parsing starts.
#[derive(Debug, Clone, Copy, Default)]
pub struct Word {
    pub lower: u32,
    pub tag: u32,
    pub suffix: u32,
    pub shape: u32,
}

impl Word {
    pub const ROOT: Self = Self { lower: 1, tag: 1, suffix: 1, shape: 1 };

    pub fn new(form: &str, tag: Option<&str>) -> Self {
        let lower = form.to_lowercase();
        Self {
            lower: hash_text(&lower),
            tag: hash_text(tag.unwrap_or_default()),
            suffix: hash_text(suffix(&lower)),
            shape: hash_text(shape(form)),
        }
    }
}

pub fn suffix(word: &str) -> &str {
    word.char_indices().nth_back(1).map_or(word, |(start, _)| &word[start..])
}

pub fn shape(form: &str) -> &'static str {
    match form.chars().next() {
        Some(first) if first.is_uppercase() => "capital",
        Some(first) if first.is_numeric() => "digit",
        Some(first) if first.is_alphabetic() => "letter",
        _ => "symbol",
    }
}
