//! The steps between the matrix products, written so that the compiler can vectorise them.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_2_SQRT_PI, LN_2, LOG2_E};

use multiversion::multiversion;

use super::config::Activation;

const LANES: usize = 8;

/// e to the power of `x`, to about six digits. The standard library's takes one number at a time.
#[inline(always)]
fn exp(x: f32) -> f32 {
    // Adding this rounds to a whole number, and leaves that number in the lowest bits.
    const ROUNDER: f32 = 1.5 * (1 << 23) as f32;
    let x = x.clamp(-60.0, 60.0);
    let shifted = x * LOG2_E + ROUNDER;
    let rest = x - (shifted - ROUNDER) * LN_2;
    let taylor = [1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0];
    let of_rest = taylor.iter().fold(1.0 / 720.0, |sum, term| sum * rest + term);
    of_rest * f32::from_bits(shifted.to_bits().wrapping_add(127) << 23)
}

/// With the error function of Abramowitz and Stegun, formula 7.1.26.
#[inline(always)]
fn gelu(x: f32) -> f32 {
    let distance = x.abs() * FRAC_1_SQRT_2;
    let t = 1.0 / (1.0 + 0.327_591_1 * distance);
    let terms = [-1.453_152, 1.421_413_8, -0.284_496_72, 0.254_829_6, 0.0];
    let tail =
        terms.iter().fold(1.061_405_4, |sum, term| sum * t + term) * exp(-distance * distance);
    0.5 * (x + x.abs() * (1.0 - tail))
}

#[inline(always)]
fn gelu_by_tanh(x: f32) -> f32 {
    x / (1.0 + exp(-2.0 * FRAC_2_SQRT_PI * FRAC_1_SQRT_2 * (x + 0.044_715 * x * x * x)))
}

#[inline(always)]
fn sum_of(values: &[f32], term: impl Fn(f32) -> f32) -> f32 {
    let (chunks, rest) = values.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for chunk in chunks {
        sums.iter_mut().zip(chunk).for_each(|(sum, &value)| *sum += term(value));
    }
    sums.into_iter().chain(rest.iter().map(|&value| term(value))).sum()
}

#[multiversion(targets("x86_64+avx2"))]
pub fn add_scaled(sums: &mut [f32], terms: &[f32], scale: f32) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += scale * term);
}

#[multiversion(targets("x86_64+avx2"))]
pub fn activate(activation: Activation, values: &mut [f32]) {
    match activation {
        Activation::Gelu => values.iter_mut().for_each(|it| *it = gelu(*it)),
        Activation::GeluNew => values.iter_mut().for_each(|it| *it = gelu_by_tanh(*it)),
        Activation::Relu => values.iter_mut().for_each(|it| *it = it.max(0.0)),
    }
}

#[multiversion(targets("x86_64+avx2"))]
pub fn softmax(scores: &mut [f32]) {
    let highest = scores.iter().copied().fold(f32::MIN, f32::max);
    scores.iter_mut().for_each(|it| *it = exp(*it - highest));
    let factor = sum_of(scores, |it| it).recip();
    scores.iter_mut().for_each(|it| *it *= factor);
}

#[multiversion(targets("x86_64+avx2"))]
pub fn normalise(values: &mut [f32], scales: &[f32], shifts: &[f32], epsilon: f32) {
    let count = values.len() as f32;
    let mean = sum_of(values, |it| it) / count;
    let variance = sum_of(values, |it| (it - mean) * (it - mean)) / count;
    let factor = (variance + epsilon).sqrt().recip();
    for ((value, scale), shift) in values.iter_mut().zip(scales).zip(shifts) {
        *value = (*value - mean) * factor * scale + shift;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_functions_match_the_exact_ones() {
        for x in (-2000..2000).map(|step| step as f32 / 100.0) {
            assert!((exp(x) / x.exp() - 1.0).abs() < 1e-5, "{x}");
            let exact =
                0.5 * x * (1.0 + statrs::function::erf::erf((x * FRAC_1_SQRT_2).into()) as f32);
            assert!((gelu(x) - exact).abs() < 1e-5, "{x}");
            assert!((gelu_by_tanh(x) - exact).abs() < 1e-3, "{x}");
        }
    }
}
