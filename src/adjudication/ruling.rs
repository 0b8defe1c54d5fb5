//! What the adjudicator has said, and where.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::corpus::{Head, Label, Labels, Layer, SentenceId, TokenId};

/// What about a token can be adjudicated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Aspect {
    /// How the sentence is split into tokens.
    Split,
    Tag,
    FineTag,
    Arc,
}

impl Aspect {
    pub fn layer(self) -> Option<Layer> {
        match self {
            Self::Split => None,
            Self::Tag => Some(Layer::Tag),
            Self::FineTag => Some(Layer::FineTag),
            Self::Arc => Some(Layer::Arc),
        }
    }

    pub fn name(self) -> &'static str {
        self.layer().map_or("Tokenisation", Layer::name)
    }
}

impl From<Layer> for Aspect {
    fn from(layer: Layer) -> Self {
        match layer {
            Layer::Tag => Self::Tag,
            Layer::FineTag => Self::FineTag,
            Layer::Arc => Self::Arc,
        }
    }
}

/// One thing that can be decided. Sites sort in reading order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Site {
    pub token: TokenId,
    pub aspect: Aspect,
}

impl Site {
    pub fn new(sentence: SentenceId, token: usize, aspect: impl Into<Aspect>) -> Self {
        Self { token: TokenId::new(sentence, token), aspect: aspect.into() }
    }

    pub fn sentence(self) -> SentenceId {
        self.token.sentence
    }

    /// The same aspect of another token of the sentence.
    pub fn at(self, token: usize) -> Self {
        Self::new(self.sentence(), token, self.aspect)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Choice {
    Tag(Label),
    /// Head and relation can be decided one at a time.
    Arc {
        head: Option<Head>,
        relation: Option<Label>,
    },
    /// An index into the sentence's tokenisations.
    Split(u16),
}

impl Choice {
    /// What `labels` say on `layer`, if anything.
    pub fn of(labels: Labels, layer: Layer) -> Option<Self> {
        match layer {
            Layer::Arc => (labels.head.is_some() || labels.relation.is_some())
                .then_some(Self::Arc { head: labels.head, relation: labels.relation }),
            _ => labels[layer].map(Self::Tag),
        }
    }

    pub fn label(self) -> Option<Label> {
        match self {
            Self::Tag(label) => Some(label),
            Self::Arc { relation, .. } => relation,
            Self::Split(_) => None,
        }
    }

    pub fn head(self) -> Option<Head> {
        match self {
            Self::Arc { head, .. } => head,
            _ => None,
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    #[default]
    Single,
    Group,
    Vote,
}

/// Who decided, when and how.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Stamp {
    pub by: Arc<str>,
    /// Seconds since 1970, UTC.
    pub at: i64,
    pub method: Method,
}

impl Stamp {
    pub fn describe(&self) -> String {
        let how = match self.method {
            Method::Single => "singly",
            Method::Group => "with its group",
            Method::Vote => "by majority vote",
        };
        format!("{how}, by {}, {}", self.by, crate::words::time(self.at))
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Ruling {
    pub choice: Option<Choice>,
    pub debatable: bool,
    pub acceptable: Vec<Label>,
    pub note: String,
    /// The annotators' candidates have changed since this was decided.
    pub stale: bool,
    pub stamp: Stamp,
}

impl Ruling {
    pub fn is_empty(&self) -> bool {
        self.choice.is_none() && !self.debatable && self.note.is_empty()
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Change {
    pub site: Site,
    pub before: Option<Ruling>,
    pub after: Option<Ruling>,
}

/// Changes that are stored, and undone, together.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Edit(pub Vec<Change>);

impl Edit {
    pub fn reversed(&self) -> Self {
        let reverse = |change: &Change| Change {
            site: change.site,
            before: change.after.clone(),
            after: change.before.clone(),
        };
        Self(self.0.iter().map(reverse).collect())
    }
}
