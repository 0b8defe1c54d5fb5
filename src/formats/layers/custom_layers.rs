//! What the layers of an INCEpTION or WebAnno project are: spans, or in one case the tags.
//!
//! A file shows only the features that its annotator filled in, so the choice is made once, for
//! all files together.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;

use super::standoff_spans;
use super::standoff_spans::{FurtherFeature, SpanLayer};
use crate::control::Control;
use crate::corpus::{AnnotatorId, LayerId};
use crate::formats::base::error::{ImportError, Result, Warning};
use crate::formats::base::unread;
use crate::formats::base::words::normal;
use crate::formats::part::standoff::{
    BUILT_IN_SPAN_LAYERS, Extent, Standoff, is_built_in_span_layer, is_comment, is_remark,
};
use crate::formats::part::{Part, labels_of};
use crate::formats::reading::options::ImportOptions;
use crate::words::count;

/// People who tag words join two now and then. In entities, chunks and quotations, far more than
/// one in this many is longer than a word.
const TAGS_PER_LONG_ONE: usize = 10;
/// A feature is no tag if it leaves all but one token in this many alone.
const TOKENS_PER_SPARSE_ANNOTATION: usize = 4;

/// With the standard layers and those of other files, so many still fit in a corpus.
const MOST_LAYERS: usize = 50;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Feature {
    layer: String,
    name: String,
}

impl std::fmt::Display for Feature {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}.{}", self.layer, self.name)
    }
}

/// A feature's use in all files.
#[derive(Default)]
struct Use {
    annotations: usize,
    /// The annotations that are not on just one token.
    long_annotations: usize,
    /// The tokens of the sentences in which it is used.
    tokens_around: usize,
    /// Some value is more than a tick, a number or a link.
    has_names: bool,
}

type Uses = BTreeMap<Feature, Use>;

/// Must come before anything drops or reorders the sentences of a part.
pub fn settle(
    parts: &mut [Part],
    options: &ImportOptions,
    warnings: &mut Vec<Warning>,
    control: &Control,
) -> Result<()> {
    let uses = uses_in(parts);
    let tag = choose_tag(parts, &uses, options);
    if let Some(tag) = tag {
        let message = format!("there is no part-of-speech layer, so {tag} was read as the tag");
        warnings.push(Warning::general(message));
        parts.iter_mut().try_for_each(|part| make_tags(tag, part))?;
    }
    let layers = choose_span_layers(parts, &uses, tag);
    parts.iter_mut().for_each(|part| count_unread_values(part, &layers, tag));
    standoff_spans::add_to_parts(parts, &layers, options, control)
}

/// Comments are read as what they are.
fn count_unread_values(part: &mut Part, layers: &[SpanLayer], tag: Option<&Feature>) {
    let Some(standoff) = &part.standoff else { return };
    for (layer, own) in &standoff.layers {
        let read = layers.iter().find(|it| it.type_name == *layer);
        for (name, values) in own.features.iter().filter(|(name, _)| !is_comment(name)) {
            let feature = Feature { layer: layer.clone(), name: name.clone() };
            if Some(&feature) != tag && !read.is_some_and(|it| it.reads(name)) {
                unread::add_count(&mut part.unread, &format!("values of {feature}"), values.len());
            }
        }
    }
}

fn uses_in(parts: &[Part]) -> Uses {
    let mut uses = Uses::new();
    for standoff in parts.iter().filter_map(|part| part.standoff.as_ref()) {
        for (layer, features) in standoff.layers.iter().map(|(name, layer)| (name, &layer.features))
        {
            for (name, values) in features {
                let total =
                    uses.entry(Feature { layer: layer.clone(), name: name.clone() }).or_default();
                let places = || values.iter().map(|value| &value.place);
                total.annotations += values.len();
                total.long_annotations +=
                    places().filter(|it| standoff.tokens_within(it).len() != 1).count();
                total.tokens_around += tokens_around(standoff, places());
                total.has_names |= values.iter().any(|value| is_name(&value.label));
            }
        }
    }
    uses
}

fn tokens_around<'a>(standoff: &Standoff, places: impl Iterator<Item = &'a Extent>) -> usize {
    let starts = &standoff.segmentation.sentence_starts;
    let sentence_of = |byte: usize| starts.partition_point(|&start| start <= byte);
    let mut is_used = vec![false; starts.len() + 1];
    for bytes in places.filter_map(Extent::bytes) {
        is_used[sentence_of(bytes.start)] = true;
    }
    standoff.segmentation.tokens.iter().filter(|token| is_used[sentence_of(token.start)]).count()
}

fn is_name(value: &str) -> bool {
    !matches!(value, "true" | "false")
        && value.contains(char::is_alphabetic)
        && !value.contains("://")
}

/// The feature that stands in for missing parts of speech.
fn choose_tag<'a>(parts: &[Part], uses: &'a Uses, options: &ImportOptions) -> Option<&'a Feature> {
    // Another tool's tags may meet a custom layer, but the project's own parts of speech may not.
    let has_parts_of_speech = parts.iter().any(|part| {
        let has_labels = |layer: LayerId| !part.layers[layer].labels.is_empty();
        part.standoff.is_some() && (has_labels(LayerId::TAG) || has_labels(LayerId::XPOS))
    });
    if has_parts_of_speech {
        return None;
    }
    let is_on_words = |(feature, total): &(&Feature, &Use)| {
        let is_sparse = total.annotations * TOKENS_PER_SPARSE_ANNOTATION < total.tokens_around;
        !is_remark(&feature.name)
            && !is_built_in_span_layer(&feature.layer)
            && total.long_annotations * TAGS_PER_LONG_ONE <= total.annotations
            && (!is_sparse || options.spans_as_tags || options.custom_layer_as_tags)
    };
    let (feature, _) =
        uses.iter().filter(is_on_words).min_by_key(|(_, total)| Reverse(total.annotations))?;
    Some(feature)
}

/// Every layer but that of the `tag`, each with the feature that is most like a label.
fn choose_span_layers(parts: &[Part], uses: &Uses, tag: Option<&Feature>) -> Vec<SpanLayer> {
    let standoffs = parts.iter().filter_map(|part| part.standoff.as_ref());
    let mut type_names = standoffs.flat_map(|it| it.layers.keys()).sorted().dedup().collect_vec();
    type_names.retain(|&name| tag.is_none_or(|tag| tag.layer != *name));
    let span_layer = |type_name: &String| {
        let built_in = BUILT_IN_SPAN_LAYERS.iter().find(|(name, ..)| name == type_name);
        let may_be_label = |(feature, _): &(&Feature, &Use)| {
            feature.layer == *type_name
                && built_in
                    .map_or(!is_remark(&feature.name), |(_, label, _)| feature.name == *label)
        };
        let merit = |(_, total): &(_, &Use)| Reverse((total.has_names, total.annotations));
        SpanLayer {
            type_name: type_name.clone(),
            feature: uses
                .iter()
                .filter(may_be_label)
                .min_by_key(merit)
                .map(|(it, _)| it.name.clone()),
            name: built_in.map_or(type_name.as_str(), |(.., name)| name).to_owned(),
            further_features: Vec::new(),
        }
    };
    let mut layers: Vec<SpanLayer> = type_names.into_iter().map(span_layer).collect();
    add_further_features(&mut layers, uses);
    layers
}

/// Each goes by its own name, or with that of its layer where the name alone would mean two things.
fn add_further_features(layers: &mut [SpanLayer], uses: &Uses) {
    let mut room = MOST_LAYERS.saturating_sub(layers.len());
    for feature in uses.keys().filter(|feature| !is_comment(&feature.name)) {
        let is_namesake = |name: &str| name.eq_ignore_ascii_case(&feature.name);
        let is_ambiguous = uses.keys().any(|other| other != feature && is_namesake(&other.name))
            || layers.iter().any(|layer| is_namesake(&layer.name));
        if let Some(layer) = layers.iter_mut().find(|it| it.type_name == feature.layer)
            && !layer.reads(&feature.name)
            && room > 0
        {
            let name = if is_ambiguous {
                format!("{}_{}", layer.name, feature.name)
            } else {
                feature.name.clone()
            };
            layer.further_features.push(FurtherFeature { feature: feature.name.clone(), name });
            room -= 1;
        }
    }
}

fn make_tags(feature: &Feature, part: &mut Part) -> Result<()> {
    let Some(standoff) = &part.standoff else { return Ok(()) };
    let values =
        standoff.layers.get(&feature.layer).and_then(|layer| layer.features.get(&feature.name));
    let mut labels = Vec::new();
    for value in values.into_iter().flatten() {
        labels.extend(standoff.tokens_within(&value.place).map(|token| (token, &value.label)));
    }
    labels.sort();
    labels.dedup();
    let mut by_token = labels.chunk_by(|a, b| a.0 == b.0).peekable();
    let (mut first_token, mut stacked) = (0, 0);
    for draft in &mut part.drafts {
        let end = first_token + draft.token_count();
        while let Some(labels) = by_token.next_if(|labels| labels[0].0 < end) {
            let [(token, name)] = labels else {
                stacked += 1;
                continue;
            };
            let tag = part.layers[LayerId::TAG].intern(&normal(name));
            let tag = tag.map_err(|error| ImportError::in_file(&part.file, error.to_string()))?;
            let labels = labels_of(&mut draft.sentence, AnnotatorId(0));
            labels.set_label(token - first_token, LayerId::TAG, Some(tag));
        }
        first_token = end;
    }
    let on_parts =
        values.into_iter().flatten().filter(|it| standoff.tokens_within(&it.place).is_empty());
    unread::add_count(&mut part.unread, "labels on a part of a token", on_parts.count());
    if stacked > 0 {
        let tokens = count(stacked, "token");
        part.warn(format!("several labels were stacked on {tokens}, and none was read"));
    }
    Ok(())
}
