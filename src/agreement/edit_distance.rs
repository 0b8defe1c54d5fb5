//! Zhang and Shasha's tree edit distance with unit costs, for many trees at once.
//!
//! Their recurrence only ever removes a forest's rightmost root or rightmost tree. The forests so
//! reached repeat all over a treebank, so each is numbered once and compared once per tree.

use rustc_hash::FxHashMap;

use crate::corpus::{LayerId, TokenLabels};

/// A forest's number. Its parts always have smaller numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Forest(u32);

const EMPTY: Forest = Forest(0);

impl Forest {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Clone, Copy)]
struct Parts {
    without_root: Forest,
    without_tree: Forest,
    last_tree: Forest,
    /// Of the rightmost root.
    label: u16,
    size: u16,
}

pub struct Forests {
    parts: Vec<Parts>,
    /// By (all but the last tree, the last root's children, its label).
    known: FxHashMap<(Forest, Forest, u16), Forest>,
    children: Vec<Forest>,
    table: Vec<u16>,
}

impl Default for Forests {
    fn default() -> Self {
        let empty =
            Parts { without_root: EMPTY, without_tree: EMPTY, last_tree: EMPTY, label: 0, size: 0 };
        Self { parts: vec![empty], known: Default::default(), children: vec![EMPTY], table: vec![] }
    }
}

impl Forests {
    /// A dependency tree: nodes labelled by relation, children in word order, without the nodes
    /// that the root cannot reach. Recursion is as deep as the sentence is long.
    pub fn add(&mut self, labels: &TokenLabels) -> Forest {
        let mut dependents = vec![Vec::new(); labels.token_count() + 1];
        for (token, head) in labels.heads().iter().enumerate() {
            if let Some(head) = head {
                dependents[usize::from(head.0)].push(token);
            }
        }
        let children = self.add_dependents(labels, &dependents, 0);
        self.append(EMPTY, children, u16::MAX)
    }

    fn add_dependents(&mut self, labels: &TokenLabels, of: &[Vec<usize>], head: usize) -> Forest {
        of[head].iter().fold(EMPTY, |before, &token| {
            let children = self.add_dependents(labels, of, token + 1);
            let label =
                labels.label(token, LayerId::ARC).map_or(0, |relation| relation.index() as u16 + 1);
            self.append(before, children, label)
        })
    }

    /// `before`, followed by a tree with the given root label and children.
    fn append(&mut self, before: Forest, children: Forest, label: u16) -> Forest {
        if let Some(&forest) = self.known.get(&(before, children, label)) {
            return forest;
        }
        let without_root = self.concatenate(before, children);
        let own_tree = (before != EMPTY).then(|| self.append(EMPTY, children, label));
        let forest = Forest(self.parts.len() as u32);
        self.parts.push(Parts {
            without_root,
            without_tree: before,
            last_tree: own_tree.unwrap_or(forest),
            label,
            size: self.parts[without_root.index()].size + 1,
        });
        self.children.push(children);
        self.known.insert((before, children, label), forest);
        forest
    }

    fn concatenate(&mut self, left: Forest, right: Forest) -> Forest {
        if left == EMPTY || right == EMPTY {
            return left.max(right);
        }
        let last = self.parts[right.index()];
        let before = self.concatenate(left, last.without_tree);
        self.append(before, self.children[right.index()], last.label)
    }

    /// The distance from `tree` to every forest numbered up to it, by [`Forest::index`].
    pub fn distances_from(&mut self, tree: Forest) -> &[u16] {
        let rows = self.reached_from(tree);
        let others = &self.parts[..=tree.index()];
        let width = others.len();
        self.table.resize(self.table.len().max(rows.len() * width), 0);
        for (cell, other) in self.table.iter_mut().zip(others) {
            *cell = other.size;
        }
        for (at, forest) in rows.iter().enumerate().skip(1) {
            let own = self.parts[forest.index()];
            let (done, rest) = self.table.split_at_mut(at * width);
            let row = &mut rest[..width];
            let row_of = |part| &done[rows.partition_point(|&f| f < part) * width..][..width];
            let (without_root, without_tree) = (row_of(own.without_root), row_of(own.without_tree));
            row[0] = own.size;
            let last_tree = (own.without_tree != EMPTY).then(|| row_of(own.last_tree));
            for (column, other) in others.iter().enumerate().skip(1) {
                let matched = match last_tree {
                    Some(last_tree) => last_tree[other.last_tree.index()],
                    None if other.without_tree != EMPTY => row[other.last_tree.index()],
                    None => {
                        without_root[other.without_root.index()]
                            + u16::from(own.label != other.label)
                    }
                } + without_tree[other.without_tree.index()];
                let removed = without_root[column].min(row[other.without_root.index()]) + 1;
                row[column] = matched.min(removed);
            }
        }
        &self.table[(rows.len() - 1) * width..][..width]
    }

    /// The forests that the recurrence reaches from `tree`, ascending.
    fn reached_from(&self, tree: Forest) -> Vec<Forest> {
        let mut reached = std::collections::BTreeSet::from([EMPTY]);
        let mut pending = vec![tree];
        while let Some(forest) = pending.pop() {
            if reached.insert(forest) {
                let parts = self.parts[forest.index()];
                pending.extend([parts.without_root, parts.without_tree, parts.last_tree]);
            }
        }
        reached.into_iter().collect()
    }

    #[cfg(test)]
    fn distance(&mut self, a: Forest, b: Forest) -> u16 {
        self.distances_from(a.max(b))[a.min(b).index()]
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::corpus::testing::seeded;
    use crate::corpus::{Head, Label};

    #[derive(Clone)]
    struct Node(Option<Label>, Vec<Node>);

    fn nodes_under(labels: &TokenLabels, head: Head) -> Vec<Node> {
        let dependents =
            (0..labels.token_count()).filter(|&token| labels.head(token) == Some(head));
        dependents
            .map(|t| Node(labels.label(t, LayerId::ARC), nodes_under(labels, Head::of_token(t))))
            .collect()
    }

    /// The definition itself, from the left and with nothing remembered.
    fn naive(a: &[Node], b: &[Node]) -> u16 {
        let without_root = |forest: &[Node]| [&forest[0].1, &forest[1..]].concat();
        match (a.first(), b.first()) {
            (None, None) => 0,
            (Some(_), None) => naive(&without_root(a), b) + 1,
            (None, Some(_)) => naive(a, &without_root(b)) + 1,
            (Some(x), Some(y)) => (naive(&without_root(a), b).min(naive(a, &without_root(b))) + 1)
                .min(naive(&x.1, &y.1) + naive(&a[1..], &b[1..]) + u16::from(x.0 != y.0)),
        }
    }

    fn any_heads() -> impl Strategy<Value = TokenLabels> {
        (1..=6u16).prop_flat_map(|size| {
            prop::collection::vec((0..=size, 0..3usize), usize::from(size)).prop_map(|arcs| {
                let mut tree = TokenLabels::default();
                for (token, (head, relation)) in arcs.into_iter().enumerate() {
                    tree.set_head(token, Some(Head(head)));
                    tree.set_label(token, LayerId::ARC, Some(Label::from_index(relation)));
                }
                tree
            })
        })
    }

    proptest! {
        #![proptest_config(seeded(300))]
        #[test]
        fn equals_the_naive_distance(trees in prop::collection::vec(any_heads(), 3)) {
            let mut forests = Forests::default();
            let ids: Vec<_> = trees.iter().map(|tree| forests.add(tree)).collect();
            let rooted = |at: usize| [Node(None, nodes_under(&trees[at], Head::ROOT))];
            for (a, b) in [(0, 1), (2, 0), (1, 2)] {
                prop_assert_eq!(forests.distance(ids[a], ids[b]), naive(&rooted(a), &rooted(b)));
            }
        }
    }
}
