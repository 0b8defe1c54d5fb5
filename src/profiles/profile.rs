//! One annotator's figures.

use rustc_hash::FxHashMap;

use crate::corpus::Label;

/// An annotator against one reference. Where each has one value for an item, it is accuracy; for
/// spans it is F1.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Score {
    pub items: usize,
    matched: f64,
    /// The annotator's values and the reference's together.
    values: f64,
}

impl Score {
    /// One item. A reference that is uncertain gives fractions.
    pub(super) fn add(&mut self, matched: f64, own_values: f64, reference_values: f64) {
        self.items += 1;
        self.matched += matched;
        self.values += own_values + reference_values;
    }

    pub fn value(self) -> Option<f64> {
        if self.values > 0.0 { Some(2.0 * self.matched / self.values) } else { None }
    }
}

/// How an annotator departs from a reference.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Mistake {
    OtherLabel {
        said: Label,
        expected: Label,
    },
    OtherHead,
    MissedSpan(Label),
    ExtraSpan(Label),
    /// With the reference's label.
    OtherBoundary(Label),
}

/// Mistakes with how often each is expected to have happened.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Mistakes(FxHashMap<Mistake, f64>);

impl Mistakes {
    pub(super) fn add(&mut self, mistake: Mistake, weight: f64) {
        *self.0.entry(mistake).or_default() += weight;
    }

    /// In whole numbers, and without those that round to none.
    pub fn commonest(&self, most: usize) -> Vec<(Mistake, usize)> {
        let mut all: Vec<_> = self.0.iter().map(|(&mistake, &weight)| (mistake, weight)).collect();
        all.retain(|&(_, weight)| weight >= 0.5);
        all.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        all.into_iter()
            .take(most)
            .map(|(mistake, weight)| (mistake, weight.round() as usize))
            .collect()
    }
}

/// An excluded annotator is measured too, against those who remain.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Profile {
    pub name: String,
    pub is_excluded: bool,
    /// Tokens, or on a layer of spans or of whole-text labels, texts.
    pub labelled: usize,
    pub with_others: Score,
    pub estimated: Score,
    pub against_decisions: Score,
    pub(super) mistakes_by_others: Mistakes,
    pub(super) mistakes_by_estimate: Mistakes,
}
