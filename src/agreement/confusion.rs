//! The symmetric confusion matrix of tags and of every factorization.

use rustc_hash::FxHashMap;

use super::{Category, Vote, Votes, pairs};
use crate::corpus::TokenId;

/// Each pair of annotations (a, b) adds one to `C[a][b]` and one to `C[b][a]`. Sparse, so that
/// thousands of categories cost no more than the tokens that use them.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Confusion {
    names: Vec<String>,
    by_name: FxHashMap<String, Category>,
    /// Pairs of annotations, under the smaller category first.
    pair_counts: FxHashMap<(Category, Category), u64>,
    row_sums: Vec<u64>,
    pair_total: u64,
}

impl Confusion {
    #[cfg(test)]
    pub fn of(corpus: &crate::corpus::Corpus, scheme: super::Scheme) -> Self {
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
        for (token, said) in votes.iter() {
            for ((_, a), (_, b)) in pairs::<Vote>(said) {
                if a == b || counts(token) {
                    confusion.add(a, b, 1);
                }
            }
        }
        confusion
    }

    /// From (one category, the other, how many pairs of annotations), each unordered pair once.
    pub fn from_pairs<'a>(counts: impl IntoIterator<Item = (&'a str, &'a str, u64)>) -> Self {
        let mut confusion = Self::default();
        for (a, b, count) in counts {
            let (a, b) = (confusion.intern(a), confusion.intern(b));
            confusion.add(a, b, count);
        }
        confusion
    }

    fn intern(&mut self, name: &str) -> Category {
        *self.by_name.entry(name.to_owned()).or_insert_with(|| {
            self.names.push(name.to_owned());
            self.row_sums.push(0);
            Category(self.names.len() as u32 - 1)
        })
    }

    fn add(&mut self, a: Category, b: Category, count: u64) {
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

    /// What people are shown: with two annotators, the tokens where one said `a` and the other `b`.
    pub fn tokens(&self, a: Category, b: Category) -> u64 {
        self.pair_counts.get(&(a.min(b), a.max(b))).copied().unwrap_or(0)
    }

    /// `C[a][b]`: the diagonal is twice the agreed tokens.
    pub fn cell(&self, a: Category, b: Category) -> u64 {
        self.tokens(a, b) * if a == b { 2 } else { 1 }
    }

    /// `Σ C[a][·]`.
    pub fn row_sum(&self, a: Category) -> u64 {
        self.row_sums[a.index()]
    }

    /// The tokens where either annotator said `a`.
    fn tokens_with(&self, a: Category) -> u64 {
        self.row_sum(a) - self.tokens(a, a)
    }

    /// `C[a][b] / Σ C[a][·]`: when one annotator says `a`, how often the other says `b`.
    pub fn row_share(&self, a: Category, b: Category) -> f64 {
        share(self.cell(a, b), self.row_sum(a))
    }

    /// The mean of P(first says a, second says b) and P(first says b, second says a).
    pub fn joint(&self, a: Category, b: Category) -> f64 {
        share(self.cell(a, b), 2 * self.pair_total)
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

    /// Every confused pair with its tokens, most confused first, ties by name.
    pub fn confused(&self) -> Vec<(Category, Category, u64)> {
        let mut confused: Vec<_> = (self.pair_counts.iter())
            .filter(|&(&(a, b), &count)| a != b && count > 0)
            .map(
                |(&(a, b), &count)| {
                    if self.name(a) <= self.name(b) { (a, b, count) } else { (b, a, count) }
                },
            )
            .collect();
        confused.sort_by_key(|&(a, b, n)| (std::cmp::Reverse(n), self.name(a), self.name(b)));
        confused
    }
}

fn share(part: u64, whole: u64) -> f64 {
    if whole == 0 { 0.0 } else { part as f64 / whole as f64 }
}
