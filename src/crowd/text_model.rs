//! What the words alone say of each item: softmax regression that never saw the item's own text.

use rayon::prelude::*;

use super::ballots::RaggedRows;
use super::probabilities::softmax;

const FOLDS: usize = 5;
const EPOCHS_PER_REFIT: usize = 2;
const LEARNING_RATE: f32 = 0.3;
/// More items than this teach little more, and would make a large corpus slow.
const MAX_TRAINING_ITEMS: usize = 60_000;
/// Features share weights beyond this many, which bounds the memory.
const MAX_WEIGHTS: usize = 1 << 21;
/// So many items are enough to tell how well the regressions predict.
const MAX_TRIAL_ITEMS: usize = 2_000;
const SCALES: [f32; 6] = [0.0, 0.2, 0.4, 0.6, 0.8, 1.0];

/// Hashed features for each item.
#[derive(Debug, Clone, Default)]
pub struct ItemFeatures {
    hashes: RaggedRows<u32>,
    folds: Vec<u8>,
}

impl ItemFeatures {
    /// Items of one text, and of its copies, must have the same `text_hash`.
    pub fn push(&mut self, text_hash: u32, hashes: impl IntoIterator<Item = u32>) {
        self.hashes.push(hashes);
        self.folds.push((text_hash % FOLDS as u32) as u8);
    }
}

pub struct TextModel<'a> {
    features: &'a ItemFeatures,
    /// In a fixed order that is unlike the corpus's.
    training_items: Vec<usize>,
    /// Each learns from all folds but its own.
    regressions: Vec<Regression>,
    /// The logarithm of each class's share of the items.
    log_shares: Vec<f32>,
    /// From 0 to 1: how far predictions move from the shares towards the regression's.
    scale: f32,
    /// From 0 to 1: the part of the uncertainty about an item that its words remove.
    pub skill: f32,
}

impl<'a> TextModel<'a> {
    pub fn new(
        features: &'a ItemFeatures,
        classes: usize,
        is_known: impl Fn(usize) -> bool,
    ) -> Self {
        let scrambled = |item: usize| (item as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mut training_items: Vec<usize> = (0..features.folds.len()).collect();
        training_items.sort_unstable_by_key(|&item| (!is_known(item), scrambled(item)));
        training_items.truncate(MAX_TRAINING_ITEMS);
        training_items.sort_unstable_by_key(|&item| scrambled(item));
        let uses: usize = training_items.iter().map(|&item| features.hashes.row(item).len()).sum();
        let rows = (2 * uses + 1).min(MAX_WEIGHTS / classes);
        let regressions = vec![Regression::new(rows, classes); FOLDS];
        Self {
            features,
            training_items,
            regressions,
            log_shares: vec![0.0; classes],
            scale: 0.0,
            skill: 0.0,
        }
    }

    /// Learns on from `beliefs`, a row for each item, in which the classes have these `shares`.
    pub fn refit(&mut self, beliefs: &[f32], shares: &[f32]) {
        let (features, training_items, classes) =
            (self.features, &self.training_items, shares.len());
        self.regressions.par_iter_mut().enumerate().for_each(|(fold, regression)| {
            let mut gradient = vec![0.0; classes];
            for _ in 0..EPOCHS_PER_REFIT {
                for &item in training_items {
                    if usize::from(features.folds[item]) != fold {
                        let belief = &beliefs[item * classes..][..classes];
                        regression.learn(features.hashes.row(item), belief, &mut gradient);
                    }
                }
            }
        });
        self.log_shares = shares.iter().map(|share| share.ln()).collect();
        // Words that say nothing of the class get a scale of 0, and so do no harm.
        let losses = SCALES.map(|scale| self.loss(scale, beliefs));
        let best = (0..losses.len()).min_by(|&a, &b| losses[a].total_cmp(&losses[b])).unwrap_or(0);
        self.scale = SCALES[best];
        self.skill = 1.0 - losses[best] / losses[0];
    }

    pub fn predict(&self, item: usize, probabilities: &mut [f32]) {
        self.predict_at_scale(self.scale, item, probabilities);
    }

    fn predict_at_scale(&self, scale: f32, item: usize, probabilities: &mut [f32]) {
        let regression = &self.regressions[usize::from(self.features.folds[item])];
        regression.score(self.features.hashes.row(item), probabilities);
        for (score, log_share) in probabilities.iter_mut().zip(&self.log_shares) {
            *score = log_share + scale * (*score - log_share);
        }
        softmax(probabilities);
    }

    /// The cross-entropy of the predictions. It is never 0.
    fn loss(&self, scale: f32, beliefs: &[f32]) -> f32 {
        let classes = self.log_shares.len();
        let (mut predicted, mut loss) = (vec![0.0; classes], 1.0);
        for &item in self.training_items.iter().take(MAX_TRIAL_ITEMS) {
            self.predict_at_scale(scale, item, &mut predicted);
            for (believed, predicted) in beliefs[item * classes..].iter().zip(&predicted) {
                loss -= believed * predicted.ln();
            }
        }
        loss
    }
}

/// Trained by AdaGrad, with one step size for each feature.
#[derive(Clone)]
struct Regression {
    class_count: usize,
    weights: Vec<f32>,
    squared_gradients: Vec<f32>,
}

impl Regression {
    fn new(rows: usize, class_count: usize) -> Self {
        Self {
            class_count,
            weights: vec![0.0; rows * class_count],
            squared_gradients: vec![1.0; rows],
        }
    }

    fn row_of(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.squared_gradients.len() as u64) >> 32) as usize
    }

    fn score(&self, hashes: &[u32], scores: &mut [f32]) {
        scores.fill(0.0);
        for &hash in hashes {
            let weights = &self.weights[self.row_of(hash) * self.class_count..][..self.class_count];
            scores.iter_mut().zip(weights).for_each(|(score, weight)| *score += weight);
        }
    }

    fn learn(&mut self, hashes: &[u32], belief: &[f32], gradient: &mut [f32]) {
        self.score(hashes, gradient);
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
    }
}
