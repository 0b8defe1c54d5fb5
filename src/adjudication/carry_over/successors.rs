//! Which sentence and token of a corrected corpus continues which of the old one.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use similar::{Algorithm, DiffOp, capture_diff_slices};

use crate::corpus::{Corpus, Sentence, SentenceId};

/// The share of tokens that a corrected sentence must have in common with its predecessor.
const MIN_SIMILARITY: f64 = 0.6;
/// Below this it may be another sentence, and its decisions want another look.
const SURE_SIMILARITY: f64 = 0.8;

#[derive(Debug, Clone, Copy)]
pub struct Successor {
    pub id: SentenceId,
    pub is_sure: bool,
}

/// By the surest evidence first, so that twins are told apart by their ids or their neighbours.
/// A sentence whose text has changed is looked for only if it `is_wanted`.
pub fn match_sentences(
    old: &Corpus,
    new: &Corpus,
    is_wanted: impl Fn(SentenceId) -> bool,
) -> Vec<Option<Successor>> {
    let mut matching = Matching {
        old,
        new,
        successors: vec![None; old.sentences.len()],
        taken: vec![false; new.sentences.len()],
    };
    matching.by(|all, at| Some((&all[at].document, all[at].id.as_ref()?, &all[at].forms)));
    for offsets in [[-1, 1], [-1, 0], [0, 1], [0, 0]] {
        let text = |all: &[Sentence], at: usize, offset| {
            Some(all.get(at.checked_add_signed(offset)?)?.text())
        };
        matching.by(|all, at| {
            Some((&all[at].document, &all[at].forms, offsets.map(|offset| text(all, at, offset))))
        });
    }
    matching.by(|all, at| Some(&all[at].forms));
    for (id, sentence) in old.iter().filter(|&(id, _)| is_wanted(id)) {
        if matching.successors[id.index()].is_none() {
            let free = new.iter().filter(|(other, _)| !matching.taken[other.index()]);
            let scored = free.map(|(other, candidate)| (similarity(sentence, candidate), other));
            let best =
                scored.filter(|found| found.0 >= MIN_SIMILARITY).min_by(|a, b| b.0.total_cmp(&a.0));
            if let Some((score, successor)) = best {
                matching.link(id, successor, score >= SURE_SIMILARITY);
            }
        }
    }
    matching.successors
}

struct Matching<'a> {
    old: &'a Corpus,
    new: &'a Corpus,
    successors: Vec<Option<Successor>>,
    taken: Vec<bool>,
}

impl<'a> Matching<'a> {
    /// Pairs the sentences with one key in order, which is a guess unless there are as many of each.
    fn by<K: Hash + Eq>(&mut self, key: impl Fn(&'a [Sentence], usize) -> Option<K>) {
        let mut alike = FxHashMap::<K, [Vec<SentenceId>; 2]>::default();
        let old = self.old.iter().filter(|(id, _)| self.successors[id.index()].is_none());
        let new = self.new.iter().filter(|(id, _)| !self.taken[id.index()]);
        for (side, corpus, id) in
            old.map(|(id, _)| (0, self.old, id)).chain(new.map(|(id, _)| (1, self.new, id)))
        {
            if let Some(key) = key(&corpus.sentences, id.index()) {
                alike.entry(key).or_default()[side].push(id);
            }
        }
        for [old, new] in alike.values() {
            old.iter()
                .zip(new)
                .for_each(|(&from, &to)| self.link(from, to, old.len() == new.len()));
        }
    }

    fn link(&mut self, old: SentenceId, id: SentenceId, is_sure: bool) {
        self.successors[old.index()] = Some(Successor { id, is_sure });
        self.taken[id.index()] = true;
    }
}

fn similarity(a: &Sentence, b: &Sentence) -> f64 {
    let equal = |op: &DiffOp| if let DiffOp::Equal { len, .. } = op { *len } else { 0 };
    let same: usize =
        capture_diff_slices(Algorithm::Myers, &a.forms, &b.forms).iter().map(equal).sum();
    2.0 * same as f64 / (a.len() + b.len()) as f64
}

/// Each old token's index in the new sentence; a token that was only respelt keeps its place.
pub fn match_tokens(old: &Sentence, new: &Sentence) -> Vec<Option<usize>> {
    let mut successors = vec![None; old.len()];
    for op in capture_diff_slices(Algorithm::Myers, &old.forms, &new.forms) {
        if op.old_range().len() == op.new_range().len() {
            op.old_range().zip(op.new_range()).for_each(|(from, to)| successors[from] = Some(to));
        }
    }
    successors
}
