//! Everything that a user can do: a typed request goes in, and a typed outcome comes out. The
//! command line parses, calls and prints. The window draws, and calls the same function in a job.

pub mod advise;
pub mod adviser_change;
pub mod change;
pub mod change_hits;
pub mod decide;
pub mod decide_from;
pub mod export;
pub mod inspect;
pub mod list;
pub mod measure;
pub mod measure_along;
pub mod open;
mod plan_files;
pub mod predict;
pub mod recover;
pub mod release;
pub mod report;
pub mod rules;
pub mod train;
pub mod typed_decision;
pub mod validate;
pub mod values;
pub mod vote;
pub mod write;
