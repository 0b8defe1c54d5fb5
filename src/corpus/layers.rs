//! The layers of a corpus: what is annotated, each with its name, its kind and its labels.

use std::collections::BTreeSet;
use std::ops::{Index, IndexMut};

use compact_str::CompactString;

use super::bio::BioScheme;
use super::combination;
use super::labels::{Label, LabelSet, MAX_LABELS, TooManyLabels};
use super::layer_kind::LayerKind;

/// A sentence records its layers in one 64-bit mask.
pub const MAX_LAYERS: usize = 64;
/// Lemmas and bundles of features are an open class, so this only stops a runaway file.
const MAX_OPEN_CLASS_LABELS: usize = 20_000_000;

/// A layer's place in the [`Layers`] of one corpus. The cases of a token come in this order.
///
/// The columns of CoNLL-U have the same places in every corpus, so that readers, writers and
/// learners can name them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LayerId(u8);

impl LayerId {
    /// Sorts before every other.
    pub const FIRST: Self = Self(0);
    pub const TOKENISATION: Self = Self(0);
    /// UPOS, or the only tag of a plain tagged file.
    pub const TAG: Self = Self(1);
    pub const XPOS: Self = Self(2);
    pub const LEMMA: Self = Self(3);
    pub const FEATS: Self = Self(4);
    pub const ARC: Self = Self(5);
    /// What is said of a word by itself. An extra column, such as one of entities, stands alone.
    pub const MORPHOLOGY: [Self; 4] = [Self::TAG, Self::XPOS, Self::LEMMA, Self::FEATS];

    /// `index` must be below [`MAX_LAYERS`].
    pub(super) fn from_index(index: usize) -> Self {
        Self(index as u8)
    }

    pub fn index(self) -> usize {
        self.0.into()
    }

    /// Whether it is a column that CoNLL-U has no place for.
    pub fn is_extra_column(self) -> bool {
        self.index() >= STANDARD_LAYERS.len()
    }
}

/// The name, title, kind and other accepted names of the layers with a constant in [`LayerId`].
const STANDARD_LAYERS: [(&str, &str, LayerKind, &[&str]); 6] = [
    ("tokenisation", "Tokenisation", LayerKind::Tokenisation, &["tokenization", "split"]),
    ("tag", "Tags", LayerKind::Tag, &["tags", "upos", "pos"]),
    ("xpos", "XPOS", LayerKind::Tag, &["fine_tag", "fine_tags"]),
    ("lemma", "Lemmas", LayerKind::Text, &["lemmas"]),
    ("feats", "Features", LayerKind::Features, &["features"]),
    ("arc", "Arcs", LayerKind::Arc, &["arcs", "deprel", "trees"]),
];

#[derive(Debug, Clone, PartialEq)]
pub struct Layer {
    /// What the command line, exports and project files call it.
    pub name: CompactString,
    /// What headings and tabs call it.
    pub title: CompactString,
    pub kind: LayerKind,
    pub labels: LabelSet,
    /// The user's order of the labels, lowest first. It may leave some out, and is mostly empty.
    pub label_order: Vec<String>,
    /// For spans that came as a column of tags, how they were written.
    pub bio_scheme: Option<BioScheme>,
    /// For an attribute, the name of its layer of spans.
    pub attribute_of: Option<CompactString>,
}

impl Layer {
    fn new(name: &str, title: &str, kind: LayerKind) -> Self {
        Self {
            name: name.into(),
            title: title.into(),
            kind,
            labels: LabelSet::default(),
            label_order: Vec::new(),
            bio_scheme: None,
            attribute_of: None,
        }
    }

    pub fn label_in_words(&self, label: Label) -> String {
        let name = self.labels.name(label);
        if self.kind == LayerKind::SeveralLabels {
            combination::in_words(name)
        } else {
            name.to_owned()
        }
    }
    /// The single labels that its values are made of.
    pub fn single_labels(&self) -> BTreeSet<String> {
        self.labels.names().iter().flat_map(|value| self.kind.labels_in(value)).collect()
    }

    pub fn intern(&mut self, name: &str) -> Result<Label, TooManyLabels> {
        // An attribute may link each span to an entry of a knowledge base.
        let is_tagset = self.kind.has_closed_label_set() && self.kind != LayerKind::Attribute;
        let limit = if is_tagset { MAX_LABELS } else { MAX_OPEN_CLASS_LABELS };
        self.labels.intern_up_to(limit, name)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("more than {MAX_LAYERS} layers of labels")]
pub struct TooManyLayers;

/// The standard layers, used or not, and then any extra columns.
#[derive(Debug, Clone, PartialEq)]
pub struct Layers(Vec<Layer>);

impl Default for Layers {
    fn default() -> Self {
        Self(STANDARD_LAYERS.map(|(name, title, kind, _)| Layer::new(name, title, kind)).into())
    }
}

impl Layers {
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = LayerId> + Clone + use<> {
        (0..self.0.len()).map(LayerId::from_index)
    }

    /// The layers on which anyone gave a label.
    pub fn with_labels(&self) -> impl Iterator<Item = LayerId> + Clone {
        self.ids().filter(|&id| !self[id].labels.is_empty())
    }

    pub fn with_name(&self, name: &str) -> Option<LayerId> {
        self.ids().find(|&id| self[id].name == name)
    }

    /// `None` unless `layer` is an attribute.
    pub fn span_layer_of(&self, layer: LayerId) -> Option<LayerId> {
        self.with_name(self[layer].attribute_of.as_ref()?)
    }

    /// Those that have values.
    pub fn attributes_of(&self, span_layer: LayerId) -> impl Iterator<Item = LayerId> {
        self.with_labels().filter(move |&layer| self.span_layer_of(layer) == Some(span_layer))
    }

    /// The layer that a user means by `typed`: its name in any case, or a usual other name.
    pub fn with_typed_name(&self, typed: &str) -> Option<LayerId> {
        let lower_case = typed.trim().to_lowercase();
        let has_that_name = |&id: &LayerId| self[id].name.to_lowercase() == lower_case;
        if let Some(id) = self.with_name(typed).or_else(|| self.ids().find(has_that_name)) {
            return Some(id);
        }
        let has_that_alias = |(.., aliases): &(_, _, _, &[&str])| aliases.contains(&&*lower_case);
        STANDARD_LAYERS.iter().position(has_that_alias).map(LayerId::from_index)
    }

    /// A new layer called `name`, with a number after it if a user could mean another by that.
    pub fn add_under_free_name(
        &mut self,
        name: &str,
        kind: LayerKind,
    ) -> Result<LayerId, TooManyLayers> {
        let is_taken =
            |name: &str| self.0.iter().any(|it| it.name.to_lowercase() == name.to_lowercase());
        let (mut free_name, mut number) = (name.to_owned(), 1);
        while is_taken(&free_name) {
            number += 1;
            free_name = format!("{name}{number}");
        }
        self.find_or_add(&free_name, kind)
    }

    /// The layer called `name`, which is added with `kind` if it is new.
    pub fn find_or_add(&mut self, name: &str, kind: LayerKind) -> Result<LayerId, TooManyLayers> {
        if let Some(id) = self.with_name(name) {
            return Ok(id);
        }
        if self.0.len() >= MAX_LAYERS {
            return Err(TooManyLayers);
        }
        self.0.push(Layer::new(name, name, kind));
        Ok(LayerId::from_index(self.0.len() - 1))
    }
}

impl Index<LayerId> for Layers {
    type Output = Layer;

    fn index(&self, id: LayerId) -> &Layer {
        &self.0[id.index()]
    }
}

impl IndexMut<LayerId> for Layers {
    fn index_mut(&mut self, id: LayerId) -> &mut Layer {
        &mut self.0[id.index()]
    }
}
