//! How large a tagger's weights are.

use serde::{Deserialize, Serialize};

use crate::learn::tagger::Weights;

const BINS: usize = 64;

/// A histogram whose bin width is a power of two, so that it can be widened to match another.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct WeightSizes {
    pub mean: f32,
    pub sd: f32,
    pub width_exponent: i32,
    pub counts: Vec<u64>,
}

impl WeightSizes {
    pub fn of(weights: &Weights) -> Self {
        let sizes = weights.sizes();
        let largest = sizes.iter().copied().fold(0.0, f32::max);
        let fits = |&exponent: &i32| largest < BINS as f32 * 2f32.powi(exponent);
        let width_exponent = (-10..100).find(fits).unwrap_or(100);
        let per_unit = 2f32.powi(-width_exponent);
        let mut counts = vec![0; BINS];
        let (mut sum, mut squares) = (0.0, 0.0);
        for &size in &sizes {
            counts[((size * per_unit) as usize).min(BINS - 1)] += 1;
            sum += f64::from(size);
            squares += f64::from(size * size);
        }
        let count = sizes.len().max(1) as f64;
        let sd = (squares / count - (sum / count).powi(2)).max(0.0).sqrt();
        Self { mean: (sum / count) as f32, sd: sd as f32, width_exponent, counts }
    }
}
