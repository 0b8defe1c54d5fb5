//! What a run is scored by.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Metric {
    #[default]
    Accuracy,
    Las,
    Uas,
    /// Of spans with the right edges and label.
    SpanF1,
    /// The chance that one of a token's annotators gave the model's answer.
    Agreement,
    /// The mean γ of the model's answers under the first weighted loss. Lower is better.
    WeightedError,
}

impl Metric {
    pub fn name(self) -> &'static str {
        match self {
            Self::Accuracy => "accuracy",
            Self::Las => "LAS",
            Self::Uas => "UAS",
            Self::SpanF1 => "span F1",
            Self::Agreement => "expected agreement",
            Self::WeightedError => "cost-weighted error",
        }
    }

    /// Whether an answer can earn part of a point.
    pub fn is_graded(self) -> bool {
        matches!(self, Self::Agreement | Self::WeightedError)
    }
}
