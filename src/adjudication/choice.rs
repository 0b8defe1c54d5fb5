//! What can be chosen at a site.

use super::span_set::SpanSet;
use crate::corpus::{Head, Label, Span, TooManyLabels};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Choice {
    /// A tag, a lemma, a whole bundle of features, or the labels of a whole text.
    Label(Label),
    /// Head and relation can be decided one at a time.
    Arc {
        head: Option<Head>,
        relation: Option<Label>,
    },
    /// An index into the sentence's tokenisations.
    Tokenisation(u16),
    Spans(SpanSet),
}

impl Choice {
    pub const NO_SPANS: Self = Self::Spans(SpanSet::NONE);

    pub fn of_spans(spans: impl IntoIterator<Item = Span>) -> Self {
        Self::Spans(SpanSet::new(spans))
    }

    pub fn of_head(head: Head) -> Self {
        Self::Arc { head: Some(head), relation: None }
    }

    pub fn label(&self) -> Option<Label> {
        match *self {
            Self::Label(label) => Some(label),
            Self::Arc { relation, .. } => relation,
            Self::Tokenisation(_) | Self::Spans(_) => None,
        }
    }

    /// Empty for a choice on any other kind of layer.
    pub fn spans(&self) -> &[Span] {
        match self {
            Self::Spans(set) => set.spans(),
            Self::Label(_) | Self::Arc { .. } | Self::Tokenisation(_) => &[],
        }
    }

    /// Its label, or those of its spans.
    pub fn labels(&self) -> impl Iterator<Item = Label> {
        self.label().into_iter().chain(self.spans().iter().map(|span| span.label))
    }

    pub fn head(&self) -> Option<Head> {
        match *self {
            Self::Arc { head, .. } => head,
            Self::Label(_) | Self::Tokenisation(_) | Self::Spans(_) => None,
        }
    }
}

/// What the result has at a site as things stand: the decision, or else what annotators agree on.
#[derive(Debug, Clone, PartialEq)]
pub enum Standing {
    Whole(Choice),
    /// Such as a head without its relation.
    Partial(Choice),
    Nothing,
}

impl Standing {
    pub fn whole(self) -> Option<Choice> {
        match self {
            Self::Whole(choice) => Some(choice),
            Self::Partial(_) | Self::Nothing => None,
        }
    }

    pub fn whole_or_partial(self) -> Option<Choice> {
        match self {
            Self::Whole(choice) | Self::Partial(choice) => Some(choice),
            Self::Nothing => None,
        }
    }
}

/// Why an intent changes nothing.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum InvalidChoice {
    #[error("“{0}” cannot be a label: a label is not empty or “_”, and has no spaces")]
    Label(String),
    #[error(
        "“{0}” cannot be taken: the text must not be empty, and must be on one line without tabs"
    )]
    Text(String),
    #[error("“{0}” cannot be read as features: write them as Case=Nom|Number=Sing, or _ for none")]
    Features(String),
    #[error("this layer has no labels to type: take one of the annotators' versions")]
    NoLabels,
    #[error("this layer has no single features")]
    NoFeatures,
    #[error("no feature is left to decide: click a value to change it")]
    NoFeatureLeft,
    #[error("head {head} is out of range: the sentence has {tokens} tokens, and 0 is the root")]
    HeadOutOfRange { head: usize, tokens: usize },
    #[error("a word cannot be its own head")]
    OwnHead,
    #[error("that word is not in the tokenisation that was picked")]
    HeadNotPicked,
    #[error("that word is in another sentence, in the cut that was picked")]
    HeadInOtherSentence,
    #[error("a span is out of range: the sentence has {tokens} tokens")]
    SpanOutOfRange { tokens: usize },
    #[error("the spans overlap, which no annotator's do on this layer")]
    SpansOverlap,
    #[error("this layer has no spans")]
    NoSpans,
    /// The index counts from 0.
    #[error("there is no candidate {}", .0 + 1)]
    NoSuchCandidate(usize),
    #[error("that candidate leaves this open")]
    CandidateLacksIt,
    #[error("there is nothing to confirm yet")]
    NothingToConfirm,
    #[error(transparent)]
    TooMany(#[from] TooManyLabels),
}
