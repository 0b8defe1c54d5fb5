//! Disagreements, decisions, flags, groups and the adjudicated result. No I/O.
//!
//! An [`Intent`] becomes an [`Edit`], and an edit is applied to an [`Adjudication`]. Most of what
//! differs between kinds of layer is in [`kinds`].

mod adviser_setup;
pub mod audit;
mod candidates;
pub mod carry_over;
mod case;
mod cases;
mod choice;
pub mod completion;
mod consensus;
pub mod consistency;

pub mod curation;
mod cutting;
pub mod described_labels;
mod draft_edit;
pub mod export_warnings;
pub mod feedback;
pub mod groups;
pub mod guideline;
mod intent;
pub mod kinds;
mod lexicon;
pub mod majority;
pub mod model_suggestions;
pub mod outcomes;

pub mod problems;
pub mod provenance;
pub mod queue;
pub mod reference_use;
pub mod result;

pub mod rules;
mod ruling;
mod rulings;
pub mod sentence_lookup;
mod setup;
mod signed;
mod site;
pub mod span_authors;
pub mod span_edits;
mod span_set;
mod state;
pub mod suggested_option;
pub mod team;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;

pub use adviser_setup::{AdviserSetup, Reference};
pub use candidates::{
    Candidate, CandidateOrder, annotator_order, candidate_labels, candidates, is_crowd,
    ordered_candidates,
};

pub use cases::{Cases, SwitchedOff};
pub use choice::{Choice, InvalidChoice};
pub use groups::Group;
pub use intent::{Intent, Portion, edit_for, intents_to_choose, sites_of_word};
pub use lexicon::Lexicon;
pub use ruling::{Change, Decision, Edit, Method, Ruling, SignedSpan, Stamp};
pub use setup::{SetupChange, UndoableSetup};
pub use signed::{Flag, Note, Signature};
pub use site::{Anchor, Site};
pub use state::Adjudication;
