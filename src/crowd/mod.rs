//! Models of a crowd: which answer is right, given who said what. They see only numbers.

mod ballots;
mod calibration;
mod confusions;
pub mod dawid_skene;
pub mod one_coin;
mod probabilities;
pub mod spans;
#[cfg(test)]
mod tests;
mod text_model;
mod word_features;

pub use ballots::{Ballots, Rows, Vote};
pub use calibration::{Calibration, Check, MIN_CHECKS};
pub use probabilities::hedged;
pub use text_model::Features;
pub use word_features::Words;
