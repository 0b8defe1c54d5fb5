//! One sentence, with every annotator's labels side by side.

use compact_str::CompactString;

use super::ids::AnnotatorId;
use super::labels::Label;
use super::layers::LayerId;
use super::token_labels::TokenLabels;

/// One annotator's work on one sentence.
#[derive(Debug, Clone, PartialEq)]
pub struct Annotation {
    pub annotator: AnnotatorId,
    /// A row for each of the sentence's `forms`. Every head is the root or a token of the sentence.
    pub labels: TokenLabels,
}

/// One way of splitting a sentence that annotators split differently.
#[derive(Debug, Clone, PartialEq)]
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
#[derive(Debug, Clone, PartialEq)]
pub struct Remark {
    pub token: u16,
    pub layer: LayerId,
    pub debatable: bool,
    /// Labels of `layer` that would be right too.
    pub acceptable: Vec<Label>,
    pub note: String,
}

#[derive(Debug, Clone, Default, PartialEq)]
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
    /// The merged or predicted labels, a row for each of `forms`; `tokenisations` is then empty.
    pub result: Option<Box<TokenLabels>>,
    pub remarks: Vec<Remark>,
}

impl Sentence {
    pub fn len(&self) -> usize {
        self.forms.len()
    }

    /// The labels to write or learn from: the result, or else the first annotator's.
    /// It has no rows for text that has no labels at all.
    pub fn gold(&self) -> &TokenLabels {
        static NO_LABELS: TokenLabels = TokenLabels::EMPTY;
        match (&self.result, self.annotations.first()) {
            (Some(result), _) => result,
            (None, Some(first)) => &first.labels,
            (None, None) => &NO_LABELS,
        }
    }

    /// The result, to be changed. It starts as a copy of [`Self::gold`].
    pub fn result_mut(&mut self) -> &mut TokenLabels {
        let mut result = self.result.take().unwrap_or_else(|| Box::new(self.gold().clone()));
        result.extend_to(self.len());
        self.tokenisations.clear();
        self.result.insert(result)
    }

    /// Every annotator's labels, and the result if there is one.
    pub fn all_labels_mut(&mut self) -> impl Iterator<Item = &mut TokenLabels> {
        let annotated = self.annotations.iter_mut().map(|annotation| &mut annotation.labels);
        annotated.chain(self.result.as_deref_mut())
    }

    pub fn annotation_by(&self, annotator: AnnotatorId) -> Option<&Annotation> {
        let at = self.annotations.binary_search_by_key(&annotator, |own| own.annotator).ok()?;
        Some(&self.annotations[at])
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

    /// The first token that not all tokenisations have.
    pub fn first_token_split_differently(&self) -> Option<usize> {
        if self.tokenisations.is_empty() {
            return None;
        }
        (0..self.len()).find(|&token| self.is_split_differently(token))
    }

    /// Each annotator's label for the token, in their order.
    pub fn labels_given(
        &self,
        token: usize,
        layer: LayerId,
    ) -> impl Iterator<Item = Option<Label>> + Clone {
        self.annotations.iter().map(move |own| own.labels.label(token, layer))
    }

    /// The first label that any annotator gave.
    pub fn first_label(&self, token: usize, layer: LayerId) -> Option<Label> {
        self.labels_given(token, layer).flatten().next()
    }

    /// Whether two or more annotators said anything of the token.
    pub fn is_compared(&self, token: usize) -> bool {
        self.annotations.iter().filter(|own| !own.labels.is_blank_at(token)).nth(1).is_some()
    }

    pub fn text(&self) -> String {
        self.forms.join(" ")
    }
}
