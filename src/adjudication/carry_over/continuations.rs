//! Where each token of a sentence is in the corrected corpus.

use std::collections::VecDeque;
use std::ops::Range;

use compact_str::CompactString;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::characters::{Place, Token, follow};
use super::passages::OwnSentences;
use super::successors::{MIN_SIMILARITY, Matching, Successor, similarity};
use crate::corpus::{Corpus, RunningText, SentenceId, TokenId, TokenRange};

/// How an old sentence goes on.
#[derive(Debug, Clone)]
pub struct Continuation {
    /// The first of the new sentences that have a part of it.
    pub successor: Successor,
    /// For each of its tokens.
    places: Vec<Option<Place>>,
}

impl Continuation {
    /// From the first to the last of the tokens that are still there. Those between them do not
    /// count, since they may be another version's.
    pub fn place_of(&self, tokens: TokenRange) -> Option<Place> {
        let mut places = self.places[tokens.indices()].iter().flatten();
        let first = *places.next()?;
        Some(places.next_back().map_or(first, |&last| first.joined_with(last)))
    }

    /// The token's index in the sentence `id`, if it is a token there.
    pub fn token_in(&self, id: SentenceId, token: usize) -> Option<usize> {
        let new = self.places[token]?.exact_token()?;
        (new.sentence == id).then(|| new.index())
    }

    fn of(successor: Successor, length: usize) -> Self {
        Self { successor, places: vec![None; length] }
    }
}

/// For each old sentence that `is_wanted`, how it goes on, also if its text has changed.
pub fn continuations(
    old: &Corpus,
    new: &Corpus,
    is_wanted: impl Fn(SentenceId) -> bool,
) -> Vec<Option<Continuation>> {
    let texts = [old, new].map(RunningText::all_in);
    let mut matching = Matching::of_unchanged(old, new);
    matching.by_words_in_any_case();
    let mut found = vec![None; old.sentences.len()];
    for [before, now] in unchanged_long_texts(&texts) {
        let successor = Successor { id: now.first, is_sure: true };
        for (index, piece) in before.indices().zip(before.pieces) {
            found[index] = Some(Continuation::of(successor, piece.len()));
        }
        let tokens = [Token::all_in(old, before.indices()), Token::all_in(new, now.indices())];
        for (token, place) in follow(&tokens[0], &tokens[1]) {
            if let Some(continuation) = &mut found[token.sentence.index()] {
                continuation.places[token.index()] = Some(place);
            }
        }
    }
    let is_found: Vec<bool> = found.iter().map(Option::is_some).collect();
    let is_sought = |id: SentenceId| is_wanted(id) && !is_found[id.index()];
    follow_into_passages(&mut matching, is_sought, &mut found);
    matching.by_similarity(is_sought);
    for (id, sentence) in old.iter().filter(|&(id, _)| is_sought(id)) {
        let successor = matching.successors[id.index()];
        let is_unchanged = successor.is_some_and(|it| {
            let [before, now] = [sentence, new.sentence(it.id)]
                .map(|it| it.written.as_ref().map(|written| &written.text));
            before == now
        });
        if !is_unchanged && let Some(among) = among_neighbours(&matching, &texts, id) {
            found[id.index()] = Some(among);
        } else if let Some(successor) = successor {
            let own = found[id.index()].get_or_insert(Continuation::of(successor, sentence.len()));
            follow_within(old, new, id, own);
        }
    }
    for continuation in found.iter_mut().flatten() {
        let sentences = continuation.places.iter().flatten().map(|place| place.first.sentence);
        continuation.successor.id = sentences.min().unwrap_or(continuation.successor.id);
    }
    found
}

/// Pairs the texts of several sentences that are as they were, since those may be cut elsewhere now.
fn unchanged_long_texts<'a>(texts: &'a [Vec<RunningText>; 2]) -> Vec<[&'a RunningText<'a>; 2]> {
    let mut pairs = Vec::new();
    let is_long = |text: &RunningText| text.pieces.len() > 1;
    if !texts.iter().flatten().any(is_long) {
        return pairs;
    }
    let mut by_text = FxHashMap::<String, VecDeque<&RunningText>>::default();
    for text in &texts[1] {
        by_text.entry(text.text()).or_default().push_back(text);
    }
    for old in &texts[0] {
        let Some(twins) = by_text.get_mut(&old.text()) else { continue };
        let [id, document] = [&old.pieces[0].id.as_deref(), &old.pieces[0].document.as_deref()];
        let is_namesake = |it: &&RunningText| {
            it.pieces[0].id.as_deref() == *id && it.pieces[0].document.as_deref() == *document
        };
        let new = twins.remove(twins.iter().position(is_namesake).unwrap_or(0));
        pairs.extend(new.filter(|new| is_long(old) || is_long(new)).map(|new| [old, new]));
    }
    pairs
}

fn follow_into_passages(
    matching: &mut Matching,
    is_sought: impl Fn(SentenceId) -> bool,
    found: &mut [Option<Continuation>],
) {
    let (old, new) = (matching.old, matching.new);
    let own_sentences = OwnSentences::of(new, |id| !matching.taken[id.index()]);
    matching.for_each_unmatched(is_sought, |matching, id, expected| {
        for (new_id, tokens) in own_sentences.continuing(old.sentence(id), expected) {
            if matching.taken[new_id.index()] && !new.sentence(new_id).is_cut_differently() {
                continue;
            }
            matching.link(id, new_id, true);
            let successor = Successor { id: new_id, is_sure: true };
            let own = found[id.index()].get_or_insert(Continuation::of(successor, tokens.len()));
            for (place, token) in own.places.iter_mut().zip(tokens) {
                *place = place.or(token.map(|it| Place::of_token(TokenId::new(new_id, it))));
            }
        }
    });
}

/// A changed piece of a long text may have given tokens to the pieces beside it, or be one with them now.
fn among_neighbours(
    matching: &Matching,
    [old_texts, new_texts]: &[Vec<RunningText>; 2],
    id: SentenceId,
) -> Option<Continuation> {
    let around = |texts: &[RunningText], id: SentenceId| -> Option<Range<usize>> {
        let whole = texts[RunningText::position_of(texts, id)?].indices();
        Some(whole.start.max(id.index().saturating_sub(1))..whole.end.min(id.index() + 2))
    };
    let (before, own) = (around(old_texts, id)?, matching.successors[id.index()]);
    let of_neighbour = matching.successors[before.clone()].iter().flatten().next();
    let successor = own.or(of_neighbour.map(|it| Successor { is_sure: false, ..*it }))?;
    let now = around(new_texts, successor.id)?;
    let (old, new) = (matching.old, matching.new);
    let mut continuation = Continuation::of(successor, old.sentence(id).len());
    let mut unchanged = 0;
    for (token, place) in follow(&Token::all_in(old, before), &Token::all_in(new, now)) {
        if token.sentence == id {
            continuation.places[token.index()] = Some(place);
            unchanged += usize::from(!is_respelt(old, new, token, place));
        }
    }
    let is_there = unchanged as f64 >= MIN_SIMILARITY * continuation.places.len() as f64;
    is_there.then_some(continuation)
}

fn is_respelt(old: &Corpus, new: &Corpus, token: TokenId, place: Place) -> bool {
    place
        .exact_token()
        .is_some_and(|it| Token::at(old, token).letters != Token::at(new, it).letters)
}

/// Finds the tokens that have no place yet. Where annotators split the sentence differently its
/// tokens are no text, so each version is followed into those that are most like it.
fn follow_within(old: &Corpus, new: &Corpus, id: SentenceId, continuation: &mut Continuation) {
    let (new_id, places) = (continuation.successor.id, &mut continuation.places);
    if old.sentence(id).forms == new.sentence(new_id).forms {
        let same = |token| Some(Place::of_token(TokenId::new(new_id, token)));
        *places = (0..places.len()).map(same).collect();
        return;
    }
    let (before, now) = (versions(old, id), versions(new, new_id));
    let letters = |tokens: &[Token]| -> Vec<CompactString> {
        tokens.iter().map(|token| token.letters.into()).collect()
    };
    let mut pairs = before.iter().cartesian_product(&now).collect_vec();
    if pairs.len() > 1 {
        pairs.sort_by_cached_key(|(one, other)| {
            std::cmp::Reverse(similarity(&letters(one), &letters(other)).to_bits())
        });
    }
    let all = pairs.into_iter().flat_map(|(one, other)| follow(one, other));
    let (unchanged, changed): (Vec<_>, Vec<_>) = all.partition(|&(token, place)| {
        place.exact_token().is_some() && !is_respelt(old, new, token, place)
    });
    for (token, place) in unchanged.into_iter().chain(changed) {
        places[token.index()].get_or_insert(place);
    }
}

fn versions(corpus: &Corpus, id: SentenceId) -> Vec<Vec<Token<'_>>> {
    let versions = &corpus.sentence(id).tokenisations;
    if versions.is_empty() {
        return vec![Token::all_in(corpus, id.index()..id.index() + 1)];
    }
    let token = |&index: &u16| Token::at(corpus, TokenId::new(id, index.into()));
    versions.iter().map(|version| version.tokens.iter().map(token).collect()).collect()
}
