//! Tests of significance, all two-sided and on paired scores, and the scoring of spans.

mod mean;
mod paired;
mod randomization;
mod spans;
mod wilcoxon;

pub use mean::mean;
pub use paired::{error_reduction, holm, paired_t};
pub use randomization::randomization;
pub use spans::{SpanCounts, SpanScores};
pub use wilcoxon::wilcoxon;

fn differences<'a>(system: &'a [f64], baseline: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
    debug_assert_eq!(system.len(), baseline.len(), "scores come in pairs");
    system.iter().zip(baseline).map(|(system, baseline)| system - baseline)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64Mcg;

    use super::*;

    /// How often `p` is below 0.05 for two runs of one system, each scored on 20 items.
    fn false_alarms(trials: u32, p: impl Fn(&mut dyn FnMut() -> Vec<f64>) -> f64) -> f64 {
        let mut rng = Pcg64Mcg::seed_from_u64(2014);
        let mut accuracy =
            || (0..4).map(|_| f64::from(rng.random_range(210..230))).sum::<f64>() / 1e3;
        let mut run = || (0..20).map(|_| accuracy()).collect();
        (0..trials).filter(|_| p(&mut run) < 0.05).count() as f64 / f64::from(trials)
    }

    #[test]
    fn identical_systems_are_called_different_about_one_time_in_twenty() {
        // Each band is 5% give or take three standard errors, with room below for a discrete test.
        let t = false_alarms(10_000, |run| paired_t(&run(), &run()).unwrap().p);
        assert!((0.0435..0.0565).contains(&t), "t: {t}");
        let ranks = false_alarms(10_000, |run| wilcoxon(&run(), &run()).unwrap().p);
        assert!((0.035..0.0565).contains(&ranks), "Wilcoxon: {ranks}");
        let swaps = false_alarms(2_000, |run| randomization(&run(), &run(), 1));
        assert!((0.03..0.0646).contains(&swaps), "randomization: {swaps}");
    }

    #[test]
    fn holm_keeps_that_rate_over_five_comparisons_with_one_baseline() {
        let rate = false_alarms(4_000, |run| {
            let baseline = run();
            let raw = Vec::from_iter((0..5).map(|_| paired_t(&run(), &baseline).unwrap().p));
            holm(&raw).into_iter().fold(1.0, f64::min)
        });
        assert!((0.03..0.0603).contains(&rate), "{rate}");
    }
}
