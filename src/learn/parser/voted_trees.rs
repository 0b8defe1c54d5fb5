//! From each word's vote shares to the trees that `votes`, its baseline and its control aim for.

use std::sync::Arc;

use super::moves::{MoveKind, Moves, Relation};
use super::projective::Link;
use super::treebank::GoldWord;
use super::vote_oracle::{VotedArc, VotedTree};
use crate::corpus::Head;
use crate::learn::shares::{Share, Shares, donors};

/// Sums of shares that are meant to be equal may differ by this much.
pub(super) const ROUNDING: f32 = 1e-4;

/// One for each training sentence.
#[derive(Debug, Clone)]
pub struct VotedTrees(pub(super) Arc<[VotedTree]>);

/// One sentence's part of the shares.
#[derive(Clone, Copy)]
pub(super) struct SentenceShares<'a> {
    pub all: &'a Shares,
    pub first_token: usize,
    pub words: usize,
}

impl SentenceShares<'_> {
    fn of(&self, word: usize) -> &[Share] {
        self.all.of(self.first_token + word)
    }

    /// Takes arcs from the largest share down, and passes over any that would close a cycle.
    pub fn most_voted_tree(&self) -> Vec<GoldWord> {
        let mut candidates = Vec::new();
        for word in 0..self.words {
            let is_majority =
                |share: &Share| self.all.majority(self.first_token + word) == Some(*share);
            candidates.extend(self.of(word).iter().map(|share| (is_majority(share), *share, word)));
        }
        candidates.sort_by(|a, b| b.0.cmp(&a.0).then(b.1.share.total_cmp(&a.1.share)));
        let mut tree = vec![GoldWord { tag: None, relation: None, head: None }; self.words];
        for (_, Share { label, head, .. }, word) in candidates {
            let parent = |&child: &usize| tree[child].head?.token();
            let mut ancestors = std::iter::successors(head.and_then(Head::token), parent);
            if tree[word].head.is_none() && !ancestors.any(|ancestor| ancestor == word) {
                tree[word] = GoldWord { tag: None, relation: Some(label), head };
            }
        }
        tree
    }

    /// What the baseline learns of `lifted`, the projective form of `tree`: an arc that over half drew,
    /// or else only its head if over half chose that.
    pub fn majority_arcs(&self, tree: &[GoldWord], lifted: &[Option<Link>]) -> Vec<Option<Link>> {
        let arc = |word: usize| {
            let (link, taken) = (lifted[word]?, tree[word]);
            if let Some(majority) = self.all.majority(self.first_token + word) {
                let is_taken =
                    (Some(majority.label), majority.head) == (taken.relation, taken.head);
                return if is_taken { Some(link) } else { None };
            }
            let to_head = self.of(word).iter().filter(|share| share.head == taken.head);
            if to_head.map(|share| share.share).sum::<f32>() > 0.5 + ROUNDING {
                return Some(Link { relation: None, ..link });
            }
            None
        };
        (0..self.words).map(arc).collect()
    }

    /// Every arc that was drawn. Those of `tree` stand in their `lifted` form.
    pub fn voted_tree(&self, tree: &[GoldWord], lifted: &[Option<Link>]) -> VotedTree {
        let arcs_of = |word: usize| {
            let Some(lifted) = lifted[word] else { return Vec::new() };
            let mut arcs = Vec::new();
            for &Share { label, head, share } in self.of(word) {
                if (Some(label), head) == (tree[word].relation, tree[word].head) {
                    arcs.insert(0, VotedArc { link: lifted, share });
                } else {
                    let head = head.and_then(Head::token).unwrap_or(self.words);
                    let relation = Some(Relation { label, lifted_from: None });
                    arcs.push(VotedArc { link: Link { head, relation }, share });
                }
            }
            arcs.retain(|arc| arc.link.head != word);
            arcs
        };
        VotedTree::new((0..self.words).map(arcs_of).collect())
    }
}

impl VotedTrees {
    /// The moves that make every arc that was drawn.
    pub(super) fn moves(&self) -> impl Iterator<Item = (MoveKind, Relation)> {
        self.0.iter().flat_map(|tree| {
            let root = tree.arcs.len();
            tree.arcs.iter().enumerate().flat_map(move |(word, arcs)| {
                let links = arcs.iter().map(|arc| arc.link);
                links.filter_map(move |it| {
                    Some((MoveKind::of_arc(it.head, word, root), it.relation?))
                })
            })
        })
    }

    /// The control: each word of `sentences` keeps its first arc, and takes the shares and the
    /// other arcs of a word whose first arc has the same relation and side.
    pub(super) fn shuffled(&self, sentences: &[usize], moves: &Moves, seed: u64) -> Self {
        let mut words = Vec::new();
        for &sentence in sentences {
            let arcs = &self.0[sentence].arcs;
            for (word, own) in arcs.iter().enumerate() {
                let Some(VotedArc { link, .. }) = own.first() else { continue };
                let side = MoveKind::of_arc(link.head, word, arcs.len());
                words.push(((side, link.relation.map(|it| it.label)), (sentence, word)));
            }
        }
        let mut arcs: Vec<_> = self.0.iter().map(|tree| tree.arcs.clone()).collect();
        for (taker, giver) in donors(words, seed) {
            arcs[taker.0][taker.1] = self.moved_arcs(giver, taker, moves);
        }
        Self(arcs.into_iter().map(VotedTree::new).collect())
    }

    /// Both words are a sentence and a place in it. A head keeps its distance from the word, and an
    /// arc that has no place in the taker's sentence is left out.
    fn moved_arcs(
        &self,
        giver: (usize, usize),
        taker: (usize, usize),
        moves: &Moves,
    ) -> Vec<VotedArc> {
        let (from, to) = (&self.0[giver.0].arcs, &self.0[taker.0].arcs);
        let (given, own_link) = (&from[giver.1], to[taker.1][0].link);
        let moved_head = |head: usize| {
            if head == given[0].link.head {
                return Some(own_link.head);
            }
            if head == from.len() {
                return Some(to.len());
            }
            let moved = (taker.1 + head).checked_sub(giver.1)?;
            if moved < to.len() { Some(moved) } else { None }
        };
        let mut arcs = vec![VotedArc { link: own_link, share: given[0].share }];
        for arc in &given[1..] {
            let Some((head, relation)) = moved_head(arc.link.head).zip(arc.link.relation) else {
                continue;
            };
            let link = Link { head, relation: Some(relation) };
            let has_move =
                moves.find(MoveKind::of_arc(head, taker.1, to.len()), relation).is_some();
            if has_move && arcs.iter().all(|known| known.link != link) {
                arcs.push(VotedArc { link, share: arc.share });
            }
        }
        arcs
    }
}
