//! Which sentence of one list is which of another. Linear in their lengths.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::formats::part::Draft;

/// How alike two texts must be to be one sentence, when they share an id and when only their place.
const ALIKE_WITH_ID: f64 = 0.5;
const ALIKE_IN_PLACE: f64 = 0.75;

/// For each of `new`, its place in `old`.
pub fn pair(old: &[Draft], new: &[Draft]) -> Vec<Option<usize>> {
    let (old_documents, new_documents) = documents(old, new);
    let mut pairing = Pairing {
        old: Side { drafts: old, documents: old_documents },
        new: Side { drafts: new, documents: new_documents },
        partners: vec![None; new.len()],
        taken: vec![false; old.len()],
        ids_hold: false,
    };
    pairing.by_id();
    pairing.by_unique_text();
    pairing.by_neighbours(Pairing::same_text);
    pairing.twins_in_order();
    pairing.by_neighbours(|pairing, old, new| pairing.likeness(old, new) >= ALIKE_IN_PLACE);
    pairing.partners
}

struct Side<'a> {
    drafts: &'a [Draft],
    /// Equal numbers mean the same document, on either side.
    documents: Vec<usize>,
}

impl<'a> Side<'a> {
    fn text(&self, at: usize) -> (usize, u64) {
        (self.documents[at], self.drafts[at].text)
    }

    fn id(&self, at: usize) -> Option<(usize, &'a str)> {
        Some((self.documents[at], self.drafts[at].sentence.id.as_deref()?))
    }

    /// The place of each key; `None` for one that occurs more than once.
    fn places<K: std::hash::Hash + Eq>(
        &self,
        key: impl Fn(usize) -> Option<K>,
    ) -> FxHashMap<K, Option<usize>> {
        let mut places = FxHashMap::default();
        for (at, key) in (0..self.drafts.len()).filter_map(|at| Some((at, key(at)?))) {
            places.entry(key).and_modify(|place| *place = None).or_insert(Some(at));
        }
        places
    }
}

/// The places, old and new, of the keys that occur once on each side, in the order of the new.
fn unique_pairs<K: std::hash::Hash + Eq>(
    old: &FxHashMap<K, Option<usize>>,
    new: &FxHashMap<K, Option<usize>>,
) -> Vec<(usize, usize)> {
    let mut pairs: Vec<_> =
        new.iter().filter_map(|(key, &new)| Some(((*old.get(key)?)?, new?))).collect();
    pairs.sort_unstable_by_key(|&(_, new)| new);
    pairs
}

struct Pairing<'a> {
    old: Side<'a>,
    new: Side<'a>,
    partners: Vec<Option<usize>>,
    taken: Vec<bool>,
    /// Ids name sentences, so different ids mean different sentences whatever their text.
    ids_hold: bool,
}

impl Pairing<'_> {
    fn same_text(&self, old: usize, new: usize) -> bool {
        let (a, b) = (&self.old.drafts[old], &self.new.drafts[new]);
        a.text == b.text && (a.words == b.words || a.letters().eq(b.letters()))
    }

    /// The Dice coefficient of the texts' trigrams.
    fn likeness(&self, old: usize, new: usize) -> f64 {
        let trigrams = |draft: &Draft| -> FxHashSet<[u8; 3]> {
            let text: Vec<_> = draft.letters().map(|it| it.to_ascii_lowercase()).collect();
            text.windows(3).map(|it| [it[0], it[1], it[2]]).collect()
        };
        let a = trigrams(&self.old.drafts[old]);
        let b = trigrams(&self.new.drafts[new]);
        2.0 * a.intersection(&b).count() as f64 / (a.len() + b.len()).max(1) as f64
    }

    fn may_pair(&self, old: usize, new: usize) -> bool {
        if self.taken.get(old) != Some(&false) || self.partners.get(new) != Some(&None) {
            return false;
        }
        let (a, b) = (&self.old.drafts[old].sentence, &self.new.drafts[new].sentence);
        let has = |id| a.annotations.iter().any(|it| it.annotator == id);
        self.old.documents[old] == self.new.documents[new]
            && !(self.ids_hold && a.id.is_some() && b.id.is_some() && a.id != b.id)
            && !b.annotations.iter().any(|it| has(it.annotator))
    }

    fn join(&mut self, old: usize, new: usize) {
        self.partners[new] = Some(old);
        self.taken[old] = true;
    }

    /// Running numbers shift when a sentence is skipped. That shows as one id on two texts of which
    /// one is found elsewhere, and then the ids are not used at all.
    fn by_id(&mut self) {
        let pairs = unique_pairs(
            &self.old.places(|at| self.old.id(at)),
            &self.new.places(|at| self.new.id(at)),
        );
        let (same, different): (Vec<_>, Vec<_>) =
            pairs.into_iter().partition(|&(old, new)| self.same_text(old, new));
        if !different.is_empty() {
            let texts =
                |side: &Side| side.drafts.iter().map(|it| it.text).collect::<FxHashSet<_>>();
            let (old_texts, new_texts) = (texts(&self.old), texts(&self.new));
            let shifted = |&(old, new): &(usize, usize)| {
                new_texts.contains(&self.old.drafts[old].text)
                    || old_texts.contains(&self.new.drafts[new].text)
            };
            if different.iter().any(shifted) {
                return;
            }
        }
        let mut pairs = same;
        pairs.extend(
            different.iter().filter(|&&(old, new)| self.likeness(old, new) >= ALIKE_WITH_ID),
        );
        for &(old, new) in &pairs {
            if self.may_pair(old, new) {
                self.join(old, new);
            }
        }
        // A few equal ids prove nothing if more sentences are found under another id.
        self.ids_hold = pairs.len() > 4 * self.unique_texts().len();
    }

    fn unique_texts(&self) -> Vec<(usize, usize)> {
        unique_pairs(
            &self.old.places(|at| (!self.taken[at]).then(|| self.old.text(at))),
            &self.new.places(|at| self.partners[at].is_none().then(|| self.new.text(at))),
        )
    }

    fn by_unique_text(&mut self) {
        for (old, new) in self.unique_texts() {
            if self.may_pair(old, new) && self.same_text(old, new) {
                self.join(old, new);
            }
        }
    }

    /// Spreads from paired sentences to those next to them, and then in from both ends.
    fn by_neighbours(&mut self, fits: impl Fn(&Self, usize, usize) -> bool) {
        let (old_count, new_count) = (self.taken.len(), self.partners.len());
        for from_ends in [false, true] {
            let mut next = from_ends.then_some(0);
            for new in 0..new_count {
                if let Some(old) =
                    next.filter(|&old| self.may_pair(old, new) && fits(self, old, new))
                {
                    self.join(old, new);
                }
                next = self.partners[new].map(|old| old + 1);
            }
            let mut next = old_count.checked_sub(1).filter(|_| from_ends);
            for new in (0..new_count).rev() {
                if let Some(old) =
                    next.filter(|&old| self.may_pair(old, new) && fits(self, old, new))
                {
                    self.join(old, new);
                }
                next = self.partners[new].and_then(|old| old.checked_sub(1));
            }
        }
    }

    /// Twins that nothing else tells apart: the first goes with the first.
    fn twins_in_order(&mut self) {
        let mut waiting: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for old in (0..self.taken.len()).rev().filter(|&old| !self.taken[old]) {
            waiting.entry(self.old.text(old)).or_default().push(old);
        }
        for new in 0..self.partners.len() {
            if self.partners[new].is_some() {
                continue;
            }
            let Some(twins) = waiting.get_mut(&self.new.text(new)) else { continue };
            let nearest = (0..twins.len()).rev().take(64).find(|&at| self.may_pair(twins[at], new));
            if let Some(at) = nearest.filter(|&at| self.same_text(twins[at], new)) {
                self.join(twins.remove(at), new);
            }
        }
    }
}

/// Numbers the documents of both sides. A new document is the old one that has its name, or else
/// most of its text. Where the sides do not divide their text alike, all is one document.
fn documents(old: &[Draft], new: &[Draft]) -> (Vec<usize>, Vec<usize>) {
    let all_one = || (vec![0; old.len()], vec![0; new.len()]);
    let mut numbers = FxHashMap::default();
    let numbered = old.iter().chain(new).map(|draft| {
        let next = numbers.len();
        Some(*numbers.entry(draft.sentence.document.as_deref()?).or_insert(next))
    });
    let Some(mut old_numbers) = numbered.collect::<Option<Vec<_>>>() else { return all_one() };
    let mut new_numbers = old_numbers.split_off(old.len());
    let old_keys: FxHashSet<_> =
        old.iter().zip(&old_numbers).map(|(it, &n)| (it.text, n)).collect();
    let home: FxHashMap<_, _> = old.iter().zip(&old_numbers).map(|(it, &n)| (it.text, n)).collect();
    let mut start = 0;
    for run in new.chunk_by(|a, b| a.sentence.document == b.sentence.document) {
        let own = &mut new_numbers[start..start + run.len()];
        start += run.len();
        let found_in =
            |number: usize| run.iter().filter(|it| old_keys.contains(&(it.text, number))).count();
        let homes: Vec<_> = run.iter().filter_map(|draft| home.get(&draft.text).copied()).collect();
        // Any two documents may have a "Thanks!" in common.
        let long = run.iter().filter(|it| it.token_count() > 4 && home.contains_key(&it.text));
        let is_chance = homes.len() * 2 <= run.len() && long.count() < 3;
        if found_in(own[0]) * 2 >= homes.len() || is_chance {
            continue;
        }
        match homes[homes.len() / 2] {
            other if found_in(other) == homes.len() => own.fill(other),
            _ => return all_one(),
        }
    }
    (old_numbers, new_numbers)
}
