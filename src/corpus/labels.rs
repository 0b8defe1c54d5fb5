//! Interned labels, and the layers they belong to.

use std::num::NonZeroU16;
use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// Well above the largest tagsets in use (Czech has about 4,000 tags).
pub const MAX_LABELS: usize = 5_000;

/// A tag or relation, meaningful with the [`LabelSet`] that issued it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Label(NonZeroU16);

impl Label {
    /// The label at `index` of a set; `index` must be below the set's length.
    pub fn from_index(index: usize) -> Self {
        Self(NonZeroU16::MIN.saturating_add(index as u16))
    }

    pub fn index(self) -> usize {
        usize::from(self.0.get()) - 1
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("more than {MAX_LABELS} different labels")]
pub struct TooManyLabels;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "Vec<String>", into = "Vec<String>")]
pub struct LabelSet {
    names: Vec<String>,
    by_name: FxHashMap<String, Label>,
}

impl LabelSet {
    pub fn intern(&mut self, name: &str) -> Result<Label, TooManyLabels> {
        if let Some(label) = self.get(name) {
            return Ok(label);
        }
        if self.names.len() >= MAX_LABELS {
            return Err(TooManyLabels);
        }
        let label = Label::from_index(self.names.len());
        self.names.push(name.to_owned());
        self.by_name.insert(name.to_owned(), label);
        Ok(label)
    }

    pub fn get(&self, name: &str) -> Option<Label> {
        self.by_name.get(name).copied()
    }

    pub fn name(&self, label: Label) -> &str {
        &self.names[label.index()]
    }

    /// All names, in the order of their labels' indices.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }
}

impl From<Vec<String>> for LabelSet {
    fn from(names: Vec<String>) -> Self {
        let labels = (0..).map(Label::from_index);
        Self { by_name: names.iter().cloned().zip(labels).collect(), names }
    }
}

impl From<LabelSet> for Vec<String> {
    fn from(set: LabelSet) -> Self {
        set.names
    }
}

/// A kind of label that a token can carry.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Layer {
    /// UPOS, or the only tag of a plain tagged file.
    Tag,
    /// XPOS.
    FineTag,
    /// The dependency arc: a relation, which goes with a head.
    Arc,
}

impl Layer {
    pub const ALL: [Self; 3] = [Self::Tag, Self::FineTag, Self::Arc];

    pub fn name(self) -> &'static str {
        match self {
            Self::Tag => "Tags",
            Self::FineTag => "XPOS",
            Self::Arc => "Arcs",
        }
    }
}

/// The label set of each layer; index it by [`Layer`].
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Vocabulary([LabelSet; 3]);

impl Index<Layer> for Vocabulary {
    type Output = LabelSet;

    fn index(&self, layer: Layer) -> &LabelSet {
        &self.0[layer as usize]
    }
}

impl IndexMut<Layer> for Vocabulary {
    fn index_mut(&mut self, layer: Layer) -> &mut LabelSet {
        &mut self.0[layer as usize]
    }
}
