//! The order that a user gives to a layer's labels.

use crate::corpus::{Corpus, LayerId};
use crate::words::listed;

/// The layer and the labels are named as a user types them.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct LabelOrder {
    /// `None` is the only layer that can have an order, or the only one that has these labels.
    pub layer: Option<String>,
    /// Lowest first. None take the order away.
    pub labels: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum LabelOrderError {
    #[error(
        "only a layer with one label for each whole text can have an order, and there is none here"
    )]
    NoSuitableLayer,
    #[error("the order must be for one of these layers: {}", listed(.0))]
    UnclearLayer(Vec<String>),
    #[error("nobody gave the label “{label}”; the labels are {}", listed(.known))]
    UnknownLabel { label: String, known: Vec<String> },
    #[error("“{0}” comes twice in the order")]
    Repeated(String),
    #[error("an order needs two labels or more")]
    TooShort,
}

impl LabelOrder {
    pub fn apply_to(&self, corpus: &mut Corpus) -> Result<(), LabelOrderError> {
        let layer = self.layer_in(corpus)?;
        let known = corpus.labels(layer);
        if self.labels.len() == 1 {
            return Err(LabelOrderError::TooShort);
        }
        // A step of the scale that nobody used is no slip of the pen if no label is left out.
        let leaves_some_out = known.names().iter().any(|name| !self.labels.contains(name));
        for (at, label) in self.labels.iter().enumerate() {
            if self.labels[..at].contains(label) {
                return Err(LabelOrderError::Repeated(label.clone()));
            }
            if leaves_some_out && known.get(label).is_none() {
                let known = known.names().to_vec();
                return Err(LabelOrderError::UnknownLabel { label: label.clone(), known });
            }
        }
        corpus.set_label_order(layer, &self.labels);
        Ok(())
    }

    fn layer_in(&self, corpus: &Corpus) -> Result<LayerId, LabelOrderError> {
        let mut suitable = corpus.layers_in_use();
        suitable.retain(|&layer| corpus.layers[layer].kind.can_be_ordered());
        if suitable.is_empty() {
            return Err(LabelOrderError::NoSuitableLayer);
        }
        let mut meant = suitable.clone();
        if let Some(name) = &self.layer {
            meant.retain(|&layer| corpus.layers.with_typed_name(name) == Some(layer));
        } else if meant.len() > 1 {
            meant.retain(|&layer| {
                self.labels.iter().all(|label| corpus.labels(layer).get(label).is_some())
            });
        }
        match meant[..] {
            [only] => Ok(only),
            _ => Err(LabelOrderError::UnclearLayer(
                suitable.iter().map(|&layer| corpus.layers[layer].name.to_string()).collect(),
            )),
        }
    }
}

/// Gives the layers of `new` the orders of their namesakes in `old`.
pub(super) fn carry_over(old: &Corpus, new: &mut Corpus) {
    for layer in old.layers.ids().map(|id| &old.layers[id]) {
        if let Some(namesake) = new.layers.with_name(&layer.name) {
            new.layers[namesake].label_order.clone_from(&layer.label_order);
        }
    }
}
