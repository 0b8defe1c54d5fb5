//! Noreen's approximate randomization test.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::differences;

const ROUNDS: usize = 10_000;

/// How often swapping each pair at random leaves the totals at least as far apart as they are.
/// The scores must add up to what is compared: right tokens per sentence, or a score per run.
pub fn randomization(system: &[f64], baseline: &[f64], seed: u64) -> f64 {
    let unequal = Vec::from_iter(differences(system, baseline).filter(|&it| it != 0.0));
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let mut totals = vec![0.0; ROUNDS];
    let mut swaps = vec![0u8; ROUNDS];
    // Eight pairs at a time: one random byte picks among their 256 ways of being swapped.
    for pairs in unequal.chunks(8) {
        let signed = |swap: usize, pair: usize| if swap >> pair & 1 == 1 { -1.0 } else { 1.0 };
        let sums: [f64; 256] = std::array::from_fn(|swap| {
            pairs.iter().enumerate().map(|(pair, gap)| gap * signed(swap, pair)).sum()
        });
        rng.fill_bytes(&mut swaps);
        for (total, &swap) in totals.iter_mut().zip(&swaps) {
            *total += sums[usize::from(swap)];
        }
    }
    // Rounding must not make an equally large difference look smaller.
    let rounding = 1e-9 * unequal.iter().map(|it| it.abs()).sum::<f64>();
    let observed = unequal.iter().sum::<f64>().abs() - rounding;
    let as_large = totals.iter().filter(|total| total.abs() >= observed).count();
    (as_large + 1) as f64 / (ROUNDS + 1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_within_sampling_error_of_scipys_exhaustive_test() {
        let system = [3, 5, 2, 8, 4, 6, 7, 1, 5, 9, 4, 6].map(|n| f64::from(n) / 10.0);
        let baseline = [2, 5, 3, 5, 4, 4, 6, 2, 3, 7, 4, 5].map(|n| f64::from(n) / 10.0);
        assert!((randomization(&system, &baseline, 1) - 0.074_218_75).abs() < 0.008);
    }

    #[test]
    fn p_is_one_for_equal_scores_and_never_zero() {
        assert_eq!(randomization(&[1.0; 50], &[1.0; 50], 1), 1.0);
        assert_eq!(randomization(&[2.0; 50], &[1.0; 50], 1), 1.0 / 10_001.0);
    }
}
