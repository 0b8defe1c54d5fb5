//! Follows a sentence into or out of a passage that annotators split or cut differently.
//!
//! When an annotator joins who cuts the text elsewhere, several sentences become one passage, and
//! when that is corrected the passage falls apart again. Each annotator's own sentences stay.

use std::collections::BTreeMap;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use crate::corpus::{Corpus, Sentence, SentenceId};

/// Each old token's index in one new sentence.
type TokenSuccessors = Vec<Option<usize>>;

/// The sentences of all versions, by their document and their words in lower case.
pub struct OwnSentences<'a>(FxHashMap<Key<'a>, Vec<(SentenceId, Vec<u16>)>>);

type Key<'a> = (Option<&'a str>, Vec<CompactString>);

impl<'a> OwnSentences<'a> {
    pub fn of(corpus: &'a Corpus, is_free: impl Fn(SentenceId) -> bool) -> Self {
        let mut places = FxHashMap::<_, Vec<(SentenceId, Vec<u16>)>>::default();
        for (id, sentence) in corpus.iter() {
            // A passage may continue several sentences, so it is never used up.
            if !is_free(id) && !sentence.is_cut_differently() {
                continue;
            }
            for tokens in own_sentences(sentence) {
                let known = places.entry(key(sentence, &tokens)).or_default();
                if known.last().is_none_or(|(latest, _)| *latest != id) {
                    known.push((id, tokens));
                }
            }
        }
        Self(places)
    }

    /// The new sentences that hold some annotator's sentence of `old`. Of twins, only one that lies
    /// next to another that is found, or to the `expected` place, is taken.
    pub fn continuing(
        &self,
        old: &'a Sentence,
        expected: SentenceId,
    ) -> BTreeMap<SentenceId, TokenSuccessors> {
        let mut found = BTreeMap::<SentenceId, TokenSuccessors>::new();
        let mut is_followed = vec![false; old.len()];
        let mut next = expected;
        for tokens in own_sentences(old) {
            let Some(places) = self.0.get(&key(old, &tokens)) else { continue };
            let at = |wanted: u32| places.binary_search_by_key(&wanted, |(id, _)| id.0).ok();
            let place = match places.len() {
                1 => Some(0),
                _ => at(next.0).or(at(next.0.saturating_sub(1))),
            };
            let Some((id, new_tokens)) = place.map(|place| &places[place]) else { continue };
            next = SentenceId(id.0 + 1);
            for (&token, &new_token) in tokens.iter().zip(new_tokens) {
                if !std::mem::replace(&mut is_followed[usize::from(token)], true) {
                    let successors = found.entry(*id).or_insert_with(|| vec![None; old.len()]);
                    successors[usize::from(token)] = Some(new_token.into());
                }
            }
        }
        found
    }
}

fn key<'a>(sentence: &'a Sentence, tokens: &[u16]) -> Key<'a> {
    let form = |&token: &u16| sentence.forms[usize::from(token)].to_lowercase();
    (sentence.document.as_deref(), tokens.iter().map(form).collect())
}

fn own_sentences(sentence: &Sentence) -> Vec<Vec<u16>> {
    if sentence.tokenisations.is_empty() {
        return vec![(0..sentence.len() as u16).collect()];
    }
    let versions = sentence.tokenisations.iter();
    versions.flat_map(|version| version.sentences()).map(<[u16]>::to_vec).collect()
}
