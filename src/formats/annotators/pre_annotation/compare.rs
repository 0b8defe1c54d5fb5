//! An annotator's sentence beside the pre-annotation of it.

use rustc_hash::FxHashMap;

use crate::corpus::{LayerId, TokenLabels};
use crate::formats::base::tag_map::TagMap;
use crate::formats::part::draft::Draft;
use crate::formats::part::{COPIED_COLUMNS, Part};

#[derive(Debug, Clone, Copy, Default)]
pub struct Untouched {
    /// Those that the pre-annotation labels.
    pub tokens: usize,
    /// Those of them that still have all those labels.
    pub untouched_tokens: usize,
    /// No label was changed, removed or added, and the tokens are the same.
    pub is_untouched: bool,
}

/// One pre-annotated sentence, with the file whose labels it has.
#[derive(Clone, Copy)]
struct Original<'a> {
    part: &'a Part,
    draft: &'a Draft,
    labels: &'a TokenLabels,
}

/// Of the copies of one text, this many are tried. A stock phrase may have thousands.
const MAX_COPIES_TRIED: usize = 16;

pub struct PreAnnotation<'a> {
    by_text: FxHashMap<u64, Vec<Original<'a>>>,
    by_document_and_text: FxHashMap<(&'a str, u64), Vec<Original<'a>>>,
    map: Option<&'a TagMap>,
}

impl<'a> PreAnnotation<'a> {
    pub fn of(parts: &'a [Part], map: Option<&'a TagMap>) -> Self {
        let mut all =
            Self { by_text: FxHashMap::default(), by_document_and_text: FxHashMap::default(), map };
        for part in parts {
            for draft in &part.drafts {
                let Some(annotation) = draft.sentence.annotations.first() else { continue };
                if !has_labels(part, &annotation.labels) {
                    continue;
                }
                let original = Original { part, draft, labels: &annotation.labels };
                all.by_text.entry(draft.text).or_default().push(original);
                if let Some(document) = &draft.sentence.document {
                    let key = (&**document, draft.text);
                    all.by_document_and_text.entry(key).or_default().push(original);
                }
            }
        }
        all
    }

    pub fn is_empty(&self) -> bool {
        self.by_text.is_empty()
    }

    /// `None` if the sentence was not pre-annotated. Of several copies, the closest counts.
    pub fn compare(&self, part: &Part, draft: &Draft, labels: &TokenLabels) -> Option<Untouched> {
        let document = draft.sentence.document.as_deref();
        let in_document = document.and_then(|it| self.by_document_and_text.get(&(it, draft.text)));
        let originals = match in_document {
            Some(originals) => originals,
            None => self.by_text.get(&draft.text)?,
        };
        let comparisons = originals.iter().take(MAX_COPIES_TRIED).map(|original| {
            // Whoever split the sentence anew has worked on it, but its tokens cannot be counted.
            if original.draft.words != draft.words {
                return Untouched::default();
            }
            self.compare_labels(original, part, labels)
        });
        comparisons.max_by_key(|it| (it.is_untouched, it.untouched_tokens))
    }

    /// Only what the annotator's file has anywhere is compared, since its format may lack the rest.
    fn compare_labels(&self, original: &Original, part: &Part, labels: &TokenLabels) -> Untouched {
        let layers: Vec<(LayerId, Option<LayerId>)> = adjudicated_layers(part)
            .map(|layer| (layer, original.part.layers.with_name(&part.layers[layer].name)))
            .collect();
        let has_arcs = labels.has_heads() || !part.layers[LayerId::ARC].labels.is_empty();
        let mut comparison = Untouched { is_untouched: true, ..Untouched::default() };
        for token in 0..labels.token_count() {
            let (mut was_labelled, mut is_kept) = (false, true);
            let mut note = |was_given: bool, is_same: bool| {
                was_labelled |= was_given;
                is_kept &= is_same || !was_given;
                comparison.is_untouched &= is_same;
            };
            for &(layer, original_layer) in &layers {
                let now = label_name(part, labels, token, layer);
                let before = original_layer
                    .and_then(|layer| label_name(original.part, original.labels, token, layer));
                note(before.is_some(), self.are_same(layer, before, now));
            }
            if has_arcs {
                let before = original.labels.head(token);
                note(before.is_some(), before == labels.head(token));
            }
            comparison.tokens += usize::from(was_labelled);
            comparison.untouched_tokens += usize::from(was_labelled && is_kept);
        }
        comparison.is_untouched &= comparison.tokens > 0;
        comparison
    }

    /// A tagger's tags may have been mapped before the annotators got them.
    fn are_same(&self, layer: LayerId, before: Option<&str>, now: Option<&str>) -> bool {
        match (self.map, before) {
            _ if before == now => true,
            (Some(map), Some(before)) if layer == LayerId::TAG && now.is_some() => {
                map.get(before) == now
            }
            _ => false,
        }
    }
}

fn label_name<'a>(
    part: &'a Part,
    labels: &TokenLabels,
    token: usize,
    layer: LayerId,
) -> Option<&'a str> {
    labels.label(token, layer).map(|label| part.layers[layer].labels.name(label))
}

fn adjudicated_layers(part: &Part) -> impl Iterator<Item = LayerId> {
    part.layers.with_labels().filter(|&it| !COPIED_COLUMNS.contains(&part.layers[it].name.as_str()))
}

pub fn has_labels(part: &Part, labels: &TokenLabels) -> bool {
    labels.has_heads()
        || adjudicated_layers(part).any(|layer| labels.labels(layer).any(|it| it.is_some()))
}
