//! The paired difference from the baseline, epoch by epoch, with its interval over seeds.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::stats::{mean, paired_t};
use super::{Metric, Point};

/// One system less the one that it is compared with, on one test set.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ChangeCurve {
    pub system: String,
    pub against: String,
    pub data: String,
    pub metric: Metric,
    pub points: Vec<ChangePoint>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ChangePoint {
    pub x: u32,
    pub delta: f32,
    /// 95%, paired by seed. `None` with one seed.
    pub interval: Option<[f32; 2]>,
    pub seeds: u32,
}

/// One seed's score, pooled over the folds that have come in.
#[derive(Debug, Clone, Copy, Default)]
struct Pooled {
    weighted_sum: f64,
    weight: f64,
    runs: usize,
}

#[derive(Debug, Clone)]
struct Line {
    first_point: Point,
    /// By x, then by seed.
    scores: BTreeMap<u32, BTreeMap<usize, Pooled>>,
}

impl Line {
    /// `None` until all of the seed's folds are in.
    fn score(&self, x: u32, repeat: usize) -> Option<f64> {
        let pooled = self.scores.get(&x)?.get(&repeat)?;
        if pooled.runs < self.first_point.pairing.runs_per_seed || pooled.weight == 0.0 {
            return None;
        }
        Some(pooled.weighted_sum / pooled.weight)
    }

    fn change_from(&self, other: &Self, x: u32) -> Option<ChangePoint> {
        let seeds = self.scores.get(&x)?.keys();
        let (own, others): (Vec<_>, Vec<_>) =
            seeds.filter_map(|&seed| self.score(x, seed).zip(other.score(x, seed))).unzip();
        if own.is_empty() {
            return None;
        }
        Some(ChangePoint {
            x,
            delta: mean(own.iter().zip(&others).map(|(own, other)| own - other)) as f32,
            interval: paired_t(&own, &others).map(|test| test.interval.map(|end| end as f32)),
            seeds: own.len() as u32,
        })
    }
}

/// Gathers [`Point`]s, in any order.
#[derive(Debug, Clone, Default)]
pub struct LiveChanges {
    /// By metric, data set and system.
    lines: BTreeMap<(Metric, usize, usize), Line>,
}

impl LiveChanges {
    pub fn add(&mut self, point: &Point) {
        let (set, system) = point.rank;
        if point.is_on_training_data() {
            return;
        }
        let new = || Line { first_point: point.clone(), scores: BTreeMap::new() };
        let line = self.lines.entry((point.metric, set, system)).or_insert_with(new);
        let pooled =
            line.scores.entry(point.x).or_default().entry(point.pairing.repeat).or_default();
        pooled.weighted_sum += point.score * point.pairing.weight;
        pooled.weight += point.pairing.weight;
        pooled.runs += 1;
    }

    /// By metric, then by test set and system.
    pub fn curves(&self) -> Vec<ChangeCurve> {
        let curve = |(&(metric, set, _), line): (&(Metric, usize, usize), &Line)| {
            let other = self.lines.get(&(metric, set, line.first_point.pairing.against?))?;
            let points: Vec<_> =
                line.scores.keys().filter_map(|&x| line.change_from(other, x)).collect();
            if points.is_empty() {
                return None;
            }
            Some(ChangeCurve {
                system: line.first_point.system.clone(),
                against: other.first_point.system.clone(),
                data: line.first_point.data.clone(),
                metric,
                points,
            })
        };
        self.lines.iter().filter_map(curve).collect()
    }
}
