//! What a model of the crowd believes and would decide, and where an expert's time counts most. No I/O.
//!
//! [`Estimates`] say how likely each answer is. A [`ModelProposal`] turns them into decisions, and
//! [`ImpactGroups`] into an order of work.

mod estimates;
mod fitting;
mod impact;
mod layer_estimates;
mod layer_votes;
mod proposal;
mod several_labels;
mod span_layers;
#[cfg(test)]
mod tests;
mod trees;

pub use estimates::{Confidence, Estimate, Estimates};
pub use fitting::CrowdModel;
pub use impact::{ImpactGroup, ImpactGroups};
pub use proposal::ModelProposal;
