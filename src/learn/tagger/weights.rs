//! The weight table: a row for each feature and each previous tag, a column for each tag.

use std::ops::{Index, IndexMut};

pub const LANES: usize = 16;

/// One run holds three tables, so this is 3 GB a thread.
const MAX_WEIGHTS: usize = 1 << 28;
/// Decoding costs the square of this for each token.
const MAX_TAGS: usize = 2_000;

/// One cache line, and one, two or four vector registers.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[repr(align(64))]
pub struct Block(pub [f32; LANES]);

/// A row of the table: a feature, or a transition.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Row(pub u32);

impl Row {
    /// Stands for an unknown or deleted feature. It stays zero, so scoring needs no branch.
    pub const ABSENT: Self = Self(0);
    /// The sentence starts with the column's tag.
    pub const START: Self = Self(1);
    /// The sentence ends with the column's tag.
    pub const END: Self = Self(2);

    /// The column's tag follows `tag`.
    pub fn after(tag: usize) -> Self {
        Self(3 + tag as u32)
    }

    /// Features come after the transitions.
    pub fn first_feature(tags: usize) -> Self {
        Self::after(tags)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error(
    "{features} features by {tags} tags are too many for a tagger: is that column really tags?"
)]
pub struct TooLarge {
    features: usize,
    tags: usize,
}

pub fn check_size(features: usize, tags: usize) -> Result<(), TooLarge> {
    let weights = (features + tags).saturating_mul(tags.next_multiple_of(LANES));
    if tags > MAX_TAGS || weights > MAX_WEIGHTS { Err(TooLarge { features, tags }) } else { Ok(()) }
}

/// Asks for memory that will soon be read. The weights outgrow the cache, and waiting for them
/// took a third of the time of training.
#[inline(always)]
pub(super) fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch of any address reads nothing.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T1>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// Rows are padded with zeros to whole blocks. Index it by row and tag.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Weights {
    tags: usize,
    blocks_per_row: usize,
    blocks: Vec<Block>,
}

impl Weights {
    pub(super) fn zeros(rows: usize, tags: usize) -> Self {
        let blocks_per_row = tags.div_ceil(LANES);
        Self { tags, blocks_per_row, blocks: vec![Block::default(); rows * blocks_per_row] }
    }

    pub(super) fn tags(&self) -> usize {
        self.tags
    }

    #[inline(always)]
    pub(super) fn block(&self, row: Row, block: usize) -> &Block {
        &self.blocks[row.index() * self.blocks_per_row + block]
    }

    #[inline(always)]
    pub(super) fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, row: Row) {
        prefetch(self.blocks.as_ptr().wrapping_add(row.index() * self.blocks_per_row));
    }

    pub(super) fn row(&self, row: Row) -> impl Iterator<Item = f32> {
        (0..self.tags).map(move |tag| self[(row, tag)])
    }

    /// The absolute values of the weights that are not zero.
    pub fn sizes(&self) -> Vec<f32> {
        let mut sizes = Vec::new();
        for block in &self.blocks {
            // Without a branch: which weights are zero cannot be foreseen.
            let (mut kept, mut count) = ([0.0; LANES], 0);
            for weight in block.0 {
                kept[count % LANES] = weight.abs();
                count += usize::from(weight != 0.0);
            }
            sizes.extend(&kept[..count]);
        }
        sizes
    }

    /// Becomes the mean of `current` over `steps`, where `stamped` sums each change times the
    /// number of steps that went before it.
    pub(super) fn set_to_mean(&mut self, current: &Self, stamped: &Self, steps: u64) {
        (self.tags, self.blocks_per_row) = (current.tags, current.blocks_per_row);
        let share = 1.0 / steps.max(1) as f32;
        self.blocks.clear();
        self.blocks.extend(current.blocks.iter().zip(&stamped.blocks).map(|(now, stamped)| {
            Block(std::array::from_fn(|lane| now.0[lane] - stamped.0[lane] * share))
        }));
    }
}

impl Index<(Row, usize)> for Weights {
    type Output = f32;

    #[inline(always)]
    fn index(&self, (row, tag): (Row, usize)) -> &f32 {
        &self.block(row, tag / LANES).0[tag % LANES]
    }
}

impl IndexMut<(Row, usize)> for Weights {
    #[inline(always)]
    fn index_mut(&mut self, (row, tag): (Row, usize)) -> &mut f32 {
        &mut self.blocks[row.index() * self.blocks_per_row + tag / LANES].0[tag % LANES]
    }
}
