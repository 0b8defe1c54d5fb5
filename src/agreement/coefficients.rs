//! Raw agreement, Cohen's κ, Fleiss' κ and Krippendorff's α over categories.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::bootstrap::{Counts, Interval, Sums, Tally};
use super::{Category, Confusion, Vote, Votes, pairs};
use crate::corpus::AnnotatorId;

/// The four coefficients, or anything known about each.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub struct PerCoefficient<T> {
    pub raw: T,
    /// Cohen's; beyond two annotators, the mean over pairs.
    pub kappa: T,
    pub fleiss_kappa: T,
    pub alpha: T,
}

impl<T> From<[T; 4]> for PerCoefficient<T> {
    fn from([raw, kappa, fleiss_kappa, alpha]: [T; 4]) -> Self {
        Self { raw, kappa, fleiss_kappa, alpha }
    }
}

/// Two annotators, on the tokens that both labelled.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct PairAgreement {
    /// Indices into the list of annotators.
    pub annotators: [AnnotatorId; 2],
    pub tokens: usize,
    pub raw: Option<f64>,
    pub kappa: Option<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct CategoryAgreement {
    pub tokens: usize,
    pub disagreements: usize,
    #[serde(flatten)]
    pub scores: PerCoefficient<Option<f64>>,
    pub intervals: PerCoefficient<Option<Interval>>,
    /// Why a coefficient is missing, when one is.
    pub undefined: Option<&'static str>,
    pub f1: BTreeMap<String, f64>,
    pub pairs: Vec<PairAgreement>,
}

impl CategoryAgreement {
    pub fn of(votes: &Votes, confusion: &Confusion) -> Self {
        let mut slots = Slots::new(votes.categories.len());
        let by_sentence = votes.iter().map(|(token, said)| (token.sentence, said));
        let tally = Tally::of(by_sentence, |said, counts| slots.count(said, counts));
        let totals = tally.totals();
        let scores = PerCoefficient::from(slots.coefficients(&totals));
        let undefined = match (votes.len(), scores.kappa) {
            (0, _) => Some("no token has labels from two annotators"),
            (_, None) => Some("only one label is in use, so chance agreement is 1"),
            _ => None,
        };
        let mut pairs: Vec<_> = slots.pair_agreements(&totals).collect();
        pairs.sort_by_key(|pair| pair.annotators);
        Self {
            tokens: votes.len(),
            disagreements: totals.get(DISAGREEMENTS) as usize,
            scores,
            intervals: tally.intervals(|sums| slots.coefficients(sums)).into(),
            undefined,
            f1: confusion
                .categories()
                .map(|c| (confusion.name(c).into(), confusion.f1(c)))
                .collect(),
            pairs,
        }
    }
}

const TOKENS: usize = 0;
const DISAGREEMENTS: usize = 1;
const PAIRS: usize = 2;
const AGREED_PAIRS: usize = 3;
/// Σ over tokens of the share of their pairs that agree.
const AGREED_SHARE: usize = 4;
/// Krippendorff's off-diagonal coincidences.
const MISMATCHES: usize = 5;
const FIRST_CATEGORY: usize = 6;

/// Where each count lives in the tally. Slots for annotator pairs are given out as they occur,
/// since in a crowd most pairs never meet.
struct Slots {
    categories: usize,
    next: usize,
    /// The pair's tokens, then its agreed tokens.
    pairs: Vec<([AnnotatorId; 2], usize)>,
    pair_numbers: FxHashMap<[AnnotatorId; 2], usize>,
    /// By pair number and category: how often the first said it, then the second.
    margins: FxHashMap<(usize, Category), usize>,
}

impl Slots {
    fn new(categories: usize) -> Self {
        let (pairs, pair_numbers, margins) = Default::default();
        Self { categories, next: FIRST_CATEGORY + categories, pairs, pair_numbers, margins }
    }

    fn count(&mut self, said: &[Vote], counts: &mut Counts) {
        let mut take_two = || {
            self.next += 2;
            self.next - 2
        };
        let (mut all, mut agreed) = (0.0, 0.0);
        for ((first, a), (second, b)) in pairs(said) {
            let pair = *self.pair_numbers.entry([first, second]).or_insert_with(|| {
                self.pairs.push(([first, second], take_two()));
                self.pairs.len() - 1
            });
            counts.add(self.pairs[pair].1, 1);
            counts.add(self.pairs[pair].1 + 1, a == b);
            counts.add(*self.margins.entry((pair, a)).or_insert_with(&mut take_two), 1);
            counts.add(*self.margins.entry((pair, b)).or_insert_with(&mut take_two) + 1, 1);
            all += 1.0;
            agreed += f64::from(a == b);
        }
        for (_, category) in said {
            counts.add(FIRST_CATEGORY + category.index(), 1);
        }
        counts.add(TOKENS, 1);
        counts.add(DISAGREEMENTS, agreed < all);
        counts.add(PAIRS, all);
        counts.add(AGREED_PAIRS, agreed);
        counts.add(AGREED_SHARE, agreed / all);
        counts.add(MISMATCHES, 2.0 * (all - agreed) / (said.len() - 1) as f64);
    }

    fn pair_agreements(&self, sums: &Sums) -> impl Iterator<Item = PairAgreement> {
        let mut chance = vec![0.0; self.pairs.len()];
        for (&(pair, _), &slot) in &self.margins {
            chance[pair] += sums.get(slot) * sums.get(slot + 1);
        }
        self.pairs.iter().zip(chance).map(|(&(annotators, slot), chance)| {
            let (tokens, raw) = (sums.get(slot), sums.ratio(slot + 1, slot));
            let kappa = raw.and_then(|raw| beyond_chance(raw, chance / (tokens * tokens)));
            PairAgreement { annotators, tokens: tokens as usize, raw, kappa }
        })
    }

    fn coefficients(&self, sums: &Sums) -> [Option<f64>; 4] {
        let uses = (0..self.categories).map(|category| sums.get(FIRST_CATEGORY + category));
        let (n, squares) = uses.fold((0.0, 0.0), |(n, squares), x| (n + x, squares + x * x));
        let kappas: Vec<f64> = self.pair_agreements(sums).filter_map(|pair| pair.kappa).collect();
        let kappa = (!kappas.is_empty()).then(|| kappas.iter().sum::<f64>() / kappas.len() as f64);
        let fleiss = sums.ratio(AGREED_SHARE, TOKENS);
        let fleiss = fleiss.and_then(|observed| beyond_chance(observed, squares / (n * n)));
        let alpha =
            (n * n > squares).then(|| 1.0 - (n - 1.0) * sums.get(MISMATCHES) / (n * n - squares));
        [sums.ratio(AGREED_PAIRS, PAIRS), kappa, fleiss, alpha]
    }
}

fn beyond_chance(observed: f64, chance: f64) -> Option<f64> {
    (chance < 1.0).then(|| (observed - chance) / (1.0 - chance))
}
