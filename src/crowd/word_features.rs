//! The features that the text model sees. They suit any language, and know none.

use std::hash::{BuildHasher, Hash};

use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::text_model::ItemFeatures;

const LONGEST_AFFIX: usize = 4;

fn hashed(feature: impl Hash) -> u32 {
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
    text_hash: u32,
}

impl Words {
    pub fn new(forms: &[impl AsRef<str>]) -> Self {
        let lower_case: Vec<String> =
            forms.iter().map(|form| form.as_ref().to_lowercase()).collect();
        let shapes = forms.iter().map(|form| hashed(shape(form.as_ref()))).collect();
        Self { text_hash: hashed(&lower_case), lower_case, shapes }
    }

    /// Adds an item that is one word in its context.
    pub fn push_token(&self, token: usize, features: &mut ItemFeatures) {
        let word_at = |offset: isize| {
            let word = token.checked_add_signed(offset).and_then(|at| self.lower_case.get(at));
            word.map_or("", String::as_str)
        };
        let shape_at =
            |offset: isize| token.checked_add_signed(offset).and_then(|at| self.shapes.get(at));
        let word = word_at(0);
        let mut hashes = vec![hashed("bias")];
        for length in 1..=LONGEST_AFFIX {
            hashes.push(hashed(("prefix", length, prefix(word, length))));
            hashes.push(hashed(("suffix", length, suffix(word, length))));
        }
        for offset in -2..=2 {
            hashes.push(hashed(("word", offset, word_at(offset))));
        }
        for offset in -1..=1 {
            hashes.push(hashed(("shape", offset, shape_at(offset))));
        }
        for offset in [-1, 1] {
            hashes.push(hashed(("suffix at", offset, suffix(word_at(offset), 3))));
        }
        features.push(self.text_hash, hashes);
    }

    /// Adds an item that is the whole text, as a bag of words.
    pub fn push_text(&self, features: &mut ItemFeatures) {
        let pieces = self
            .lower_case
            .iter()
            .flat_map(|word| word.split(|character: char| !character.is_alphanumeric()));
        let hashes = pieces.map(|piece| hashed(("word", piece))).chain([hashed("bias")]);
        features.push(self.text_hash, hashes.sorted_unstable().dedup());
    }
}
