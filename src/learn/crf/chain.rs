//! Inference on a chain of labels: the best path, and expected counts by forward–backward.
//!
//! Both take `scores`, a padded row for each token, and `transitions`, whose row a holds the scores
//! of the labels that follow label a; one more row is for the first label of a sentence.

use multiversion::multiversion;

use crate::corpus::Label;
use crate::learn::hashed::linear::{Matrix, add_scaled, highest};

/// Of equal paths, the one with the earlier labels.
pub fn best_path(scores: &mut [f32], transitions: &Matrix, labels: usize) -> Vec<Label> {
    let width = transitions.width();
    let Some(last) = (scores.len() / width).checked_sub(1) else { return Vec::new() };
    add_scaled(&mut scores[..width], transitions.row(labels), 1.0);
    let mut reach = vec![0.0; width];
    for token in 1..=last {
        reach.fill(f32::NEG_INFINITY);
        for (before, so_far) in scores[(token - 1) * width..][..labels].iter().enumerate() {
            for (best, transition) in reach.iter_mut().zip(transitions.row(before)) {
                *best = best.max(so_far + transition);
            }
        }
        add_scaled(&mut scores[token * width..][..width], &reach, 1.0);
    }
    let mut path = vec![highest(&scores[last * width..][..labels])];
    for token in (0..last).rev() {
        let next = path[path.len() - 1];
        for (label, reach) in reach[..labels].iter_mut().enumerate() {
            *reach = scores[token * width + label] + transitions.row(label)[next];
        }
        path.push(highest(&reach[..labels]));
    }
    path.into_iter().rev().map(Label::from_index).collect()
}

/// The gradient of one sentence's log-likelihood, in buffers that are reused.
#[derive(Debug, Clone)]
pub struct Gradient {
    labels: usize,
    /// Laid out as `scores`.
    pub tokens: Vec<f32>,
    pub transitions: Matrix,
    /// e to the transition scores, and the same by the later label.
    onward: Matrix,
    backward: Matrix,
    /// e to the token scores.
    potentials: Vec<f32>,
    alphas: Vec<f32>,
    totals: Vec<f32>,
    beta: Vec<f32>,
    arriving: Vec<f32>,
}

impl Gradient {
    pub fn new(labels: usize) -> Self {
        let square = Matrix::zeros(labels + 1, labels);
        let row = vec![0.0; square.width()];
        Self {
            labels,
            tokens: Vec::new(),
            transitions: square.clone(),
            onward: square.clone(),
            backward: square,
            potentials: Vec::new(),
            alphas: Vec::new(),
            totals: Vec::new(),
            beta: row.clone(),
            arriving: row,
        }
    }

    /// The expected counts over the paths that agree with `gold`, less those over all paths.
    /// So a token without a label may take any, and is not learnt from.
    pub fn compute(&mut self, scores: &[f32], transitions: &Matrix, gold: &[Option<Label>]) {
        compute(self, scores, transitions, gold);
    }

    /// Adds `sign` times the expected counts, the transitions' still to be multiplied by `onward`.
    /// Each alpha is scaled to sum to 1, which keeps long sentences within range.
    #[inline(always)]
    fn add_expectations(&mut self, sign: f32) {
        let Self { labels, onward, backward, potentials, alphas, totals, beta, arriving, .. } =
            self;
        let (start, width) = (*labels, onward.width());
        alphas.clear();
        alphas.resize(potentials.len(), 0.0);
        totals.clear();
        for (token, potentials) in potentials.chunks(width).enumerate() {
            let (earlier, alpha) = alphas[..(token + 1) * width].split_at_mut(token * width);
            match token.checked_sub(1) {
                Some(before) => add_product(alpha, &earlier[before * width..], onward),
                None => alpha.copy_from_slice(onward.row(start)),
            }
            alpha.iter_mut().zip(potentials).for_each(|(alpha, potential)| *alpha *= potential);
            let total: f32 = alpha.iter().sum();
            alpha.iter_mut().for_each(|alpha| *alpha /= total);
            totals.push(total);
        }
        beta.fill(1.0);
        for token in (0..totals.len()).rev() {
            let here = token * width;
            for label in 0..width {
                self.tokens[here + label] += sign * alphas[here + label] * beta[label];
                arriving[label] = potentials[here + label] * beta[label] / totals[token];
            }
            if token == 0 {
                add_scaled(self.transitions.row_mut(start), arriving, sign);
                break;
            }
            for (before, &alpha) in alphas[here - width..here].iter().enumerate() {
                if alpha != 0.0 {
                    add_scaled(self.transitions.row_mut(before), arriving, sign * alpha);
                }
            }
            beta.fill(0.0);
            add_product(beta, arriving, backward);
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn compute(gradient: &mut Gradient, scores: &[f32], transitions: &Matrix, gold: &[Option<Label>]) {
    let (labels, width) = (gradient.labels, transitions.width());
    for before in 0..=labels {
        let onward = &mut gradient.onward.row_mut(before)[..labels];
        onward.iter_mut().zip(transitions.row(before)).for_each(|(to, &score)| *to = exp(score));
        if before < labels {
            for (after, &factor) in onward.iter().enumerate() {
                gradient.backward.row_mut(after)[before] = factor;
            }
        }
        gradient.transitions.row_mut(before).fill(0.0);
    }
    gradient.tokens.clear();
    gradient.tokens.resize(scores.len(), 0.0);
    gradient.potentials.clear();
    gradient.potentials.resize(scores.len(), 0.0);
    for (potentials, scores) in gradient.potentials.chunks_mut(width).zip(scores.chunks(width)) {
        let top = scores[highest(&scores[..labels])];
        potentials.iter_mut().zip(scores).for_each(|(to, score)| *to = exp(score - top));
        potentials[labels..].fill(0.0);
    }
    gradient.add_expectations(-1.0);

    for (potentials, gold) in gradient.potentials.chunks_mut(width).zip(gold) {
        if let Some(gold) = gold {
            potentials.fill(0.0);
            potentials[gold.index()] = 1.0;
        }
    }
    gradient.add_expectations(1.0);
    for before in 0..=labels {
        let counts = gradient.transitions.row_mut(before).iter_mut();
        counts.zip(gradient.onward.row(before)).for_each(|(count, factor)| *count *= factor);
    }
}

/// `sums += vector × matrix`. Zeros are skipped: padding, and nearly all of a gold path.
#[inline(always)]
fn add_product(sums: &mut [f32], vector: &[f32], matrix: &Matrix) {
    for (row, &scale) in vector.iter().enumerate() {
        if scale != 0.0 {
            add_scaled(sums, matrix.row(row), scale);
        }
    }
}

/// eˣ to five digits. The system's `exp` rounds differently from one machine to the next, which
/// would change the model; this does not. The clamp keeps products of a few results in range.
#[inline(always)]
fn exp(x: f32) -> f32 {
    let y = x.clamp(-24.0, 24.0) / 32.0;
    let steps = [1.0 / 8.0, 1.0 / 7.0, 1.0 / 6.0, 1.0 / 5.0, 1.0 / 4.0, 1.0 / 3.0, 1.0 / 2.0, 1.0];
    let root = steps.iter().fold(1.0, |series, step| 1.0 + series * y * step);
    (0..5).fold(root, |power: f32, _| power * power)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::corpus::testing::seeded;
    use crate::learn::hashed::linear::LANES;

    const LABELS: usize = 3;

    /// Each label of `path` with the row of transitions that leads to it.
    fn steps(path: &[usize]) -> impl Iterator<Item = (usize, usize)> {
        std::iter::once(LABELS).chain(path.iter().copied()).zip(path.iter().copied())
    }

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn the_best_path_and_the_gradient_equal_enumeration(
            tokens in prop::collection::vec(([-4.0..4.0f32, -4.0..4.0, -4.0..4.0], 0..=LABELS), 1..6),
            cells in prop::collection::vec(-3.0..3.0f32, (LABELS + 1) * LABELS),
        ) {
            let mut transitions = Matrix::zeros(LABELS + 1, LABELS);
            for (row, cells) in cells.chunks(LABELS).enumerate() {
                transitions.row_mut(row)[..LABELS].copy_from_slice(cells);
            }
            let padded = |(scores, _): &([f32; LABELS], _)| [&scores[..], &[0.0; LANES - LABELS]].concat();
            let mut scores = Vec::from_iter(tokens.iter().flat_map(padded));
            let gold = Vec::from_iter(tokens.iter().map(|it| (it.1 < LABELS).then(|| Label::from_index(it.1))));
            let length = tokens.len() as u32;
            let paths = Vec::from_iter((0..LABELS.pow(length)).map(|n| {
                let path = Vec::from_iter((0..length).map(|at| n / LABELS.pow(at) % LABELS));
                let parts = steps(&path).zip(&tokens).map(|((a, b), it)| transitions.row(a)[b] + it.0[b]);
                (f64::from(parts.sum::<f32>()).exp(), path)
            }));

            let mut gradient = Gradient::new(LABELS);
            gradient.compute(&scores, &transitions, &gold);
            for sign in [1.0, -1.0] {
                let agrees = |path: &[usize]| path.iter().zip(&tokens).all(|(&at, it)| it.1 == at || it.1 == LABELS);
                let counted = || paths.iter().filter(|(_, path)| sign < 0.0 || agrees(path));
                let total: f64 = counted().map(|(weight, _)| weight).sum();
                for (weight, path) in counted() {
                    for (token, (before, label)) in steps(path).enumerate() {
                        gradient.tokens[token * LANES + label] -= (sign * weight / total) as f32;
                        gradient.transitions.row_mut(before)[label] -= (sign * weight / total) as f32;
                    }
                }
            }
            let rows = (0..=LABELS).flat_map(|row| gradient.transitions.row(row));
            prop_assert!(rows.chain(&gradient.tokens).all(|left_over| left_over.abs() < 1e-4));

            let best = paths.iter().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
            let found = best_path(&mut scores, &transitions, LABELS);
            prop_assert_eq!(&Vec::from_iter(found.into_iter().map(Label::index)), &best.1);
        }
    }
}
