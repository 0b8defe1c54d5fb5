//! Pseudo-projective encoding with Nivre and Nilsson's "head" labels, and its decoding.

use std::collections::VecDeque;
use std::ops::Range;

use super::moves::Relation;
use super::treebank::GoldWord;
use crate::corpus::Head;

/// A word's incoming arc. Inside the parser the root stands after the last word, so its position is
/// the sentence's length.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Link {
    pub head: usize,
    pub relation: Option<Relation>,
}

impl Link {
    pub fn conll_head(self, root: usize) -> Head {
        if self.head == root { Head::ROOT } else { Head::of_token(self.head) }
    }
}

/// Lifts each arc that crosses another towards the root until none does. `gold` has no cycle.
pub fn projectivize(gold: &[GoldWord]) -> Vec<Option<Link>> {
    let root = gold.len();
    let true_head = |word: usize| Some(gold[word].head?.token().unwrap_or(root));
    let mut heads: Vec<_> = (0..root).map(true_head).collect();
    loop {
        let lifts = lifts(&heads);
        if lifts.is_empty() {
            break;
        }
        for (word, head) in lifts {
            heads[word] = Some(head);
        }
    }
    let link = |(word, head): (usize, Option<usize>)| {
        let left_behind = true_head(word).filter(|&was| Some(was) != head);
        let lifted_from = left_behind.and_then(|was| gold[was].relation);
        let relation = gold[word].relation.map(|label| Relation { label, lifted_from });
        Some(Link { head: head?, relation })
    };
    heads.into_iter().enumerate().map(link).collect()
}

/// Each word whose arc spans a word that its head does not dominate, with its head's head.
/// A word that is cut off from the root by a missing head could be anywhere, so it is no obstacle.
fn lifts(heads: &[Option<usize>]) -> Vec<(usize, usize)> {
    let subtrees = subtrees(heads);
    let lift = |word: usize| {
        let head = heads[word]?;
        let above = (*heads.get(head)?)?;
        let below_head = subtrees[head].as_ref()?;
        let mut between = subtrees[word.min(head) + 1..word.max(head)].iter().flatten();
        between.any(|other| !below_head.contains(&other.start)).then_some((word, above))
    };
    (0..heads.len()).filter_map(lift).collect()
}

/// For each word that the root reaches, its subtree as a range of a depth-first numbering.
fn subtrees(heads: &[Option<usize>]) -> Vec<Option<Range<usize>>> {
    let dependents = dependents(heads.iter().copied());
    let mut subtrees = vec![None; dependents.len()];
    let mut pending = vec![(heads.len(), None)];
    let mut clock = 0;
    while let Some((word, entered)) = pending.pop() {
        if let Some(start) = entered {
            subtrees[word] = Some(start..clock);
        } else {
            pending.push((word, Some(clock)));
            pending.extend(dependents[word].iter().map(|&dependent| (dependent, None)));
            clock += 1;
        }
    }
    subtrees
}

/// The dependents of each word and then of the root, in word order.
pub fn dependents(heads: impl ExactSizeIterator<Item = Option<usize>>) -> Vec<Vec<usize>> {
    let mut dependents = vec![Vec::new(); heads.len() + 1];
    for (word, head) in heads.enumerate() {
        if let Some(head) = head {
            dependents[head].push(word);
        }
    }
    dependents
}

/// Lowers each lifted arc to the first word with the relation it names, searching breadth first
/// below its present head. The search skips the word's own subtree, so no cycle can arise.
pub fn deprojectivize(links: &mut [Link]) {
    let sought = |link: &Link| link.relation?.lifted_from;
    if links.iter().all(|link| sought(link).is_none()) {
        return;
    }
    let mut dependents = dependents(links.iter().map(|link| Some(link.head)));
    for word in 0..links.len() {
        let Some(label) = sought(&links[word]) else { continue };
        let mut queue = VecDeque::from_iter(dependents[links[word].head].iter().copied());
        while let Some(candidate) = queue.pop_front() {
            if candidate == word {
                continue;
            }
            if links[candidate].relation.is_some_and(|relation| relation.label == label) {
                dependents[links[word].head].retain(|&other| other != word);
                dependents[candidate].push(word);
                links[word].head = candidate;
                break;
            }
            queue.extend(&dependents[candidate]);
        }
    }
}
