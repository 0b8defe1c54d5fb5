//! The perceptron tagger's settings.

use serde::{Deserialize, Serialize};

/// What γ scales.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Weighs {
    #[default]
    Both,
    Updates,
    Margin,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Settings {
    /// `margin`·γ is added to wrong tags when decoding in training.
    pub margin: f32,
    pub weighs: Weighs,
    pub regularizer: Regularizer,
    /// How often a feature is deleted; `None` is the regularizer's published rate.
    pub rate: Option<f32>,
    /// The largest weight under L∞.
    pub clip: f32,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            margin: 60.0,
            weighs: Weighs::Both,
            regularizer: Regularizer::Averaging,
            rate: None,
            clip: 20.0,
        }
    }
}

/// Weights are always averaged; the others come on top of that.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Regularizer {
    #[default]
    Averaging,
    Dropout,
    Zipfian,
    Antagonistic,
    Linf,
    Bagging,
}

impl Regularizer {
    pub const ALL: [Self; 6] = [
        Self::Averaging,
        Self::Dropout,
        Self::Zipfian,
        Self::Antagonistic,
        Self::Linf,
        Self::Bagging,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Averaging => "averaging",
            Self::Dropout => "dropout",
            Self::Zipfian => "zipfian",
            Self::Antagonistic => "antagonistic",
            Self::Linf => "linf",
            Self::Bagging => "bagging",
        }
    }

    pub fn explanation(self) -> &'static str {
        match self {
            Self::Averaging => "The model is the mean of the weights after every sentence.",
            Self::Dropout => "Features are hidden at random while training.",
            Self::Zipfian => "A few features are hidden nearly always, most of them rarely.",
            Self::Antagonistic => "Only features with large weights are hidden, at random.",
            Self::Linf => "No weight may grow past a limit.",
            Self::Bagging => "Each epoch hides one view: the word, its spelling or its context.",
        }
    }

    /// The deletion rate of the paper that uses it; `None` for one that has no rate.
    pub fn published_rate(self) -> Option<f32> {
        match self {
            Self::Dropout | Self::Zipfian => Some(0.1),
            Self::Antagonistic => Some(0.001),
            Self::Averaging | Self::Linf | Self::Bagging => None,
        }
    }
}
