//! Arithmetic on rows of numbers.

use multiversion::multiversion;

/// Sums of so many products are kept apart, so that they can be worked out at once.
const LANES: usize = 16;

/// As far as the shorter goes.
#[multiversion(targets("x86_64+avx2"))]
pub fn dot(one: &[f32], other: &[f32]) -> f32 {
    let length = one.len().min(other.len());
    let (one, rest_of_one) = one[..length].as_chunks::<LANES>();
    let (other, rest_of_other) = other[..length].as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (one, other) in one.iter().zip(other) {
        for lane in 0..LANES {
            sums[lane] += one[lane] * other[lane];
        }
    }
    let rest = rest_of_one.iter().zip(rest_of_other).map(|(one, other)| one * other);
    sums.into_iter().chain(rest).sum()
}

#[multiversion(targets("x86_64+avx2"))]
pub fn add_scaled(sums: &mut [f32], factor: f32, terms: &[f32]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += factor * term;
    }
}
