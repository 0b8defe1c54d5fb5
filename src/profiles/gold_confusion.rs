//! What a source said where the gold has each label, and the precision and recall that follow.

use crate::json::LabelScore;
use std::collections::BTreeMap;

/// A row or a column. Only a label has a precision and a recall.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum ConfusionSide {
    Label(String),
    /// In words, such as “no span” or “other head”.
    NoLabel(&'static str),
}

impl ConfusionSide {
    pub fn name(&self) -> &str {
        match self {
            Self::Label(name) => name,
            Self::NoLabel(words) => words,
        }
    }
}

impl LabelScore {
    pub fn precision(&self) -> Option<f64> {
        share(self.matched, self.given)
    }

    pub fn recall(&self) -> Option<f64> {
        share(self.matched, self.gold)
    }

    pub fn f1(&self) -> Option<f64> {
        share(2 * self.matched, self.gold + self.given)
    }
}

pub(super) fn share(part: usize, whole: usize) -> Option<f64> {
    (whole > 0).then(|| part as f64 / whole as f64)
}

/// Counts by the gold's answer, and then the source's.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct GoldConfusion(BTreeMap<(ConfusionSide, ConfusionSide), usize>);

impl GoldConfusion {
    pub(super) fn add(&mut self, gold: ConfusionSide, said: ConfusionSide, count: usize) {
        *self.0.entry((gold, said)).or_default() += count;
    }

    pub fn cells(&self) -> impl Iterator<Item = (&ConfusionSide, &ConfusionSide, usize)> {
        self.0.iter().map(|((gold, said), &count)| (gold, said, count))
    }

    /// The commonest first.
    pub fn mistakes(&self) -> Vec<(&ConfusionSide, &ConfusionSide, usize)> {
        let mut mistakes: Vec<_> = self.cells().filter(|(gold, said, _)| gold != said).collect();
        mistakes.sort_by_key(|&(.., count)| std::cmp::Reverse(count));
        mistakes
    }

    /// The gold's commonest labels first.
    pub fn by_label(&self) -> Vec<LabelScore> {
        let mut scores: BTreeMap<&String, LabelScore> = BTreeMap::new();
        for (gold, said, count) in self.cells() {
            if let ConfusionSide::Label(label) = gold {
                let score = scores.entry(label).or_default();
                score.gold += count;
                score.matched += if gold == said { count } else { 0 };
            }
            if let ConfusionSide::Label(label) = said {
                scores.entry(label).or_default().given += count;
            }
        }
        let named = scores.into_iter().map(|(label, it)| LabelScore { label: label.clone(), ..it });
        let mut scores: Vec<LabelScore> = named.collect();
        scores.sort_by_key(|score| std::cmp::Reverse(score.gold));
        scores
    }

    /// All labels pooled.
    pub fn micro(&self) -> LabelScore {
        let mut all = LabelScore::default();
        for score in self.by_label() {
            all.gold += score.gold;
            all.given += score.given;
            all.matched += score.matched;
        }
        all
    }

    /// The mean over the labels that the gold or the source has.
    pub fn macro_f1(&self) -> Option<f64> {
        let all: Vec<f64> = self.by_label().iter().filter_map(LabelScore::f1).collect();
        (!all.is_empty()).then(|| all.iter().sum::<f64>() / all.len() as f64)
    }
}
