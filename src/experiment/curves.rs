//! Scores as they come in, gathered into curves with a band over seeds.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Metric {
    #[default]
    Accuracy,
    Las,
    Uas,
}

impl Metric {
    pub fn name(self) -> &'static str {
        match self {
            Self::Accuracy => "accuracy",
            Self::Las => "LAS",
            Self::Uas => "UAS",
        }
    }
}

/// One run's score on one data set, after an epoch or at a step of a learning curve.
#[derive(Debug, Clone, PartialEq)]
pub struct Point {
    pub system: String,
    pub data: String,
    pub metric: Metric,
    pub x: u32,
    pub score: f64,
    /// The places of the data set and the system in the plan.
    pub(super) rank: (usize, usize),
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Curve {
    pub system: String,
    /// "training data", a test set, or "held-out folds".
    pub data: String,
    pub metric: Metric,
    pub points: Vec<CurvePoint>,
}

/// The band is `mean` ± `sd`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct CurvePoint {
    pub x: u32,
    pub mean: f32,
    /// The standard deviation over runs; 0 for one.
    pub sd: f32,
    pub runs: u32,
}

/// Gathers [`Point`]s, in any order.
#[derive(Debug, Clone, Default)]
pub struct LiveCurves {
    lines: BTreeMap<((usize, usize), Metric), Line>,
}

#[derive(Debug, Clone)]
struct Line {
    system: String,
    data: String,
    scores: BTreeMap<u32, Vec<f64>>,
}

impl LiveCurves {
    pub fn add(&mut self, point: Point) {
        let Point { system, data, metric, x, score, rank } = point;
        let new = Line { system, data, scores: BTreeMap::new() };
        self.lines.entry((rank, metric)).or_insert(new).scores.entry(x).or_default().push(score);
    }

    /// By data set, the training data first, then by system and metric.
    pub fn curves(&self) -> Vec<Curve> {
        let point = |(&x, scores): (&u32, &Vec<f64>)| {
            let runs = scores.len() as f64;
            let mean = scores.iter().sum::<f64>() / runs;
            let squares: f64 = scores.iter().map(|score| (score - mean).powi(2)).sum();
            let sd = (squares / (runs - 1.0).max(1.0)).sqrt();
            CurvePoint { x, mean: mean as f32, sd: sd as f32, runs: runs as u32 }
        };
        let curves = self.lines.iter().map(|(&(_, metric), line)| Curve {
            system: line.system.clone(),
            data: line.data.clone(),
            metric,
            points: line.scores.iter().map(point).collect(),
        });
        curves.collect()
    }
}
