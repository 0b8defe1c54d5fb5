//! The perceptron's weights.
//!
//! A move's score has two parts: weights for its kind, which all relations share and every feature
//! has, and weights for the move itself, which only the features that bear on relations have. Of
//! those, a rare feature keeps a short list and a frequent one a full row.

use std::ops::Range;

use multiversion::multiversion;
use serde::{Deserialize, Serialize};

use super::features::Features;
use super::moves::{MoveId, MoveKind, Moves};
use crate::learn::hashed::index::{FeatureId, Index, UNKNOWN, prefetch};

const LANES: usize = 16;
const LISTED: usize = 4;
/// Set in a [`Row::own`] that points into the full rows.
const FULL: u32 = 1 << 31;

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
struct Row {
    /// By [`kind_slot`].
    kinds: [f32; 4],
    /// The index of the feature's list (0 is the empty one), or of its first block with [`FULL`].
    own: u32,
}

/// Unused places name move 0, a shift, which has no weights of its own.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
struct List {
    moves: [u16; LISTED],
    weights: [f32; LISTED],
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[repr(align(64))]
struct Block([f32; LANES]);

/// A move to the root never competes with another kind, so it needs no slot of its own.
fn kind_slot(kind: MoveKind) -> usize {
    kind as usize % 4
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct WeightTable {
    /// By feature id; the row of [`UNKNOWN`] stays empty.
    rows: Vec<Row>,
    lists: Vec<List>,
    blocks: Vec<Block>,
    blocks_per_row: usize,
}

impl WeightTable {
    fn new(moves: &Moves) -> Self {
        Self {
            rows: vec![Row::default()],
            lists: vec![List::default()],
            blocks: Vec::new(),
            blocks_per_row: moves.len().div_ceil(LANES),
        }
    }

    /// The feature's weight for one move, making room for it if need be.
    fn own_weight(&mut self, feature: FeatureId, id: MoveId) -> &mut f32 {
        let own = &mut self.rows[feature as usize].own;
        if *own == 0 {
            *own = self.lists.len() as u32;
            self.lists.push(List::default());
        }
        if *own & FULL == 0 {
            let list = &mut self.lists[*own as usize];
            let fits = |&listed: &u16| listed == 0 || usize::from(listed) == id.0;
            if let Some(place) = list.moves.iter().position(fits) {
                list.moves[place] = id.0 as u16;
                return &mut list.weights[place];
            }
            let start = self.blocks.len();
            self.blocks.resize(start + self.blocks_per_row, Block::default());
            for (listed, weight) in list.moves.map(usize::from).into_iter().zip(list.weights) {
                self.blocks[start + listed / LANES].0[listed % LANES] = weight;
            }
            *own = start as u32 | FULL;
        }
        &mut self.blocks[(*own & !FULL) as usize + id.0 / LANES].0[id.0 % LANES]
    }
}

/// The score of every move in one state, and the buffers that computing them reuses.
#[derive(Debug, Clone, Default)]
pub struct Scores {
    kinds: [f32; 4],
    own: Vec<[f32; LANES]>,
    /// The features that were scored, so that an update need not look them up again.
    ids: Vec<FeatureId>,
    lists: Vec<u32>,
    full: Vec<u32>,
}

impl Scores {
    pub fn of(&self, kind: MoveKind, id: MoveId) -> f32 {
        self.kinds[kind_slot(kind)] + self.own.as_flattened()[id.0]
    }

    /// The highest-scoring move of `kind`; of equals, the first.
    pub fn best_of(&self, moves: &Moves, kind: MoveKind) -> (MoveId, f32) {
        let run = moves.run(kind);
        let own = &self.own.as_flattened()[run.clone()];
        let highest = own.iter().fold(f32::NEG_INFINITY, |a, &b| if b > a { b } else { a });
        let id = MoveId(run.start + own.iter().position(|&it| it == highest).unwrap_or(0));
        (id, self.of(kind, id))
    }

    /// The highest-scoring move of any of `kinds`; of equals, the first.
    pub fn best(&self, moves: &Moves, kinds: &[MoveKind]) -> MoveId {
        let candidates = kinds.iter().map(|&kind| self.best_of(moves, kind));
        candidates.reduce(|a, b| if b.1 > a.1 { b } else { a }).map_or(MoveId(0), |(id, _)| id)
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Weights {
    index: Index,
    table: WeightTable,
}

impl Weights {
    /// Scores the moves of `kinds`, which are in ascending order. Other scores mean nothing.
    pub fn score(
        &self,
        features: &Features,
        moves: &Moves,
        kinds: &[MoveKind],
        scores: &mut Scores,
    ) {
        let mut runs = kinds.iter().filter(|kind| kind.makes_arc()).map(|&kind| moves.run(kind));
        let first = runs.next().unwrap_or_default();
        let end = runs.next_back().map_or(first.end, |last| last.end);
        score(self, features, first.start / LANES..end.div_ceil(LANES), scores);
    }

    /// Whether every look-up stays in bounds.
    pub fn is_sound(&self, moves: &Moves) -> bool {
        let WeightTable { rows, lists, blocks, blocks_per_row } = &self.table;
        let in_bounds = |row: &Row| match (row.own & FULL, (row.own & !FULL) as usize) {
            (0, list) => list < lists.len(),
            (_, start) => start + blocks_per_row <= blocks.len(),
        };
        *blocks_per_row == moves.len().div_ceil(LANES)
            && rows.len() == self.index.keys().len() + 1
            && rows.iter().all(in_bounds)
            && lists.iter().flat_map(|list| list.moves).all(|id| usize::from(id) < moves.len())
            && self.index.is_sound()
    }
}

/// Cache misses are most of the time, so each stage is a loop that lets them overlap. Every
/// sum is taken in the same order whatever the vector width, so all CPUs give the same scores.
#[multiversion(targets("x86_64+avx2+avx512f+avx512vl", "x86_64+avx2"))]
fn score(weights: &Weights, features: &Features, blocks: Range<usize>, scores: &mut Scores) {
    let (table, keys) = (&weights.table, features.keys());
    keys.iter().for_each(|&key| weights.index.prefetch(key));
    scores.ids.resize(keys.len(), UNKNOWN);
    for (id, &key) in scores.ids.iter_mut().zip(keys) {
        *id = weights.index.get(key);
        prefetch(&table.rows[*id as usize]);
    }

    let mut kinds = [0.0; 4];
    for &id in &scores.ids {
        add(&mut kinds, &table.rows[id as usize].kinds);
    }
    scores.kinds = kinds;

    let labelling = &scores.ids[..features.labelling()];
    scores.lists.resize(labelling.len(), 0);
    scores.full.resize(labelling.len(), 0);
    let (mut lists, mut full) = (0, 0);
    for &id in labelling {
        let own = table.rows[id as usize].own;
        (scores.lists[lists], scores.full[full]) = (own, own & !FULL);
        lists += usize::from((1..FULL).contains(&own));
        full += usize::from(own >= FULL);
    }

    let (lists, full) = (&scores.lists[..lists], &scores.full[..full]);
    lists.iter().for_each(|&list| prefetch(&table.lists[list as usize]));
    for &start in full {
        table.blocks[start as usize..][blocks.clone()].iter().for_each(prefetch);
    }

    scores.own.clear();
    scores.own.resize(table.blocks_per_row, [0.0; LANES]);
    for block in blocks {
        let mut sums = [0.0; LANES];
        for &start in full {
            add(&mut sums, &table.blocks[start as usize + block].0);
        }
        scores.own[block] = sums;
    }
    let own = scores.own.as_flattened_mut();
    for &list in lists {
        let list = &table.lists[list as usize];
        for place in 0..LISTED {
            own[usize::from(list.moves[place])] += list.weights[place];
        }
    }
}

#[inline(always)]
fn add<const N: usize>(sums: &mut [f32; N], terms: &[f32; N]) {
    let mut result = *sums;
    for lane in 0..N {
        result[lane] += terms[lane];
    }
    *sums = result;
}

/// Weights in training, with what it takes to average them over all steps so far.
#[derive(Debug, Clone)]
pub struct Perceptron {
    pub current: Weights,
    /// Each change times the step it was made at, laid out exactly as `current`.
    timed: WeightTable,
    steps: u64,
}

impl Perceptron {
    pub fn new(moves: &Moves) -> Self {
        let current = Weights { index: Vec::new().into(), table: WeightTable::new(moves) };
        Self { current, timed: WeightTable::new(moves), steps: 0 }
    }

    /// Ends a step, whose weights count `times` times in the average.
    pub fn tick(&mut self, times: u64) {
        self.steps += times;
    }

    /// Moves the features that `scores` came from by `size` towards `good` and away from `bad`.
    pub fn update(
        &mut self,
        features: &Features,
        scores: &mut Scores,
        moves: &Moves,
        [good, bad]: [MoveId; 2],
        size: f32,
    ) {
        let kinds_differ = moves.get(good).kind != moves.get(bad).kind;
        let changed = if kinds_differ { scores.ids.len() } else { features.labelling() };
        for (id, &key) in scores.ids[..changed].iter_mut().zip(features.keys()) {
            if *id == UNKNOWN {
                *id = self.intern(key);
            }
        }
        let timed_size = size * self.steps as f32;
        for (table, size) in [(&mut self.current.table, size), (&mut self.timed, timed_size)] {
            for (id, change) in [(good, size), (bad, -size)] {
                let chosen = moves.get(id);
                if kinds_differ {
                    for &feature in &scores.ids {
                        table.rows[feature as usize].kinds[kind_slot(chosen.kind)] += change;
                    }
                }
                if chosen.relation.is_some() {
                    for &feature in &scores.ids[..features.labelling()] {
                        *table.own_weight(feature, id) += change;
                    }
                }
            }
        }
    }

    fn intern(&mut self, key: u32) -> FeatureId {
        // Two features of one state may share a key, and the other may just have brought it in.
        match self.current.index.get(key) {
            UNKNOWN => {
                self.current.table.rows.push(Row::default());
                self.timed.rows.push(Row::default());
                self.current.index.insert(key)
            }
            known => known,
        }
    }

    /// All that the feature with this key adds to the score of one move.
    pub fn weight(&self, key: u32, moves: &Moves, id: MoveId) -> f32 {
        let table = &self.current.table;
        let row = table.rows[self.current.index.get(key) as usize];
        let own = if row.own & FULL == 0 {
            let list = table.lists[row.own as usize];
            let place = list.moves.iter().position(|&listed| usize::from(listed) == id.0);
            place.map_or(0.0, |place| list.weights[place])
        } else {
            table.blocks[(row.own & !FULL) as usize + id.0 / LANES].0[id.0 % LANES]
        };
        row.kinds[kind_slot(moves.get(id).kind)] + own
    }

    /// The mean of the weights after each step, as often as [`Perceptron::tick`] counted it.
    pub fn averaged(&self) -> Weights {
        let mut mean = self.current.clone();
        let per_step = 1.0 / self.steps.max(1) as f32;
        let average = |weights: &mut [f32], timed: &[f32]| {
            weights.iter_mut().zip(timed).for_each(|(weight, timed)| *weight -= timed * per_step);
        };
        for (row, timed) in mean.table.rows.iter_mut().zip(&self.timed.rows) {
            average(&mut row.kinds, &timed.kinds);
        }
        for (list, timed) in mean.table.lists.iter_mut().zip(&self.timed.lists) {
            average(&mut list.weights, &timed.weights);
        }
        for (block, timed) in mean.table.blocks.iter_mut().zip(&self.timed.blocks) {
            average(&mut block.0, &timed.0);
        }
        mean
    }
}
