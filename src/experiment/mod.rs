//! Plans of runs, the worker pool and statistics.
//!
//! A [`Plan`] is what people edit and files store. Checking it gives a [`CheckedPlan`], and that
//! and a [`Loader`] make an [`Experiment`], which prepares features and costs once.
//! Running it sends [`Point`]s for [`LiveCurves`], and ends in an [`Outcome`] and [`SavedModel`]s.

mod change_curves;
mod checked_plan;
mod checksummed;
mod costs;
mod curves;
mod data_set;
mod downstream;
mod downstream_rows;
mod encoded;
mod filling;
mod graded_rows;
mod graded_scoring;
mod inputs;
mod inspection;
mod layer_prediction;
mod learners;
mod loss;
mod metric;
mod model;
mod outcome;
mod plan;
mod plan_check;
mod points;
mod pool;
mod predicted_pos;
mod prepare;
mod projection;
pub mod ranges;
mod run;
mod schedule;
mod scoring;
mod single_run;
mod span_scoring;
pub mod stats;
mod summary;
mod system;
mod tables;
mod tag_column;
mod task;
#[cfg(test)]
mod tests;
mod verdict;
mod votes;
mod weight_sizes;

pub use crate::learn::crf::SpanTask;
pub use change_curves::{ChangeCurve, LiveChanges};
pub use checked_plan::CheckedPlan;
pub use costs::{BUILT_IN_CREDIT, built_in_confusion};
pub use curves::{Curve, LiveCurves, Point};
pub use data_set::Annotated;
pub use filling::keep_given_labels;
pub use inputs::{AgreementSample, Loader, NoVotes};
pub use learners::Stepper;
pub use loss::Loss;
pub use metric::Metric;
pub use model::SavedModel;
pub use outcome::*;
pub use plan::{BUILT_IN_AGREEMENT, Downstream, Learner, Plan, Preset, Protocol};
pub use pool::{Finished, Options};
pub use prepare::Experiment;
pub use run::Run;
pub use schedule::RunId;
pub use system::System;
pub use tag_column::TagColumn;
pub use task::Task;
