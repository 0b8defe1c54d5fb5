//! What the SVM and the CRF share: tokens as lists of features, and a weight per feature and label.

use std::ops::Range;

use multiversion::multiversion;
use serde::{Deserialize, Serialize};

use super::index::{FeatureId, Index, UNKNOWN};
use crate::corpus::{Corpus, Label, LabelSet, LayerId, MAX_LABELS, TooManyLabels};

/// A gibibyte of weights: several times what the Penn Treebank needs.
const MAX_WEIGHTS: usize = 1 << 28;
pub const LANES: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum DataError {
    #[error("the training data has no labels to learn from")]
    NoLabels,
    #[error("the training data has {0}")]
    TooManyLabels(#[from] TooManyLabels),
    #[error("{features} features for each of {labels} labels would need too much memory")]
    TooLarge { features: usize, labels: usize },
}

/// Training tokens, numbered through all sentences.
#[derive(Debug, Clone)]
pub struct TrainingTokens {
    pub labels: LabelSet,
    pub index: Index,
    pub gold: Vec<Option<Label>>,
    features: Vec<FeatureId>,
    /// Where each token's features start, and where the last one's end.
    token_starts: Vec<usize>,
    sentence_starts: Vec<usize>,
}

impl TrainingTokens {
    pub fn new() -> Self {
        Self {
            labels: LabelSet::default(),
            index: Vec::new().into(),
            gold: Vec::new(),
            features: Vec::new(),
            token_starts: vec![0],
            sentence_starts: vec![0],
        }
    }

    /// Each sentence's labels in `layer`, as labels of these examples.
    pub fn adopt(
        &mut self,
        corpus: &Corpus,
        layer: LayerId,
    ) -> Result<Vec<Vec<Option<Label>>>, DataError> {
        let names = corpus.labels(layer).names().iter();
        let own: Vec<_> = names.map(|name| self.labels.intern(name)).collect::<Result<_, _>>()?;
        let sentences = corpus.sentences.iter().map(|sentence| {
            let label = |token: usize| Some(own[sentence.gold().label(token, layer)?.index()]);
            (0..sentence.len()).map(label).collect()
        });
        Ok(sentences.collect())
    }

    pub fn push_token(&mut self, keys: &[u32], gold: Option<Label>) {
        for &key in keys {
            let known = self.index.get(key);
            self.features.push(if known == UNKNOWN { self.index.insert(key) } else { known });
        }
        self.token_starts.push(self.features.len());
        self.gold.push(gold);
    }

    pub fn end_sentence(&mut self) {
        self.sentence_starts.push(self.gold.len());
    }

    /// Refuses examples that cannot be learnt from.
    pub fn checked(self) -> Result<Self, DataError> {
        if self.gold.iter().all(Option::is_none) {
            return Err(DataError::NoLabels);
        }
        check_size(self.index.keys().len(), self.labels.len())?;
        Ok(self)
    }

    pub fn features(&self, token: usize) -> &[FeatureId] {
        &self.features[self.token_starts[token]..self.token_starts[token + 1]]
    }

    /// The tokens of each chosen sentence, or of every sentence.
    pub fn sentences(&self, chosen: Option<&[usize]>) -> Vec<Range<usize>> {
        let all = Vec::from_iter(self.sentence_starts.windows(2).map(|pair| pair[0]..pair[1]));
        match chosen {
            Some(chosen) => chosen.iter().filter_map(|&index| all.get(index).cloned()).collect(),
            None => all,
        }
    }
}

fn check_size(features: usize, labels: usize) -> Result<(), DataError> {
    let fits = labels <= MAX_LABELS
        && features.saturating_mul(labels.max(1).next_multiple_of(LANES)) <= MAX_WEIGHTS;
    if fits { Ok(()) } else { Err(DataError::TooLarge { features, labels }) }
}

/// A row for each feature and a column for each label, padded with zeros for vector instructions.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "SparseMatrix", into = "SparseMatrix")]
pub struct Matrix {
    labels: usize,
    cells: Vec<f32>,
}

impl Matrix {
    pub fn zeros(rows: usize, labels: usize) -> Self {
        Self { labels, cells: vec![0.0; rows * labels.next_multiple_of(LANES)] }
    }

    pub fn has_shape(&self, rows: usize, labels: usize) -> bool {
        labels > 0 && self.labels == labels && self.cells.len() == rows * self.width()
    }

    /// The length of a row with its padding.
    pub fn width(&self) -> usize {
        self.labels.next_multiple_of(LANES)
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[f32] {
        &self.cells[row * self.width()..][..self.width()]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [f32] {
        let width = self.width();
        &mut self.cells[row * width..][..width]
    }

    /// Writes the sum of the rows of `features` to `scores`, which is as long as a row.
    pub fn score(&self, features: &[FeatureId], scores: &mut [f32]) {
        sum_rows(self, features, scores);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn sum_rows(matrix: &Matrix, features: &[FeatureId], sums: &mut [f32]) {
    sums.fill(0.0);
    for &feature in features {
        add_scaled(sums, matrix.row(feature as usize), 1.0);
    }
}

/// `sums += terms × scale`, over padded rows. Lanes never mix, so every CPU gives the same result.
#[inline(always)]
pub fn add_scaled(sums: &mut [f32], terms: &[f32], scale: f32) {
    for (sums, terms) in
        sums.as_chunks_mut::<LANES>().0.iter_mut().zip(terms.as_chunks::<LANES>().0)
    {
        let mut result = *sums;
        for lane in 0..LANES {
            result[lane] += terms[lane] * scale;
        }
        *sums = result;
    }
}

/// The place of the highest score; of equals, the first.
pub fn highest(scores: &[f32]) -> usize {
    (1..scores.len()).fold(0, |best, at| if scores[at] > scores[best] { at } else { best })
}

/// A matrix as it is saved: each weight that is not zero, after the count of zeros before it.
#[derive(Serialize, Deserialize)]
struct SparseMatrix {
    rows: usize,
    labels: usize,
    cells: Vec<(u32, f32)>,
}

impl From<Matrix> for SparseMatrix {
    fn from(matrix: Matrix) -> Self {
        let mut next = 0;
        let cells = (0..).zip(&matrix.cells).filter(|&(_, &weight)| weight != 0.0);
        let cells = cells.map(|(at, &weight)| (at - std::mem::replace(&mut next, at + 1), weight));
        let rows = matrix.cells.len() / matrix.width().max(1);
        Self { rows, labels: matrix.labels, cells: cells.collect() }
    }
}

impl TryFrom<SparseMatrix> for Matrix {
    type Error = &'static str;

    fn try_from(sparse: SparseMatrix) -> Result<Self, Self::Error> {
        check_size(sparse.rows.saturating_sub(1), sparse.labels).or(Err("too many weights"))?;
        let mut matrix = Self::zeros(sparse.rows, sparse.labels);
        let mut cells = matrix.cells.iter_mut();
        for (zeros, weight) in sparse.cells {
            *cells.nth(zeros as usize).ok_or("a weight is out of range")? = weight;
        }
        Ok(matrix)
    }
}
