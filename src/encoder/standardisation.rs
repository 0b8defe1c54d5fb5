//! Gives each dimension of the vectors a mean of zero and a variance of one.

use serde::{Deserialize, Serialize};

use super::vectors::WordVectors;

/// A dimension that varies less than this is constant but for rounding, and becomes zero.
const LEAST_DEVIATION: f64 = 1e-4;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Standardisation {
    means: Vec<f32>,
    factors: Vec<f32>,
}

impl Standardisation {
    /// Over all words.
    pub fn of(vectors: &WordVectors) -> Self {
        let words = (0..vectors.sentence_count()).flat_map(|sentence| {
            (0..vectors.word_count(sentence)).map(move |token| (sentence, token..token + 1))
        });
        Self::of_ranges(vectors, words)
    }

    /// Over the means of these words of these sentences, which vary less than single words do.
    pub fn of_ranges(
        vectors: &WordVectors,
        ranges: impl Iterator<Item = (usize, std::ops::Range<usize>)>,
    ) -> Self {
        let width = vectors.width();
        let (mut sums, mut squares) = (vec![0.0; width], vec![0.0; width]);
        let (mut vector, mut count) = (vec![0.0; width], 0.0_f64);
        for (sentence, tokens) in ranges {
            vectors.of_words(sentence, tokens, &mut vector);
            for ((sum, square), &value) in sums.iter_mut().zip(&mut squares).zip(&vector) {
                *sum += f64::from(value);
                *square += f64::from(value) * f64::from(value);
            }
            count += 1.0;
        }
        let count = count.max(1.0);
        let of_dimension = |(sum, square): (&f64, &f64)| {
            let mean = sum / count;
            let deviation = (square / count - mean * mean).max(0.0).sqrt();
            let factor = if deviation < LEAST_DEVIATION { 0.0 } else { deviation.recip() };
            (mean as f32, factor as f32)
        };
        let (means, factors) = sums.iter().zip(&squares).map(of_dimension).unzip();
        Self { means, factors }
    }

    pub fn width(&self) -> usize {
        self.means.len()
    }

    pub fn apply(&self, vector: &mut [f32]) {
        for ((value, mean), factor) in vector.iter_mut().zip(&self.means).zip(&self.factors) {
            *value = (*value - mean) * factor;
        }
    }
}
