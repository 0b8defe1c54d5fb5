//! How much a project can make of a reference, as its user is told.

use super::adviser_setup::{Reference, labels_overlap};
use crate::corpus::Corpus;
use crate::words::{count, listed};

#[derive(Debug, Clone, PartialEq)]
pub struct ReferenceUse {
    /// All that the reference has.
    pub sentences: usize,
    pub left_out: usize,
    /// The project's layers that it serves.
    pub layers: Vec<String>,
    pub warnings: Vec<String>,
}

impl ReferenceUse {
    pub fn of(reference: &Reference, project: &Corpus) -> Self {
        let (name, noun) = (&reference.name, project.sentence_noun());
        let ((apart, left_out), sentences) =
            (reference.apart_from(project), reference.corpus.sentences.len());
        let (mut layers, mut warnings) = (Vec::new(), Vec::new());
        if left_out == sentences {
            warnings.push(format!(
                "every {noun} of the reference {name} is also in the project and is left out ({left_out} in all), so the adviser learns nothing from it"
            ));
        } else if left_out > 0 {
            warnings.push(format!(
                "left out of the reference {name}, for being in the project too: {left_out} of {}",
                count(sentences, noun)
            ));
        }
        for layer in project.layers_in_use().into_iter().map(|layer| &project.layers[layer]) {
            let Some(own) = reference.layer_for(layer).map(|own| &apart.layers[own]) else {
                continue;
            };
            layers.push(layer.name.to_string());
            let has_labels = !own.labels.is_empty() && !layer.labels.is_empty();
            if has_labels && layer.kind.has_closed_label_set() && !labels_overlap(own, layer) {
                warnings.push(format!(
                    "the labels of the reference hardly overlap those of the layer {}: it has {}, and the project has {}",
                    layer.name,
                    listed(own.single_labels()),
                    listed(layer.single_labels())
                ));
            }
        }
        Self { sentences, left_out, layers, warnings }
    }
}
