//! Takes rulings from a corpus to its corrected or extended successor.

use std::collections::BTreeSet;
use std::hash::Hash;

use rustc_hash::FxHashMap;
use similar::{Algorithm, DiffOp, capture_diff_slices};

use super::candidates::split_token;
use super::{Adjudication, Aspect, Change, Choice, Edit, Method, Ruling, Site, candidates};
use crate::corpus::{Corpus, Head, Sentence, SentenceId, Tokenisation, TooManyLabels};

/// The share of tokens that a corrected sentence must have in common with its predecessor.
const MIN_SIMILARITY: f64 = 0.6;
/// Below this it may be another sentence, and its decisions want another look.
const SURE_SIMILARITY: f64 = 0.8;

#[derive(Debug, Default)]
pub struct CarriedOver {
    pub kept: usize,
    /// Of those kept, newly marked for another look.
    pub stale: usize,
    /// Sites of the old corpus whose token is gone.
    pub lost: Vec<Site>,
}

impl Adjudication {
    pub fn carry_over(&mut self, old: &Self) -> Result<CarriedOver, TooManyLabels> {
        let successors = match_sentences(old, &self.corpus);
        let (mut report, mut edit) = (CarriedOver::default(), Edit::default());
        for (site, ruling) in old.rulings() {
            let moved = match successors[site.sentence().index()] {
                Some(successor) => self.move_ruling(old, site, ruling, successor)?,
                None => None,
            };
            let Some((site, moved)) = moved else {
                let is_settled =
                    |own: Successor| self.corpus.sentence(own.id).tokenisations.is_empty();
                let is_moot = site.aspect == Aspect::Split
                    && ruling.note.is_empty()
                    && successors[site.sentence().index()].is_some_and(is_settled);
                report.lost.extend((!is_moot).then_some(site));
                continue;
            };
            report.kept += 1;
            report.stale += usize::from(moved.stale && !ruling.stale);
            edit.0.push(Change { site, before: None, after: Some(moved) });
        }
        self.apply(&edit);
        Ok(report)
    }

    fn move_ruling(
        &mut self,
        old: &Self,
        from: Site,
        ruling: &Ruling,
        Successor { id, is_sure }: Successor,
    ) -> Result<Option<(Site, Ruling)>, TooManyLabels> {
        let corpus = std::sync::Arc::clone(&self.corpus);
        let (before, now) = (old.corpus.sentence(from.sentence()), corpus.sentence(id));
        let tokens = match_tokens(before, now);
        let token = if from.aspect == Aspect::Split {
            split_token(now)
        } else {
            tokens[from.token.index()]
        };
        let Some(site) = token.map(|token| Site::new(id, token, from.aspect)) else {
            return Ok(None);
        };
        let mut moved = ruling.clone();
        let mut same_label = |label| match from.aspect.layer() {
            Some(layer) => self.intern(layer, old.label_name(from, Some(label))),
            None => Ok(label),
        };
        moved.acceptable =
            ruling.acceptable.iter().map(|&l| same_label(l)).collect::<Result<_, _>>()?;
        let same_head =
            |head: Head| head.token().map_or(Some(head), |at| tokens[at].map(Head::of_token));
        moved.choice = match ruling.choice {
            Some(Choice::Tag(label)) => Some(Choice::Tag(same_label(label)?)),
            Some(Choice::Arc { head, relation }) => Some(Choice::Arc {
                head: head.and_then(same_head),
                relation: relation.map(same_label).transpose()?,
            }),
            Some(Choice::Split(picked)) => {
                let wanted = || forms_of(before, &before.tokenisations[usize::from(picked)]);
                let same = now.tokenisations.iter().position(|own| forms_of(now, own).eq(wanted()));
                // A version that is gone cannot be kept; the case is open again.
                let Some(same) = same else { return Ok(None) };
                Some(Choice::Split(same as u16))
            }
            None => None,
        };
        let offered = |state: &Self, site, head_now: &dyn Fn(Head) -> Option<Head>| {
            let named = candidates(&state.corpus, site).into_iter().map(|c| match c.choice {
                Choice::Split(_) => (state.describe(site, c.choice), None),
                choice => {
                    (state.label_name(site, choice.label()).into(), choice.head().map(head_now))
                }
            });
            named.collect::<BTreeSet<_>>()
        };
        let head_of = |ruling: &Ruling| ruling.choice.and_then(Choice::head);
        moved.stale |= ruling.choice.is_some()
            && (offered(old, from, &same_head) != offered(self, site, &Some)
                || !is_sure
                || ruling.stamp.method == Method::Vote && self.majority(site) != moved.choice
                || old.corpus.form(from.token) != corpus.form(site.token)
                || head_of(ruling).is_some() != head_of(&moved).is_some());
        Ok(Some((site, moved)))
    }
}

fn forms_of<'a>(
    sentence: &'a Sentence,
    version: &'a Tokenisation,
) -> impl Iterator<Item = &'a str> {
    version.tokens.iter().map(|&token| sentence.forms[usize::from(token)].as_str())
}

#[derive(Debug, Clone, Copy)]
struct Successor {
    id: SentenceId,
    is_sure: bool,
}

/// By the surest evidence first, so that twins are told apart by their ids or their neighbours.
fn match_sentences(old: &Adjudication, new: &Corpus) -> Vec<Option<Successor>> {
    let mut matching = Matching {
        old: &old.corpus,
        new,
        successors: vec![None; old.corpus.sentences.len()],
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
    for (id, sentence) in old.corpus.iter().filter(|&(id, _)| old.rulings_in(id).next().is_some()) {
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
fn match_tokens(old: &Sentence, new: &Sentence) -> Vec<Option<usize>> {
    let mut successors = vec![None; old.len()];
    for op in capture_diff_slices(Algorithm::Myers, &old.forms, &new.forms) {
        if op.old_range().len() == op.new_range().len() {
            op.old_range().zip(op.new_range()).for_each(|(from, to)| successors[from] = Some(to));
        }
    }
    successors
}
