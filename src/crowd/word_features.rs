//! The features that the text model sees. They suit any language, and know none.

use std::hash::{BuildHasher, Hash};
use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::item_features::ItemFeatures;

const LONGEST_AFFIX: usize = 4;

pub fn hashed(feature: impl Hash) -> u32 {
    (FxBuildHasher.hash_one(feature).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32
}

/// `Xx` for “Paris”, `d.d` for “3.14”.
fn shape(word: &str) -> Vec<char> {
    let kind = |character: char| match character {
        _ if character.is_uppercase() => 'X',
        _ if character.is_alphabetic() => 'x',
        _ if character.is_numeric() => 'd',
        other => other,
    };
    word.chars().map(kind).dedup().collect()
}

fn prefix(word: &str, length: usize) -> &str {
    word.char_indices().nth(length).map_or(word, |(end, _)| &word[..end])
}

fn suffix(word: &str, length: usize) -> &str {
    word.char_indices().nth_back(length - 1).map_or(word, |(start, _)| &word[start..])
}

/// The words of one sentence or text, ready to give features.
pub struct Words {
    lower_case: Vec<String>,
    shapes: Vec<u32>,
    pub text_hash: u32,
}

impl Words {
    pub fn new(forms: &[impl AsRef<str>]) -> Self {
        let lower_case: Vec<String> =
            forms.iter().map(|form| form.as_ref().to_lowercase()).collect();
        let shapes = forms.iter().map(|form| hashed(shape(form.as_ref()))).collect();
        Self { text_hash: hashed(&lower_case), lower_case, shapes }
    }

    /// The word so many places from `token`, in lower case. Empty beyond the ends.
    pub fn word_at(&self, token: usize, offset: isize) -> &str {
        let word = token.checked_add_signed(offset).and_then(|at| self.lower_case.get(at));
        word.map_or("", String::as_str)
    }

    pub fn shape_at(&self, token: usize, offset: isize) -> Option<&u32> {
        token.checked_add_signed(offset).and_then(|at| self.shapes.get(at))
    }

    /// The same for the same words in any case.
    pub fn hash_of_words(&self, tokens: Range<usize>) -> u32 {
        hashed(&self.lower_case[tokens])
    }

    /// Of one word in its context.
    pub fn features_of_token(&self, token: usize) -> Vec<u32> {
        let word = self.word_at(token, 0);
        let mut hashes = vec![hashed("bias")];
        for length in 1..=LONGEST_AFFIX {
            hashes.push(hashed(("prefix", length, prefix(word, length))));
            hashes.push(hashed(("suffix", length, suffix(word, length))));
        }
        for offset in -2..=2 {
            hashes.push(hashed(("word", offset, self.word_at(token, offset))));
        }
        for offset in -1..=1 {
            hashes.push(hashed(("shape", offset, self.shape_at(token, offset))));
        }
        for offset in [-1, 1] {
            hashes.push(hashed(("suffix at", offset, suffix(self.word_at(token, offset), 3))));
        }
        hashes
    }

    /// Of a run of words in its context, apart from the words in its middle.
    pub fn features_of_run(&self, tokens: Range<usize>) -> Vec<u32> {
        let (first, last) = (tokens.start, tokens.end - 1);
        let mut hashes = vec![
            hashed("bias"),
            hashed(("length", tokens.len().min(5))),
            hashed(("shapes", &self.shapes[tokens.clone()])),
            hashed(("words", self.hash_of_words(tokens))),
            hashed(("ending", suffix(self.word_at(last, 0), 3))),
            hashed(("shapes after", self.shape_at(last, 1), self.shape_at(last, 2))),
            hashed(("shapes around", self.shape_at(first, -1), self.shape_at(last, 1))),
        ];
        for (edge, token, outwards) in [("first", first, -1), ("last", last, 1)] {
            for offset in [0, outwards] {
                hashes.push(hashed((edge, "word", offset, self.word_at(token, offset))));
                hashes.push(hashed((edge, "shape", offset, self.shape_at(token, offset))));
            }
        }
        hashes
    }

    /// A bag of words.
    pub fn features_of_words(&self, tokens: Range<usize>) -> Vec<u32> {
        let pieces = self.lower_case[tokens]
            .iter()
            .flat_map(|word| word.split(|character: char| !character.is_alphanumeric()));
        let hashes = pieces.map(|piece| hashed(("word", piece))).chain([hashed("bias")]);
        hashes.sorted_unstable().dedup().collect()
    }

    pub fn push_token(&self, token: usize, features: &mut ItemFeatures) {
        features.push(self.text_hash, self.features_of_token(token));
    }

    pub fn push_text(&self, features: &mut ItemFeatures) {
        features.push(self.text_hash, self.features_of_words(0..self.lower_case.len()));
    }
}
