//! Joins the work of several adjudicators on copies of one project.
//!
//! A ruling is taken apart into statements: decisions, flags and notes, each with its author. A
//! copy's [`Lineage`] says which statements were replaced or taken back. A merge keeps all others,
//! and what stands is then worked out from them alone, so the order of merging cannot matter.

pub mod conflicts;
mod exported;
mod exported_texts;
mod guidelines;
mod join;
mod lineage;
mod news;
mod settle;
mod span_conflicts;
mod statements;

pub use exported::Overlay;
pub use guidelines::join_guidelines;
pub use join::{MergeCounts, WorkOfCopy, join};
pub use lineage::{EventId, Lineage, LineageEvent};
pub use news::{drop_artefacts, work_in};
pub(super) use settle::{completed_bundle, settle};
pub(super) use span_conflicts::end_conflicts_of_spans;
pub use statements::Fingerprint;
