//! Wilcoxon's signed-rank test, with the defaults of `scipy.stats.wilcoxon`.

use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, Normal};

use super::differences;

/// Up to this many pairs p is exact; beyond, it is the normal approximation.
const EXACT_PAIRS: usize = 50;
const EXACT_PAIRS_WITH_TIES: usize = 13;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Wilcoxon {
    /// The smaller of the rank sums of the gains and of the losses.
    pub statistic: f64,
    pub p: f64,
}

/// Equal pairs are dropped, and tied differences share their ranks. `None` if no pair differs.
pub fn wilcoxon(system: &[f64], baseline: &[f64]) -> Option<Wilcoxon> {
    let mut unequal = Vec::from_iter(differences(system, baseline).filter(|&it| it != 0.0));
    if unequal.is_empty() {
        return None;
    }
    unequal.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    // Doubled, so that shared ranks are whole numbers.
    let mut ranks = Vec::new();
    let mut distinct = 0;
    for tied in unequal.chunk_by(|a, b| a.abs() == b.abs()) {
        ranks.extend(std::iter::repeat_n(2 * ranks.len() + tied.len() + 1, tied.len()));
        distinct += 1;
    }
    let total: usize = ranks.iter().sum();
    let gains: usize = ranks.iter().zip(&unequal).filter(|(_, it)| **it > 0.0).map(|it| it.0).sum();
    let smaller = gains.min(total - gains);

    let limit = if distinct == system.len() { EXACT_PAIRS } else { EXACT_PAIRS_WITH_TIES };
    let tail = if system.len() <= limit {
        exact_tail(&ranks, smaller)
    } else {
        let variance = ranks.iter().map(|&rank| (rank as f64).powi(2)).sum::<f64>() / 4.0;
        Normal::standard().cdf((smaller as f64 - total as f64 / 2.0) / variance.sqrt())
    };
    Some(Wilcoxon { statistic: smaller as f64 / 2.0, p: (2.0 * tail).min(1.0) })
}

/// The chance that a random subset of `ranks` sums to `most` or less.
fn exact_tail(ranks: &[usize], most: usize) -> f64 {
    let mut chance = vec![0.0; most + 1];
    chance[0] = 1.0;
    for &rank in ranks {
        for sum in (0..=most).rev() {
            let with_rank = sum.checked_sub(rank).map_or(0.0, |rest| chance[rest]);
            chance[sum] = (chance[sum] + with_rank) / 2.0;
        }
    }
    chance.iter().sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(gaps: impl IntoIterator<Item = i32>, statistic: f64, p: f64) {
        let gaps = Vec::from_iter(gaps.into_iter().map(f64::from));
        let test = wilcoxon(&gaps, &vec![0.0; gaps.len()]).unwrap();
        assert!(test.statistic == statistic && (test.p - p).abs() < 1e-9, "{gaps:?}: {test:?}");
    }

    fn negating_every(nth: i32) -> impl Fn(i32) -> i32 {
        move |n| if n % nth == 0 { -n } else { n }
    }

    #[test]
    fn exact_values_match_scipy() {
        check(
            [6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75],
            24.0,
            0.041_259_765_625,
        );
        check([1, 2, 3], 0.0, 0.25);
        check([1, -2], 1.0, 1.0);
        check((1..=50).map(negating_every(3)), 408.0, 0.026_166_968_171);
    }

    #[test]
    fn ties_and_zeros_match_scipy() {
        check([1, -1, 2, 2, 0, 3, -4, 4, 5, 5], 8.0, 0.089_843_75);
        check((0..13).map(negating_every(4)), 24.0, 0.266_113_281_25);
    }

    #[test]
    fn the_normal_approximation_matches_scipy_and_starts_where_it_does() {
        check((1..=51).map(negating_every(3)), 459.0, 0.055_852_182_036);
        check((0..14).map(negating_every(4)), 24.0, 0.132_957_292_962);
        check((0..30).map(|n| n * 7 % 11 - 3), 65.5, 0.002_915_098_370);
    }

    #[test]
    fn equal_scores_have_no_result() {
        assert_eq!(wilcoxon(&[0.5, 0.7], &[0.5, 0.7]), None);
    }
}
