//! Moving weights after a wrongly tagged token.

use super::adversary::Adversary;
use super::averaging::Stamps;
use super::weights::{Row, Weights};
use crate::corpus::Label;

/// One weight moving, as reported to an observer.
#[derive(Debug, Clone, Copy)]
pub(super) struct WeightChange {
    /// The token whose feature it is; for a transition, a wrongly tagged token next to it.
    pub token: usize,
    pub row: Row,
    pub tag: Label,
    pub before: f32,
    pub after: f32,
}

/// The changes for one sentence.
pub(super) struct TaggerUpdate<'a, Watch> {
    pub weights: &'a mut Weights,
    pub stamps: &'a mut Stamps,
    /// The place of the sentence's first token among all tokens.
    pub first_token: usize,
    pub adversary: &'a mut Adversary,
    pub steps: f32,
    pub watch: Watch,
}

impl<Watch: FnMut(WeightChange)> TaggerUpdate<'_, Watch> {
    #[inline(always)]
    pub fn move_weight(&mut self, token: usize, row: Row, tag: Label, by: f32) {
        let cell = (row, tag.index());
        let before = self.weights[cell];
        let after = self.adversary.allow(before, before + by);
        self.weights[cell] = after;
        self.stamps.by_row[cell] += (after - before) * self.steps;
        (self.watch)(WeightChange { token, row, tag, before, after });
    }

    /// Towards the right tag and away from the wrong one.
    #[inline(always)]
    pub fn move_features(
        &mut self,
        token: usize,
        features: &[Row],
        [right, wrong]: [Label; 2],
        gamma: f32,
    ) {
        if let Some(by_token) = &mut self.stamps.by_token {
            let (own_row, tags) =
                (Row((self.first_token + token) as u32), [right.index(), wrong.index()]);
            by_token.prefetch(own_row);
            self.weights.move_rows(features, tags, gamma, |row, tag, before, after| {
                (self.watch)(WeightChange {
                    token,
                    row,
                    tag: Label::from_index(tag),
                    before,
                    after,
                });
            });
            by_token[(own_row, right.index())] += gamma * self.steps;
            by_token[(own_row, wrong.index())] -= gamma * self.steps;
            return;
        }
        features.iter().for_each(|&row| self.stamps.by_row.prefetch(row));
        for &feature in features {
            if feature != Row::ABSENT {
                self.move_weight(token, feature, right, gamma);
                self.move_weight(token, feature, wrong, -gamma);
            }
        }
    }
}
