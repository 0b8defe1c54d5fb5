//! Which feature of an INCEpTION or WebAnno project stands in for missing parts of speech.
//!
//! A file shows only the features that its annotator filled in, so the choice is made once, for
//! all files together.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::error::{ImportError, Result, Warning};
use super::part::{CustomFeature, Part, labels_of};
use super::read::unsupported::{Unsupported, are_mostly_words};
use super::words::normal;
use crate::corpus::{AnnotatorId, LayerId};
use crate::words::{count, listed};

/// A feature's use in all files.
#[derive(Default)]
struct Use {
    annotations: usize,
    long_annotations: usize,
    is_remark: bool,
}

/// Must come before anything drops or reorders the sentences of a part.
pub fn choose_tag(parts: &mut [Part], warnings: &mut Vec<Warning>) -> Result<()> {
    let mut uses: BTreeMap<String, Use> = BTreeMap::new();
    for (name, feature) in parts.iter().flat_map(|part| &part.custom_features) {
        let total = uses.entry(name.clone()).or_default();
        total.annotations += feature.annotations;
        total.long_annotations += feature.long_annotations;
        total.is_remark = name.rsplit('.').next().is_some_and(CustomFeature::is_remark);
    }
    // Another tool's tags may meet a custom layer, but the project's own parts of speech may not.
    let has_parts_of_speech = parts.iter().any(|part| {
        let has_labels = |layer: LayerId| !part.layers[layer].labels.is_empty();
        part.may_have_custom_layers && (has_labels(LayerId::TAG) || has_labels(LayerId::XPOS))
    });
    let mut chosen = None;
    if !has_parts_of_speech {
        let on_words = uses.iter().filter(|(_, total)| {
            !total.is_remark && are_mostly_words(total.long_annotations, total.annotations)
        });
        chosen = on_words.min_by_key(|(_, total)| Reverse(total.annotations)).map(|it| it.0);
    }
    if let Some(name) = chosen {
        let message = format!("there is no part-of-speech layer, so {name} was read as the tag");
        warnings.push(Warning::general(message));
    } else {
        refuse_spans_alone(parts, &uses)?;
    }
    let unread = listed(uses.keys().filter(|&name| Some(name) != chosen));
    if !unread.is_empty() {
        warnings.push(Warning::general(format!("the labels of {unread} were not read")));
    }
    for part in parts {
        let mut features = std::mem::take(&mut part.custom_features);
        if let Some(feature) = chosen.and_then(|name| features.remove(name)) {
            make_tags(feature, part)?;
        }
    }
    Ok(())
}

/// Spans are no reason to refuse files that have other labels to compare.
fn refuse_spans_alone(parts: &[Part], uses: &BTreeMap<String, Use>) -> Result<()> {
    if parts.iter().any(|part| part.layers.with_labels().next().is_some()) {
        return Ok(());
    }
    let labels = uses.iter().filter(|(_, total)| !total.is_remark);
    let Some((name, _)) = labels.max_by_key(|(_, total)| total.annotations) else { return Ok(()) };
    let Some(part) = parts.iter().find(|part| part.custom_features.contains_key(name)) else {
        return Ok(());
    };
    Err(ImportError::in_file(&part.file, format!("in {name}, {}", Unsupported::Spans)))
}

fn make_tags(mut feature: CustomFeature, part: &mut Part) -> Result<()> {
    feature.labels.sort();
    feature.labels.dedup();
    let mut by_token = feature.labels.chunk_by(|a, b| a.0 == b.0).peekable();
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
    if stacked > 0 {
        let message = format!(
            "several labels were stacked on {}, and none was read",
            count(stacked, "token")
        );
        part.warnings.push(Warning::in_file(&part.file, message));
    }
    Ok(())
}
