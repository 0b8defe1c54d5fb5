//! One sentence, with every annotator's labels side by side.

use std::ops::{Index, IndexMut};

use compact_str::CompactString;
use serde::{Deserialize, Serialize};

use super::{AnnotatorId, Head, Label, Layer};

/// What one annotator said of one token; index it by [`Layer`]. `None` is missing, never a category.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Labels {
    pub tag: Option<Label>,
    pub fine_tag: Option<Label>,
    pub relation: Option<Label>,
    pub head: Option<Head>,
}

impl Index<Layer> for Labels {
    type Output = Option<Label>;

    fn index(&self, layer: Layer) -> &Option<Label> {
        match layer {
            Layer::Tag => &self.tag,
            Layer::FineTag => &self.fine_tag,
            Layer::Arc => &self.relation,
        }
    }
}

impl IndexMut<Layer> for Labels {
    fn index_mut(&mut self, layer: Layer) -> &mut Option<Label> {
        match layer {
            Layer::Tag => &mut self.tag,
            Layer::FineTag => &mut self.fine_tag,
            Layer::Arc => &mut self.relation,
        }
    }
}

/// One annotator's work on one sentence.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Annotation {
    pub annotator: AnnotatorId,
    /// As long as the sentence's `forms`. Every head is the root or a token of the sentence.
    pub labels: Vec<Labels>,
}

impl Annotation {
    pub fn has_arcs(&self) -> bool {
        self.labels.iter().any(|labels| labels.head.is_some())
    }
}

/// One way of splitting a sentence that annotators split differently.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Tokenisation {
    pub annotators: Vec<AnnotatorId>,
    /// Ascending indices into the sentence's `forms`.
    pub tokens: Vec<u16>,
    /// As [`Sentence::source`], from the first of `annotators`.
    pub source: Option<String>,
}

impl Tokenisation {
    pub fn has(&self, token: usize) -> bool {
        self.tokens.binary_search(&(token as u16)).is_ok()
    }
}

/// The adjudicator's flag and note on one token and layer.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Remark {
    pub token: u16,
    pub layer: Layer,
    pub debatable: bool,
    /// Labels of `layer` that would be right too.
    pub acceptable: Vec<Label>,
    pub note: String,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Sentence {
    pub id: Option<String>,
    pub document: Option<CompactString>,
    /// The tokens, in NFC. Where tokenisations differ this is their union: shared tokens once, and
    /// each version's own tokens next to one another, so that an index never changes its meaning.
    pub forms: Vec<CompactString>,
    /// One for each annotator who has the sentence, in the order of their ids.
    pub annotations: Vec<Annotation>,
    /// Empty when all annotators split the sentence alike, else two or more.
    pub tokenisations: Vec<Tokenisation>,
    /// The first annotator's CoNLL lines as read, so that export keeps what was not adjudicated.
    pub source: Option<String>,
    /// The merged or predicted labels, as long as `forms`; `tokenisations` is then empty.
    pub result: Option<Vec<Labels>>,
    pub remarks: Vec<Remark>,
}

impl Sentence {
    pub fn len(&self) -> usize {
        self.forms.len()
    }

    /// The labels to write or learn from: the result, or else the first annotator's.
    /// Empty for text that has no labels at all.
    pub fn gold(&self) -> &[Labels] {
        match (&self.result, self.annotations.first()) {
            (Some(result), _) => result,
            (None, Some(first)) => &first.labels,
            (None, None) => &[],
        }
    }

    /// Whether the token is in `annotator`'s version of the sentence.
    pub fn has_token(&self, annotator: AnnotatorId, token: usize) -> bool {
        self.tokenisations
            .iter()
            .find(|version| version.annotators.contains(&annotator))
            .is_none_or(|version| version.has(token))
    }

    /// Whether some annotator's version of the sentence lacks the token.
    pub fn is_split_differently(&self, token: usize) -> bool {
        self.tokenisations.iter().any(|version| !version.has(token))
    }

    /// The first label that any annotator gave.
    pub fn first_label(&self, token: usize, layer: Layer) -> Option<Label> {
        self.annotations.iter().find_map(|own| own.labels[token][layer])
    }

    /// Whether two or more annotators said anything of the token.
    pub fn is_compared(&self, token: usize) -> bool {
        self.annotations.iter().filter(|own| own.labels[token] != Labels::default()).count() > 1
    }

    pub fn text(&self) -> String {
        self.forms.join(" ")
    }
}
