//! The types of all that `--json` prints, and nothing that computes. Other programs read these keys:
//! add to them, and rename or remove none. `tests/json_keys.rs` holds the full list.
//!
//! What is also stored in files belongs to its format, and is printed as it is stored: a `Reading`,
//! a `LabelMap`, and the `Outcome` of an experiment with its `Plan`.

mod agreement;
mod along;
mod cases;
mod search;
mod setup;
mod sources;
mod validation;

pub use agreement::*;
pub use along::*;
pub use cases::*;
pub use search::*;
use serde::Serialize;
pub use setup::*;
pub use sources::*;
pub use validation::*;

use crate::corpus::LabelMap;

/// An object with one key, whose value is a list.
#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
pub enum List<'a> {
    Cases(Vec<ListedCase<'a>>),
    Groups(Vec<ListedGroup<'a>>),
    Layers(Vec<ListedLayer<'a>>),
    #[serde(rename = "layers")]
    Scores(Vec<ScoredLayer<'a>>),
    Sources(Vec<SourceWithRole>),
    LabelMaps(&'a [LabelMap]),
    Tagsets(Vec<ListedTagset<'a>>),
    Rules(Vec<ListedRule<'a>>),
}

/// A command prints nothing else as JSON.
pub trait JsonOutput: Serialize {}

impl JsonOutput for List<'_> {}
impl JsonOutput for Measurement {}
impl JsonOutput for Inspected<'_> {}
impl JsonOutput for ListedAnnotators<'_> {}
impl JsonOutput for ListedAdvice<'_> {}
impl JsonOutput for ListedAudit<'_> {}
impl JsonOutput for ListedValidation<'_> {}
impl JsonOutput for ListedVote<'_> {}
impl JsonOutput for FinishedShard {}
impl JsonOutput for ListedHits<'_> {}
impl JsonOutput for ListedChange<'_> {}
