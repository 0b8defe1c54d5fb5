//! Scores as they come in, gathered into curves with a band over seeds.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Metric;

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
    pub(super) pairing: Pairing,
}

/// What it takes to pair a point with the baseline's.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Pairing {
    /// Which of the plan's seeds, from 0.
    pub repeat: usize,
    /// The system that this one is compared with.
    pub against: Option<usize>,
    /// How many runs are pooled into a seed's score: its folds, or 1.
    pub runs_per_seed: usize,
    /// How many items were scored.
    pub weight: f64,
}

impl Point {
    pub(super) fn is_on_training_data(&self) -> bool {
        self.rank.0 == 0
    }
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
    /// Graded scores are passed over: they are drawn only as changes from the baseline.
    pub fn add(&mut self, point: Point) {
        let Point { system, data, metric, x, score, rank, pairing } = point;
        if metric.is_graded() || pairing.weight == 0.0 {
            return;
        }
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
