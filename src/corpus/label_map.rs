//! Labels of one layer that count as one label, for everyone or for one source.

use serde::{Deserialize, Serialize};

use super::layer_kind::LayerKind;
use super::layers::Layer;
use crate::words::listed;

/// Projects store it as JSON, and `--json` prints it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LabelMap {
    pub layer: String,
    /// The annotator, model, gold or result whose labels change. `None` is everyone.
    pub annotator: Option<String>,
    /// As [`Layer::single_labels`] has them.
    pub labels: Vec<String>,
    pub into: String,
}

impl LabelMap {
    /// What a whole value of a layer of this `kind` becomes.
    fn applied_to(&self, value: &str, kind: LayerKind) -> String {
        let mut labels = kind.labels_in(value);
        for label in labels.iter_mut().filter(|label| self.labels.contains(label)) {
            label.clone_from(&self.into);
        }
        kind.value_of(&labels)
    }
}

impl std::fmt::Display for LabelMap {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let changed = self.labels.iter().filter(|&label| *label != self.into);
        write!(formatter, "{} → {}", listed(changed), self.into)?;
        match &self.annotator {
            Some(name) => write!(formatter, " for {name}"),
            None => Ok(()),
        }
    }
}

/// What the `maps`, one after another, make of a value of `layer`. A decision has no `annotator`,
/// so only the maps for everyone reach it.
pub fn mapped_value(
    maps: &[LabelMap],
    layer: &Layer,
    annotator: Option<&str>,
    value: &str,
) -> String {
    let mut value = value.to_owned();
    for map in maps.iter().filter(|map| map.layer == layer.name) {
        if map.annotator.is_none() || map.annotator.as_deref() == annotator {
            value = map.applied_to(&value, layer.kind);
        }
    }
    value
}
