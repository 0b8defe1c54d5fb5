//! One estimate of what is right at each site, which learns from every decision. It reads no file
//! but an encoder's.
//!
//! Opinions on each possible answer come from the votes, the words, a reference corpus and the models
//! among the sources. They take a while, and do not depend on decisions. A correction is then fitted
//! to the decisions alone, which is quick. [`Advice`] is the outcome.

mod advice;
mod arc_clues;
mod label_opinions;
mod layer_advice;
mod layer_opinions;
mod lemma_clues;
mod likeness;
mod material;
mod most_to_learn;
mod offer;
mod parser_opinions;
pub mod precedents;
mod questions;
pub mod queue;
mod runs;
mod same_words;
mod span_clues;
mod span_opinions;
#[cfg(test)]
mod tests;
mod undisputed;

pub use advice::Advice;
pub use likeness::Resemblance;
pub use most_to_learn::Purpose;
