//! What each annotator did on a layer, and how well: against the others, against a model's
//! estimate of the truth, and against people's decisions. No I/O.

mod against_gold;
mod gold_confusion;
mod of_labels;
mod of_layer;
mod of_spans;
mod profile;
#[cfg(test)]
mod tests;

pub use against_gold::{GoldScores, ScoredSource};
pub use gold_confusion::ConfusionSide;
pub use of_layer::{EstimateBasis, Profiles};
pub use profile::{Mistake, Profile, Score};
