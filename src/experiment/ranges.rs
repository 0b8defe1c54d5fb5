//! The values that each number in a plan may take. The check and the window's fields both use
//! these, so that neither accepts what the other refuses.
//!
//! Saved plans must stay valid, so a range may be widened but never narrowed. Unless a comment says
//! otherwise, an upper end lies far beyond any useful value and only catches a typing error.

use std::ops::RangeInclusive;

pub const MAX_EPOCHS: usize = 1_000;
pub const MAX_SEEDS: usize = 1_000;

pub const EPOCHS: RangeInclusive<usize> = 1..=MAX_EPOCHS;
pub const SEEDS: RangeInclusive<usize> = 1..=MAX_SEEDS;
/// A single fold would leave nothing to train on.
pub const FOLDS: RangeInclusive<usize> = 2..=100;
/// A negative strength mirrors each γ around 1.
pub const STRENGTH: RangeInclusive<f32> = -100.0..=100.0;
/// An error inside a category costs at most as much as one across categories.
pub const DELTA: RangeInclusive<f32> = 0.0..=1.0;
pub const TREE_SCALE: RangeInclusive<f32> = 0.0..=100.0;
/// The rate is a probability.
pub const RATE: RangeInclusive<f32> = 0.0..=1.0;
/// Weights that are clipped at zero could learn nothing.
pub const CLIP: RangeInclusive<f32> = 0.001..=1e6;
pub const MARGIN: RangeInclusive<f32> = 0.0..=1e4;
/// With a C of zero the SVM would ignore its training data.
pub const SVM_C: RangeInclusive<f32> = 1e-6..=1e4;
/// This is for a cell that is set by hand. A negative γ would reward the error.
pub const GAMMA: RangeInclusive<f32> = 0.0..=100.0;
