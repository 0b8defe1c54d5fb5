//! What can be wrong with a dependency tree.

use super::Labels;

/// The tokens of each cycle among the heads, each cycle in ascending order.
pub fn cycles(labels: &[Labels]) -> Vec<Vec<usize>> {
    let parent = |token: usize| labels[token].head?.token();
    let mut first_seen_from = vec![None; labels.len()];
    let mut found = Vec::new();
    for start in 0..labels.len() {
        let mut at = Some(start);
        while let Some(token) = at.filter(|&token| first_seen_from[token].is_none()) {
            first_seen_from[token] = Some(start);
            at = parent(token);
        }
        if let Some(entry) = at.filter(|&token| first_seen_from[token] == Some(start)) {
            let around = |&token: &usize| parent(token).filter(|&next| next != entry);
            let mut cycle: Vec<_> = std::iter::successors(Some(entry), around).collect();
            cycle.sort_unstable();
            found.push(cycle);
        }
    }
    found
}

/// The tokens attached to the artificial root.
pub fn roots(labels: &[Labels]) -> Vec<usize> {
    (0..labels.len()).filter(|&token| labels[token].head == Some(super::Head::ROOT)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::corpus::testing::trees;

    #[test]
    fn finds_each_cycle_without_the_tokens_that_hang_from_it() {
        let corpus = trees(&[&["a/X/2/r b/X/3/r c/X/2/r d/X/4/r e/X/0/r f/X/_/_"]]);
        let labels = corpus.sentences[0].gold();
        assert_eq!(cycles(labels), [vec![1, 2], vec![3]]);
        assert_eq!(roots(labels), [4]);
    }
}
