//! Labels held against their layer's tagset: what they mean, and which are outside it.

use std::collections::{BTreeMap, BTreeSet};

use super::candidates::{CandidateOrder, ordered_candidates};
use super::choice::Choice;
use super::groups::Group;
use super::guideline::{Tagset, takes_a_tagset};
use super::site::Site;
use super::state::Adjudication;
use crate::corpus::{AnnotatorId, Corpus, LayerId, ValueParts};
use crate::words::listed;

#[derive(Debug, Clone, PartialEq)]
pub struct DescribedLabel<'a> {
    pub label: String,
    /// `None` if the label is outside the tagset.
    pub description: Option<&'a str>,
}

/// A label that annotators used, and that the tagset lacks.
#[derive(Debug, Clone, PartialEq)]
pub struct OutsideLabel {
    pub label: String,
    /// Each annotator's use counts.
    pub uses: usize,
    pub annotators: BTreeSet<AnnotatorId>,
    pub first_use: Site,
}

pub fn layers_that_take_a_tagset(corpus: &Corpus) -> Vec<LayerId> {
    corpus.layers.with_labels().filter(|&layer| takes_a_tagset(corpus.layers[layer].kind)).collect()
}

/// How many of the layer's labels the tagset describes.
pub fn coverage(corpus: &Corpus, layer: LayerId, tagset: &Tagset) -> usize {
    let layer = &corpus.layers[layer];
    layer.single_labels().iter().filter(|it| tagset.describe(layer.kind, it).is_some()).count()
}

/// The labels of the candidates in their order, then those of the decision. Of bundles of features,
/// what all share is left out unless it is outside the tagset. Empty without a tagset.
pub fn at_site(state: &Adjudication, site: Site, order: CandidateOrder) -> Vec<DescribedLabel<'_>> {
    let Some(tagset) = state.tagset(site.layer) else { return Vec::new() };
    let (kind, names) = (state.layers()[site.layer].kind, state.labels(site.layer));
    let labels_of = |choice: Choice| -> Vec<String> {
        choice.labels().flat_map(|label| kind.labels_in(names.name(label))).collect()
    };
    let offered = ordered_candidates(&state.corpus, site, order).into_iter().map(|it| it.choice);
    let values: Vec<Vec<String>> = offered.chain(state.choice(site)).map(labels_of).collect();
    let mut described: Vec<DescribedLabel> = Vec::new();
    for label in values.iter().flatten() {
        let description = tagset.describe(kind, label);
        let is_shared_feature = kind.parts() == Some(ValueParts::Features)
            && values.iter().all(|it| it.contains(label));
        let says_anything = description.is_none_or(|text| !text.is_empty() && !is_shared_feature);
        if says_anything && !described.iter().any(|known| known.label == *label) {
            described.push(DescribedLabel { label: label.clone(), description });
        }
    }
    described
}

/// The labels at stake in a group, in alphabetical order.
pub fn in_group<'a>(state: &'a Adjudication, group: &Group) -> Vec<DescribedLabel<'a>> {
    let Some(tagset) = state.tagset(group.layer) else { return Vec::new() };
    let layer = &state.layers()[group.layer];
    let mut described = at_site(state, group.members[0], CandidateOrder::ByAnnotator);
    // A group of likely errors has options that its first member's annotators did not offer.
    for option in group.options.iter().filter(|option| layer.labels.get(option).is_some()) {
        let description = tagset.describe(layer.kind, option);
        if layer.kind.has_closed_label_set() && description != Some("") {
            described.push(DescribedLabel { label: option.to_string(), description });
        }
    }
    described.sort_by(|one, other| one.label.cmp(&other.label));
    described.dedup();
    described
}

/// The most used first. Empty without a tagset.
pub fn outside_tagset(state: &Adjudication, layer: LayerId) -> Vec<OutsideLabel> {
    let (corpus, Some(tagset)) = (&state.corpus, state.tagset(layer)) else { return Vec::new() };
    let kind = corpus.layers[layer].kind;
    let outside_in = |value: &String| {
        let mut labels = kind.labels_in(value);
        labels.retain(|label| tagset.describe(kind, label).is_none());
        labels
    };
    let outside_by_value: Vec<Vec<String>> =
        corpus.labels(layer).names().iter().map(outside_in).collect();
    if outside_by_value.iter().all(Vec::is_empty) {
        return Vec::new();
    }
    let mut found = BTreeMap::<&str, OutsideLabel>::new();
    for (id, sentence) in corpus.iter() {
        for own in &sentence.annotations {
            let spans = own.labels.spans(layer).into_iter().flat_map(|column| column.spans());
            let of_spans = spans.map(|span| (span.tokens.first(), span.label));
            let of_tokens =
                own.labels.labels(layer).enumerate().filter_map(|(at, it)| Some((at, it?)));
            for (token, value) in of_tokens.chain(of_spans) {
                for label in &outside_by_value[value.index()] {
                    let Some(first_use) = state.site_for_token(id, token, layer) else { continue };
                    let entry = found.entry(label).or_insert_with(|| OutsideLabel {
                        label: label.clone(),
                        uses: 0,
                        annotators: BTreeSet::new(),
                        first_use,
                    });
                    entry.uses += 1;
                    entry.annotators.insert(own.annotator);
                }
            }
        }
    }
    let mut found: Vec<_> = found.into_values().collect();
    found.sort_by_key(|outside| std::cmp::Reverse(outside.uses));
    found
}

/// A line for each layer on which annotators used labels outside its tagset.
pub fn warnings(state: &Adjudication) -> Vec<String> {
    let mut lines = Vec::new();
    for layer in layers_that_take_a_tagset(&state.corpus) {
        let outside = outside_tagset(state, layer);
        if let Some(tagset) = state.tagset(layer)
            && !outside.is_empty()
        {
            lines.push(format!(
                "the layer {} has labels outside the tagset {}: {}",
                state.layers()[layer].name,
                tagset.name,
                listed(outside.iter().map(|it| format!("{} ({})", it.label, it.uses)))
            ));
        }
    }
    lines
}
