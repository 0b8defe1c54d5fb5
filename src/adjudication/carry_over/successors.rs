//! Which sentence and token of a corrected corpus continues which of the old one.

use std::hash::{BuildHasher, Hash};

use compact_str::CompactString;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};
use similar::{Algorithm, DiffOp, capture_diff_slices};

use super::passages::{OwnSentences, TokenSuccessors};
use crate::corpus::{Corpus, Sentence, SentenceId, TokenRange};

/// The share of tokens that a corrected sentence must have in common with its predecessor.
const MIN_SIMILARITY: f64 = 0.6;
/// Below this it may be another sentence, and its decisions want another look.
const SURE_SIMILARITY: f64 = 0.8;
/// A corrected sentence is compared with so many of those that share its rarest words, so that
/// correcting every sentence of a corpus does not cost the square of its size.
const MAX_CANDIDATES: usize = 32;

#[derive(Debug, Clone, Copy)]
pub struct Successor {
    pub id: SentenceId,
    pub is_sure: bool,
}

/// A new sentence in which an old one, or a part of it, goes on.
#[derive(Debug, Clone)]
pub struct Continuation {
    pub successor: Successor,
    pub tokens: TokenSuccessors,
}

/// The successor of each sentence whose tokens are as they were.
pub fn match_sentences(old: &Corpus, new: &Corpus) -> Vec<Option<Successor>> {
    Matching::of_unchanged(old, new).successors
}

/// For each old sentence that `is_wanted`, where it goes on, also if its text has changed.
pub fn continuations(
    old: &Corpus,
    new: &Corpus,
    is_wanted: impl Fn(SentenceId) -> bool,
) -> Vec<Vec<Continuation>> {
    let mut matching = Matching::of_unchanged(old, new);
    matching.by_words(|sentence| FxBuildHasher.hash_one(lower_case(sentence)));
    let own_sentences = OwnSentences::of(new, |id| !matching.taken[id.index()]);
    let mut found = vec![Vec::new(); old.sentences.len()];
    matching.for_each_unmatched(&is_wanted, |matching, id, expected| {
        for (new_id, tokens) in own_sentences.continuing(old.sentence(id), expected) {
            if matching.taken[new_id.index()] && !new.sentence(new_id).is_cut_differently() {
                continue;
            }
            matching.link(id, new_id, true);
            let successor = Successor { id: new_id, is_sure: true };
            found[id.index()].push(Continuation { successor, tokens });
        }
    });
    matching.by_similarity(&is_wanted);
    for (id, sentence) in old.iter().filter(|&(id, _)| is_wanted(id)) {
        let Some(successor) = matching.successors[id.index()] else { continue };
        let found = &mut found[id.index()];
        if found.is_empty() {
            found.push(Continuation { successor, tokens: vec![None; sentence.len()] });
        }
        if let [only] = &mut found[..] {
            match_other_tokens(sentence, new.sentence(successor.id), &mut only.tokens);
        }
    }
    found
}

struct Matching<'a> {
    old: &'a Corpus,
    new: &'a Corpus,
    successors: Vec<Option<Successor>>,
    taken: Vec<bool>,
}

impl<'a> Matching<'a> {
    fn of_unchanged(old: &'a Corpus, new: &'a Corpus) -> Self {
        let mut matching = Self {
            old,
            new,
            successors: vec![None; old.sentences.len()],
            taken: vec![false; new.sentences.len()],
        };
        // A written text is cut into other tokens when an annotator's spans have other edges.
        matching.by_words(|sentence| match &sentence.written {
            Some(written) if !sentence.lacks_text() => FxBuildHasher.hash_one(&written.text),
            _ => FxBuildHasher.hash_one(&sentence.forms),
        });
        matching
    }

    /// By the surest evidence first, so that twins are told apart by their ids or their neighbours.
    fn by_words(&mut self, hash_of_words: impl Fn(&Sentence) -> u64) {
        let words: [Vec<u64>; 2] =
            [self.old, self.new].map(|side| side.sentences.iter().map(&hash_of_words).collect());
        self.by(&words, |own, words, at| Some((&own.document, own.id.as_ref()?, words[at])));
        for offsets in [[-1, 1], [-1, 0], [0, 1], [0, 0]] {
            self.by(&words, |own, words, at| {
                let around = offsets.map(|step| words.get(at.checked_add_signed(step)?).copied());
                Some((&own.document, words[at], around))
            });
        }
        self.by(&words, |_, words, at| Some(words[at]));
    }

    /// Pairs the sentences with one key in order, which is a guess unless there are as many of each.
    fn by<Key: Hash + Eq>(
        &mut self,
        words: &[Vec<u64>; 2],
        key: impl Fn(&'a Sentence, &[u64], usize) -> Option<Key>,
    ) {
        let mut alike = FxHashMap::<Key, [Vec<SentenceId>; 2]>::default();
        let old = self.old.iter().filter(|(id, _)| self.successors[id.index()].is_none());
        let new = self.new.iter().filter(|(id, _)| !self.taken[id.index()]);
        for (side, (id, sentence)) in old.map(|it| (0, it)).chain(new.map(|it| (1, it))) {
            if let Some(key) = key(sentence, &words[side], id.index()) {
                alike.entry(key).or_default()[side].push(id);
            }
        }
        for [old, new] in alike.values() {
            for (&from, &to) in old.iter().zip(new) {
                self.link(from, to, old.len() == new.len());
            }
        }
    }

    /// `find` is also told where the sentence would be if it had moved like those before it.
    fn for_each_unmatched(
        &mut self,
        is_wanted: impl Fn(SentenceId) -> bool,
        mut find: impl FnMut(&mut Self, SentenceId, SentenceId),
    ) {
        let mut expected = SentenceId(0);
        for (id, _) in self.old.iter() {
            if self.successors[id.index()].is_none() && is_wanted(id) {
                find(self, id, expected);
            }
            expected = self.successors[id.index()].map_or(expected, |successor| successor.id);
            expected.0 += 1;
        }
    }

    fn by_similarity(&mut self, is_wanted: impl Fn(SentenceId) -> bool) {
        let (old, new) = (self.old, self.new);
        let mut by_phrase = FxHashMap::<u64, Vec<SentenceId>>::default();
        for (id, sentence) in new.iter().filter(|(id, _)| !self.taken[id.index()]) {
            for phrase in phrases(sentence) {
                by_phrase.entry(phrase).or_default().push(id);
            }
        }
        self.for_each_unmatched(is_wanted, |matching, id, expected| {
            let sentence = old.sentence(id);
            let sharing = phrases(sentence).into_iter().filter_map(|phrase| by_phrase.get(&phrase));
            let rarest_first = sharing.sorted_by_key(|sentences| sentences.len()).flatten();
            let nearest =
                [&expected].into_iter().chain(rarest_first).unique().take(1 + MAX_CANDIDATES);
            let candidates = nearest.filter(|it| matching.taken.get(it.index()) == Some(&false));
            let words = lower_case(sentence);
            let scored = candidates
                .map(|&other| (similarity(&words, &lower_case(new.sentence(other))), other));
            if let Some((score, successor)) = scored.min_by(|a, b| b.0.total_cmp(&a.0))
                && score >= MIN_SIMILARITY
            {
                matching.link(id, successor, score >= SURE_SIMILARITY);
            }
        });
    }

    fn link(&mut self, old: SentenceId, id: SentenceId, is_sure: bool) {
        self.successors[old.index()] = Some(Successor { id, is_sure });
        self.taken[id.index()] = true;
    }
}

fn lower_case(sentence: &Sentence) -> Vec<CompactString> {
    sentence.forms.iter().map(CompactString::to_lowercase).collect()
}

/// A hash of each word and of each two words in a row.
fn phrases(sentence: &Sentence) -> Vec<u64> {
    let words = lower_case(sentence);
    words.windows(1).chain(words.windows(2)).map(|phrase| FxBuildHasher.hash_one(phrase)).collect()
}

fn similarity(a: &[CompactString], b: &[CompactString]) -> f64 {
    let equal = |op: &DiffOp| if let DiffOp::Equal { len, .. } = op { *len } else { 0 };
    let same: usize = capture_diff_slices(Algorithm::Myers, a, b).iter().map(equal).sum();
    2.0 * same as f64 / (a.len() + b.len()) as f64
}

/// If both have one written text, the new tokens that each old one lies in.
pub fn ranges_in_same_text(old: &Sentence, new: &Sentence) -> Option<Vec<TokenRange>> {
    let (before, now) = (old.written.as_ref()?, new.written.as_ref()?);
    if before.text != now.text || old.lacks_text() {
        return None;
    }
    let range_of = |bytes: &std::ops::Range<u32>| {
        let first = now.token_bytes.partition_point(|other| other.end <= bytes.start);
        let end = now.token_bytes.partition_point(|other| other.start < bytes.end);
        if first < end { Some(TokenRange::new(first..end)) } else { None }
    };
    before.token_bytes.iter().map(range_of).collect()
}

/// Finds the tokens that have no successor yet. A token that was only respelt keeps its place.
fn match_other_tokens(old: &Sentence, new: &Sentence, successors: &mut TokenSuccessors) {
    if let Some(in_same_text) = ranges_in_same_text(old, new) {
        *successors = in_same_text.iter().map(|range| Some(range.first())).collect();
        return;
    }
    let mut is_taken = vec![false; new.len()];
    for &token in successors.iter().flatten() {
        is_taken[token] = true;
    }
    // Versions that differ in case stand side by side, so there the case says which token is which.
    let (old_forms, new_forms) = if old.tokenisations.is_empty() && new.tokenisations.is_empty() {
        (lower_case(old), lower_case(new))
    } else {
        (old.forms.clone(), new.forms.clone())
    };
    for op in capture_diff_slices(Algorithm::Myers, &old_forms, &new_forms) {
        if op.old_range().len() != op.new_range().len() {
            continue;
        }
        for (from, to) in op.old_range().zip(op.new_range()) {
            if successors[from].is_none() && !is_taken[to] {
                successors[from] = Some(to);
            }
        }
    }
}
