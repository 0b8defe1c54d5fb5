//! Every item that annotators can be compared on, in reading order, to be looked up by label or word.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use compact_str::CompactString;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::agreement::span_matches::{Counterpart, counterparts};
use crate::agreement::votes::{Category, Votes, count_alike, pair_count, pairs};
use crate::control::{Cancelled, Control};
use crate::corpus::{Corpus, Label, LayerId, SentenceId, TokenRange};

/// Fewer disagreements than this cannot be told from chance, wherever they lie.
pub(super) const FEWEST_DISAGREEMENTS: usize = 5;

/// Which disagreements are counted, and among which items.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Subject {
    #[default]
    AllLabels,
    /// One category against the other, among the items that have either. The smaller is first.
    Cell(Category, Category),
    /// Any disagreement on one word, among its uses.
    Word(WordId),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct WordId(usize);

/// An index into the items.
pub(super) type ItemId = u32;

#[derive(Debug, Clone, Copy)]
pub(super) struct Observation {
    pub item: ItemId,
    /// The share of the item's pairs of annotators that have the disagreement.
    pub share: f32,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Counts {
    pub items: usize,
    pub disagreements: usize,
    /// As `disagreements`, with each counting for the share of its pairs of annotators that differ.
    pub weighted: f64,
}

impl Counts {
    pub(super) fn of(observations: &[Observation]) -> Self {
        Self {
            items: observations.len(),
            disagreements: observations.iter().filter(|it| it.share > 0.0).count(),
            weighted: observations.iter().map(|it| f64::from(it.share)).sum(),
        }
    }

    pub(super) fn without(self, part: Self) -> Self {
        Self {
            items: self.items - part.items,
            disagreements: self.disagreements - part.disagreements,
            weighted: (self.weighted - part.weighted).max(0.0),
        }
    }

    /// How often two annotators differ; `None` without items.
    pub fn rate(self) -> Option<f64> {
        if self.items == 0 { None } else { Some(self.weighted / self.items as f64) }
    }
}

#[derive(Debug)]
struct WordUses {
    /// As it is first written.
    word: String,
    items: Vec<ItemId>,
}

/// An item is a token, a whole text or a cluster of spans.
#[derive(Debug)]
pub struct Comparisons {
    pub layer: LayerId,
    places: Vec<(SentenceId, TokenRange)>,
    /// For each item, the share of its pairs of annotators that differ in any way.
    shares: Vec<f32>,
    names: Vec<String>,
    items_by_category: Vec<Vec<ItemId>>,
    disagreements_by_cell: FxHashMap<(Category, Category), Vec<Observation>>,
    /// Only those that are often disputed.
    words: Vec<WordUses>,
}

impl Comparisons {
    fn empty(layer: LayerId, names: Vec<String>) -> Self {
        Self {
            layer,
            places: Vec::new(),
            shares: Vec::new(),
            items_by_category: vec![Vec::new(); names.len()],
            names,
            disagreements_by_cell: FxHashMap::default(),
            words: Vec::new(),
        }
    }

    pub fn of_votes(corpus: &Corpus, layer: LayerId, votes: &Votes) -> Self {
        let (mut all, mut alike) = (Self::empty(layer, votes.categories.clone()), Vec::new());
        for (token, said) in votes.iter() {
            count_alike(said.iter().map(|vote| vote.1), &mut alike);
            all.start_item(token.sentence, corpus.tokens_of_item(token, layer));
            for &(category, _) in &alike {
                all.note_use(category);
            }
            for ((one, one_count), (other, other_count)) in pairs(&alike) {
                let share = (one_count * other_count) as f32 / pair_count(said.len()) as f32;
                all.note_disagreement(share, &[(one.min(other), one.max(other))]);
            }
        }
        all.find_disputed_words(corpus);
        all
    }

    /// The cells are those of the heatmap of spans.
    pub fn of_spans(corpus: &Corpus, layer: LayerId, control: &Control) -> Result<Self, Cancelled> {
        let labels = corpus.labels(layer);
        let axis = (0..labels.len()).map(|index| Counterpart::Label(Label::from_index(index)));
        let axis = axis.chain([Counterpart::OtherBoundary, Counterpart::NoSpan]);
        let category_of = |counterpart| {
            Category(match counterpart {
                Counterpart::Label(label) => label.index(),
                Counterpart::OtherBoundary => labels.len(),
                Counterpart::NoSpan => labels.len() + 1,
            } as u32)
        };
        let mut all = Self::empty(layer, axis.map(|it| it.name(labels).to_owned()).collect());
        let mut versions = Vec::new();
        for (id, sentence) in corpus.iter() {
            control.check()?;
            for cluster in sentence.span_clusters(layer) {
                let columns = sentence.span_columns(layer);
                count_alike(columns.filter_map(|(_, it)| it.version_of(cluster)), &mut versions);
                let voters: usize = versions.iter().map(|&(_, count)| count).sum();
                if voters < 2 {
                    continue;
                }
                all.start_item(id, cluster);
                for span in versions.iter().flat_map(|&(spans, _)| spans) {
                    all.note_use(category_of(Counterpart::Label(span.label)));
                }
                for ((one, one_count), (other, other_count)) in pairs(&versions) {
                    let mut cells = Vec::new();
                    for (span, theirs) in counterparts(one, other) {
                        let [own, theirs] =
                            [Counterpart::Label(span.label), theirs].map(category_of);
                        if own < theirs && !cells.contains(&(own, theirs)) {
                            cells.push((own, theirs));
                        }
                    }
                    let share = (one_count * other_count) as f32 / pair_count(voters) as f32;
                    all.note_disagreement(share, &cells);
                }
            }
        }
        all.find_disputed_words(corpus);
        Ok(all)
    }

    fn start_item(&mut self, sentence: SentenceId, tokens: TokenRange) {
        self.places.push((sentence, tokens));
        self.shares.push(0.0);
    }

    fn note_use(&mut self, category: Category) {
        let item = self.places.len() as ItemId - 1;
        let items = &mut self.items_by_category[category.index()];
        if items.last() != Some(&item) {
            items.push(item);
        }
    }

    fn note_disagreement(&mut self, share: f32, cells: &[(Category, Category)]) {
        let item = self.places.len() as ItemId - 1;
        self.shares[item as usize] += share;
        for &cell in cells {
            let known = self.disagreements_by_cell.entry(cell).or_default();
            match known.last_mut() {
                Some(last) if last.item == item => last.share += share,
                _ => known.push(Observation { item, share }),
            }
        }
    }

    fn find_disputed_words(&mut self, corpus: &Corpus) {
        if corpus.layers[self.layer].kind.labels_whole_text() {
            return;
        }
        let in_lower_case = |&(id, tokens): &(SentenceId, TokenRange)| {
            let sentence = corpus.sentence(id);
            if tokens.indices().len() == 1 {
                return sentence.forms[tokens.first()].to_lowercase();
            }
            CompactString::from_str_to_lowercase(&sentence.words(tokens))
        };
        let disputed = self.places.iter().zip(&self.shares).filter(|&(_, &share)| share > 0.0);
        let mut disputes =
            disputed.map(|(place, _)| in_lower_case(place)).counts_with_hasher(FxBuildHasher);
        disputes.retain(|_, count| *count >= FEWEST_DISAGREEMENTS);
        let mut uses: FxHashMap<_, Vec<ItemId>> =
            disputes.into_keys().map(|word| (word, Vec::new())).collect();
        for (item, place) in (0..).zip(&self.places) {
            if let Some(items) = uses.get_mut(&in_lower_case(place)) {
                items.push(item);
            }
        }
        for items in uses.into_values() {
            let (id, tokens) = self.places[items[0] as usize];
            self.words.push(WordUses { word: corpus.sentence(id).words(tokens), items });
        }
        self.words.sort_by_key(|uses| uses.items[0]);
    }

    pub fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    pub fn name(&self, category: Category) -> &str {
        &self.names[category.index()]
    }

    pub fn word(&self, id: WordId) -> &str {
        &self.words[id.0].word
    }

    /// The cell of two different categories, if the layer has both.
    pub fn cell_named(&self, one: &str, other: &str) -> Option<Subject> {
        let find = |name| Some(Category(self.names.iter().position(|it| it == name)? as u32));
        let (one, other) = (find(one)?, find(other)?);
        if one == other { None } else { Some(Subject::Cell(one.min(other), one.max(other))) }
    }

    /// The two names of a cell, in alphabetical order.
    pub fn names_of_cell(&self, one: Category, other: Category) -> [&str; 2] {
        let mut names = [self.name(one), self.name(other)];
        names.sort_unstable();
        names
    }

    /// Each cell with its number of disagreements, the largest first.
    pub fn cells(&self) -> Vec<(Subject, usize)> {
        let cells = self.disagreements_by_cell.iter().sorted_by_key(|&(&(one, other), it)| {
            (Reverse(it.len()), self.names_of_cell(one, other))
        });
        cells.map(|(&(one, other), it)| (Subject::Cell(one, other), it.len())).collect()
    }

    pub(super) fn disputed_words(&self) -> impl Iterator<Item = Subject> {
        (0..self.words.len()).map(|index| Subject::Word(WordId(index)))
    }

    /// The cell that has more than half of these disagreements, if one does.
    pub(super) fn main_cell_of(&self, disputed: &[ItemId]) -> Option<(Category, Category)> {
        let sizes = self.disagreements_by_cell.iter().map(|(&cell, own)| {
            let is_in_cell = |item: &&ItemId| own.binary_search_by_key(*item, |it| it.item).is_ok();
            let may_have_half = 2 * own.len() > disputed.len();
            (if may_have_half { disputed.iter().filter(is_in_cell).count() } else { 0 }, cell)
        });
        let (size, cell) = sizes.max()?;
        if 2 * size > disputed.len() { Some(cell) } else { None }
    }

    pub(super) fn sentence_of(&self, observation: &Observation) -> SentenceId {
        self.places[observation.item as usize].0
    }

    /// In reading order.
    pub(super) fn observations(&self, subject: Subject) -> Vec<Observation> {
        let of_item = |item: ItemId| Observation { item, share: self.shares[item as usize] };
        match subject {
            Subject::AllLabels => (0..self.places.len() as ItemId).map(of_item).collect(),
            Subject::Word(id) => self.words[id.0].items.iter().copied().map(of_item).collect(),
            Subject::Cell(one, other) => {
                let mut items = [self.items_with(one), self.items_with(other)].concat();
                // The stable sort merges two ordered runs in one pass.
                items.sort();
                items.dedup();
                self.cell_among((one, other), &items)
            }
        }
    }

    pub(super) fn items_with(&self, category: Category) -> &[ItemId] {
        &self.items_by_category[category.index()]
    }

    pub(super) fn is_agreed(&self, item: ItemId) -> bool {
        self.shares[item as usize] == 0.0
    }

    /// `items` are in order, and include all of the cell's own.
    pub(super) fn cell_among(
        &self,
        cell: (Category, Category),
        items: &[ItemId],
    ) -> Vec<Observation> {
        let mut own =
            self.disagreements_by_cell.get(&cell).into_iter().flatten().copied().peekable();
        let observe =
            |&item| own.next_if(|it| it.item == item).unwrap_or(Observation { item, share: 0.0 });
        items.iter().map(observe).collect()
    }

    pub(super) fn within<'a>(
        &self,
        observations: &'a [Observation],
        sentences: &RangeInclusive<SentenceId>,
    ) -> &'a [Observation] {
        let start = observations.partition_point(|it| self.sentence_of(it) < *sentences.start());
        let end = observations.partition_point(|it| self.sentence_of(it) <= *sentences.end());
        &observations[start..end]
    }

    /// Where the subject's disagreements are, in reading order.
    pub fn disputed_places(&self, subject: Subject) -> Vec<(SentenceId, TokenRange)> {
        let disputed = self.observations(subject).into_iter().filter(|it| it.share > 0.0);
        disputed.map(|it| self.places[it.item as usize]).collect()
    }
}
