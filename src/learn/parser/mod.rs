//! A greedy arc-eager parser, trained as an averaged perceptron with a dynamic oracle.
//!
//! Prepare [`Data`] once and share it; make a [`Trainer`] for each run and call
//! [`Trainer::epoch`]; [`Trainer::model`] gives a [`Model`] at any time, which parses a prepared
//! [`Treebank`] or a whole corpus. [`ParserStepper`] shows the same training one transition at a time.

mod data;
mod features;
mod gamma;
mod model;
mod moves;
mod oracle;
mod projective;
mod state;
mod stepper;
#[cfg(test)]
mod tests;
mod trainer;
mod treebank;
mod vote_oracle;
mod voted_trees;
mod weights;
mod word;

pub use data::Data;
pub use gamma::CostCoverage;
pub use model::Model;
pub use stepper::{ParserStep, ParserStepper};
pub use trainer::{Settings, Trainer};
pub use treebank::Treebank;
