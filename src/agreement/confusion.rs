//! The symmetric confusion matrix of tags and of every factorization.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::scheme::Scheme;
use super::votes::{Category, Votes, count_alike, pair_count, pairs};
use crate::corpus::{Corpus, TokenId};

/// Sums of fractions that are equal on paper may differ by less than this.
const ROUNDING: f64 = 1e-6;

/// Each pair of annotations (a, b) adds to `C[a][b]` and to `C[b][a]`. A token's pairs add up to one,
/// so that it counts once however many labelled it. Sparse, so that thousands of categories cost no
/// more than the tokens that use them.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Confusion {
    names: Vec<String>,
    by_name: FxHashMap<String, Category>,
    /// Tokens, under the smaller category first.
    pair_counts: FxHashMap<(Category, Category), f64>,
    row_sums: Vec<f64>,
    pair_total: f64,
}

impl Confusion {
    pub fn of(corpus: &Corpus, scheme: Scheme) -> Self {
        Self::of_votes(&Votes::collect(corpus, &scheme))
    }

    pub fn of_votes(votes: &Votes) -> Self {
        Self::of_votes_where(votes, |_| true)
    }

    /// Counts every agreement, but a disagreement only on the tokens that `counts` accepts.
    pub fn of_votes_where(votes: &Votes, counts: impl Fn(TokenId) -> bool) -> Self {
        let mut confusion = Self::default();
        for name in &votes.categories {
            confusion.intern(name);
        }
        let mut alike = Vec::new();
        for (token, said) in votes.iter() {
            count_alike(said.iter().map(|vote| vote.1), &mut alike);
            let share_of = |some_pairs: usize| some_pairs as f64 / pair_count(said.len()) as f64;
            for &(category, count) in alike.iter().filter(|&&(_, count)| count > 1) {
                confusion.add(category, category, share_of(pair_count(count)));
            }
            if alike.len() > 1 && counts(token) {
                for ((a, a_count), (b, b_count)) in pairs(&alike) {
                    confusion.add(a, b, share_of(a_count * b_count));
                }
            }
        }
        confusion
    }

    /// From (one category, the other, how many tokens), each unordered pair once.
    pub fn from_pairs<'a>(counts: impl IntoIterator<Item = (&'a str, &'a str, u64)>) -> Self {
        let mut confusion = Self::default();
        for (a, b, count) in counts {
            let (a, b) = (confusion.intern(a), confusion.intern(b));
            confusion.add(a, b, count as f64);
        }
        confusion
    }

    fn intern(&mut self, name: &str) -> Category {
        *self.by_name.entry(name.to_owned()).or_insert_with(|| {
            self.names.push(name.to_owned());
            self.row_sums.push(0.0);
            Category(self.names.len() as u32 - 1)
        })
    }

    fn add(&mut self, a: Category, b: Category, count: f64) {
        *self.pair_counts.entry((a.min(b), a.max(b))).or_default() += count;
        self.row_sums[a.index()] += count;
        self.row_sums[b.index()] += count;
        self.pair_total += count;
    }

    pub fn categories(&self) -> impl Iterator<Item = Category> + use<> {
        (0..self.names.len() as u32).map(Category)
    }

    pub fn category(&self, name: &str) -> Option<Category> {
        self.by_name.get(name).copied()
    }

    pub fn name(&self, category: Category) -> &str {
        &self.names[category.index()]
    }

    /// What people are shown: the tokens where one said `a` and the other `b`. With more than two
    /// annotators, that is on average over the pairs on each token.
    pub fn tokens(&self, a: Category, b: Category) -> f64 {
        self.pair_counts.get(&(a.min(b), a.max(b))).copied().unwrap_or(0.0)
    }

    /// `C[a][b]`: the diagonal is twice the agreed tokens.
    pub fn cell(&self, a: Category, b: Category) -> f64 {
        self.tokens(a, b) * if a == b { 2.0 } else { 1.0 }
    }

    /// `Σ C[a][·]`.
    pub fn row_sum(&self, a: Category) -> f64 {
        self.row_sums[a.index()]
    }

    /// The tokens where either annotator said `a`.
    fn tokens_with(&self, a: Category) -> f64 {
        self.row_sum(a) - self.tokens(a, a)
    }

    /// `C[a][b] / Σ C[a][·]`: when one annotator says `a`, how often the other says `b`.
    pub fn row_share(&self, a: Category, b: Category) -> f64 {
        share(self.cell(a, b), self.row_sum(a))
    }

    /// The mean of P(first says a, second says b) and P(first says b, second says a).
    pub fn joint(&self, a: Category, b: Category) -> f64 {
        share(self.cell(a, b), 2.0 * self.pair_total)
    }

    /// Of the tokens where either said `a` or `b`, the share where one said `a` and the other `b`.
    /// A category is not confused with itself.
    pub fn pair_share(&self, a: Category, b: Category) -> f64 {
        if a == b {
            return 0.0;
        }
        let both = self.tokens(a, b);
        share(both, self.tokens_with(a) + self.tokens_with(b) - both)
    }

    /// The annotators' F1 on `a`, which is its own row share.
    pub fn f1(&self, a: Category) -> f64 {
        self.row_share(a, a)
    }

    pub fn f1_by_name(&self) -> BTreeMap<String, f64> {
        self.categories().map(|category| (self.name(category).into(), self.f1(category))).collect()
    }

    /// Every confused pair with its tokens, most confused first, ties by name.
    pub fn confused(&self) -> Vec<(Category, Category, f64)> {
        let mut confused: Vec<_> = (self.pair_counts.iter())
            .filter(|&(&(a, b), &count)| a != b && count > 0.0)
            .map(
                |(&(a, b), &count)| {
                    if self.name(a) <= self.name(b) { (a, b, count) } else { (b, a, count) }
                },
            )
            .collect();
        confused.sort_by_key(|&(a, b, tokens)| {
            (std::cmp::Reverse((tokens / ROUNDING).round() as u64), self.name(a), self.name(b))
        });
        confused
    }
}

fn share(part: f64, whole: f64) -> f64 {
    if whole == 0.0 { 0.0 } else { part / whole }
}
