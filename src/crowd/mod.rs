//! Models of a crowd: which answer is right, given who said what. They see only numbers.

mod ballots;
mod calibration;
mod confusions;
mod correction;
pub mod dawid_skene;
mod item_features;
mod merged_votes;
pub mod one_coin;
mod probabilities;
mod question;
mod regression;
pub mod spans;
mod subtypes;
#[cfg(test)]
mod tests;
mod text_model;
mod vectors;
mod word_features;

pub use ballots::{Ballot, Ballots, RaggedRows};
pub use calibration::{Calibration, Check, MIN_CHECKS};
pub use correction::{Correction, Lesson};
pub use item_features::ItemFeatures;
pub use merged_votes::merge_votes;
pub use probabilities::{hedged, normalise, softmax};
pub use question::{Answer, Claim, Clue, OPINION_COUNT, Question, Subject};
pub use text_model::TextModel;
pub use vectors::dot;
pub use word_features::{Words, hashed};
