//! A first-order structured perceptron whose updates are scaled by γ.
//!
//! [`Data`] is prepared once and shared by every run. A [`Trainer`] is one run, stepped by epoch
//! or, for teaching, by sentence. A [`Model`] is what is saved.

mod adversary;
mod averaging;
mod features;
mod hierarchy;
mod lattice;
mod model;
mod settings;
mod step;
#[cfg(test)]
mod tests;
mod trainer;
mod update;
mod weights;

pub use features::{Data, Encoded, FeatureSet};
pub use hierarchy::Hierarchy;
pub use lattice::Lattice;
pub use model::Model;
pub use settings::{Regularizer, Settings, Weighs};
pub use step::{TaggerStep, WrongTag};
pub use trainer::Trainer;
pub use weights::Weights;
