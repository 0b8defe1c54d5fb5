//! What a model of the crowd believes and would decide, and where an expert's time counts most. No I/O.
//!
//! [`Estimates`] say how likely each answer is. A [`ModelProposal`] turns them into decisions, and
//! [`ImpactGroups`] into an order of work.

mod admissible;
mod estimates;
mod fitting;
mod impact;
mod layer_estimates;
mod layer_votes;
mod proposal;
mod random_sample;
mod several_labels;
mod span_layers;

mod trees;

pub use estimates::{Confidence, Estimate, Estimates};
pub use fitting::{CrowdModel, Fitting, MergedLayer};
pub use impact::{ImpactGroup, ImpactGroups};
pub use layer_estimates::LayerEstimates;
pub use proposal::{ModelProposal, Reach};
pub use random_sample::RandomSample;
