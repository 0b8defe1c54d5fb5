//! Softmax regression, trained by AdaGrad with one step size for each feature.

use super::item_features::ItemFeatures;
use super::probabilities::softmax;
use super::vectors::{add_scaled, dot};

const LEARNING_RATE: f32 = 0.3;
/// A vector has a length of 1, and all of its numbers share one step size.
const LEARNING_RATE_OF_VECTORS: f32 = 60.0;
/// Keeps their first steps small.
const FIRST_SQUARED_GRADIENT_OF_VECTORS: f32 = 100.0;
/// Features share weights beyond this many, which bounds the memory.
const MAX_WEIGHTS: usize = 1 << 21;

#[derive(Clone)]
pub struct Regression {
    class_count: usize,
    weights: Vec<f32>,
    squared_gradients: Vec<f32>,
    /// For each class.
    weights_of_vectors: Vec<Vec<f32>>,
    squared_gradient_of_vectors: f32,
}

impl Regression {
    /// With room for the features of `items`.
    pub fn new(features: &ItemFeatures, items: &[usize], class_count: usize) -> Self {
        let uses: usize = items.iter().map(|&item| features.hashes(item).len()).sum();
        let rows = (2 * uses + 1).min(MAX_WEIGHTS / class_count);
        Self {
            class_count,
            weights: vec![0.0; rows * class_count],
            squared_gradients: vec![1.0; rows],
            weights_of_vectors: vec![Vec::new(); class_count],
            squared_gradient_of_vectors: FIRST_SQUARED_GRADIENT_OF_VECTORS,
        }
    }

    fn row_of(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.squared_gradients.len() as u64) >> 32) as usize
    }

    pub fn score(&self, features: &ItemFeatures, item: usize, scores: &mut [f32]) {
        self.score_parts(features.hashes(item), &features.vector(item), scores);
    }

    fn score_parts(&self, hashes: &[u32], vector: &[f32], scores: &mut [f32]) {
        scores.fill(0.0);
        for &hash in hashes {
            let weights = &self.weights[self.row_of(hash) * self.class_count..][..self.class_count];
            scores.iter_mut().zip(weights).for_each(|(score, weight)| *score += weight);
        }
        if !vector.is_empty() {
            for (score, weights) in scores.iter_mut().zip(&self.weights_of_vectors) {
                *score += dot(vector, weights);
            }
        }
    }

    pub fn learn(
        &mut self,
        features: &ItemFeatures,
        item: usize,
        belief: &[f32],
        gradient: &mut [f32],
    ) {
        let (hashes, vector) = (features.hashes(item), features.vector(item));
        self.score_parts(hashes, &vector, gradient);
        softmax(gradient);
        gradient.iter_mut().zip(belief).for_each(|(predicted, believed)| *predicted -= believed);
        let squared: f32 = gradient.iter().map(|part| part * part).sum();
        for &hash in hashes {
            let row = self.row_of(hash);
            self.squared_gradients[row] += squared;
            let step = LEARNING_RATE / self.squared_gradients[row].sqrt();
            let weights = &mut self.weights[row * self.class_count..][..self.class_count];
            weights.iter_mut().zip(&*gradient).for_each(|(weight, part)| *weight -= step * part);
        }
        if !vector.is_empty() {
            self.squared_gradient_of_vectors += squared;
            let step = LEARNING_RATE_OF_VECTORS / self.squared_gradient_of_vectors.sqrt();
            for (weights, part) in self.weights_of_vectors.iter_mut().zip(&*gradient) {
                weights.resize(vector.len(), 0.0);
                add_scaled(weights, -step * part, &vector);
            }
        }
    }
}
