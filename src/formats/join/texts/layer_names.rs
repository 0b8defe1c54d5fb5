//! Which layers the files have between them, and who has done each.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use rayon::prelude::*;

use super::work::{has_spans, labels_in};
use crate::formats::base::error::{Warning, quoted};
use crate::formats::part::Part;
use crate::formats::part::annotated_text::{LayerOfText, TextValues};
use crate::words::listed;

/// Spans and labels on the whole text are two layers, even under one name.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct LayerKey {
    has_spans: bool,
    name: String,
}

/// The layers that one file mentions, each with the labels that it uses there.
type Mentioned = BTreeMap<LayerKey, BTreeSet<String>>;

pub fn settle_layers(parts: &mut [Part], warnings: &mut Vec<Warning>) {
    if parts.iter().all(|part| part.texts.is_empty()) {
        return;
    }
    let mentioned: Vec<Mentioned> = parts.par_iter().map(mentioned_in).collect();
    for of_spans in [true, false] {
        join_namesakes(parts, &mentioned, of_spans, warnings);
    }
    let mentioned: Vec<Mentioned> = parts.par_iter().map(mentioned_in).collect();
    let with_labels = mentioned.iter().flatten().filter(|(_, labels)| !labels.is_empty());
    let in_use: BTreeSet<&LayerKey> = with_labels.map(|(key, _)| key).collect();
    for (part, own) in parts.iter_mut().zip(&mentioned) {
        for unused in own.keys().filter(|key| !in_use.contains(key)) {
            for text in &mut part.texts {
                text.content.layers.retain(|layer| !is_layer(layer, unused));
            }
        }
        if !part.texts.is_empty() {
            add_votes_for_no_spans(part, own, &in_use);
        }
    }
}

fn is_layer(layer: &LayerOfText, key: &LayerKey) -> bool {
    has_spans(layer) == key.has_spans && layer.name == key.name
}

fn mentioned_in(part: &Part) -> Mentioned {
    let mut found: BTreeMap<(bool, &str), BTreeSet<&str>> = BTreeMap::new();
    for layer in part.texts.iter().flat_map(|text| &text.content.layers) {
        found.entry((has_spans(layer), &layer.name)).or_default().extend(labels_in(layer));
    }
    let owned = |((has_spans, name), labels): ((bool, &str), BTreeSet<&str>)| {
        (
            LayerKey { has_spans, name: name.to_owned() },
            labels.into_iter().map(String::from).collect(),
        )
    };
    found.into_iter().map(owned).collect()
}

/// Annotators who each set up their own project name its one layer as they like. The names mean
/// one layer if no file has two of them, and they have a label in common.
fn join_namesakes(
    parts: &mut [Part],
    mentioned: &[Mentioned],
    of_spans: bool,
    warnings: &mut Vec<Warning>,
) {
    let mut labels_by_name: BTreeMap<&str, BTreeSet<&String>> = BTreeMap::new();
    let mut file_counts: BTreeMap<&str, usize> = BTreeMap::new();
    for own in mentioned {
        let of_kind =
            own.iter().filter(|(key, labels)| key.has_spans == of_spans && !labels.is_empty());
        let Ok(only) = of_kind.at_most_one() else { return };
        let Some((key, labels)) = only else { continue };
        labels_by_name.entry(&key.name).or_default().extend(labels);
        *file_counts.entry(&key.name).or_default() += 1;
    }
    // Two layers that are each in several files can be compared as they are, and are two tasks.
    if file_counts.values().filter(|&&files| files > 1).count() > 1 {
        return;
    }
    let Some((&usual, _)) = file_counts.iter().rev().max_by_key(|&(_, files)| files) else {
        return;
    };
    let shares_labels =
        |name: &&str| *name != usual && !labels_by_name[name].is_disjoint(&labels_by_name[usual]);
    let others: Vec<&str> = labels_by_name.keys().copied().filter(shares_labels).collect();
    if others.is_empty() {
        return;
    }
    for text in parts.iter_mut().flat_map(|part| &mut part.texts) {
        let layers = &mut text.content.layers;
        let is_renamed = |layer: &LayerOfText| {
            has_spans(layer) == of_spans && others.contains(&layer.name.as_str())
        };
        if let Some(at) = layers.iter().position(is_renamed) {
            let renamed = LayerOfText { name: usual.to_owned(), ..layers.remove(at) };
            layers.retain(|layer| has_spans(layer) != of_spans || layer.name != usual);
            layers.push(renamed);
        }
    }
    warnings.push(Warning::general(format!(
        "the layer {} was compared with {}, since no file has both and they have labels in common",
        listed(others.iter().map(|name| quoted(name))),
        quoted(usual)
    )));
}

/// Some tools write nothing at all for a text in which nothing was marked.
fn add_votes_for_no_spans(part: &mut Part, own: &Mentioned, in_use: &BTreeSet<&LayerKey>) {
    let own_in_use = || own.keys().filter(|key| in_use.contains(key));
    let labels_whole_texts = own_in_use().any(|key| !key.has_spans);
    for &key in in_use.iter().filter(|key| key.has_spans) {
        let is_mentioned = own.contains_key(key);
        if labels_whole_texts && !own_in_use().any(|key| key.has_spans) {
            part.warn(format!(
                "it has labels on whole texts and no span at all, so it was taken not to have done the layer {}",
                quoted(&key.name)
            ));
            continue;
        }
        for text in &mut part.texts {
            let layers = &mut text.content.layers;
            // Where the file does mention the layer, its reader knows best who has done it.
            if !is_mentioned
                || layers.is_empty() && !labels_whole_texts && own_in_use().count() == 1
            {
                layers.push(LayerOfText {
                    name: key.name.clone(),
                    values: TextValues::Spans(Vec::new()),
                });
            }
        }
    }
}
