//! A vector for each word of some sentences.

use std::fmt;
use std::ops::Range;

use multiversion::multiversion;

/// Packed vectors, in memory or in a mapped file.
pub(super) type Block = Box<dyn AsRef<[u8]> + Send + Sync>;

const SCALE_BYTES: usize = size_of::<f32>();

/// Where a sentence's vectors lie.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Place {
    pub block: usize,
    pub start: usize,
    pub words: usize,
}

pub struct WordVectors {
    pub(super) width: usize,
    pub(super) fingerprint: u64,
    pub(super) blocks: Vec<Block>,
    pub(super) places: Vec<Place>,
}

impl WordVectors {
    pub fn width(&self) -> usize {
        self.width
    }

    /// Tells models apart by their files' contents, and so is the same on every machine.
    pub fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    pub fn sentence_count(&self) -> usize {
        self.places.len()
    }

    pub fn word_count(&self, sentence: usize) -> usize {
        self.places[sentence].words
    }

    /// The mean of the words' vectors, or zeros for no words.
    pub fn of_words(&self, sentence: usize, tokens: Range<usize>, into: &mut [f32]) {
        let (place, size) = (self.places[sentence], packed_size(self.width));
        assert!(tokens.end <= place.words && into.len() == self.width);
        into.fill(0.0);
        let share = 1.0 / tokens.len() as f32;
        for token in tokens {
            let block = (*self.blocks[place.block]).as_ref();
            add_unpacked(&block[place.start + token * size..][..size], share, into);
        }
    }
}

impl fmt::Debug for WordVectors {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "vectors of width {} for {} sentences", self.width, self.places.len())
    }
}

pub(super) fn packed_size(width: usize) -> usize {
    SCALE_BYTES + width * size_of::<i16>()
}

/// Appends a scale, and each number as a 16-bit multiple of it, which halves the memory.
pub(super) fn pack(vector: &[f32], into: &mut Vec<u8>) {
    let largest = vector.iter().fold(f32::MIN_POSITIVE, |largest, it| largest.max(it.abs()));
    let scale = largest / f32::from(i16::MAX);
    into.extend(scale.to_le_bytes());
    into.extend(vector.iter().flat_map(|it| ((it / scale).round() as i16).to_le_bytes()));
}

#[multiversion(targets("x86_64+avx2"))]
fn add_unpacked(packed: &[u8], share: f32, sums: &mut [f32]) {
    let Some((scale, numbers)) = packed.split_first_chunk() else { return };
    let factor = share * f32::from_le_bytes(*scale);
    for (sum, number) in sums.iter_mut().zip(numbers.as_chunks().0) {
        *sum += factor * f32::from(i16::from_le_bytes(*number));
    }
}
