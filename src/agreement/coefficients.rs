//! Raw agreement, Cohen's κ, Fleiss' κ, Krippendorff's α and Gwet's AC1 over categories.

use super::annotator_pairs::{AnnotatorPairs, FREE_COMPARISONS, Influence, beyond_chance};
use super::bootstrap::{ResamplingOrder, SlotCounts, SlotSums, Tally};
use super::chance::{Chance, Margin};
use super::confusion::Confusion;
use super::scheme::Scheme;
use super::votes::{CategoryVote, Votes, agreeing_pairs, count_alike, pair_count};
use crate::control::{Cancelled, Control};
use crate::corpus::Corpus;
use crate::json::{CategoryAgreement, PerCoefficient};

/// Of an open class, only categories with this share of the votes are resampled one by one. The
/// others add too little to chance for more than their first-order change to show in an interval.
const MIN_COMMON_SHARE: f64 = 0.04;
/// A layer has dozens of features, which together should cost about as much as the layer.
const FREE_COMPARISONS_OF_FEATURE: usize = FREE_COMPARISONS / 20;

/// Why there is nothing that follows one rater from item to item.
pub const UNNAMED_RATERS: &str = "the files do not say which rater gave which vote";

impl<T> From<[T; 5]> for PerCoefficient<T> {
    fn from([raw, kappa, fleiss_kappa, alpha, ac1]: [T; 5]) -> Self {
        Self { raw, kappa, fleiss_kappa, alpha, ac1 }
    }
}

impl CategoryAgreement {
    /// `votes` are those of `scheme` in `corpus`, and `confusion` is theirs.
    pub fn of(
        corpus: &Corpus,
        scheme: &Scheme,
        votes: &Votes,
        confusion: &Confusion,
        control: &Control,
    ) -> Result<Self, Cancelled> {
        let free_comparisons = match scheme {
            Scheme::Feature(..) | Scheme::YesOrNo(..) => FREE_COMPARISONS_OF_FEATURE,
            Scheme::Labels(_) | Scheme::Arcs(_) => FREE_COMPARISONS,
        };
        let pairs = if corpus.has_unnamed_raters {
            AnnotatorPairs::none(votes)
        } else {
            AnnotatorPairs::of(votes, &corpus.annotators, free_comparisons, control)?
        };
        let min_common_share =
            if scheme.has_open_categories(corpus) { MIN_COMMON_SHARE } else { 0.0 };
        let counter = Counter {
            chance: Chance::of(votes, FIRST_OF_CHANCE, min_common_share),
            category_count: votes.categories.len(),
            has_one_pair: pairs.all_are_listed && pairs.listed.len() == 1,
        };
        let tokens = votes.iter().map(|(token, _)| token.sentence).zip(0u32..);
        let mut alike = Vec::new();
        let order = ResamplingOrder::of(corpus);
        let tally = Tally::of(tokens, &order, control, |token, counts| {
            let (said, influence) =
                (votes.of_nth_token(token as usize), &pairs.influences[token as usize]);
            count_alike(said.iter().map(|vote| vote.1), &mut alike);
            counter.count(said, agreeing_pairs(&alike), influence, counts);
        })?;
        let totals = tally.totals();
        let scores =
            PerCoefficient { kappa: pairs.mean_kappa, ..counter.coefficients(&totals).into() };
        let undefined = match (votes.len(), scores.kappa) {
            (0, _) if corpus.layers[scheme.layer()].kind.labels_whole_text() => {
                Some("no text has labels from two annotators")
            }
            (0, _) if corpus.layers[scheme.layer()].kind.lies_on_spans() => {
                Some("no span has values from two annotators")
            }
            (0, _) => Some("no token has labels from two annotators"),
            _ if corpus.has_unnamed_raters && scores.alpha.is_some() => Some(UNNAMED_RATERS),
            (_, None) => Some("only one label is in use, so chance agreement is 1"),
            _ => None,
        };
        Ok(Self {
            tokens: votes.len(),
            disagreements: totals.get(DISAGREEMENTS) as usize,
            scores,
            intervals: tally.intervals(control, |sums| counter.coefficients(sums))?.into(),
            undefined,
            f1: confusion.f1_by_name(),
            pairs: pairs.listed,
            pairs_complete: pairs.all_are_listed,
            kappa_exact: pairs.all_are_measured,
        })
    }
}

const TOKENS: usize = 0;
const DISAGREEMENTS: usize = 1;
/// Σ over tokens of the share of their pairs that agree.
const AGREED_SHARE: usize = 2;
/// Krippendorff's off-diagonal coincidences.
const MISMATCHES: usize = 3;
const KAPPA_INFLUENCE: usize = 4;
const PAIRS_INFLUENCE: usize = 5;
const FIRST_OF_CHANCE: usize = 6;

/// Fills a tally, and reads the coefficients from its sums.
struct Counter {
    chance: Chance,
    /// Those that occur in the whole corpus, whichever of them a resample has.
    category_count: usize,
    /// Then κ is worked out anew in each resample. Doing so for many pairs would cost too much.
    has_one_pair: bool,
}

impl Counter {
    fn count(
        &self,
        said: &[CategoryVote],
        agreed: usize,
        influence: &Influence,
        counts: &mut SlotCounts,
    ) {
        for (nth, &(_, category)) in said.iter().enumerate() {
            self.chance.count(category, nth, said.len(), counts);
        }
        let (all, agreed) = (pair_count(said.len()) as f64, agreed as f64);
        counts.add(TOKENS, 1);
        counts.add(DISAGREEMENTS, agreed < all);
        counts.add(AGREED_SHARE, agreed / all);
        counts.add(MISMATCHES, 2.0 * (all - agreed) / (said.len() - 1) as f64);
        counts.add(KAPPA_INFLUENCE, influence.kappa);
        counts.add(PAIRS_INFLUENCE, influence.pairs);
    }

    fn coefficients(&self, sums: &SlotSums) -> [Option<f64>; 5] {
        let raw = sums.ratio(AGREED_SHARE, TOKENS);
        let beyond_chance_in = |margin| {
            let total = self.chance.total(margin, sums);
            beyond_chance(raw?, self.chance.products(margin, sums) / (total * total))
        };
        let kappa = if self.has_one_pair {
            beyond_chance_in(Margin::First)
        } else {
            sums.ratio(KAPPA_INFLUENCE, PAIRS_INFLUENCE).map(|kappa| kappa.clamp(-1.0, 1.0))
        };
        let n = self.chance.total(Margin::Votes, sums);
        let squares = self.chance.products(Margin::Votes, sums);
        let alpha =
            (n * n > squares).then(|| 1.0 - (n - 1.0) * sums.get(MISMATCHES) / (n * n - squares));
        [raw, kappa, beyond_chance_in(Margin::Shares), alpha, self.ac1(sums)]
    }

    fn ac1(&self, sums: &SlotSums) -> Option<f64> {
        if self.category_count < 2 {
            return None;
        }
        let total = self.chance.total(Margin::Shares, sums);
        let chance_of_differing =
            1.0 - self.chance.products(Margin::Shares, sums) / (total * total);
        beyond_chance(
            sums.ratio(AGREED_SHARE, TOKENS)?,
            chance_of_differing / (self.category_count - 1) as f64,
        )
    }
}
