//! Finds the characters of each token again in a text that is spelt or split differently now.

use std::ops::Range;

use compact_str::CompactString;
use similar::{Algorithm, capture_diff_slices};

use crate::corpus::{Corpus, SentenceId, TokenId, TokenRange};

/// The new tokens in which some old characters lie.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Place {
    pub first: TokenId,
    pub last: TokenId,
    /// How much of `first` comes before the characters.
    pub bytes_before: usize,
    /// How much of `last` comes after them.
    pub bytes_after: usize,
}

impl Place {
    pub fn of_token(token: TokenId) -> Self {
        Self { first: token, last: token, bytes_before: 0, bytes_after: 0 }
    }

    pub fn joined_with(self, other: Self) -> Self {
        let start = std::cmp::min_by_key(self, other, |it| (it.first, it.bytes_before));
        let end = std::cmp::max_by_key(self, other, |it| (it.last, !it.bytes_after));
        Self { last: end.last, bytes_after: end.bytes_after, ..start }
    }

    /// The tokens around the characters, if they are all in the sentence `id`.
    pub fn tokens_around(self, id: SentenceId) -> Option<TokenRange> {
        let is_within = self.first.sentence == id && self.last.sentence == id;
        is_within.then(|| TokenRange::new(self.first.index()..self.last.index() + 1))
    }

    /// The same, if they have no other characters.
    pub fn exact_tokens(self, id: SentenceId) -> Option<TokenRange> {
        self.tokens_around(id).filter(|_| self.bytes_before == 0 && self.bytes_after == 0)
    }

    pub fn exact_token(self) -> Option<TokenId> {
        (self == Self::of_token(self.first)).then_some(self.first)
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Token<'a> {
    pub id: TokenId,
    pub letters: &'a str,
    starts_word: bool,
}

impl<'a> Token<'a> {
    pub fn at(corpus: &'a Corpus, id: TokenId) -> Self {
        let (sentence, index) = (corpus.sentence(id.sentence), id.index());
        let letters = match &sentence.written {
            Some(written) if !sentence.lacks_text() => {
                &written.text[written.bytes_of(TokenRange::of_token(index))]
            }
            _ => sentence.forms[index].as_str(),
        };
        Self { id, letters, starts_word: index == 0 || sentence.has_space_before(index) }
    }

    /// Those of the sentences with these indices.
    pub fn all_in(corpus: &'a Corpus, sentences: Range<usize>) -> Vec<Self> {
        let ids_in = |index: usize| {
            let tokens = 0..corpus.sentences[index].len();
            tokens.map(move |token| TokenId::new(SentenceId(index as u32), token))
        };
        sentences.flat_map(ids_in).map(|id| Self::at(corpus, id)).collect()
    }
}

/// The place of each of the `old` tokens that is still there. One that is only respelt keeps its place.
pub fn follow(old: &[Token], new: &[Token]) -> Vec<(TokenId, Place)> {
    let mut found = Vec::new();
    // Words come first, since a part of a word may look like some other token near it.
    for [old, new] in stretches(follow_shared_ends([old, new], &mut found), |it| it.starts_word) {
        for stretch in stretches(follow_shared_ends([old, new], &mut found), |_| true) {
            let [old, new] = follow_shared_ends(stretch, &mut found);
            if old.len() == new.len() {
                found.extend(
                    old.iter().zip(new).map(|(old, new)| (old.id, Place::of_token(new.id))),
                );
            }
        }
    }
    found
}

/// Some old tokens and the new ones that have taken their place.
type Stretch<'a, 'b> = [&'a [Token<'b>]; 2];

/// Cuts both sides wherever they begin or cease to differ. `may_cut_before` makes the units.
fn stretches<'a, 'b>(
    sides: Stretch<'a, 'b>,
    may_cut_before: impl Fn(&Token) -> bool,
) -> Vec<Stretch<'a, 'b>> {
    let [(old_units, old_ends), (new_units, new_ends)] = sides.map(|tokens| {
        let (mut units, mut ends) = (Vec::new(), vec![0]);
        for unit in tokens.chunk_by(|_, next| !may_cut_before(next)) {
            units.push(unit.iter().map(|it| it.letters).collect::<CompactString>().to_lowercase());
            ends.push(ends[ends.len() - 1] + unit.len());
        }
        (units, ends)
    });
    let (mut old, mut new) = (0, 0);
    let mut stretches = Vec::new();
    for step in capture_diff_slices(Algorithm::Myers, &old_units, &new_units) {
        let (old_end, new_end) = (old + step.old_range().len(), new + step.new_range().len());
        stretches.push([
            &sides[0][old_ends[old]..old_ends[old_end]],
            &sides[1][new_ends[new]..new_ends[new_end]],
        ]);
        (old, new) = (old_end, new_end);
    }
    stretches
}

/// Follows the tokens at the start and at the end whose letters are as they were, and returns the rest.
fn follow_shared_ends<'a, 'b>(
    [old, new]: Stretch<'a, 'b>,
    found: &mut Vec<(TokenId, Place)>,
) -> Stretch<'a, 'b> {
    let [in_old, in_new] =
        shared_counts([old, new].map(|it| it.iter().map(|it| it.letters.bytes())));
    follow_same_letters(&old[..in_old], &new[..in_new], found);
    let [old, new] = [&old[in_old..], &new[in_new..]];
    let backwards = [old, new].map(|it| it.iter().rev().map(|it| it.letters.bytes().rev()));
    let [in_old, in_new] = shared_counts(backwards);
    let [(old, old_end), (new, new_end)] =
        [old.split_at(old.len() - in_old), new.split_at(new.len() - in_new)];
    follow_same_letters(old_end, new_end, found);
    [old, new]
}

/// How many tokens each side has before the last edge that both have within the bytes that they share.
fn shared_counts<Bytes: ExactSizeIterator<Item = u8>>(
    sides: [impl Iterator<Item = Bytes>; 2],
) -> [usize; 2] {
    let [old, new] = sides.map(|tokens| {
        tokens.enumerate().flat_map(|(index, bytes)| {
            let length = bytes.len();
            bytes.enumerate().map(move |(at, byte)| (byte, (at + 1 == length).then_some(index + 1)))
        })
    });
    let shared = old.zip(new).take_while(|(old, new)| old.0 == new.0);
    shared.filter_map(|(old, new)| Some([old.1?, new.1?])).last().unwrap_or_default()
}

fn follow_same_letters(old: &[Token], new: &[Token], found: &mut Vec<(TokenId, Place)>) {
    let mut starts = vec![0];
    for token in new {
        starts.push(starts[starts.len() - 1] + token.letters.len());
    }
    let mut start = 0;
    for token in old.iter().filter(|token| !token.letters.is_empty()) {
        let end = start + token.letters.len();
        let first = starts.partition_point(|&other| other <= start) - 1;
        let last = starts.partition_point(|&other| other < end) - 1;
        let (bytes_before, bytes_after) = (start - starts[first], starts[last + 1] - end);
        let (first, last) = (new[first].id, new[last].id);
        found.push((token.id, Place { first, last, bytes_before, bytes_after }));
        start = end;
    }
}
