//! The stretches of text found so far, each with the batches that have it.
//!
//! They are indexed, so that adding a batch costs its own length and not that of all before it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::passage::{Passage, same_words};
use crate::corpus::AnnotatorId;

#[derive(Clone, Copy)]
struct Position {
    batch: usize,
    index: usize,
}

struct Item<'a> {
    /// Its first copy, whose text stands for it.
    first: Position,
    latest: Position,
    id: Option<&'a str>,
}

#[derive(Default)]
pub struct Items<'a> {
    batches: &'a [Vec<Passage<'a>>],
    items: Vec<Item<'a>>,
    /// The item of each passage, for the batches in `added`.
    by_batch: Vec<Vec<usize>>,
    added: Vec<usize>,
    by_text: FxHashMap<u64, Vec<usize>>,
    by_id: FxHashMap<&'a str, Vec<usize>>,
    annotated: FxHashSet<(usize, AnnotatorId)>,
    pub all_have_documents: bool,
    pub some_have_several_sentences: bool,
}

impl<'a> Items<'a> {
    pub fn new(batches: &'a [Vec<Passage<'a>>]) -> Self {
        Self {
            batches,
            by_batch: vec![Vec::new(); batches.len()],
            all_have_documents: batches.iter().flatten().all(|it| it.document().is_some()),
            some_have_several_sentences: (batches.iter().flatten())
                .any(Passage::has_several_sentences),
            ..Self::default()
        }
    }

    pub fn count(&self) -> usize {
        self.items.len()
    }

    pub fn passage(&self, item: usize) -> &'a Passage<'a> {
        let Position { batch, index } = self.items[item].first;
        &self.batches[batch][index]
    }

    pub fn id(&self, item: usize) -> Option<&'a str> {
        self.items[item].id
    }

    /// In the order in which they were found.
    pub fn with_text(&self, text: u64) -> &[usize] {
        self.by_text.get(&text).map_or(&[], Vec::as_slice)
    }

    pub fn with_id(&self, id: &str) -> &[usize] {
        self.by_id.get(id).map_or(&[], Vec::as_slice)
    }

    /// Nobody has two copies of one item.
    pub fn has_room_for(&self, item: usize, passage: &Passage) -> bool {
        passage.annotators().all(|annotator| !self.annotated.contains(&(item, annotator)))
    }

    /// The items `step` places from this one, in the first and in the latest batch that has it.
    pub fn neighbours(&self, item: usize, step: isize) -> [Option<usize>; 2] {
        let Item { first, latest, .. } = self.items[item];
        [first, latest].map(|Position { batch, index }| {
            self.by_batch[batch].get(index.checked_add_signed(step)?).copied()
        })
    }

    /// Where the first and the latest batch begin, if they are read with `step`.
    pub fn beginnings(&self, step: isize) -> [Option<usize>; 2] {
        [self.added.first(), self.added.last()].map(|batch| {
            let items = &self.by_batch[*batch?];
            if step > 0 { items.first().copied() } else { items.last().copied() }
        })
    }

    /// The items of the latest batch, if it has just the sentences of this one. Such batches come
    /// in the order of their files, so they must be paired alike.
    pub fn of_batch_alike(&self, batch: usize) -> Option<Vec<Option<usize>>> {
        let latest = *self.added.last()?;
        let (own, theirs) = (&self.batches[batch], &self.batches[latest]);
        let items = &self.by_batch[latest];
        let is_alike = |index: usize| {
            let (own, their) = (&own[index], &theirs[index]);
            same_words(own.drafts, their.drafts)
                && (own.id(), own.document()) == (their.id(), their.document())
                && self.has_room_for(items[index], own)
        };
        if own.len() != theirs.len() || !(0..own.len()).all(is_alike) {
            return None;
        }
        Some(items.iter().copied().map(Some).collect())
    }

    /// A passage without a partner becomes an item of its own.
    pub fn add(&mut self, batch: usize, partners: &[Option<usize>]) {
        for (index, (passage, partner)) in self.batches[batch].iter().zip(partners).enumerate() {
            let position = Position { batch, index };
            let item = partner.unwrap_or(self.items.len());
            if partner.is_none() {
                self.items.push(Item { first: position, latest: position, id: None });
                self.by_text.entry(passage.text).or_default().push(item);
            }
            self.items[item].latest = position;
            if self.items[item].id.is_none()
                && let Some(id) = passage.id()
            {
                self.items[item].id = Some(id);
                self.by_id.entry(id).or_default().push(item);
            }
            self.annotated.extend(passage.annotators().map(|annotator| (item, annotator)));
            self.by_batch[batch].push(item);
        }
        self.added.push(batch);
    }

    /// The item of each passage of each batch.
    pub fn finish(mut self) -> Vec<Vec<usize>> {
        if self.some_have_several_sentences {
            self.join_fragments();
        }
        self.by_batch
    }

    /// Someone who has only one sentence of a passage that others cut differently joins them.
    fn join_fragments(&mut self) {
        let mut copies = vec![Vec::new(); self.items.len()];
        // `None` for a sentence that is in several passages.
        let mut homes = FxHashMap::<u64, Option<usize>>::default();
        for &batch in &self.added {
            for (index, passage) in self.batches[batch].iter().enumerate() {
                let item = self.by_batch[batch][index];
                copies[item].push(Position { batch, index });
                if !passage.has_several_sentences() {
                    continue;
                }
                for draft in passage.drafts {
                    let home = homes.entry(draft.text).or_insert(Some(item));
                    if *home != Some(item) {
                        *home = None;
                    }
                }
            }
        }
        let batches = self.batches;
        let passage_at = |position: &Position| &batches[position.batch][position.index];
        for (item, copies) in copies.iter().enumerate() {
            let Some(&Some(home)) = homes.get(&self.passage(item).text) else { continue };
            let is_fragment = |passage: &Passage| {
                !passage.has_several_sentences()
                    && self.has_room_for(home, passage)
                    && (!self.all_have_documents
                        || passage.document() == self.passage(home).document())
            };
            if !copies.iter().map(passage_at).all(is_fragment) {
                continue;
            }
            for position in copies {
                self.by_batch[position.batch][position.index] = home;
                self.annotated.extend(passage_at(position).annotators().map(|who| (home, who)));
            }
        }
    }
}
