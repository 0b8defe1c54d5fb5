//! An encoder's vectors as features beside the sparse ones, with a weight for each dimension and label.

use std::ops::Range;
use std::sync::Arc;

use multiversion::multiversion;
use serde::{Deserialize, Serialize};

use crate::encoder::{Standardisation, WordVectors};

const LANES: usize = 16;

/// What gets a label, and so a vector.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Item {
    Word,
    /// A whole sentence, as the mean of its words.
    Text,
}

impl Item {
    /// The words of each item of a sentence.
    fn ranges(self, words: usize) -> impl Iterator<Item = Range<usize>> {
        let (count, length) = if self == Self::Word { (words, 1) } else { (1, words) };
        (0..count).map(move |item| item..item + length)
    }

    pub fn standardisation(self, vectors: &WordVectors) -> Standardisation {
        let ranges = (0..vectors.sentence_count()).flat_map(|sentence| {
            self.ranges(vectors.word_count(sentence)).map(move |words| (sentence, words))
        });
        Standardisation::of_ranges(vectors, ranges)
    }

    /// A vector moves a score as much as this many sparse features do, whatever its width.
    /// Cross-validation on training data chose these; see docs/results.md.
    fn worth_in_features(self) -> f32 {
        match self {
            Self::Word => 5.0,
            Self::Text => 20.0,
        }
    }
}

/// The standardised vectors of some sentences' items.
#[derive(Debug)]
pub struct Features {
    pub vectors: WordVectors,
    pub standardisation: Standardisation,
    pub item: Item,
}

impl Features {
    fn ranges(&self, sentence: usize) -> impl Iterator<Item = Range<usize>> {
        self.item.ranges(self.vectors.word_count(sentence))
    }

    fn read(&self, sentence: usize, words: Range<usize>, into: &mut [f32]) {
        self.vectors.of_words(sentence, words, into);
        self.standardisation.apply(into);
    }
}

/// For each label, a row as wide as a vector. Model files store this.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Weights(Vec<f32>);

impl Weights {
    pub fn has_shape(&self, labels: usize, width: usize) -> bool {
        labels.checked_mul(width) == Some(self.0.len()) && self.0.iter().all(|it| it.is_finite())
    }

    /// For each item of the sentence, what its vector adds to the score of each label.
    pub fn scores(&self, features: &Features, sentence: usize) -> Vec<f32> {
        let (mut vector, mut scores) = (vec![0.0; features.vectors.width()], Vec::new());
        for words in features.ranges(sentence) {
            features.read(sentence, words, &mut vector);
            push_products(&self.0, &vector, &mut scores);
        }
        scores
    }
}

/// Each lane adds its numbers in the same order whatever the processor's vector width.
#[multiversion(targets("x86_64+avx2"))]
fn push_products(rows: &[f32], vector: &[f32], products: &mut Vec<f32>) {
    let (chunks, rest) = vector.as_chunks::<LANES>();
    for row in rows.chunks_exact(vector.len()) {
        let (row_chunks, row_rest) = row.as_chunks::<LANES>();
        let mut sums = [0.0; LANES];
        for (weights, values) in row_chunks.iter().zip(chunks) {
            for lane in 0..LANES {
                sums[lane] += weights[lane] * values[lane];
            }
        }
        let of_rest = row_rest.iter().zip(rest).map(|(weight, value)| weight * value);
        products.push(sums.into_iter().chain(of_rest).sum());
    }
}

/// The dense part of an averaged perceptron.
#[derive(Debug, Clone)]
pub struct Trainer {
    features: Arc<Features>,
    weights: Weights,
    /// Each change times the steps before it, from which the mean follows.
    stamps: Vec<f32>,
    rate: f32,
}

impl Trainer {
    pub fn new(features: Arc<Features>, labels: usize) -> Self {
        let width = features.vectors.width();
        let (zeros, rate) =
            (vec![0.0; labels * width], features.item.worth_in_features() / width as f32);
        Self { features, weights: Weights(zeros.clone()), stamps: zeros, rate }
    }

    pub(super) fn scores(&self, sentence: usize) -> Vec<f32> {
        self.weights.scores(&self.features, sentence)
    }

    /// Towards the right label and away from the wrong one.
    pub(super) fn update(
        &mut self,
        (sentence, item): (usize, usize),
        [right, wrong]: [usize; 2],
        gamma: f32,
        steps: u64,
    ) {
        let Some(words) = self.features.ranges(sentence).nth(item) else { return };
        let mut vector = vec![0.0; self.features.vectors.width()];
        self.features.read(sentence, words, &mut vector);
        for (label, by) in [(right, gamma * self.rate), (wrong, -gamma * self.rate)] {
            let start = label * vector.len();
            let cells = self.weights.0[start..].iter_mut().zip(&mut self.stamps[start..]);
            for ((weight, stamp), value) in cells.zip(&vector) {
                *weight += by * value;
                *stamp += by * value * steps as f32;
            }
        }
    }

    pub(super) fn averaged(&self, steps: u64) -> Weights {
        let cells = self.weights.0.iter().zip(&self.stamps);
        Weights(cells.map(|(weight, stamp)| weight - stamp / steps.max(1) as f32).collect())
    }
}

/// Trained weights, with the features of the text that they are applied to.
#[derive(Debug, Clone, Copy)]
pub struct Scorer<'a> {
    pub weights: &'a Weights,
    pub features: &'a Features,
}

/// As [`Weights::scores`], and empty without a scorer.
pub fn scores(scorer: Option<Scorer>, sentence: usize) -> Vec<f32> {
    scorer.map(|it| it.weights.scores(it.features, sentence)).unwrap_or_default()
}
