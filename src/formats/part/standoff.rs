//! A document of INCEpTION or WebAnno with its span layers, until all files show what they are.

use std::collections::BTreeMap;
use std::ops::Range;

use compact_str::CompactString;

use super::text_draft::Segmentation;

#[derive(Debug, Clone, Default)]
pub struct Standoff {
    pub text: String,
    /// It has the tokens of the part's drafts, in their order.
    pub segmentation: Segmentation,
    /// By the short name of their type, such as `NamedEntity`.
    pub layers: BTreeMap<String, StandoffLayer>,
    /// The tool's records say that the annotator is not done with it.
    pub is_unfinished: bool,
}

#[derive(Debug, Clone, Default)]
pub struct StandoffLayer {
    /// Where each annotation is, with features or without.
    pub annotations: Vec<Extent>,
    /// The values that were filled in, by the name of their feature.
    pub features: BTreeMap<String, Vec<Value>>,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Extent {
    WholeDocument,
    Bytes { start: usize, end: usize },
}

#[derive(Debug, Clone)]
pub struct Value {
    pub place: Extent,
    pub label: CompactString,
}

impl StandoffLayer {
    pub fn add_value(&mut self, feature: &str, place: &Extent, label: &str) {
        let value = Value { place: place.clone(), label: label.into() };
        self.features.entry(feature.to_owned()).or_default().push(value);
    }
}

impl Extent {
    pub fn of(bytes: Range<usize>) -> Self {
        Self::Bytes { start: bytes.start, end: bytes.end }
    }

    pub fn bytes(&self) -> Option<Range<usize>> {
        match *self {
            Self::WholeDocument => None,
            Self::Bytes { start, end } => Some(start..end),
        }
    }
}

impl Standoff {
    /// The tokens that lie wholly in `place`, counted from the start of the document.
    pub fn tokens_within(&self, place: &Extent) -> Range<usize> {
        let Some(bytes) = place.bytes() else { return 0..0 };
        let tokens = &self.segmentation.tokens;
        let first = tokens.partition_point(|token| token.start < bytes.start);
        first..first + tokens[first..].partition_point(|token| token.end <= bytes.end)
    }

    /// What the annotator wrote in features for comments, each with the first byte of its place.
    pub fn comments(&self) -> Vec<(Option<usize>, String)> {
        let features = self.layers.values().flat_map(|layer| &layer.features);
        let values = features.filter(|(name, _)| is_comment(name)).flat_map(|(_, values)| values);
        values
            .map(|value| (value.place.bytes().map(|bytes| bytes.start), value.label.to_string()))
            .collect()
    }

    /// The tokens that have any of `bytes`.
    pub fn tokens_touched_by(&self, bytes: &Range<usize>) -> Range<usize> {
        let tokens = &self.segmentation.tokens;
        let first = tokens.partition_point(|token| token.end <= bytes.start);
        first..first + tokens[first..].partition_point(|token| token.start < bytes.end)
    }
}

/// The built-in layers of spans: their type, the feature that is their label, and their name here.
pub const BUILT_IN_SPAN_LAYERS: [(&str, &str, &str); 2] =
    [("NamedEntity", "value", "entities"), ("Chunk", "chunkValue", "chunks")];

pub fn is_built_in_span_layer(layer: &str) -> bool {
    BUILT_IN_SPAN_LAYERS.iter().any(|(name, ..)| *name == layer)
}

/// Whether a feature of this name is about the annotation rather than the text.
pub fn is_remark(feature: &str) -> bool {
    let name = feature.to_lowercase();
    is_comment(feature)
        || ["confiden", "certain", "unsure", "flavor"].iter().any(|word| name.contains(word))
}

/// INCEpTION keeps things of its own, such as the order in its sidebar, in features.
pub fn is_inceptions_own(feature: &str) -> bool {
    feature.starts_with("i7n_")
}

pub fn is_comment(feature: &str) -> bool {
    let name = feature.to_lowercase();
    ["comment", "note", "remark", "komment"].iter().any(|word| name.contains(word))
}

/// The byte of a text at each offset, for some way of counting its characters.
pub struct ByteOffsets(Vec<u32>);

impl ByteOffsets {
    const INSIDE_A_CHARACTER: u32 = u32::MAX;

    pub fn of(text: &str, units_in: fn(char) -> usize) -> Self {
        let mut bytes = Vec::with_capacity(text.len() + 1);
        for (byte, character) in text.char_indices() {
            let units =
                std::iter::once(byte as u32).chain(std::iter::repeat(Self::INSIDE_A_CHARACTER));
            bytes.extend(units.take(units_in(character)));
        }
        bytes.push(text.len() as u32);
        Self(bytes)
    }

    /// `None` unless the offsets are in order, and between characters of the text.
    pub fn bytes(&self, offsets: Range<usize>) -> Option<Range<usize>> {
        let (start, end) = (*self.0.get(offsets.start)?, *self.0.get(offsets.end)?);
        if start > end || end == Self::INSIDE_A_CHARACTER {
            None
        } else {
            Some(start as usize..end as usize)
        }
    }
}
