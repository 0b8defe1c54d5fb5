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
        if self.bytes_before > 0 || self.bytes_after > 0 {
            return None;
        }
        self.tokens_around(id)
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
        let letters = match sentence.known_text() {
            Some(written) => &written.text[written.bytes_of(TokenRange::of_token(index))],
            None => sentence.forms[index].as_str(),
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
    let of_words = stretches(follow_shared_ends([old, new], &mut found), |it| it.starts_word);
    for words in of_words.into_iter().flat_map(word_by_word) {
        for stretch in stretches(follow_shared_ends(words, &mut found), |_| true) {
            follow_respelt(follow_shared_ends(stretch, &mut found), &mut found);
        }
    }
    found
}

/// Each word with the one in its place, if both sides have as many.
fn word_by_word<'a, 'b>(stretch: Stretch<'a, 'b>) -> Vec<Stretch<'a, 'b>> {
    let [old, new] = stretch.map(|tokens| tokens.chunk_by(|_, next| !next.starts_word));
    if old.clone().count() != new.clone().count() {
        return vec![stretch];
    }
    old.zip(new).map(<[_; 2]>::from).collect()
}

/// Spans may cut a word anywhere, so within one the letters before and after the change tell what is what.
fn follow_respelt([old, new]: Stretch, found: &mut Vec<(TokenId, Place)>) {
    let letters = [old, new].map(|tokens| tokens.iter().map(|it| it.letters).collect::<String>());
    let is_one_word = |tokens: &[Token]| tokens.iter().skip(1).all(|it| !it.starts_word);
    let [before, now] = [letters[0].as_bytes(), letters[1].as_bytes()];
    let count_before = found.len();
    if is_one_word(old) && is_one_word(new) && letters.concat().chars().all(char::is_alphanumeric) {
        let at_start = before.iter().zip(now).take_while(|(old, new)| old == new).count();
        let rests = before[at_start..].iter().rev().zip(now[at_start..].iter().rev());
        let at_end = rests.take_while(|(old, new)| old == new).count();
        follow_edges(old, new, found, |edge| match before.len() - edge {
            0 => Some(now.len()),
            _ if edge <= at_start => Some(edge),
            rest => (rest <= at_end).then(|| now.len() - rest),
        });
    }
    if old.len() == new.len() && found.len() < count_before + old.len() {
        found.truncate(count_before);
        found.extend(old.iter().zip(new).map(|(old, new)| (old.id, Place::of_token(new.id))));
    }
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
    follow_edges(&old[..in_old], &new[..in_new], found, Some);
    let [old, new] = [&old[in_old..], &new[in_new..]];
    let backwards = [old, new].map(|it| it.iter().rev().map(|it| it.letters.bytes().rev()));
    let [in_old, in_new] = shared_counts(backwards);
    let [(old, old_end), (new, new_end)] =
        [old.split_at(old.len() - in_old), new.split_at(new.len() - in_new)];
    follow_edges(old_end, new_end, found, Some);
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

/// `new_edge` is given a number of bytes from the start of `old`, and gives one from the start of `new`.
fn follow_edges(
    old: &[Token],
    new: &[Token],
    found: &mut Vec<(TokenId, Place)>,
    new_edge: impl Fn(usize) -> Option<usize>,
) {
    let [old_edges, new_edges] = [old, new].map(|tokens| {
        let mut edges = vec![0];
        for token in tokens {
            edges.push(edges[edges.len() - 1] + token.letters.len());
        }
        edges
    });
    for (token, edges) in old.iter().zip(old_edges.windows(2)) {
        if let (Some(start), Some(end)) = (new_edge(edges[0]), new_edge(edges[1]))
            && start < end
        {
            let first = new_edges.partition_point(|&edge| edge <= start) - 1;
            let last = new_edges.partition_point(|&edge| edge < end) - 1;
            let (bytes_before, bytes_after) = (start - new_edges[first], new_edges[last + 1] - end);
            let (first, last) = (new[first].id, new[last].id);
            found.push((token.id, Place { first, last, bytes_before, bytes_after }));
        }
    }
}
