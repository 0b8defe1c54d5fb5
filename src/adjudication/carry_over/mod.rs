//! Takes rulings from a corpus to its corrected or extended successor.

mod passages;
mod rulings;
mod successors;

pub use rulings::{CarriedOver, carry_over};
pub use successors::{continuations, match_sentences, ranges_in_same_text};
