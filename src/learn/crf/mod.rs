//! A linear-chain CRF for chunks and named entities, from words and the tags that a tagger gave.
//!
//! Prepare [`Data`] once and share it; make a [`Trainer`] for each run and call
//! [`Trainer::epoch`]; [`Trainer::model`] gives a [`Model`] at any time, which labels any text
//! with any tagger's tags.

mod chain;
mod clusters;
mod features;
mod model;
#[cfg(test)]
mod tests;
mod trainer;

pub use clusters::Clusters;
pub use features::{CrfText, SpanTask, given_tags};
pub use model::Model;
pub use trainer::{Data, Settings, Trainer};
