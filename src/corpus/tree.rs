//! What can be wrong with a dependency tree, given the head of each token.

use super::ids::Head;

/// The tokens of each cycle among the heads, each cycle in ascending order.
pub fn cycles(heads: &[Option<Head>]) -> Vec<Vec<usize>> {
    let parent = |token: usize| heads[token]?.token();
    let mut first_reached_from = vec![None; heads.len()];
    let mut found = Vec::new();
    for start in 0..heads.len() {
        let mut current = Some(start);
        while let Some(token) = current
            && first_reached_from[token].is_none()
        {
            first_reached_from[token] = Some(start);
            current = parent(token);
        }
        // A walk that meets its own trail has gone round a cycle.
        if let Some(entry) = current
            && first_reached_from[entry] == Some(start)
        {
            let mut cycle = vec![entry];
            while let Some(next) = parent(cycle[cycle.len() - 1])
                && next != entry
            {
                cycle.push(next);
            }
            cycle.sort_unstable();
            found.push(cycle);
        }
    }
    found
}

/// The tokens attached to the artificial root.
pub fn roots(heads: &[Option<Head>]) -> Vec<usize> {
    (0..heads.len()).filter(|&token| heads[token] == Some(Head::ROOT)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::corpus::testing::trees;

    #[test]
    fn finds_each_cycle_without_the_tokens_that_hang_from_it() {
        let corpus = trees(&[&["a/X/2/r b/X/3/r c/X/2/r d/X/4/r e/X/0/r f/X/_/_"]]);
        let heads = corpus.sentences[0].gold().heads();
        assert_eq!(cycles(heads), [vec![1, 2], vec![3]]);
        assert_eq!(roots(heads), [4]);
    }
}
