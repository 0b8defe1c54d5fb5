//! Costs, features and learners. Knows nothing of threads or of where its data came from.

mod cost;
pub mod crf;
mod hashed;
pub mod parser;
pub mod svm;
pub mod tagger;

pub use cost::{Cost, Weighting};
