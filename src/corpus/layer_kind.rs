//! The kinds of layer, and a table of what is true of each. Code that serves every kind asks these
//! facts, and names no kind.

use super::combination;
use super::features::{FeatureBundle, NO_FEATURES};

/// What a value of a layer is, and so how it is compared and decided.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LayerKind {
    /// One label of a closed set for each token.
    Tag,
    /// Free text for each token.
    Text,
    /// A set of `Name=Value` for each token.
    Features,
    /// A head and a relation for each token.
    Arc,
    /// How a sentence is split into tokens.
    Tokenisation,
    /// Labelled runs of tokens, such as entities.
    Span,
    /// One label for the whole text.
    Label,
    /// Any number of labels for the whole text. Its values are those of [`super::combination`].
    SeveralLabels,
    /// One label for each span of another layer, kept as [`super::attributes`] describes.
    Attribute,
}

/// What one value is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Token,
    /// Its values are kept as columns of spans.
    Span,
    /// A sentence, or a text of any length.
    Text,
}

/// How many labels a layer can have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Vocabulary {
    /// Few enough to list and to learn.
    Closed,
    Open,
    NoLabels,
}

/// What a value is made of, where that is more than one label.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ValueParts {
    Features,
    Labels,
}

struct Facts {
    name: &'static str,
    unit: Unit,
    vocabulary: Vocabulary,
    parts: Option<ValueParts>,
    rank: u8,
}

impl LayerKind {
    pub const ALL: [Self; 9] = [
        Self::Tag,
        Self::Text,
        Self::Features,
        Self::Arc,
        Self::Tokenisation,
        Self::Span,
        Self::Label,
        Self::SeveralLabels,
        Self::Attribute,
    ];

    fn facts(self) -> Facts {
        use Vocabulary::{Closed, NoLabels, Open};
        let (name, unit, vocabulary, parts, rank) = match self {
            Self::Arc => ("arc", Unit::Token, Closed, None, 0),
            Self::Tag => ("tag", Unit::Token, Closed, None, 1),
            Self::Text => ("text", Unit::Token, Open, None, 1),
            Self::Features => ("features", Unit::Token, Open, Some(ValueParts::Features), 1),
            Self::Span => ("span", Unit::Span, Closed, None, 1),
            Self::Attribute => ("attribute", Unit::Span, Closed, None, 2),
            Self::Label => ("label", Unit::Text, Closed, None, 2),
            Self::SeveralLabels => ("label", Unit::Text, Open, Some(ValueParts::Labels), 2),
            Self::Tokenisation => ("tokenisation", Unit::Text, NoLabels, None, 3),
        };
        Facts { name, unit, vocabulary, parts, rank }
    }

    /// As JSON output has it.
    pub fn name(self) -> &'static str {
        self.facts().name
    }

    /// As project files have it.
    pub fn stored_name(self) -> &'static str {
        if self == Self::SeveralLabels { "several_labels" } else { self.name() }
    }

    pub fn unit(self) -> Unit {
        self.facts().unit
    }

    pub fn parts(self) -> Option<ValueParts> {
        self.facts().parts
    }

    /// Of a corpus's layers, the first with the lowest rank is the main one.
    pub fn rank(self) -> u8 {
        self.facts().rank
    }

    pub fn has_labels(self) -> bool {
        self.facts().vocabulary != Vocabulary::NoLabels
    }

    pub fn has_closed_label_set(self) -> bool {
        self.facts().vocabulary == Vocabulary::Closed
    }

    /// Whether its labels can be the steps of a scale.
    pub fn can_be_ordered(self) -> bool {
        self.labels_whole_text() && self.parts().is_none()
    }

    pub fn labels_each_token(self) -> bool {
        self.unit() == Unit::Token
    }

    pub fn lies_on_spans(self) -> bool {
        self.unit() == Unit::Span
    }

    pub fn labels_whole_text(self) -> bool {
        self.unit() == Unit::Text && self.has_labels()
    }

    /// What one value is about, as figures count it.
    pub fn item_noun(self) -> &'static str {
        match self.unit() {
            Unit::Token => "token",
            Unit::Span => "span",
            Unit::Text => "text",
        }
    }

    /// The single labels that a value is made of. A feature's is `Case=Nom`.
    pub fn labels_in(self, value: &str) -> Vec<String> {
        match self.parts() {
            None => vec![value.to_owned()],
            Some(ValueParts::Labels) => combination::labels_in(value),
            Some(ValueParts::Features) if value == NO_FEATURES => Vec::new(),
            Some(ValueParts::Features) => value.split('|').map(str::to_owned).collect(),
        }
    }

    /// The inverse of [`Self::labels_in`].
    pub fn value_of(self, labels: &[String]) -> String {
        match self.parts() {
            None => labels.concat(),
            Some(ValueParts::Labels) => combination::name_of(labels),
            Some(ValueParts::Features) if labels.is_empty() => NO_FEATURES.to_owned(),
            Some(ValueParts::Features) => FeatureBundle::parse(&labels.join("|")).to_string(),
        }
    }
}
