//! The `votes` loss for labels: γ(predicted) is the most voted label's share less the predicted one's.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::shares::{Shares, donors};
use crate::corpus::Label;

/// Tokens with the same shares have the same row of γ, so the table stays small.
#[derive(Debug, Clone)]
pub struct VoteCosts {
    /// For each token. One without votes is not learnt from.
    pub(super) most_voted: Arc<[Option<Label>]>,
    /// Each token's row of `table`.
    pub(super) rows: Arc<[u32]>,
    /// Row-major, with a column for each label.
    pub(super) table: Arc<[f32]>,
    label_count: usize,
}

impl VoteCosts {
    pub fn new(shares: &Shares, label_count: usize) -> Self {
        let (mut table, mut row_of_shares) = (Vec::new(), FxHashMap::default());
        let mut rows = Vec::with_capacity(shares.token_count());
        for own in shares.iter() {
            let key: Vec<_> = own.iter().map(|it| (it.label, it.share.to_bits())).collect();
            let next_row = row_of_shares.len() as u32;
            rows.push(*row_of_shares.entry(key).or_insert_with(|| {
                let (start, largest) = (table.len(), own.first().map_or(0.0, |it| it.share));
                table.resize(start + label_count, largest);
                for share in own {
                    table[start + share.label.index()] = largest - share.share;
                }
                next_row
            }));
        }
        let most_voted = shares.iter().map(|own| Some(own.first()?.label)).collect();
        Self { most_voted, rows: rows.into(), table: table.into(), label_count }
    }

    pub fn gamma(&self, token: usize, predicted: Label) -> f32 {
        self.table[self.rows[token] as usize * self.label_count + predicted.index()]
    }

    /// The control: each of `tokens` gets the shares of another with the same most voted label.
    pub fn shuffled(&self, tokens: impl Iterator<Item = usize>, seed: u64) -> Self {
        let classes = tokens.filter_map(|token| Some((self.most_voted[token]?, token)));
        let mut rows = self.rows.to_vec();
        for (taker, giver) in donors(classes.collect(), seed) {
            rows[taker] = self.rows[giver];
        }
        Self { rows: rows.into(), ..self.clone() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn costs(tokens: &[&[usize]]) -> VoteCosts {
        let mut shares = Shares::default();
        for labels in tokens {
            shares.push_votes(&Vec::from_iter(
                labels.iter().map(|&it| (Label::from_index(it), None)),
            ));
        }
        VoteCosts::new(&shares, 3)
    }

    fn row(costs: &VoteCosts, token: usize) -> [f32; 3] {
        [0, 1, 2].map(|label| costs.gamma(token, Label::from_index(label)))
    }

    #[test]
    fn an_error_costs_its_difference_in_share() {
        let costs = costs(&[&[0, 1, 1, 1], &[0, 2], &[2]]);
        assert_eq!(row(&costs, 0), [0.5, 0.0, 0.75]);
        assert_eq!(row(&costs, 1), [0.0, 0.5, 0.0]);
        assert_eq!(row(&costs, 2), [1.0, 1.0, 0.0]);
    }

    #[test]
    fn the_control_takes_no_shares_from_a_held_out_token() {
        let costs = costs(&[&[0, 0, 1], &[0], &[0, 0, 2]]);
        let rows_of_first = (0..20).map(|seed| row(&costs.shuffled(0..2, seed), 0));
        assert!(rows_of_first.clone().any(|own| own == row(&costs, 1)));
        assert!(rows_of_first.clone().all(|own| own != row(&costs, 2)));
    }
}
