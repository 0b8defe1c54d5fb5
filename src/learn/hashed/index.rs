//! Numbers feature keys. Look-ups are most of the parser's time, and those of a standard map branch
//! on hit or miss, which cannot be predicted; here one is a cache line and a vector comparison.

use serde::{Deserialize, Serialize};

const SLOTS: usize = 8;
const MOST_KEYS_PER_BUCKET: usize = 4;
const FEWEST_BUCKETS: usize = 64;

/// Counts from 1, in the order of insertion.
pub type FeatureId = u32;
pub const UNKNOWN: FeatureId = 0;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[repr(align(64))]
struct Bucket {
    keys: [u32; SLOTS],
    ids: [FeatureId; SLOTS],
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(from = "Vec<u32>", into = "Vec<u32>")]
pub struct Index {
    /// A power of two of them, never all full.
    buckets: Vec<Bucket>,
    keys: Vec<u32>,
}

impl Index {
    pub fn keys(&self) -> &[u32] {
        &self.keys
    }

    #[inline(always)]
    pub fn get(&self, key: u32) -> FeatureId {
        let mut at = key as usize;
        loop {
            let bucket = &self.buckets[at & (self.buckets.len() - 1)];
            let mut id = UNKNOWN;
            for slot in 0..SLOTS {
                id |= bucket.ids[slot] & u32::from(bucket.keys[slot] == key).wrapping_neg();
            }
            if bucket.ids[SLOTS - 1] == UNKNOWN || id != UNKNOWN {
                return id;
            }
            at = at.wrapping_add(1);
        }
    }

    /// Makes a later [`Index::get`] of `key` quicker.
    #[inline(always)]
    pub fn prefetch(&self, key: u32) {
        prefetch(&self.buckets[key as usize & (self.buckets.len() - 1)]);
    }

    /// `key` must be new.
    pub fn insert(&mut self, key: u32) -> FeatureId {
        self.keys.push(key);
        let id = self.keys.len() as FeatureId;
        if self.keys.len() > self.buckets.len() * MOST_KEYS_PER_BUCKET {
            *self = std::mem::take(&mut self.keys).into();
        } else {
            place(&mut self.buckets, key, id);
        }
        id
    }

    /// False if a key occurs twice, which would merge two ids into one that may not exist.
    pub fn is_sound(&self) -> bool {
        self.keys.iter().zip(1..).all(|(&key, id)| self.get(key) == id)
    }
}

/// Starts loading `value` into the cache without waiting for it.
#[inline(always)]
pub fn prefetch<T>(value: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: the instruction needs only SSE, which every x86-64 processor has.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = value;
}

fn place(buckets: &mut [Bucket], key: u32, id: FeatureId) {
    let mut at = key as usize;
    loop {
        let bucket = &mut buckets[at & (buckets.len() - 1)];
        let used = bucket.ids.iter().filter(|&&id| id != UNKNOWN).count();
        if used < SLOTS {
            (bucket.keys[used], bucket.ids[used]) = (key, id);
            return;
        }
        at = at.wrapping_add(1);
    }
}

impl From<Vec<u32>> for Index {
    fn from(keys: Vec<u32>) -> Self {
        let size = keys.len().div_ceil(MOST_KEYS_PER_BUCKET).next_power_of_two();
        let mut buckets = vec![Bucket::default(); size.max(FEWEST_BUCKETS)];
        for (&key, id) in keys.iter().zip(1..) {
            place(&mut buckets, key, id);
        }
        Self { buckets, keys }
    }
}

impl From<Index> for Vec<u32> {
    fn from(index: Index) -> Self {
        index.keys
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_that_crowd_one_bucket_are_all_found_after_growing() {
        let mut index = Index::from(Vec::new());
        let keys: Vec<u32> = (0..1000).map(|n| n << 12).collect();
        for (&key, id) in keys.iter().zip(1..) {
            assert_eq!(index.get(key), UNKNOWN);
            assert_eq!(index.insert(key), id);
        }
        assert!(index.is_sound());
        assert!(!Index::from(vec![7, 7]).is_sound());
    }
}
