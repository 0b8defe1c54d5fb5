//! What a project gives its adviser besides the votes and the decisions.

use std::sync::Arc;

use itertools::Itertools;

use crate::corpus::{Corpus, LabelMap, Layer, LayerId};

#[derive(Debug, Clone, Default)]
pub struct AdviserSetup {
    pub reference: Option<Arc<Reference>>,
    /// The name of a model, or its folder.
    pub encoder: Option<String>,
}

/// A corpus whose labels follow the conventions that the adjudicator wants.
#[derive(Debug)]
pub struct Reference {
    /// The files' names, for people.
    pub name: String,
    /// It has one annotator, who has the reference's labels on all its layers.
    pub corpus: Arc<Corpus>,
}

impl Reference {
    /// Without the sentences that are also in the project, and how many those are. The project's
    /// label maps are applied, so the labels may have other numbers, but the layers keep theirs.
    pub fn apart_from(&self, project: &Corpus) -> (Corpus, usize) {
        let (layers, sentences) = (&self.corpus.layers, &self.corpus.sentences);
        let labels_texts = layers.with_labels().any(|it| layers[it].kind.labels_whole_text());
        let is_shared = self.corpus.sentences_also_in(project);
        let marked = sentences.iter().zip(is_shared).collect_vec();
        // The label of a long text is about all of its pieces.
        let texts = marked.chunk_by(|_, (next, _)| labels_texts && next.continues_previous());
        let kept = texts.filter(|pieces| pieces.iter().all(|(_, is_shared)| !is_shared)).flatten();
        let apart = Corpus {
            annotators: self.corpus.annotators.clone(),
            layers: layers.clone(),
            sentences: kept.map(|&(sentence, _)| sentence.clone()).collect(),
            ..Corpus::default()
        };
        let left_out = sentences.len() - apart.sentences.len();
        (Corpus { mapping: None, ..apart.with_label_maps(self.maps_of(project)) }, left_out)
    }

    fn maps_of(&self, project: &Corpus) -> Vec<LabelMap> {
        let on_own_layer = |map: &LabelMap| {
            let layer = self.layer_for(&project.layers[project.layers.with_name(&map.layer)?])?;
            Some(LabelMap { layer: self.corpus.layers[layer].name.to_string(), ..map.clone() })
        };
        let for_everyone = project.label_maps().iter().filter(|map| map.annotator.is_none());
        for_everyone.filter_map(on_own_layer).collect()
    }

    /// The layer of the same kind and name, or else the only one of its kind whose labels overlap.
    /// A namesake with other labels gives way to that one: a file's only tags may be another's XPOS.
    pub fn layer_for(&self, project_layer: &Layer) -> Option<LayerId> {
        let layers = &self.corpus.layers;
        let is_in_use = |layer| {
            !layers[layer].labels.is_empty() || layer == LayerId::ARC && self.corpus.has_trees()
        };
        let of_kind = layers.ids().filter(|&it| layers[it].kind == project_layer.kind);
        let of_kind = of_kind.filter(|&it| is_in_use(it)).collect_vec();
        let namesake = of_kind.iter().find(|&&it| layers[it].name == project_layer.name);
        if namesake.is_some() && of_kind.len() == 1 {
            return namesake.copied();
        }
        let overlapping = of_kind.iter().filter(|&&it| labels_overlap(&layers[it], project_layer));
        overlapping.exactly_one().ok().or(namesake).copied()
    }
}

/// Whether at least half of the labels of one layer are the other's too.
pub fn labels_overlap(one: &Layer, other: &Layer) -> bool {
    let (one, other) = (one.single_labels(), other.single_labels());
    let shared = one.intersection(&other).count();
    shared > 0 && 2 * shared >= one.len().min(other.len())
}
