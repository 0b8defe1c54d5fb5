//! Disagreements, decisions, flags, groups and the merged result. No I/O.
//!
//! An action is first an [`Edit`]; it changes an [`Adjudication`] only once it has been stored.

mod candidates;
mod carry_over;
mod cases;
mod consistency;
mod edits;
mod groups;
mod lexicon;
mod merge;
mod outcomes;
mod queue;
mod ruling;
mod state;
#[cfg(test)]
mod tests;

pub use candidates::{Candidate, annotator_order, candidates, ordered_candidates, split_token};
pub use carry_over::CarriedOver;

pub use consistency::Inconsistency;
pub use edits::InvalidChoice;
pub use groups::{Group, options};
pub use lexicon::Lexicon;

pub use outcomes::Bias;
pub use queue::{Field, Filter, Order, Status};
pub use ruling::{Aspect, Change, Choice, Edit, Method, Ruling, Site, Stamp};
pub use state::Adjudication;
