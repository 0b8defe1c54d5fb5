//! Dual coordinate descent for Crammer and Singer's SVM with slack rescaled by the loss:
//!
//! minimize ½‖w‖² + C Σᵢ maxₖ L(yᵢ, k) · (1 − w[yᵢ]·xᵢ + w[k]·xᵢ), where L(y, y) = 0.
//!
//! In the dual each example divides C among the labels. Its share for label k adds
//! share × L(y, k) × x to the gold label's weights and takes as much from those of k.

use crate::corpus::Label;
use crate::learn::hashed::index::FeatureId;
use crate::learn::hashed::linear::Matrix;

/// An example whose shares are this close to their optimum is left alone.
const TOLERANCE: f32 = 1e-4;
/// More would polish one example against weights that the next will change.
const MOST_TRANSFERS: usize = 8;

#[derive(Debug, Clone)]
pub struct Solver {
    pub weights: Matrix,
    labels: usize,
    /// Example by label.
    shares: Vec<f32>,
    scores: Vec<f32>,
    changes: Vec<f32>,
}

impl Solver {
    /// The weights start at zero, so each example starts with all of `c` on its gold label.
    pub fn new(features: usize, labels: usize, gold: &[Label], c: f32) -> Self {
        let weights = Matrix::zeros(features, labels);
        let mut shares = vec![0.0; gold.len() * labels];
        for (shares, gold) in shares.chunks_mut(labels).zip(gold) {
            shares[gold.index()] = c;
        }
        Self {
            scores: vec![0.0; weights.width()],
            changes: vec![0.0; labels],
            weights,
            labels,
            shares,
        }
    }

    /// Improves one example's shares by moving them, a pair at a time, from the label that needs
    /// them least to the one that needs them most. `loss` is the gold label's row, 0 at itself.
    pub fn visit(&mut self, example: usize, features: &[FeatureId], gold: Label, loss: &[f32]) {
        let Self { weights, labels, shares, scores, changes } = self;
        let shares = &mut shares[example * *labels..][..*labels];
        let (gold, squared_norm) = (gold.index(), features.len() as f32);
        weights.score(features, scores);
        changes.fill(0.0);
        for _ in 0..MOST_TRANSFERS {
            let (mut to, mut from) = ((gold, 0.0), (gold, f32::INFINITY));
            for label in 0..*labels {
                let violation = loss[label] * (1.0 - scores[gold] + scores[label]);
                if violation > to.1 {
                    to = (label, violation);
                }
                if shares[label] > 0.0 && violation < from.1 {
                    from = (label, violation);
                }
            }
            let gain = to.1 - from.1;
            if gain <= TOLERANCE {
                break;
            }
            let (to, from) = (to.0, from.0);
            let net = loss[to] - loss[from];
            let curvature =
                squared_norm * (net * net + loss[to] * loss[to] + loss[from] * loss[from]);
            let amount = (gain / curvature).min(shares[from]);
            shares[to] += amount;
            shares[from] -= amount;
            for (label, rate) in [(gold, net), (to, -loss[to]), (from, loss[from])] {
                changes[label] += amount * rate;
                scores[label] += amount * rate * squared_norm;
            }
        }
        for (label, &change) in changes.iter().enumerate().filter(|(_, change)| **change != 0.0) {
            for &feature in features {
                weights.row_mut(feature as usize)[label] += change;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LABELS: usize = 4;
    const FEATURES: usize = 12;

    /// The objective after solving 40 examples that no weights separate.
    fn objective(c: f32, loss: impl Fn(usize, usize) -> f32) -> f32 {
        let features = |i: u32| [i % 3, 3 + i * i % 5, 8 + i / 3 % 4];
        let gold = Vec::from_iter((0..40).map(|i| Label::from_index((i % 3 + i / 17) % LABELS)));
        let row = |y: Label| -> [f32; LABELS] {
            std::array::from_fn(|k| if k == y.index() { 0.0 } else { loss(y.index(), k) })
        };
        let mut solver = Solver::new(FEATURES, LABELS, &gold, c);
        for i in (0..40).cycle().take(40 * 3000) {
            solver.visit(i, &features(i as u32), gold[i], &row(gold[i]));
        }
        let mut scores = vec![0.0; solver.weights.width()];
        let slacks = (0..).zip(&gold).map(|(i, &y)| {
            solver.weights.score(&features(i), &mut scores);
            let slack = |k: usize| row(y)[k] * (1.0 - scores[y.index()] + scores[k]);
            (0..LABELS).map(slack).fold(0.0, f32::max)
        });
        let weights = (0..FEATURES).flat_map(|feature| solver.weights.row(feature));
        c * slacks.sum::<f32>() + weights.map(|weight| weight * weight / 2.0).sum::<f32>()
    }

    #[test]
    fn with_a_uniform_loss_the_objective_matches_scikit_learn() {
        // LinearSVC(multi_class="crammer_singer", fit_intercept=False, tol=1e-10).
        for (c, expected) in [(0.1, 3.9880), (1.0, 38.8446)] {
            let found = objective(c, |_, _| 1.0);
            assert!((found / expected - 1.0).abs() < 1e-4, "C = {c}: {found}");
        }
    }

    #[test]
    fn with_a_graded_loss_the_objective_matches_scipys_solution_of_the_primal() {
        // scipy.optimize.minimize(method="SLSQP") over the weights and slacks.
        let found = objective(1.0, |gold, other| [0.0, 0.4, 1.2, 1.0][(gold + 2 * other) % 4]);
        assert!((found / 17.7718 - 1.0).abs() < 1e-4, "{found}");
    }
}
