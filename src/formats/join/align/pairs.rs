//! Which passage of a batch is which of the items found so far.

use std::hash::Hash;

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::items::Items;
use super::passage::Passage;

/// How alike two texts must be to be one sentence, when they share an id and when only their place.
const ALIKE_WITH_ID: f64 = 0.5;
const ALIKE_IN_PLACE: f64 = 0.75;
/// Looking at no more of a sentence's twins keeps a text that is repeated all over linear.
const MAX_TWINS_TRIED: usize = 64;

/// For each of `new`, its item.
pub fn pair<'a>(old: &'a Items<'a>, new: &'a [Passage<'a>]) -> Vec<Option<usize>> {
    if old.count() == 0 {
        return vec![None; new.len()];
    }
    let texts: FxHashSet<u64> = new.iter().map(|passage| passage.text).collect();
    let with_new_texts =
        texts.iter().flat_map(|&text| old.with_text(text)).copied().sorted_unstable().collect_vec();
    let mut pairing = Pairing {
        old,
        new,
        documents: documents(old, &with_new_texts, new),
        texts,
        with_new_texts,
        partners: vec![None; new.len()],
        taken: FxHashSet::default(),
        ids_hold: false,
    };
    pairing.by_id();
    pairing.by_unique_text();
    pairing.by_neighbours(Pairing::same_text);
    pairing.twins_in_order();
    pairing.by_neighbours(|pairing, old, new| pairing.likeness(old, new) >= ALIKE_IN_PLACE);
    pairing.partners
}

/// The places, old and new, of the keys that occur once on each side, in the order of the new.
fn unique_pairs<Key: Hash + Eq>(
    old: impl Iterator<Item = (Key, usize)>,
    new: impl Iterator<Item = (Key, usize)>,
) -> Vec<(usize, usize)> {
    let (old, new) = (unique_places(old), unique_places(new));
    let pairs = new.iter().filter_map(|(key, &new)| Some(((*old.get(key)?)?, new?)));
    pairs.sorted_unstable_by_key(|&(_, new)| new).collect()
}

/// The place of each key; `None` for one that occurs more than once.
fn unique_places<Key: Hash + Eq>(
    keyed: impl Iterator<Item = (Key, usize)>,
) -> FxHashMap<Key, Option<usize>> {
    let mut places = FxHashMap::default();
    for (key, at) in keyed {
        places.entry(key).and_modify(|place| *place = None).or_insert(Some(at));
    }
    places
}

struct Pairing<'a> {
    old: &'a Items<'a>,
    new: &'a [Passage<'a>],
    /// The old name of each new passage's document; `None` if all is taken for one document.
    documents: Option<Vec<&'a str>>,
    /// Those of `new`.
    texts: FxHashSet<u64>,
    /// The items that have one of `texts`, ascending.
    with_new_texts: Vec<usize>,
    partners: Vec<Option<usize>>,
    taken: FxHashSet<usize>,
    /// Ids name sentences, so different ids mean different sentences whatever their text.
    ids_hold: bool,
}

impl<'a> Pairing<'a> {
    fn old_document(&self, old: usize) -> Option<&'a str> {
        self.documents.as_ref()?;
        self.old.passage(old).document()
    }

    fn new_document(&self, new: usize) -> Option<&'a str> {
        Some(self.documents.as_ref()?[new])
    }

    fn old_text(&self, old: usize) -> (Option<&'a str>, u64) {
        (self.old_document(old), self.old.passage(old).text)
    }

    fn new_text(&self, new: usize) -> (Option<&'a str>, u64) {
        (self.new_document(new), self.new[new].text)
    }

    fn same_text(&self, old: usize, new: usize) -> bool {
        self.old.passage(old).has_text_of(&self.new[new])
    }

    /// The Dice coefficient of the texts' trigrams, whatever their case.
    fn likeness(&self, old: usize, new: usize) -> f64 {
        let trigrams = |passage: &Passage| -> FxHashSet<[u8; 3]> {
            let letters: Vec<u8> = passage.letters().collect();
            let text = String::from_utf8_lossy(&letters).to_lowercase();
            text.as_bytes().windows(3).map(|it| [it[0], it[1], it[2]]).collect()
        };
        let a = trigrams(self.old.passage(old));
        let b = trigrams(&self.new[new]);
        2.0 * a.intersection(&b).count() as f64 / (a.len() + b.len()).max(1) as f64
    }

    fn may_pair(&self, old: usize, new: usize) -> bool {
        if self.partners[new].is_some() || self.taken.contains(&old) {
            return false;
        }
        let ids_differ = self.old.id(old).zip(self.new[new].id()).is_some_and(|(a, b)| a != b);
        self.old_document(old) == self.new_document(new)
            && !(self.ids_hold && ids_differ)
            && self.old.has_room_for(old, &self.new[new])
    }

    fn join(&mut self, old: usize, new: usize) {
        self.partners[new] = Some(old);
        self.taken.insert(old);
    }

    fn unique_ids(&self) -> Vec<(usize, usize)> {
        let ids: FxHashSet<&str> = self.new.iter().filter_map(Passage::id).collect();
        let old = ids.into_iter().flat_map(|id| {
            self.old.with_id(id).iter().map(move |&old| ((self.old_document(old), id), old))
        });
        let new = (0..self.new.len())
            .filter_map(|new| Some(((self.new_document(new), self.new[new].id()?), new)));
        unique_pairs(old, new)
    }

    /// Running numbers shift when a sentence is skipped. That shows as one id on two texts of which
    /// one is found elsewhere, and then the ids are not used at all.
    fn by_id(&mut self) {
        let (mut pairs, different): (Vec<_>, Vec<_>) =
            self.unique_ids().into_iter().partition(|&(old, new)| self.same_text(old, new));
        let is_shifted = |&(old, new): &(usize, usize)| {
            self.texts.contains(&self.old.passage(old).text)
                || !self.old.with_text(self.new[new].text).is_empty()
        };
        if different.iter().any(is_shifted) {
            return;
        }
        pairs.extend(
            different.iter().filter(|&&(old, new)| self.likeness(old, new) >= ALIKE_WITH_ID),
        );
        for &(old, new) in &pairs {
            if self.may_pair(old, new) {
                self.join(old, new);
            }
        }
        // A few equal ids prove nothing if more sentences are found under another id, and whoever
        // cuts sentences anew numbers them anew.
        self.ids_hold =
            pairs.len() > 4 * self.unique_texts().len() && !self.old.some_have_several_sentences;
    }

    fn free_with_new_texts(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.with_new_texts.iter().copied().filter(|old| !self.taken.contains(old))
    }

    fn unique_texts(&self) -> Vec<(usize, usize)> {
        let unpaired = (0..self.new.len()).filter(|&new| self.partners[new].is_none());
        unique_pairs(
            self.free_with_new_texts().map(|old| (self.old_text(old), old)),
            unpaired.map(|new| (self.new_text(new), new)),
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
        let count = self.new.len();
        for (from_ends, step) in [(false, 1), (false, -1), (true, 1), (true, -1)] {
            let mut expected = if from_ends { self.old.beginnings(step) } else { [None; 2] };
            for nth in 0..count {
                let new = if step > 0 { nth } else { count - 1 - nth };
                let is_partner = |&old: &usize| self.may_pair(old, new) && fits(self, old, new);
                if let Some(old) = expected.into_iter().flatten().find(is_partner) {
                    self.join(old, new);
                }
                expected =
                    self.partners[new].map_or([None; 2], |old| self.old.neighbours(old, step));
            }
        }
    }

    /// Twins that nothing else tells apart: the first goes with the first.
    fn twins_in_order(&mut self) {
        let free = self.free_with_new_texts().rev().map(|old| (self.old_text(old), old));
        let mut waiting = free.into_group_map_with_hasher(FxBuildHasher);
        for new in 0..self.new.len() {
            if self.partners[new].is_some() {
                continue;
            }
            let Some(twins) = waiting.get_mut(&self.new_text(new)) else { continue };
            let mut tried = (0..twins.len()).rev().take(MAX_TWINS_TRIED);
            if let Some(at) = tried.find(|&at| self.may_pair(twins[at], new))
                && self.same_text(twins[at], new)
            {
                self.join(twins.remove(at), new);
            }
        }
    }
}

/// A new document is the old one that has its name, or else most of its text. `None` where the
/// sides do not divide their text alike.
fn documents<'a>(
    old: &Items<'a>,
    with_new_texts: &[usize],
    new: &[Passage<'a>],
) -> Option<Vec<&'a str>> {
    if !old.all_have_documents {
        return None;
    }
    let key = |&item: &usize| Some((old.passage(item).text, old.passage(item).document()?));
    let old_keys: FxHashSet<(u64, &str)> = with_new_texts.iter().filter_map(key).collect();
    let home: FxHashMap<u64, &str> = with_new_texts.iter().filter_map(key).collect();
    let mut names = Vec::with_capacity(new.len());
    for run in new.chunk_by(|a, b| a.document() == b.document()) {
        let mut name = run[0].document()?;
        let found_in =
            |name: &'a str| run.iter().filter(|it| old_keys.contains(&(it.text, name))).count();
        let homes: Vec<_> = run.iter().filter_map(|it| home.get(&it.text).copied()).collect();
        // Any two documents may have a "Thanks!" in common.
        let long = run.iter().filter(|it| it.token_count() > 4 && home.contains_key(&it.text));
        let is_chance = homes.len() * 2 <= run.len() && long.count() < 3;
        if found_in(name) * 2 < homes.len() && !is_chance {
            name = homes[homes.len() / 2];
            if found_in(name) != homes.len() {
                return None;
            }
        }
        names.extend(std::iter::repeat_n(name, run.len()));
    }
    Some(names)
}
