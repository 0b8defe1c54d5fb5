//! What can be asked of a word or a sentence, and the answers.

use std::borrow::Cow;

use itertools::Itertools;

use crate::corpus::features::NO_FEATURES;
use crate::corpus::{LayerId, Layers};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Field {
    Form,
    /// For the layer of arcs, the relation.
    Layer(LayerId),
    Feature(String),
    Head,
    /// `obl` in `obl:agent`.
    MainRelation,
    Subtype,
    SentenceId,
    Text,
    Document,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Value<'a> {
    /// An open case. It passes no test, since nobody can tell yet.
    Undecided,
    Absent,
    One(Cow<'a, str>),
    /// The labels of nested spans, or of a text that has several.
    Several(Vec<String>),
}

impl<'a> Value<'a> {
    pub fn of(text: Option<&'a str>) -> Self {
        text.map_or(Self::Absent, |text| Self::One(text.into()))
    }

    pub fn of_all(mut texts: Vec<String>) -> Self {
        match texts.len() {
            0 => Self::Absent,
            1 => Self::One(texts.remove(0).into()),
            _ => Self::Several(texts),
        }
    }

    pub fn is_given(&self) -> bool {
        matches!(self, Self::One(_) | Self::Several(_))
    }

    pub fn any(&self, test: impl Fn(&str) -> bool) -> bool {
        match self {
            Self::Undecided | Self::Absent => false,
            Self::One(text) => test(text),
            Self::Several(texts) => texts.iter().any(|text| test(text)),
        }
    }

    pub fn in_words(&self) -> String {
        match self {
            Self::Undecided => "(undecided)".into(),
            Self::Absent => "(none)".into(),
            Self::One(text) => text.to_string(),
            Self::Several(texts) => texts.join("|"),
        }
    }
}

impl Field {
    /// The field of a word that is called `name`, if this corpus has it.
    pub fn of_word(layers: &Layers, name: &str) -> Option<Self> {
        let layer = match name {
            "form" => return Some(Self::Form),
            "head" => return Some(Self::Head),
            "upos" => Some(LayerId::TAG),
            "deprel" => Some(LayerId::ARC),
            _ => layers.with_name(name),
        };
        if layer.is_none() && feature_names(layers).any(|known| known == name) {
            return Some(Self::Feature(name.into()));
        }
        let layer = layer.or(layers.with_typed_name(name))?;
        layers[layer].kind.has_labels().then_some(Self::Layer(layer))
    }

    pub fn of_sentence(layers: &Layers, name: &str) -> Option<Self> {
        let layer = layers.with_typed_name(name).filter(|&it| layers[it].kind.labels_whole_text());
        match name {
            _ if layer.is_some() => layer.map(Self::Layer),
            "sent_id" => Some(Self::SentenceId),
            "text" => Some(Self::Text),
            "document" => Some(Self::Document),
            _ => None,
        }
    }

    pub fn layer(&self) -> Option<LayerId> {
        match *self {
            Self::Layer(layer) => Some(layer),
            Self::Feature(_) => Some(LayerId::FEATS),
            Self::Head | Self::MainRelation | Self::Subtype => Some(LayerId::ARC),
            Self::Form | Self::SentenceId | Self::Text | Self::Document => None,
        }
    }
}

/// The names and values of a bundle of features.
pub fn items_of(bundle: &str) -> impl Iterator<Item = (&str, &str)> {
    let items = bundle.split('|').filter(|&item| item != NO_FEATURES);
    items.map(|item| item.split_once('=').unwrap_or((item, "")))
}

fn feature_names(layers: &Layers) -> impl Iterator<Item = &str> {
    let bundles = layers[LayerId::FEATS].labels.names().iter();
    bundles.flat_map(|bundle| items_of(bundle)).map(|(name, _)| name)
}

/// What a request calls the layer.
pub fn name_of_layer(layers: &Layers, layer: LayerId) -> &str {
    match layer {
        LayerId::TAG => "upos",
        LayerId::ARC => "deprel",
        _ => &layers[layer].name,
    }
}

/// The fields that words have in this corpus.
pub fn field_names(layers: &Layers) -> Vec<String> {
    let of_layers = layers.with_labels().map(|layer| name_of_layer(layers, layer));
    let features = feature_names(layers).unique().sorted();
    ["form"].into_iter().chain(of_layers).chain(features).map(String::from).collect()
}
