//! What a finished experiment found.
//!
//! Projects keep this as JSON for good: add fields with defaults, and rename no key.

use serde::{Deserialize, Serialize};

use super::stats::{mean, paired_t};
use super::{ChangeCurve, Curve, Loss, Metric, Plan, SpanTask, System};
use crate::learn::tagger::Regularizer;

/// Scores are fractions of 1.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Outcome {
    /// As it was run, with its losses filled in.
    pub plan: Plan,
    pub metric: Metric,
    pub systems: Vec<System>,
    /// By test set, then by system.
    pub results: Vec<ResultRow>,
    /// The mean over the test sets, by system. Empty with one test set.
    pub overall: Vec<ResultRow>,
    pub verdicts: Vec<Verdict>,
    pub curves: Vec<Curve>,
    /// Each system's paired difference from the baseline on the test sets, by every metric.
    pub change_curves: Vec<ChangeCurve>,
    pub coverage: Vec<Coverage>,
    pub warnings: Vec<String>,
    pub downstream: Vec<DownstreamRow>,
    /// The rest describes the models of the first seed.
    pub confusions: Vec<ModelConfusion>,
    pub histograms: Vec<Histogram>,
    pub differences: Vec<Differences>,
}

impl crate::json::JsonOutput for Outcome {}

/// One system on one test set.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ResultRow {
    pub system: String,
    pub loss: Loss,
    pub regularizer: Regularizer,
    pub test: String,
    /// The tokens that are scored.
    pub tokens: u64,
    pub mean: f64,
    /// By the experiment's metric, for each seed.
    pub scores: Vec<f64>,
    /// The system that it is compared with: the baseline with the same regularizer, and for such a
    /// baseline the one with the first regularizer.
    pub against: Option<String>,
    pub delta: Option<f64>,
    /// 95%, paired by seed. `None` with one seed.
    pub interval: Option<[f64; 2]>,
    /// Of the paired t test, corrected for all the verdicts of the experiment.
    pub p: Option<f64>,
    /// Of approximate randomization over the test sentences, corrected likewise.
    pub p_sentences: Option<f64>,
    /// Of the Wilcoxon signed-rank test across test sets, corrected likewise. In `overall` only.
    pub p_wilcoxon: Option<f64>,
    /// How much better it is than the same γ on the wrong labels.
    #[serde(rename = "control")]
    pub against_shuffled: Option<Gap>,
    /// The share of the other system's errors that is gone; for a learning curve, its mean.
    pub error_reduction: Option<Gap>,
    pub uas: Option<f64>,
    /// Of spans, pooled over seeds.
    pub precision: Option<f64>,
    pub recall: Option<f64>,
    /// Counting acceptable labels as right. `None` when the test set has none.
    pub lenient: Option<f64>,
    /// The share of tokens whose word was not trained on, and the score on them.
    pub oov_rate: f64,
    pub oov: Option<f64>,
    /// Errors across and inside categories, a mean over seeds. `None` without a hierarchy.
    pub serious: Option<f64>,
    pub minor: Option<f64>,
    pub serious_change: Option<Gap>,
    /// Expected agreement with an annotator. `None` unless the test set has several.
    pub agreement: Option<GradedScore>,
    /// How often two annotators agree on the same tokens.
    pub annotator_agreement: Option<f64>,
    /// The expected agreement of always giving the most voted answer.
    pub best_agreement: Option<f64>,
    /// The mean γ of its answers under the first weighted loss. `None` without one.
    pub weighted_error: Option<GradedScore>,
}

/// A score to which an answer can add part of a point.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct GradedScore {
    pub tokens: u64,
    pub mean: f64,
    /// For each seed.
    pub scores: Vec<f64>,
    /// From the system that the row is compared with.
    pub change: Option<Gap>,
    #[serde(rename = "control")]
    pub against_shuffled: Option<Gap>,
    /// As the row's own, where this score has a verdict.
    pub p: Option<f64>,
}

/// A mean difference, paired by seed, with its 95% interval.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Gap {
    pub delta: f64,
    pub interval: Option<[f64; 2]>,
}

impl Gap {
    pub(super) fn between(system: &[f64], other: &[f64]) -> Self {
        let delta = mean(system.iter().zip(other).map(|(system, other)| system - other));
        Self { delta, interval: paired_t(system, other).map(|test| test.interval) }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Finding {
    Better,
    /// Better than the baseline, but not clearly better than the same numbers on wrong labels.
    NotBeyondControl,
    #[default]
    NoClearDifference,
    Worse,
    /// One seed cannot tell.
    Untested,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Verdict {
    pub system: String,
    /// `None` for the mean over several test sets, which comes first.
    pub test: Option<String>,
    /// `None` for the experiment's own metric.
    pub metric: Option<Metric>,
    pub finding: Finding,
    pub text: String,
}

/// How much of the training data a weighted loss knows about.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Coverage {
    pub loss: Loss,
    pub source: String,
    /// Of the training tokens, those whose category the table has.
    pub share: f64,
    /// Of the agreement sample's labels, those that the training data has.
    pub sample_share: Option<f64>,
    /// The most frequent categories that the table lacks.
    pub missing: Vec<String>,
}

/// A chunker or name recogniser, fed with one system's tags.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct DownstreamRow {
    pub task: SpanTask,
    pub test: String,
    pub system: String,
    pub precision: f64,
    pub recall: f64,
    pub f1: f64,
    pub change: Option<Gap>,
    /// F1 for each type of span, the most frequent first.
    pub by_type: Vec<(String, f64)>,
}

/// Tags or relations, over all test sets.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ModelConfusion {
    pub system: String,
    /// Gold, predicted and tokens, the largest first. Right answers are included.
    pub cells: Vec<(String, String, u64)>,
}

/// The sizes of a tagger's averaged weights, zeros aside.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Histogram {
    pub system: String,
    pub mean: f32,
    pub sd: f32,
    /// The same for every system. Bin n starts at n widths.
    pub bin_width: f32,
    pub counts: Vec<u64>,
}

/// Where a system and the one it is compared with answer differently.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Differences {
    pub system: String,
    pub against: String,
    /// All such sentences. `examples` are spread evenly over them.
    pub sentences: usize,
    /// Tokens that only `system` gets right, and that only the other does.
    pub fixed: usize,
    pub broken: usize,
    pub examples: Vec<Example>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Example {
    pub test: String,
    /// From 0.
    pub sentence: u32,
    pub words: Vec<String>,
    pub tokens: Vec<DifferingToken>,
}

/// Answers read as a tag, or as a relation with its head: `obj of saw (2)`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct DifferingToken {
    pub token: usize,
    pub gold: String,
    pub baseline: String,
    pub weighted: String,
}
