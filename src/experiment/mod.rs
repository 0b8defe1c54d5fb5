//! Plans of runs, the worker pool and statistics.
//!
//! A [`Plan`] and a [`Loader`] make an [`Experiment`], which prepares features and costs once.
//! Running it sends [`Point`]s for [`LiveCurves`], and ends in an [`Outcome`] and [`Model`]s.

mod costs;
mod curves;
mod downstream;
mod inputs;
mod inspection;
mod learners;
mod loss;
mod model;
mod outcome;
mod plan;
mod pool;
mod predicted_pos;
mod prepare;
mod run;
mod schedule;
mod scoring;
mod sealed;
pub mod stats;
mod summary;
mod tables;
mod tag_column;
#[cfg(test)]
mod tests;
mod verdict;

pub use crate::learn::crf::Task as SpanTask;
pub use costs::{BUILT_IN_AGREEMENT, BUILT_IN_CREDIT};
pub use curves::{Curve, LiveCurves, Metric, Point};
pub use inputs::{Agreement, Loader};
pub use learners::Stepper;
pub use loss::Loss;
pub use model::Model;
pub use outcome::*;
pub use plan::{Downstream, Learner, MAX_EPOCHS, MAX_SEEDS, Plan, Preset, Protocol, Task};
pub use pool::{Finished, Options};
pub use prepare::Experiment;
pub use run::Run;
pub use schedule::{RunId, System};
pub use tag_column::TagColumn;
