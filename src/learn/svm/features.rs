//! The features of Song et al.'s Table 4.

use crate::corpus::Label;
use crate::learn::hashed::hash::{hash_text, key};

const LONGEST_AFFIX: usize = 9;
/// How many features of [`right_tag_keys`] end a token's list.
pub const RIGHT_TAG_FEATURES: usize = 9;

/// One sentence, seen from one token.
pub struct Window<'a> {
    /// Each word's [`hash_text`].
    pub word_hashes: &'a [u32],
    pub tags: &'a [Option<Label>],
    pub token: usize,
}

impl Window<'_> {
    fn word(&self, offset: isize) -> u32 {
        self.word_hashes.get(self.token.wrapping_add_signed(offset)).copied().unwrap_or(0)
    }

    fn tag(&self, offset: isize) -> u32 {
        let tag = self.tags.get(self.token.wrapping_add_signed(offset));
        tag.map_or(0, |tag| tag.map_or(1, |tag| tag.index() as u32 + 2))
    }
}

/// The features that no tag affects.
pub fn word_keys(form: &str, window: &Window, keys: &mut Vec<u32>) {
    let w = |offset| window.word(offset);
    let word_templates: [&[u32]; 8] =
        [&[], &[w(-2)], &[w(-1)], &[w(0)], &[w(1)], &[w(2)], &[w(-1), w(0)], &[w(0), w(1)]];
    keys.extend((0..).zip(word_templates).map(|(template, hashes)| key(template, hashes)));
    for (start, letter) in form.char_indices().take(LONGEST_AFFIX) {
        keys.push(key(10, &[hash_text(&form[..start + letter.len_utf8()])]));
    }
    for (start, _) in form.char_indices().rev().take(LONGEST_AFFIX) {
        keys.push(key(11, &[hash_text(&form[start..])]));
    }
    let has_capital = form.contains(char::is_uppercase);
    let spelling = [
        has_capital,
        form.contains(char::is_numeric),
        form.contains('-'),
        has_capital && !form.contains(char::is_lowercase),
        window.token > 0 && form.starts_with(char::is_uppercase),
    ];
    keys.extend((12..).zip(spelling).filter(|it| it.1).map(|(template, _)| key(template, &[])));
}

pub fn left_tag_keys(window: &Window) -> [u32; 5] {
    let (word, [l2, l1]) = (window.word(0), [-2, -1].map(|offset| window.tag(offset)));
    [key(20, &[l2]), key(21, &[l1]), key(22, &[l2, l1]), key(23, &[l2, word]), key(24, &[l1, word])]
}

/// The features that only the second pass has.
pub fn right_tag_keys(window: &Window) -> [u32; RIGHT_TAG_FEATURES] {
    let (word, [l2, l1, r1, r2]) = (window.word(0), [-2, -1, 1, 2].map(|at| window.tag(at)));
    [
        key(30, &[r1]),
        key(31, &[r2]),
        key(32, &[r1, r2]),
        key(33, &[l2, l1, r1]),
        key(34, &[l1, r1, r2]),
        key(35, &[l2, l1, r1, r2]),
        key(36, &[r1, word]),
        key(37, &[r2, word]),
        key(38, &[l1, r1, word]),
    ]
}
