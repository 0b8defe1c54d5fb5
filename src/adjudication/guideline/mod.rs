//! What a team has settled: a tagset for each layer, and rules for recurring disagreements.

mod built_in;
mod contents;
mod kept_change;
mod rule;
mod tagset;

pub use built_in::{BUILT_IN_NAMES, built_in};
pub use contents::{Guideline, GuidelineChange};
pub use kept_change::{KeptChange, Searched};
pub use rule::{Exception, Rule, RuleExample, RuleScope, RuleValue};
pub use tagset::{Tagset, takes_a_tagset};
