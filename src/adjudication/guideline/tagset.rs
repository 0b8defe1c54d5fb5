//! The labels that a layer may have, each with a description.

use crate::corpus::{LabelSet, LayerKind};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Tagset {
    /// That of its file, or of a built-in one.
    pub name: String,
    labels: LabelSet,
    descriptions: Vec<String>,
}

impl Tagset {
    /// Each entry is a label and its description.
    pub fn new(
        name: impl Into<String>,
        entries: impl IntoIterator<Item = (String, String)>,
    ) -> Self {
        let (labels, descriptions): (Vec<String>, Vec<String>) = entries.into_iter().unzip();
        Self { name: name.into(), labels: labels.into(), descriptions }
    }

    pub fn labels(&self) -> &[String] {
        self.labels.names()
    }

    /// The labels as they are typed on such a layer.
    pub fn labels_to_type(&self, kind: LayerKind) -> Vec<String> {
        let labels = self.labels().iter().map(String::as_str);
        let begins_a_span = |label: &str| label.starts_with("B-");
        match kind {
            LayerKind::Features => {
                labels.filter(|label| label.contains('=')).map(str::to_owned).collect()
            }
            LayerKind::Span if labels.clone().any(begins_a_span) => {
                labels.filter_map(|label| label.strip_prefix("B-")).map(str::to_owned).collect()
            }
            _ => labels.map(str::to_owned).collect(),
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = (&str, &str)> {
        self.labels().iter().map(String::as_str).zip(self.descriptions.iter().map(String::as_str))
    }

    /// `None` for a label outside the tagset. A subtype of a relation falls back to its type, the
    /// value of a feature to the feature, and the label of a span to its tag with `B-`.
    pub fn describe(&self, kind: LayerKind, label: &str) -> Option<&str> {
        let fallback = || match kind {
            LayerKind::Arc => self.labels.get(label.split_once(':')?.0),
            LayerKind::Features => self.labels.get(label.split_once('=')?.0),
            LayerKind::Span => self.labels.get(&format!("B-{label}")),
            _ => None,
        };
        Some(&self.descriptions[self.labels.get(label).or_else(fallback)?.index()])
    }
}

/// Lemmas and tokenisations have no labels to list.
pub fn takes_a_tagset(kind: LayerKind) -> bool {
    kind.has_closed_label_set() || kind.parts().is_some()
}
