//! Takes rulings from a corpus to its corrected or extended successor.

mod passages;
mod rulings;
mod successors;

pub use rulings::{CarriedOver, carry_over};
pub use successors::match_sentences;
