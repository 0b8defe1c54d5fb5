//! γ(gold, predicted): how much an error counts, over named categories.

use rand::Rng;
use rand::seq::SliceRandom;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::agreement::{Category, Confusion};

/// How a confusion matrix becomes a cost.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Weighting {
    /// `f1`: the annotators' F1 on the gold category.
    F1,
    /// `cm`: 1 − the gold row's share.
    RowShare,
    /// `cm-joint`: 1 − the mean joint probability.
    Joint,
    /// The factorizations: 1 − confused tokens / tokens with either category.
    PairShare,
}

/// One table for tags and for every factorization. What it does not name costs 1, so the default
/// is the baseline. Learners look it up by name once, into a table of their own indices.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Cost {
    names: Vec<String>,
    /// Row-major: gold by predicted.
    gamma: Vec<f32>,
}

impl Cost {
    pub fn from_fn(names: Vec<String>, gamma: impl Fn(&str, &str) -> f32) -> Self {
        let row = |gold| names.iter().map(move |predicted| (gold, predicted));
        let gamma = names.iter().flat_map(row).map(|(g, p)| gamma(g, p)).collect();
        Self { names, gamma }
    }

    pub fn from_confusion(confusion: &Confusion, weighting: Weighting) -> Self {
        let used: Vec<_> = confusion.categories().filter(|&c| confusion.row_sum(c) > 0.0).collect();
        let cells = used.iter().flat_map(|&gold| used.iter().map(move |&other| (gold, other)));
        let gamma = cells.map(|(gold, other)| weighting.gamma(confusion, gold, other) as f32);
        Self {
            names: used.iter().map(|&category| confusion.name(category).to_owned()).collect(),
            gamma: gamma.collect(),
        }
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// γ for every pair of `names`, row-major: gold by predicted.
    pub fn table(&self, names: &[impl AsRef<str>]) -> Vec<f32> {
        let own: FxHashMap<&str, usize> = self.names.iter().map(String::as_str).zip(0..).collect();
        let at: Vec<_> = names.iter().map(|name| own.get(name.as_ref()).copied()).collect();
        let cells = at.iter().flat_map(|&gold| at.iter().map(move |&other| gold.zip(other)));
        cells.map(|cell| cell.map_or(1.0, |(g, p)| self.gamma[g * self.names.len() + p])).collect()
    }

    #[cfg(test)]
    pub fn gamma(&self, gold: &str, predicted: &str) -> f32 {
        self.cell(gold, predicted).map_or(1.0, |cell| self.gamma[cell])
    }

    fn cell(&self, gold: &str, predicted: &str) -> Option<usize> {
        let at = |name| self.names.iter().position(|own| own == name);
        Some(at(gold)? * self.names.len() + at(predicted)?)
    }

    /// Changes one cell; a pair that the table does not name stays at 1.
    pub fn set(&mut self, gold: &str, predicted: &str, gamma: f32) {
        if let Some(cell) = self.cell(gold, predicted) {
            self.gamma[cell] = gamma;
        }
    }

    /// Scales each distance from 1: 0 gives the baseline, 1 this table. γ never goes below 0.
    pub fn with_strength(mut self, strength: f32) -> Self {
        for gamma in &mut self.gamma {
            *gamma = (1.0 - strength * (1.0 - *gamma)).max(0.0);
        }
        self
    }

    /// The table of all other categories. They are sorted, so that a seed's permutation does not
    /// depend on the order of the sample.
    pub fn without(&self, unused: &[String]) -> Self {
        let mut names = self.names.clone();
        names.retain(|name| !unused.contains(name));
        names.sort();
        Self { gamma: self.table(&names), names }
    }

    /// The control: the same numbers, on the wrong labels.
    pub fn shuffled(mut self, rng: &mut impl Rng) -> Self {
        self.names.shuffle(rng);
        self
    }
}

impl Weighting {
    pub fn gamma(self, confusion: &Confusion, gold: Category, predicted: Category) -> f64 {
        match self {
            _ if gold == predicted => 1.0,
            Self::F1 => confusion.f1(gold),
            Self::RowShare => 1.0 - confusion.row_share(gold, predicted),
            Self::Joint => 1.0 - confusion.joint(gold, predicted),
            Self::PairShare => 1.0 - confusion.pair_share(gold, predicted),
        }
    }
}
