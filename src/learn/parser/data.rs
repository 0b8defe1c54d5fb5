//! Training data, prepared once for any number of runs.

use super::moves::{Kind, MAX_MOVES, Moves};
use super::oracle::Target;
use super::projective::projectivize;
use super::treebank::Treebank;
use crate::corpus::{Corpus, TooManyLabels, tree};

/// A treebank allows several roots if more than one sentence in this many has them; fewer are slips.
const FOREST_ONE_IN: usize = 100;

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum DataError {
    #[error("the training data has no dependency tree to learn from")]
    NoTrees,
    #[error("every tree of the training data has a cycle")]
    OnlyCycles,
    #[error("the training data has {0}")]
    TooManyLabels(#[from] TooManyLabels),
    #[error("the training data has too many different relations: over {MAX_MOVES} kinds of arc")]
    TooManyMoves,
}

#[derive(Debug)]
pub struct Data {
    pub(super) treebank: Treebank,
    /// One for each sentence; `None` where there is nothing to learn.
    pub(super) targets: Vec<Option<Target>>,
    pub(super) moves: Moves,
    pub(super) single_root: bool,
    cyclic: usize,
}

impl Data {
    /// Sentence indices count through `corpora` in order, skipped sentences included.
    pub fn new(corpora: &[&Corpus]) -> Result<Self, DataError> {
        let treebank = Treebank::new(corpora)?;
        let (mut cyclic, mut forests) = (0, 0);
        let mut targets = Vec::new();
        for sentence in &treebank.sentences {
            let has_cycle = !tree::cycles(&sentence.gold).is_empty();
            let usable = !has_cycle && sentence.gold.iter().any(|labels| labels.head.is_some());
            cyclic += usize::from(has_cycle);
            forests += usize::from(usable && tree::roots(&sentence.gold).len() > 1);
            targets.push(usable.then(|| Target::new(projectivize(&sentence.gold))));
        }
        let arcs = targets.iter().flatten().flat_map(|target| {
            let root = target.arcs.len();
            target.arcs.iter().enumerate().filter_map(move |(dependent, arc)| {
                let arc = arc.as_ref()?;
                Some((Kind::of_arc(arc.head, dependent, root), arc.relation?))
            })
        });
        let nothing = if cyclic > 0 { DataError::OnlyCycles } else { DataError::NoTrees };
        let moves = Moves::for_arcs(arcs).ok_or(nothing)?;
        if moves.len() > MAX_MOVES {
            return Err(DataError::TooManyMoves);
        }
        let single_root = forests * FOREST_ONE_IN <= targets.iter().flatten().count();
        Ok(Self { treebank, targets, moves, single_root, cyclic })
    }

    /// The training sentences, to score a model on them or on a held-out fold.
    pub fn treebank(&self) -> &Treebank {
        &self.treebank
    }

    /// How many sentences training skips because their heads form a cycle.
    pub fn cyclic_sentences(&self) -> usize {
        self.cyclic
    }
}
