//! The transitions that a treebank needs, numbered.

use std::collections::BTreeSet;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::corpus::{Label, LabelSet};

/// Several times what the richest treebanks need; it bounds the width of a row of weights.
pub const MAX_MOVES: usize = 1_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum MoveKind {
    /// Pushes the next word.
    Shift,
    /// Pops a word that has its head.
    Reduce,
    /// Makes the next word the head of the top of the stack, and pops that.
    Left,
    /// Makes the top of the stack the head of the next word, and pushes that.
    Right,
    /// After the last word: attaches the top of the stack to the root, and pops it.
    Root,
}

impl MoveKind {
    pub const ALL: [Self; 5] = [Self::Shift, Self::Reduce, Self::Left, Self::Right, Self::Root];

    pub(super) fn of_arc(head: usize, dependent: usize, root: usize) -> Self {
        match head {
            _ if head == root => Self::Root,
            _ if head > dependent => Self::Left,
            _ => Self::Right,
        }
    }

    pub fn name(self) -> &'static str {
        ["SHIFT", "REDUCE", "LEFT", "RIGHT", "ROOT"][self as usize]
    }

    pub(super) fn makes_arc(self) -> bool {
        self >= Self::Left
    }
}

/// The label of an arc in a projectivized tree.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Relation {
    pub label: Label,
    /// For a lifted arc, the relation of the word that it really depends on.
    pub lifted_from: Option<Label>,
}

impl Relation {
    pub fn name(self, relations: &LabelSet) -> String {
        let own = relations.name(self.label);
        self.lifted_from.map_or(own.to_owned(), |head| format!("{own}↑{}", relations.name(head)))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Move {
    pub kind: MoveKind,
    /// Present exactly when the move makes an arc.
    pub relation: Option<Relation>,
}

impl Move {
    pub fn name(self, relations: &LabelSet) -> String {
        match self.relation {
            Some(relation) => format!("{} {}", self.kind.name(), relation.name(relations)),
            None => self.kind.name().to_owned(),
        }
    }
}

/// A move's place in [`Moves`], and in a row of scores.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct MoveId(pub usize);

/// Sorted, so that each kind is one run, and with at least one move of every kind.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(from = "Vec<Move>", into = "Vec<Move>")]
pub struct Moves {
    all: Vec<Move>,
    runs: [Range<usize>; 5],
}

impl Moves {
    /// The moves that make `arcs`; `None` if there are none.
    pub fn for_arcs(arcs: impl Iterator<Item = (MoveKind, Relation)>) -> Option<Self> {
        let mut moves = BTreeSet::new();
        moves.extend(arcs.map(|(kind, relation)| Move { kind, relation: Some(relation) }));
        let any = Relation { lifted_from: None, ..moves.first()?.relation? };
        for kind in MoveKind::ALL {
            if moves.iter().all(|known| known.kind != kind) {
                moves.insert(Move { kind, relation: kind.makes_arc().then_some(any) });
            }
        }
        Some(Vec::from_iter(moves).into())
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn get(&self, id: MoveId) -> Move {
        self.all[id.0]
    }

    pub fn run(&self, kind: MoveKind) -> Range<usize> {
        self.runs[kind as usize].clone()
    }

    pub fn of_kind(&self, kind: MoveKind) -> impl Iterator<Item = MoveId> + use<> {
        self.run(kind).map(MoveId)
    }

    pub fn find(&self, kind: MoveKind, relation: Relation) -> Option<MoveId> {
        let run = self.run(kind);
        let at = self.all[run.clone()].binary_search_by_key(&Some(relation), |it| it.relation);
        Some(MoveId(run.start + at.ok()?))
    }

    pub fn is_sound(&self, relations: &LabelSet) -> bool {
        let known = |label: Label| label.index() < relations.len();
        let sound = |candidate: &Move| {
            candidate.relation.is_some() == candidate.kind.makes_arc()
                && (candidate.relation)
                    .is_none_or(|it| known(it.label) && it.lifted_from.is_none_or(known))
        };
        self.len() <= MAX_MOVES
            && self.all.is_sorted()
            && self.all.iter().all(sound)
            && self.runs.iter().all(|run| !run.is_empty())
    }
}

impl From<Vec<Move>> for Moves {
    fn from(all: Vec<Move>) -> Self {
        let run = |kind| {
            all.partition_point(|it| it.kind < kind)..all.partition_point(|it| it.kind <= kind)
        };
        Self { runs: MoveKind::ALL.map(run), all }
    }
}

impl From<Moves> for Vec<Move> {
    fn from(moves: Moves) -> Self {
        moves.all
    }
}
