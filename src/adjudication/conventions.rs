//! What the annotators' own work shows to be allowed in a corpus.

use crate::corpus::LayerId;

#[derive(Debug, Default)]
pub struct Conventions {
    pub several_roots_are_usual: bool,
    /// Those on which some annotator has spans that nest or overlap.
    pub layers_with_overlapping_spans: Vec<LayerId>,
}

impl Conventions {
    pub fn spans_may_overlap(&self, layer: LayerId) -> bool {
        self.layers_with_overlapping_spans.contains(&layer)
    }
}
