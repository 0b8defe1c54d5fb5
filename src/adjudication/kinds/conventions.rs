//! What the annotators' own work shows to be allowed in a corpus.

use rayon::prelude::*;

use super::root_relation::RootRelations;
use crate::corpus::{Corpus, LayerId, Sentence};

/// Several roots are a treebank's convention, not a fault, in more than this share of its trees.
const FOREST_SHARE: f64 = 0.1;
/// Fewer trees with several roots than this may all be slips, however small the treebank.
const MIN_FORESTS: usize = 5;

#[derive(Debug, Default)]
pub struct Conventions {
    pub several_roots_are_usual: bool,
    pub root_relations: RootRelations,
    /// Those on which some annotator has spans that nest or overlap.
    layers_with_overlapping_spans: Vec<LayerId>,
    /// Each attribute, with the layer of spans that it is about.
    attributes: Vec<(LayerId, LayerId)>,
}

impl Conventions {
    pub fn of(corpus: &Corpus) -> Self {
        let with_span_layer = |layer| Some((layer, corpus.layers.span_layer_of(layer)?));
        let overlapping = corpus.span_layers().filter(|&layer| corpus.has_overlapping_spans(layer));
        Self {
            several_roots_are_usual: several_roots_are_usual(corpus),
            root_relations: RootRelations::of(corpus),
            layers_with_overlapping_spans: overlapping.collect(),
            attributes: corpus.layers.ids().filter_map(with_span_layer).collect(),
        }
    }

    pub fn span_layer_of(&self, attribute: LayerId) -> Option<LayerId> {
        self.attributes.iter().find(|&&(own, _)| own == attribute).map(|&(_, spans)| spans)
    }

    pub fn spans_may_overlap(&self, layer: LayerId) -> bool {
        self.layers_with_overlapping_spans.contains(&layer)
    }
}

pub fn several_roots_are_usual(corpus: &Corpus) -> bool {
    let count_in = |sentence: &Sentence| {
        let annotations = sentence.annotations.iter();
        let trees = annotations.clone().filter(|own| own.labels.has_heads()).count();
        (trees, annotations.map(|own| sentence.rival_roots(own).len()).sum())
    };
    let (trees, forests): (usize, usize) =
        corpus.sentences.par_iter().map(count_in).reduce(|| (0, 0), |a, b| (a.0 + b.0, a.1 + b.1));
    forests >= MIN_FORESTS && forests as f64 > FOREST_SHARE * trees as f64
}
