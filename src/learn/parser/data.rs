//! Training data, prepared once for any number of runs.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::moves::{MAX_MOVES, Moves, Relation};
use super::oracle::Target;
use super::projective::projectivize;
use super::treebank::Treebank;
use super::voted_trees::{SentenceShares, VotedTrees};
use crate::corpus::{Corpus, TooManyLabels, tree};
use crate::learn::Shares;

/// A treebank allows several roots if more than one sentence in this many has them; fewer are slips.
const FOREST_ONE_IN: usize = 100;
/// Each kind of lifted arc is one more move to score in every state, so only this many are kept.
const MOST_LIFTS: usize = 24;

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
    /// Every arc that an annotator drew, if the data was made from votes.
    pub(super) voted: Option<VotedTrees>,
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
            let heads: Vec<_> = sentence.gold.iter().map(|word| word.head).collect();
            let has_cycle = !tree::cycles(&heads).is_empty();
            let usable = !has_cycle && sentence.gold.iter().any(|labels| labels.head.is_some());
            cyclic += usize::from(has_cycle);
            forests += usize::from(usable && tree::roots(&heads).len() > 1);
            targets.push(usable.then(|| Target::new(projectivize(&sentence.gold))));
        }
        forget_rare_lifts(&mut targets);
        let nothing = if cyclic > 0 { DataError::OnlyCycles } else { DataError::NoTrees };
        let moves =
            Moves::for_arcs(targets.iter().flatten().flat_map(Target::moves)).ok_or(nothing)?;
        if moves.len() > MAX_MOVES {
            return Err(DataError::TooManyMoves);
        }
        let single_root = forests * FOREST_ONE_IN <= targets.iter().flatten().count();
        Ok(Self { treebank, targets, voted: None, moves, single_root, cyclic })
    }

    /// The words and tags of `corpus` with the arcs of `shares`, whose labels are its relations.
    /// A trainer learns the arcs that over half drew, unless it is told to learn the votes.
    pub fn from_votes(corpus: &Corpus, shares: &Shares) -> Result<Self, DataError> {
        let treebank = Treebank::new(&[corpus])?;
        let (mut sentences, mut most_voted, mut first_token) = (Vec::new(), Vec::new(), 0);
        for sentence in &treebank.sentences {
            let own = SentenceShares { all: shares, first_token, words: sentence.gold.len() };
            first_token += own.words;
            let tree = own.most_voted_tree();
            most_voted.push(Some(Target::new(projectivize(&tree))));
            sentences.push((own, tree));
        }
        forget_rare_lifts(&mut most_voted);
        let (mut targets, mut voted, mut forests) = (Vec::new(), Vec::new(), 0);
        for ((own, tree), lifted) in sentences.iter().zip(most_voted.iter().flatten()) {
            let majority = own.majority_arcs(tree, &lifted.arcs);
            // Two annotators' different roots do not make a forest.
            let roots = majority.iter().flatten().filter(|link| link.head == own.words);
            forests += usize::from(roots.count() > 1);
            // A sentence without any majority stays, so that all systems read one order.
            let has_votes = lifted.arcs.iter().any(Option::is_some);
            targets.push(if has_votes { Some(Target::new(majority)) } else { None });
            voted.push(own.voted_tree(tree, &lifted.arcs));
        }
        let voted = VotedTrees(voted.into());
        let moves = Moves::for_arcs(voted.moves()).ok_or(DataError::NoTrees)?;
        if moves.len() > MAX_MOVES {
            return Err(DataError::TooManyMoves);
        }
        let single_root = forests * FOREST_ONE_IN <= targets.iter().flatten().count();
        Ok(Self { treebank, targets, voted: Some(voted), moves, single_root, cyclic: 0 })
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

/// Makes plain arcs of the lifted ones beyond the [`MOST_LIFTS`] most frequent kinds.
fn forget_rare_lifts(targets: &mut [Option<Target>]) {
    let mut counts = BTreeMap::<Relation, usize>::new();
    let relations = targets.iter().flatten().flat_map(Target::moves).map(|(_, relation)| relation);
    for lifted in relations.filter(|relation| relation.lifted_from.is_some()) {
        *counts.entry(lifted).or_default() += 1;
    }
    let mut kept = Vec::from_iter(counts.keys().copied());
    kept.sort_by_key(|lifted| Reverse(counts[lifted]));
    kept.truncate(MOST_LIFTS);
    let arcs = targets.iter_mut().flatten().flat_map(|target| target.arcs.iter_mut().flatten());
    for relation in arcs.filter_map(|arc| arc.relation.as_mut()) {
        if relation.lifted_from.is_some() && !kept.contains(relation) {
            relation.lifted_from = None;
        }
    }
}
