//! Takes rulings from a corpus to its corrected or extended successor, by their characters.
//!
//! `successors` finds each sentence again, `continuations` each of its tokens, `moving` puts one
//! ruling there, and `rulings` does that for all and joins those that meet.

mod characters;
mod continuations;
mod moving;
mod needed_cuts;
mod passages;
mod picks;
mod rulings;
mod successors;

pub use continuations::{Continuation, continuations};
pub use needed_cuts::needed_cuts;
pub use rulings::{CarriedOver, carry_over};
pub use successors::match_sentences;
