//! What values show in any language: that they are the same labels, agree beyond chance, or were
//! worked out from others.

use rustc_hash::{FxHashMap, FxHashSet};

use super::sample::{Code, Field, TableSample};
use crate::formats::records::nature::{Nature, possible_labels};
use crate::formats::records::values::{LARGEST_SMALL_TAGSET, number};

/// Below this many values, two annotators may well not have used the same labels yet.
const VALUES_TO_SHOW_A_LABEL_SET: usize = 30;
/// Two annotators' tags match far more often than one time in this many; two tagsets do not.
pub const VALUES_PER_CHANCE_MATCH: usize = 10;
/// Agreement on fewer items than this says nothing against a reading.
const ITEMS_TO_DOUBT: usize = 10;

/// Finding a majority takes time by the square of an item's votes.
const MOST_VOTES_TO_WORK_OUT: usize = 200;
/// An α up to this is as good as none.
const CHANCE: f64 = 0.02;

/// One code for each row, which is equal where all of `parts` are. No code is 0.
pub fn joint_codes(parts: &[&[Code]], rows: usize) -> Vec<Code> {
    let mut joint = vec![1; rows];
    for part in parts {
        let mut codes = FxHashMap::default();
        for (own, &code) in joint.iter_mut().zip(*part) {
            let next = codes.len() as Code + 1;
            *own = *codes.entry((*own, code)).or_insert(next);
        }
    }
    joint
}

/// As `codes`, but no two files share one.
pub fn within_files(sample: &TableSample, codes: &[Code]) -> Vec<Code> {
    joint_codes(&[codes, sample.files], sample.rows())
}

pub fn distinct(codes: &[Code]) -> usize {
    codes.iter().collect::<FxHashSet<_>>().len()
}

/// Whether `values` has one value for nearly each of `keys`.
pub fn depends_on(values: &[Code], keys: &[Code]) -> bool {
    let filled = || keys.iter().zip(values).filter(|(_, value)| **value != 0);
    let keys: FxHashSet<_> = filled().map(|(key, _)| key).collect();
    filled().collect::<FxHashSet<_>>().len() * 200 <= keys.len() * 201
}

/// The share of the rows whose item has a row from another of `sources` too.
pub fn overlap(items: &[Code], sources: &[Code]) -> f64 {
    let mut first_sources: FxHashMap<Code, Code> = FxHashMap::default();
    let mut shared = FxHashSet::default();
    for (&item, &source) in items.iter().zip(sources) {
        if *first_sources.entry(item).or_insert(source) != source {
            shared.insert(item);
        }
    }
    items.iter().filter(|item| shared.contains(item)).count() as f64 / items.len().max(1) as f64
}

/// For each row, how many rows so far have had its key.
pub fn occurrences(keys: &[Code]) -> Vec<Code> {
    let mut counts: FxHashMap<Code, Code> = FxHashMap::default();
    let count = |&key: &Code| {
        let count = counts.entry(key).or_default();
        *count += 1;
        *count
    };
    keys.iter().map(count).collect()
}

/// Whether `values` never differ under one of `keys`.
pub fn is_constant_within(values: &[Code], keys: &[Code]) -> bool {
    let mut first_values: FxHashMap<Code, Code> = FxHashMap::default();
    let mut filled = keys.iter().zip(values).filter(|(_, value)| **value != 0);
    filled.all(|(&key, &value)| *first_values.entry(key).or_insert(value) == value)
}

/// The share of the rows filled in both columns in which they are equal.
pub fn match_rate(one: &Field, other: &Field) -> Option<f64> {
    let both = || one.codes.iter().zip(&other.codes).filter(|(a, b)| **a != 0 && **b != 0);
    let compared = both().count();
    (compared > 0).then(|| both().filter(|(a, b)| a == b).count() as f64 / compared as f64)
}

pub fn share_labels(one: &Field, other: &Field) -> bool {
    let is_unused = |field: &Field| field.values.filled.iter().all(|cell| *cell == "[]");
    if one.nature == Nature::Spans || other.nature == Nature::Spans {
        return one.nature == other.nature
            || [one, other].iter().any(|it| it.nature == Nature::Lists && is_unused(it));
    }
    if one.vocabulary.is_empty() || other.vocabulary.is_empty() {
        return false;
    }
    let known_to = |own: &Field, other: &Field| {
        own.codes.iter().filter(|code| other.vocabulary.contains(code)).count() as f64
            / own.values.filled.len() as f64
    };
    let (a, b) = (known_to(one, other), known_to(other, one));
    let matches = match_rate(one, other).unwrap_or(0.0);
    let is_numbers =
        |field: &Field| field.numbers.iter().flatten().count() * 2 > field.values.filled.len();
    if is_numbers(one) && is_numbers(other) {
        let is_short =
            one.values.filled.len().min(other.values.filled.len()) < VALUES_TO_SHOW_A_LABEL_SET;
        // On a long scale, two raters seldom give the very same number.
        let are_long_scales =
            one.nature == other.nature && one.values.distinct.min(other.values.distinct) > 11;
        return a.min(b) > 0.5
            || a.max(b) > 0.5 && (is_short && one.nature == other.nature || matches >= 0.5)
            || are_long_scales && correlation(one, other) > 0.3;
    }
    let share_parts = || {
        let (own, others) = (possible_labels(&one.values), possible_labels(&other.values));
        own.intersection(&others).count() * 2 > own.len().min(others.len()).max(2)
    };
    // Among many texts there may be a few that are a label and no more.
    if (one.nature == Nature::Prose) != (other.nature == Nature::Prose)
        && a.min(b) < 0.1
        && one.values.distinct.max(other.values.distinct) > LARGEST_SMALL_TAGSET
    {
        return false;
    }
    a.max(b) > 0.5 || matches * VALUES_PER_CHANCE_MATCH as f64 >= 1.0 || share_parts()
}

/// Pearson's, over the rows in which both are numbers. 0 where there is none.
pub fn correlation(one: &Field, other: &Field) -> f64 {
    let cells = one.numbers.iter().zip(&other.numbers).step_by(1 + one.codes.len() / 5_000);
    let pairs: Vec<(f64, f64)> = cells.filter_map(|(a, b)| a.zip(*b)).collect();
    let mean = |term: &dyn Fn(f64, f64) -> f64| {
        pairs.iter().map(|&(a, b)| term(a, b)).sum::<f64>() / pairs.len() as f64
    };
    let (x, y) = (mean(&|a, _| a), mean(&|_, b| b));
    let spread = (mean(&|a, _| (a - x).powi(2)) * mean(&|_, b| (b - y).powi(2))).sqrt();
    if spread > 0.0 { mean(&|a, b| (a - x) * (b - y)) / spread } else { 0.0 }
}

/// The votes on one question, item by item.
#[derive(Default)]
pub struct ItemVotes {
    pub labels: Vec<Vec<Code>>,
    /// Those of the votes that are numbers.
    pub numbers: Vec<Vec<f64>>,
    /// Two lists of spans may agree well and never be equal.
    pub are_spans: bool,
}

impl ItemVotes {
    pub fn none_yet(size: usize) -> Self {
        Self { labels: vec![Vec::new(); size], numbers: vec![Vec::new(); size], are_spans: false }
    }

    /// `items` has a code for each row, and none that is higher than the number of rows.
    pub fn of(fields: &[&Field], items: &[Code]) -> Self {
        let size = items.iter().max().map_or(0, |&highest| highest as usize + 1);
        let mut votes = Self::none_yet(size);
        votes.are_spans = fields.iter().any(|it| it.nature == Nature::Spans);
        for field in fields {
            for ((&item, &code), number) in items.iter().zip(&field.codes).zip(&field.numbers) {
                if code != 0 {
                    votes.labels[item as usize].push(code);
                    votes.numbers[item as usize].extend(number);
                }
            }
        }
        votes
    }

    pub fn vocabulary(&self) -> FxHashSet<Code> {
        self.labels.iter().flatten().copied().collect()
    }

    /// Krippendorff's α. For numbers it is the interval one, if that is higher.
    pub fn agreement(&self) -> VoteAgreement {
        let (mut totals, mut alike): (FxHashMap<Code, f64>, FxHashMap<Code, f64>) =
            Default::default();
        let (mut items, mut votes, mut agreeing) = (0, 0.0, 0.0);
        for labels in self.labels.iter().filter(|labels| labels.len() > 1) {
            alike.clear();
            labels.iter().for_each(|&label| *alike.entry(label).or_default() += 1.0);
            for (&label, &count) in &alike {
                *totals.entry(label).or_default() += count;
                agreeing += count * (count - 1.0) / (labels.len() - 1) as f64;
            }
            (items, votes) = (items + 1, votes + labels.len() as f64);
        }
        let by_chance =
            totals.values().map(|count| count * (count - 1.0)).sum::<f64>() / (votes - 1.0);
        // Ids and words are alike in two copies too, but no two items share one.
        let has_copies_only = totals.len() == items && agreeing == votes;
        let nominal = (totals.len() > 1 && items > 1 && !has_copies_only)
            .then(|| (agreeing - by_chance) / (votes - by_chance));
        let alpha =
            nominal.map(|nominal| self.interval_alpha(votes).map_or(nominal, |it| it.max(nominal)));
        VoteAgreement {
            alpha: alpha.filter(|&alpha| alpha > CHANCE || !self.are_spans),
            items,
            votes,
        }
    }

    fn interval_alpha(&self, votes: f64) -> Option<f64> {
        let squares = |values: &[f64]| {
            let mean = values.iter().sum::<f64>() / values.len() as f64;
            values.iter().map(|it| (it - mean).powi(2)).sum::<f64>() * values.len() as f64
                / (values.len() - 1) as f64
        };
        let compared = || self.numbers.iter().filter(|numbers| numbers.len() > 1);
        let all: Vec<f64> = compared().flatten().copied().collect();
        if all.len() as f64 != votes {
            return None;
        }
        Some(1.0 - compared().map(|own| squares(own)).sum::<f64>() / squares(&all))
            .filter(|it| it.is_finite())
    }

    /// How `field` was worked out from these votes, if it was. `items` has each row's item.
    pub fn derivation_of(&self, field: &Field, items: &[Code]) -> Option<Derivation> {
        let rows = || {
            let all = items.iter().zip(&field.codes).zip(&field.values.cells);
            let filled = all.filter(|((item, code), _)| {
                **code != 0
                    && (2..=MOST_VOTES_TO_WORK_OUT).contains(&self.labels[**item as usize].len())
            });
            filled.map(|((&item, &code), cell)| (item as usize, code, *cell)).take(5_000)
        };
        let row_count = rows().count();
        let holds_for = |test: &dyn Fn(usize, Code, &str) -> bool| {
            let mut failures = rows().filter(|&(item, code, cell)| !test(item, code, cell));
            row_count >= 5 && failures.nth(row_count / 100).is_none()
        };
        let sum = |item: usize| self.numbers[item].iter().sum::<f64>();
        let is_near =
            |cell: &str, value: f64| number(cell).is_some_and(|own| (own - value).abs() < 0.051);
        let most_votes = |item: usize, code: Code| {
            let count = |code: Code| self.labels[item].iter().filter(|&&own| own == code).count();
            self.labels[item].iter().all(|&other| count(other) <= count(code).max(1))
        };
        let is_split =
            |item: usize| self.labels[item].iter().any(|&code| code != self.labels[item][0]);
        let split_items = rows().filter(|&(item, ..)| is_split(item)).count();
        if field.vocabulary.len() < 2 || split_items == 0 {
            None
        } else if holds_for(&|item, _, cell| {
            is_near(cell, sum(item) / self.numbers[item].len() as f64)
        }) {
            Some(Derivation::Mean)
        } else if holds_for(&|item, _, cell| {
            !self.numbers[item].is_empty() && is_near(cell, sum(item))
        }) {
            Some(Derivation::Sum)
        } else if holds_for(&|item, code, _| most_votes(item, code)) {
            Some(Derivation::Majority { split_items })
        } else {
            None
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Derivation {
    Mean,
    Sum,
    /// A good annotator is with the majority on a few split items too, but not on many.
    Majority {
        split_items: usize,
    },
}

impl Derivation {
    pub fn in_words(self) -> &'static str {
        match self {
            Self::Mean => "it is the mean of the votes",
            Self::Sum => "it is the sum of the votes",
            Self::Majority { .. } => "it is always with the majority of the votes",
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct VoteAgreement {
    /// `None` with one label only, or hardly any items.
    pub alpha: Option<f64>,
    /// Those with two votes or more, and how many they have in all.
    pub items: usize,
    votes: f64,
}

impl VoteAgreement {
    pub fn equals(self, other: Self) -> bool {
        let difference = self.alpha.unwrap_or(2.0) - other.alpha.unwrap_or(2.0);
        (self.items, self.votes) == (other.items, other.votes) && difference.abs() < 1e-9
    }

    /// As two records of the same votes are, if one has a few slips.
    pub fn is_near(self, other: Self) -> bool {
        let has_like_alpha =
            self.alpha.zip(other.alpha).is_some_and(|(own, other)| (own - other).abs() < 0.01);
        has_like_alpha && (self.votes - other.votes).abs() * 100.0 <= self.votes
    }

    pub fn is_beyond_chance(self) -> bool {
        self.alpha.is_some_and(|alpha| {
            alpha > CHANCE && alpha * (self.votes - self.items as f64).sqrt() >= 1.5
        })
    }

    pub fn is_no_better_than_chance(self) -> bool {
        self.items >= ITEMS_TO_DOUBT && self.alpha.is_some_and(|alpha| alpha <= CHANCE)
    }

    pub fn points(self) -> f64 {
        match self.alpha {
            _ if self.items == 0 => -1.0,
            Some(alpha) if self.is_beyond_chance() => 1.0 + 3.0 * alpha.sqrt(),
            _ if self.is_no_better_than_chance() => -3.0,
            Some(alpha) => 0.5 + alpha.max(0.0),
            None => 0.5,
        }
    }
}
