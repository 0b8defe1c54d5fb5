//! What is kept of one run: one system, trained once and scored.

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::scoring::{ScoreTally, Subset, TokenAnswer};
use super::stats::SpanScores;
use super::weight_sizes::WeightSizes;
use super::{RunId, checksummed};

/// All that the results need of a run. It can be stored, and merged with runs made elsewhere.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Run {
    pub id: RunId,
    /// At each x, a tally for the training data and then one for each test.
    pub(super) curve: Vec<(u32, Vec<ScoreTally>)>,
    /// For each test, the correct tokens of each sentence.
    pub(super) by_sentence: Vec<Vec<u16>>,
    /// For the first seed only.
    pub(super) answers: Vec<(Subset, Vec<TokenAnswer>)>,
    pub(super) weights: Option<WeightSizes>,
    pub(super) downstream: Vec<SpanScores>,
}

impl Run {
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        checksummed::encode(self)
    }

    /// `None` if the bytes are damaged, and the run is to be done again.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        checksummed::decode(bytes).ok()
    }

    /// The tallies of the finished model on each test.
    pub(super) fn tests(&self) -> &[ScoreTally] {
        self.curve.last().and_then(|(_, tallies)| tallies.get(1..)).unwrap_or_default()
    }
}
