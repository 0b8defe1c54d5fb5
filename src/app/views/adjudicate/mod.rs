//! Adjudicate: one sentence, one case, one key.

mod audit_banner;
mod case_panel;
mod conflict;
mod evidence;
mod examples;
mod heading;
mod queue_panel;
mod remarks;
mod surroundings;
mod view;

pub use view::AdjudicateView;
