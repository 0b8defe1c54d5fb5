//! The arc-eager transition system: stack, buffer and the arcs made so far.

use super::moves::{Move, MoveId, MoveKind, Moves, Relation};
use super::projective::Link;

/// What has been built around one word. Absent neighbours are [`State::nowhere`].
#[derive(Debug, Clone, Copy)]
pub struct Node {
    pub head: usize,
    pub relation: Option<Relation>,
    pub on_stack: bool,
    pub left: Dependents,
    pub right: Dependents,
    /// The first word of the subtree.
    pub left_edge: usize,
}

/// The dependents on one side of a word.
#[derive(Debug, Clone, Copy)]
pub struct Dependents {
    pub outermost: usize,
    pub second: usize,
    pub count: u32,
    /// A bit for each relation among them; beyond 32 relations some share a bit.
    pub relations: u32,
}

/// The root stands after the last word. Past it is one empty position, which every look-up that
/// finds no word lands on, so that features need no branches.
#[derive(Debug, Clone, Default)]
pub struct State {
    pub nodes: Vec<Node>,
    pub stack: Vec<usize>,
    /// The front of the buffer.
    pub next: usize,
    /// Every word has been read, and the buffer holds at most one that was put back.
    rereading: bool,
}

impl State {
    pub fn reset(&mut self, words: usize) {
        let nowhere = words + 1;
        let none = Dependents { outermost: nowhere, second: nowhere, count: 0, relations: 0 };
        self.nodes.clear();
        self.nodes.extend((0..=nowhere).map(|left_edge| Node {
            head: nowhere,
            relation: None,
            on_stack: false,
            left: none,
            right: none,
            left_edge,
        }));
        self.stack.clear();
        self.next = 0;
        self.rereading = false;
    }

    pub fn root(&self) -> usize {
        self.nodes.len() - 2
    }

    pub fn nowhere(&self) -> usize {
        self.nodes.len() - 1
    }

    /// The word `depth` below the top of the stack.
    pub fn stacked(&self, depth: usize) -> usize {
        let at = self.stack.len().wrapping_sub(depth + 1);
        self.stack.get(at).copied().unwrap_or(self.nowhere())
    }

    /// The word `ahead` places behind the front of the buffer, for `ahead` of 1 or more.
    pub fn buffered(&self, ahead: usize) -> usize {
        let front = if self.rereading { self.next.max(self.root() - 1) } else { self.next };
        (front + ahead).min(self.nowhere())
    }

    pub fn has_head(&self, word: usize) -> bool {
        self.nodes[word].head != self.nowhere()
    }

    pub fn is_final(&self) -> bool {
        self.stack.is_empty() && self.next == self.root()
    }

    /// Never empty before the final state.
    pub fn valid_kinds(&self) -> &'static [MoveKind] {
        use MoveKind::*;
        let Some(&top) = self.stack.last() else { return &[Shift] };
        match (self.has_head(top), self.next == self.root(), self.rereading) {
            (true, true, _) => &[Reduce],
            (false, true, _) => &[Root],
            (true, false, false) => &[Shift, Reduce, Right],
            (false, false, false) => &[Shift, Left, Right],
            (true, false, true) => &[Reduce, Right],
            (false, false, true) => &[Left, Right],
        }
    }

    /// The only valid move, if there is no choice to score.
    pub fn forced_move(&self, moves: &Moves) -> Option<MoveId> {
        let &[kind] = self.valid_kinds() else { return None };
        let run = moves.run(kind);
        (run.len() == 1).then_some(MoveId(run.start))
    }

    /// The head and the dependent of the arc that a move of this kind would make.
    pub fn arc(&self, kind: MoveKind) -> Option<(usize, usize)> {
        match kind {
            MoveKind::Shift | MoveKind::Reduce => None,
            MoveKind::Left | MoveKind::Root => Some((self.next, self.stacked(0))),
            MoveKind::Right => Some((self.stacked(0), self.next)),
        }
    }

    pub fn apply(&mut self, chosen: Move) {
        if let Some((head, dependent)) = self.arc(chosen.kind) {
            self.attach(head, dependent, chosen.relation);
        }
        if matches!(chosen.kind, MoveKind::Shift | MoveKind::Right) {
            self.nodes[self.next].on_stack = true;
            self.stack.push(self.next);
            self.next = self.buffered(1);
        } else {
            self.pop();
        }
    }

    fn pop(&mut self) {
        if let Some(top) = self.stack.pop() {
            self.nodes[top].on_stack = false;
        }
    }

    fn attach(&mut self, head: usize, dependent: usize, relation: Option<Relation>) {
        self.nodes[dependent].head = head;
        self.nodes[dependent].relation = relation;
        let left_edge = self.nodes[dependent].left_edge;
        let node = &mut self.nodes[head];
        node.left_edge = node.left_edge.min(left_edge);
        let side = if dependent < head { &mut node.left } else { &mut node.right };
        side.second = side.outermost;
        side.outermost = dependent;
        side.count += 1;
        side.relations |= relation.map_or(0, |relation| 1 << (relation.label.index() % 32));
    }

    /// Puts a word that would become a second root back in the buffer, from where it can only be
    /// attached to the words before it (Nivre and Fernández-González's tree constraint).
    pub fn put_back_extra_root(&mut self) {
        if self.next == self.root() && self.stack.len() > 1 && !self.has_head(self.stacked(0)) {
            self.next = self.stacked(0);
            self.pop();
            self.rereading = true;
        }
    }

    /// Each word's arc; one that has none yet has its head [`State::nowhere`].
    pub fn links(&self) -> Vec<Link> {
        let words = &self.nodes[..self.root()];
        words.iter().map(|node| Link { head: node.head, relation: node.relation }).collect()
    }
}
