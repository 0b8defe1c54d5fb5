//! Costs, features and learners. Knows nothing of threads or of where its data came from.

pub mod classifier;
mod cost;
pub mod crf;
pub mod dense;
mod hashed;
pub mod parser;
mod shares;
pub mod svm;
pub mod tagger;
mod vote_costs;

pub use cost::{Cost, Weighting};
pub use shares::{Shares, TokenVote};
pub use vote_costs::VoteCosts;
