//! Which sentence of a corrected corpus continues which of the old one.

use std::hash::{BuildHasher, Hash};

use compact_str::CompactString;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};
use similar::{Algorithm, DiffOp, capture_diff_slices};

use crate::corpus::{Corpus, Sentence, SentenceId};

/// The share of tokens that a corrected sentence must have in common with its predecessor.
pub const MIN_SIMILARITY: f64 = 0.6;
/// Below this it may be another sentence, and its decisions want another look.
const SURE_SIMILARITY: f64 = 0.8;
/// From this on no other candidate is looked at, which spares comparing long pieces that have little in common.
const NEARLY_THE_SAME: f64 = 0.99;
/// A corrected sentence is compared with so many of those that share its rarest words, so that
/// correcting every sentence of a corpus does not cost the square of its size.
const MAX_CANDIDATES: usize = 32;

#[derive(Debug, Clone, Copy)]
pub struct Successor {
    pub id: SentenceId,
    pub is_sure: bool,
}

/// The successor of each sentence whose tokens are as they were.
pub fn match_sentences(old: &Corpus, new: &Corpus) -> Vec<Option<Successor>> {
    Matching::of_unchanged(old, new).successors
}

pub struct Matching<'a> {
    pub old: &'a Corpus,
    pub new: &'a Corpus,
    pub successors: Vec<Option<Successor>>,
    pub taken: Vec<bool>,
}

impl<'a> Matching<'a> {
    pub fn of_unchanged(old: &'a Corpus, new: &'a Corpus) -> Self {
        let mut matching = Self {
            old,
            new,
            successors: vec![None; old.sentences.len()],
            taken: vec![false; new.sentences.len()],
        };
        // A written text is cut into other tokens when an annotator's spans have other edges.
        matching.by_words(|sentence| match sentence.known_text() {
            Some(written) => FxBuildHasher.hash_one(&written.text),
            None => FxBuildHasher.hash_one(&sentence.forms),
        });
        matching
    }

    pub fn by_words_in_any_case(&mut self) {
        self.by_words(|sentence| FxBuildHasher.hash_one(lower_case(sentence)));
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
    pub fn for_each_unmatched(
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

    pub fn by_similarity(&mut self, is_wanted: impl Fn(SentenceId) -> bool) {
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
            let own = readings(sentence);
            let score_of = |other| {
                let pairs = own.iter().zip(readings(new.sentence(other)));
                pairs.map(|(own, other)| similarity(own, &other)).fold(0.0, f64::max)
            };
            let scored = candidates.map(|&other| (score_of(other), other));
            let scored = scored.take_while_inclusive(|&(score, _)| score < NEARLY_THE_SAME);
            if let Some((score, successor)) = scored.min_by(|a, b| b.0.total_cmp(&a.0))
                && score >= MIN_SIMILARITY
            {
                matching.link(id, successor, score >= SURE_SIMILARITY);
            }
        });
    }

    pub fn link(&mut self, old: SentenceId, id: SentenceId, is_sure: bool) {
        self.successors[old.index()] = Some(Successor { id, is_sure });
        self.taken[id.index()] = true;
    }
}

fn lower_case(sentence: &Sentence) -> Vec<CompactString> {
    sentence.forms.iter().map(CompactString::to_lowercase).collect()
}

/// The tokens, and for a written text also what stands between its spaces, which no span has cut.
fn readings(sentence: &Sentence) -> Vec<Vec<CompactString>> {
    let mut readings = vec![lower_case(sentence)];
    if let Some(written) = sentence.known_text() {
        let words = written.text.split_whitespace();
        readings.push(words.map(CompactString::from_str_to_lowercase).collect());
    }
    readings
}

/// A hash of each word and of each two words in a row.
fn phrases(sentence: &Sentence) -> Vec<u64> {
    let readings = readings(sentence);
    let phrases = readings.iter().flat_map(|words| words.windows(1).chain(words.windows(2)));
    phrases.map(|phrase| FxBuildHasher.hash_one(phrase)).unique().collect()
}

pub fn similarity(a: &[CompactString], b: &[CompactString]) -> f64 {
    let equal = |op: &DiffOp| if let DiffOp::Equal { len, .. } = op { *len } else { 0 };
    let same: usize = capture_diff_slices(Algorithm::Myers, a, b).iter().map(equal).sum();
    2.0 * same as f64 / (a.len() + b.len()) as f64
}
