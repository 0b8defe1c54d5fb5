//! What is compared between annotators: a layer's labels, one feature, or a factorization of arcs.

use super::factorization::Factorization;
use crate::corpus::features::{FeatureBundle, FeatureName, feature_names};
use crate::corpus::{Corpus, LayerId, LayerKind, ValueParts, combination};

/// An attribute with more values holds free text, or links to a knowledge base.
const MOST_VALUES_OF_CLOSED_ATTRIBUTE: usize = 100;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Scheme {
    /// Whole values: tags, lemmas or bundles of features.
    Labels(LayerId),
    /// One feature of a layer of features, with "absent" as a value.
    Feature(LayerId, FeatureName),
    /// Whether a text has this label, on a layer of several labels.
    YesOrNo(LayerId, String),
    Arcs(Factorization),
}

impl Scheme {
    /// The schemes of the layers in use, without single features, the one to show first in front.
    pub fn all_in(corpus: &Corpus) -> Vec<Self> {
        let (mut arcs, mut labels) = (Vec::new(), Vec::new());
        for layer in corpus.layers_in_use() {
            match corpus.layers[layer].kind {
                LayerKind::Arc => arcs.extend(Self::of_arcs(corpus)),
                LayerKind::Tokenisation | LayerKind::Span => {}
                _ => labels.push(Self::Labels(layer)),
            }
        }
        [arcs, labels].concat()
    }

    fn of_arcs(corpus: &Corpus) -> impl Iterator<Item = Self> {
        let has_its_labels = |factorization: &Factorization| match factorization {
            Factorization::Label | Factorization::LabelD => !corpus.labels(LayerId::ARC).is_empty(),
            _ => corpus.tag_layer().is_some(),
        };
        Factorization::ALL.into_iter().filter(has_its_labels).map(Self::Arcs)
    }

    /// A scheme for each feature that `layer` has, or for each of its several labels; else none.
    pub fn of_each_part(corpus: &Corpus, layer: LayerId) -> Vec<Self> {
        let values = corpus.labels(layer).names();
        match corpus.layers[layer].kind.parts() {
            None => Vec::new(),
            Some(ValueParts::Labels) => {
                let labels = combination::all_labels_in(values).into_iter();
                labels.map(|label| Self::YesOrNo(layer, label)).collect()
            }
            Some(ValueParts::Features) => {
                let bundles: Vec<_> = values.iter().map(|it| FeatureBundle::parse(it)).collect();
                feature_names(&bundles).into_iter().map(|name| Self::Feature(layer, name)).collect()
            }
        }
    }

    pub fn title<'a>(&'a self, corpus: &'a Corpus) -> &'a str {
        match self {
            Self::Labels(layer) => &corpus.layers[*layer].title,
            Self::Feature(_, name) => &name.0,
            Self::YesOrNo(_, label) => label,
            Self::Arcs(factorization) => factorization.name(),
        }
    }

    pub fn layer(&self) -> LayerId {
        match self {
            Self::Labels(layer) | Self::Feature(layer, _) | Self::YesOrNo(layer, _) => *layer,
            Self::Arcs(_) => LayerId::ARC,
        }
    }

    /// Whether its categories are too many to list, as lemmas and whole bundles are.
    pub fn has_open_categories(&self, corpus: &Corpus) -> bool {
        let Self::Labels(layer) = *self else { return false };
        match corpus.layers[layer].kind {
            LayerKind::Attribute => corpus.labels(layer).len() > MOST_VALUES_OF_CLOSED_ATTRIBUTE,
            kind => !kind.has_closed_label_set(),
        }
    }
}
