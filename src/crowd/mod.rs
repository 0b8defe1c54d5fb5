//! Models of a crowd: which answer is right, given who said what. They see only numbers.

mod ballots;
mod calibration;
mod confusions;
pub mod dawid_skene;
mod merged_votes;
pub mod one_coin;
mod probabilities;
pub mod spans;
mod subtypes;
#[cfg(test)]
mod tests;
mod text_model;
mod word_features;

pub use ballots::{Ballot, Ballots, RaggedRows};
pub use calibration::{Calibration, Check, MIN_CHECKS};
pub use merged_votes::{MergedVotes, merge_votes};
pub use probabilities::hedged;
pub use text_model::ItemFeatures;
pub use word_features::Words;
