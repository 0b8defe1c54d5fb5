//! The dynamic oracle for divided votes: how much share each move puts out of reach.

use super::moves::{MoveId, MoveKind, Moves};
use super::projective::Link;
use super::state::State;

/// An arc that an annotator drew, with its share of the dependent's votes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct VotedArc {
    pub link: Link,
    pub share: f32,
}

/// The arcs that were drawn in one sentence.
#[derive(Debug, Clone)]
pub(super) struct VotedTree {
    /// For each word. The first is its arc in the most voted tree, lifted if it crosses another.
    pub arcs: Vec<Vec<VotedArc>>,
    /// For each word and then the root, the words that someone attached to it.
    dependents: Vec<Vec<usize>>,
}

/// The oracle's answer for all moves of one kind.
#[derive(Debug, Clone, Default)]
pub(super) struct SharePrice {
    /// What a move loses if it makes no arc that was drawn.
    lost: f32,
    /// The moves that make one, each with its share.
    drawn: Vec<(MoveId, f32)>,
}

impl SharePrice {
    pub fn of(&self, id: MoveId) -> f32 {
        self.lost - self.drawn.iter().find(|drawn| drawn.0 == id).map_or(0.0, |drawn| drawn.1)
    }

    pub fn cheapest(&self) -> f32 {
        self.lost - self.drawn.iter().map(|drawn| drawn.1).fold(0.0, f32::max)
    }
}

impl VotedTree {
    pub fn new(arcs: Vec<Vec<VotedArc>>) -> Self {
        let mut dependents = vec![Vec::new(); arcs.len() + 1];
        for (word, own) in arcs.iter().enumerate() {
            for arc in own {
                if dependents[arc.link.head].last() != Some(&word) {
                    dependents[arc.link.head].push(word);
                }
            }
        }
        Self { arcs, dependents }
    }

    /// The largest share that `word` can still get from a head that `is_allowed`.
    fn best_share(&self, state: &State, word: usize, is_allowed: impl Fn(usize) -> bool) -> f32 {
        let is_in_reach =
            |head: usize| head >= state.next || word >= state.next && state.nodes[head].on_stack;
        let arcs = self.arcs[word].iter();
        let possible = arcs.filter(|arc| is_in_reach(arc.link.head) && is_allowed(arc.link.head));
        possible.map(|arc| arc.share).fold(0.0, f32::max)
    }

    /// What the dependents that `is_waiting` accepts lose when `head` is no longer in their reach.
    fn lost_with(&self, state: &State, head: usize, is_waiting: impl Fn(usize) -> bool) -> f32 {
        let waiting = self.dependents[head].iter().filter(|&&word| is_waiting(word));
        let lost = |&word: &usize| {
            self.best_share(state, word, |_| true)
                - self.best_share(state, word, |other| other != head)
        };
        waiting.map(lost).sum()
    }

    /// `kind` must be valid in `state`.
    pub fn price(&self, state: &State, moves: &Moves, kind: MoveKind) -> SharePrice {
        let (top, next) = (state.stacked(0), state.next);
        let best = |word: usize| self.best_share(state, word, |_| true);
        let by_popping = || self.lost_with(state, top, |word| word >= next);
        let by_pushing = || {
            self.lost_with(state, next, |word| state.nodes[word].on_stack && !state.has_head(word))
        };
        let lost = match kind {
            MoveKind::Shift => {
                best(next) - self.best_share(state, next, |head| head > next) + by_pushing()
            }
            MoveKind::Reduce => by_popping(),
            MoveKind::Left => best(top) + by_popping(),
            MoveKind::Right => best(next) + by_pushing(),
            MoveKind::Root => best(top),
        };
        let Some((head, dependent)) = state.arc(kind) else {
            return SharePrice { lost, drawn: Vec::new() };
        };
        let to_head = self.arcs[dependent].iter().filter(|arc| arc.link.head == head);
        let drawn =
            to_head.filter_map(|arc| Some((moves.find(kind, arc.link.relation?)?, arc.share)));
        SharePrice { lost, drawn: drawn.collect() }
    }
}
