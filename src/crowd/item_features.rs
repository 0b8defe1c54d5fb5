//! What a model of the words sees of each item.

use super::ballots::RaggedRows;

pub const FOLDS: usize = 5;

/// Gives an item's vector from an encoder. They would take too much memory to keep.
pub type VectorOfItem = Box<dyn Fn(usize) -> Vec<f32> + Send + Sync>;

#[derive(Default)]
pub struct ItemFeatures {
    hashes: RaggedRows<u32>,
    folds: Vec<u8>,
    pub vector_of: Option<VectorOfItem>,
}

impl ItemFeatures {
    /// Items of one text, and of its copies, must have the same `text_hash`.
    pub fn push(&mut self, text_hash: u32, hashes: impl IntoIterator<Item = u32>) {
        self.hashes.push(hashes);
        self.folds.push((text_hash % FOLDS as u32) as u8);
    }

    pub(super) fn len(&self) -> usize {
        self.folds.len()
    }

    pub(super) fn fold(&self, item: usize) -> usize {
        self.folds[item].into()
    }

    pub(super) fn hashes(&self, item: usize) -> &[u32] {
        self.hashes.row(item)
    }

    /// Empty without an encoder.
    pub(super) fn vector(&self, item: usize) -> Vec<f32> {
        self.vector_of.as_ref().map_or_else(Vec::new, |vector_of| vector_of(item))
    }
}
