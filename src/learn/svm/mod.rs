//! Song et al.'s cost-sensitive tagger: a multiclass SVM applied to each word, in two passes.
//!
//! Prepare [`Data`] once and share it; make a [`Trainer`] for each run and call
//! [`Trainer::epoch`]; [`Trainer::model`] gives a [`Model`] at any time.

mod features;
mod model;
mod solver;
#[cfg(test)]
mod tests;
mod trainer;

pub use model::Model;
pub use trainer::{Data, Settings, Trainer};
