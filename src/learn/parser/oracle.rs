//! Goldberg and Nivre's dynamic oracle: how many gold arcs each move puts out of reach.

use super::moves::{Move, MoveKind, Relation};
use super::projective::{Link, dependents};
use super::state::State;

/// The projective tree that training aims for. A word without an arc may attach anywhere.
#[derive(Debug, Clone)]
pub struct Target {
    pub arcs: Vec<Option<Link>>,
    dependents: Vec<Vec<usize>>,
}

/// The oracle's answer for all moves of one kind.
#[derive(Debug, Clone, Copy, Default)]
pub struct Price {
    pub lost_arcs: usize,
    /// When the move makes a gold arc, any other relation loses that arc too.
    pub required: Option<Relation>,
}

impl Price {
    pub fn of(self, candidate: Move) -> usize {
        self.lost_arcs + usize::from(self.required.is_some() && self.required != candidate.relation)
    }
}

impl Target {
    pub fn new(arcs: Vec<Option<Link>>) -> Self {
        Self { dependents: dependents(arcs.iter().map(|arc| arc.map(|arc| arc.head))), arcs }
    }

    /// The moves that make the labelled arcs.
    pub fn moves(&self) -> impl Iterator<Item = (MoveKind, Relation)> {
        self.arcs.iter().enumerate().filter_map(|(dependent, arc)| {
            let Link { head, relation } = (*arc)?;
            Some((MoveKind::of_arc(head, dependent, self.arcs.len()), relation?))
        })
    }

    /// `kind` must be valid in `state`.
    pub fn price(&self, state: &State, kind: MoveKind) -> Price {
        let (top, next) = (state.stacked(0), state.next);
        let head_is = |word: usize, test: &dyn Fn(usize) -> bool| {
            usize::from(self.arcs[word].is_some_and(|arc| test(arc.head)))
        };
        let on_stack = |word: usize| state.nodes[word].on_stack;
        let buffered_dependents = || self.dependents[top].iter().filter(|&&it| it >= next).count();
        let stacked_dependents = || {
            self.dependents[next].iter().filter(|&&it| on_stack(it) && !state.has_head(it)).count()
        };
        let lost_arcs = match kind {
            MoveKind::Shift => head_is(next, &on_stack) + stacked_dependents(),
            MoveKind::Reduce => buffered_dependents(),
            MoveKind::Left => head_is(top, &|head| head > next) + buffered_dependents(),
            MoveKind::Right => {
                head_is(next, &|head| head > next || head != top && on_stack(head))
                    + stacked_dependents()
            }
            MoveKind::Root => 0,
        };
        let required = state.arc(kind).and_then(|(head, dependent)| {
            self.arcs[dependent].filter(|gold| gold.head == head)?.relation
        });
        Price { lost_arcs, required }
    }
}
