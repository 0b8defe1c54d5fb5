//! Takes a file's labels through the user's map, but not those of an annotator who has the
//! target's labels already.

use std::collections::{BTreeMap, BTreeSet};

use super::Part;
use super::annotated_text::TextValues;
use crate::corpus::{AnnotatorId, Label, LayerId};
use crate::formats::base::error::quoted;
use crate::formats::base::tag_map::TagMap;
use crate::words::listed;

/// A name for each label that the part's annotations then have on `layer`.
pub fn mapped_tags(part: &mut Part, layer: LayerId, tags: &[String], map: &TagMap) -> Vec<String> {
    if has_target_labels(tags.iter(), map) {
        return tags.to_vec();
    }
    warn_of_unknown(part, tags.iter(), map);
    let mut used = vec![vec![false; tags.len()]; part.annotators.len()];
    for own in part.drafts.iter().flat_map(|draft| &draft.sentence.annotations) {
        for label in own.labels.labels(layer).flatten() {
            used[own.annotator.index()][label.index()] = true;
        }
    }
    let needs_no_map = |used: &Vec<bool>| {
        has_target_labels(tags.iter().zip(used).filter(|it| *it.1).map(|it| it.0), map)
    };
    let is_left_alone: Vec<bool> = used.iter().map(needs_no_map).collect();
    // The names as they are follow the mapped ones.
    for own in part.drafts.iter_mut().flat_map(|draft| &mut draft.sentence.annotations) {
        if is_left_alone[own.annotator.index()] {
            for label in own.labels.labels_mut(layer) {
                *label = Label::from_index(label.index() + tags.len());
            }
        }
    }
    let mapped = tags.iter().map(|tag| map.get(tag).unwrap_or(tag).to_owned());
    mapped.chain(tags.iter().cloned()).collect()
}

/// A layer of which the map knows no label is not the one that it is meant for.
pub fn map_labels_of_texts(part: &mut Part, map: &TagMap) {
    let mut used: BTreeMap<(String, AnnotatorId), BTreeSet<String>> = BTreeMap::new();
    for text in &mut part.texts {
        for layer in &mut text.content.layers {
            let own = used.entry((layer.name.clone(), text.annotator)).or_default();
            own.extend(labels_in(&mut layer.values).into_iter().map(|label| label.clone()));
        }
    }
    used.retain(|_, labels| {
        labels.iter().any(|label| map.get(label).is_some())
            && !has_target_labels(labels.iter(), map)
    });
    warn_of_unknown(part, used.values().flatten().collect::<BTreeSet<_>>().into_iter(), map);
    for text in &mut part.texts {
        for layer in &mut text.content.layers {
            if !used.contains_key(&(layer.name.clone(), text.annotator)) {
                continue;
            }
            for label in labels_in(&mut layer.values) {
                if let Some(mapped) = map.get(label) {
                    mapped.clone_into(label);
                }
            }
        }
    }
}

fn labels_in(values: &mut TextValues) -> Vec<&mut String> {
    match values {
        TextValues::Spans(spans) => spans.iter_mut().map(|span| &mut span.label).collect(),
        TextValues::Labels(labels) => labels.iter_mut().collect(),
    }
}

/// Someone who has the target's tags must not have their X taken for the source's X.
fn has_target_labels<'a>(
    mut labels: impl Iterator<Item = &'a String> + Clone,
    map: &TagMap,
) -> bool {
    labels.clone().all(|label| map.leads_to(label)) && labels.any(|label| map.get(label).is_none())
}

fn warn_of_unknown<'a>(part: &mut Part, labels: impl Iterator<Item = &'a String>, map: &TagMap) {
    let unknown = labels.filter(|label| map.get(label).is_none() && !map.leads_to(label));
    let unknown = listed(unknown.map(|label| quoted(label)));
    if !unknown.is_empty() {
        let message =
            format!("tags not in the map {} were kept as they are: {unknown}", map.name());
        part.warn(message);
    }
}
