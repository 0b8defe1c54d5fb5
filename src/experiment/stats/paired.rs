//! The paired t test, and what is done with its results.

use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::differences;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct PairedT {
    /// The mean of system minus baseline.
    pub delta: f64,
    /// Its 95% interval.
    pub interval: [f64; 2],
    pub p: f64,
}

/// `None` with fewer than two pairs. When every difference is the same the interval is that point,
/// and p is 1 if it is zero, else 0.
pub fn paired_t(system: &[f64], baseline: &[f64]) -> Option<PairedT> {
    let pairs = system.len() as f64;
    let distribution = StudentsT::new(0.0, 1.0, pairs - 1.0).ok()?;
    let delta = differences(system, baseline).sum::<f64>() / pairs;
    let squares: f64 = differences(system, baseline).map(|it| (it - delta).powi(2)).sum();
    let error = (squares / (pairs - 1.0) / pairs).sqrt();
    if !error.is_finite() {
        return None;
    }
    let reach = distribution.inverse_cdf(0.975) * error;
    let p = if error > 0.0 {
        2.0 * distribution.sf(delta.abs() / error)
    } else {
        f64::from(delta == 0.0)
    };
    Some(PairedT { delta, interval: [delta - reach, delta + reach], p })
}

/// Holm's correction for testing all of `p` at once, in the order given.
pub fn holm(p: &[f64]) -> Vec<f64> {
    let mut ascending = Vec::from_iter(0..p.len());
    ascending.sort_by(|&a, &b| p[a].total_cmp(&p[b]));
    let mut corrected = vec![0.0; p.len()];
    let mut floor: f64 = 0.0;
    for (rank, test) in ascending.into_iter().enumerate() {
        floor = floor.max(p[test] * (p.len() - rank) as f64);
        corrected[test] = floor.min(1.0);
    }
    corrected
}

/// The share of the baseline's errors that the system removes, from scores out of 1.
/// `None` if the baseline makes no error.
pub fn error_reduction(system: f64, baseline: f64) -> Option<f64> {
    (baseline < 1.0).then(|| (system - baseline) / (1.0 - baseline))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_t_test_matches_scipy() {
        let system = [0.874, 0.881, 0.869, 0.877, 0.885, 0.872];
        let test = paired_t(&system, &[0.871, 0.874, 0.870, 0.869, 0.879, 0.871]).unwrap();
        let found = [test.delta, test.interval[0], test.interval[1], test.p];
        let scipy = [0.004, 0.000_245_424_913_89, 0.007_754_575_086_11, 0.040_859_403_859_3];
        assert!(found.iter().zip(scipy).all(|(a, b)| (a - b).abs() < 1e-9), "{found:?}");
    }

    #[test]
    fn one_pair_has_no_interval_and_equal_scores_do_not_differ() {
        assert_eq!(paired_t(&[0.9], &[0.8]), None);
        assert_eq!(paired_t(&[], &[]), None);
        let same = PairedT { delta: 0.0, interval: [0.0, 0.0], p: 1.0 };
        assert_eq!(paired_t(&[0.9, 0.8], &[0.9, 0.8]), Some(same));
    }

    #[test]
    fn holm_scales_by_rank_and_keeps_the_order() {
        assert_eq!(holm(&[0.125, 0.03125, 0.75, 0.15625]), [0.375, 0.125, 0.75, 0.375]);
        assert_eq!(holm(&[0.75, 0.875]), [1.0, 1.0]);
    }

    #[test]
    fn error_reduction_is_a_share_of_the_baselines_errors() {
        assert_eq!(error_reduction(0.8125, 0.75), Some(0.25));
        assert_eq!(error_reduction(0.5, 0.75), Some(-1.0));
        assert_eq!(error_reduction(0.9, 1.0), None);
    }
}
