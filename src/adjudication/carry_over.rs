//! Takes rulings from a corpus to its corrected or extended successor.

use std::collections::{BTreeSet, VecDeque};
use std::hash::Hash;

use rustc_hash::FxHashMap;
use similar::{Algorithm, DiffOp, capture_diff_slices};

use super::candidates::split_token;
use super::{Adjudication, Aspect, Change, Choice, Edit, Ruling, Site, candidates};
use crate::corpus::{Corpus, Head, Sentence, SentenceId, TooManyLabels};

/// The share of tokens that a corrected sentence must have in common with its predecessor.
const MIN_SIMILARITY: f64 = 0.6;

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
                Some(id) => self.move_ruling(old, site, ruling, id)?,
                None => None,
            };
            let Some((site, moved)) = moved else {
                report.lost.push(site);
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
        id: SentenceId,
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
            Some(split) => (candidates(&corpus, site).iter().map(|candidate| candidate.choice))
                .find(|&own| self.describe(site, own) == old.describe(from, split)),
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
                || old.corpus.form(from.token) != corpus.form(site.token)
                || head_of(ruling).is_some() != head_of(&moved).is_some());
        Ok(Some((site, moved)))
    }
}

/// Each old sentence's successor. Twins are matched in order.
fn match_sentences(old: &Adjudication, new: &Corpus) -> Vec<Option<SentenceId>> {
    let mut matching = Matching {
        old: &old.corpus,
        new,
        successors: vec![None; old.corpus.sentences.len()],
        taken: vec![false; new.sentences.len()],
    };
    matching.by(|s| (&s.document, &s.id, &s.forms));
    matching.by(|s| (&s.document, &s.forms));
    matching.by(|s| &s.forms);
    for (id, sentence) in old.corpus.iter().filter(|&(id, _)| old.rulings_in(id).next().is_some()) {
        if matching.successors[id.index()].is_none() {
            let free = new.iter().filter(|(other, _)| !matching.taken[other.index()]);
            let scored = free.map(|(other, candidate)| (similarity(sentence, candidate), other));
            let best =
                scored.filter(|found| found.0 >= MIN_SIMILARITY).min_by(|a, b| b.0.total_cmp(&a.0));
            if let Some((_, successor)) = best {
                matching.link(id, successor);
            }
        }
    }
    matching.successors
}

struct Matching<'a> {
    old: &'a Corpus,
    new: &'a Corpus,
    successors: Vec<Option<SentenceId>>,
    taken: Vec<bool>,
}

impl<'a> Matching<'a> {
    fn by<K: Hash + Eq>(&mut self, key: impl Fn(&'a Sentence) -> K) {
        let mut free = FxHashMap::<K, VecDeque<SentenceId>>::default();
        for (id, sentence) in self.new.iter().filter(|(id, _)| !self.taken[id.index()]) {
            free.entry(key(sentence)).or_default().push_back(id);
        }
        for (id, sentence) in self.old.iter() {
            if self.successors[id.index()].is_none()
                && let Some(successor) = free.get_mut(&key(sentence)).and_then(VecDeque::pop_front)
            {
                self.link(id, successor);
            }
        }
    }

    fn link(&mut self, old: SentenceId, new: SentenceId) {
        self.successors[old.index()] = Some(new);
        self.taken[new.index()] = true;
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
