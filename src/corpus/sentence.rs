//! One sentence, with every annotator's labels side by side.

use std::sync::Arc;

use compact_str::CompactString;

use super::ids::AnnotatorId;
use super::labels::Label;
use super::layers::LayerId;
use super::source_lines::SourceLines;
use super::spans::{self, SpanColumn, TokenRange};
use super::token_labels::{LabelColumn, TokenLabels};
use super::tree;
use super::written_text::WrittenText;

/// One annotator's work on one sentence.
#[derive(Debug, Clone, PartialEq)]
pub struct Annotation {
    pub annotator: AnnotatorId,
    /// A row for each of the sentence's `forms`. Every head is the root or a token of the sentence.
    pub labels: TokenLabels,
}

/// One way of splitting a text that annotators split differently, into tokens or into sentences.
#[derive(Debug, Clone, PartialEq)]
pub struct Tokenisation {
    /// Ascending. It is empty only if all who had this version are excluded.
    pub annotators: Vec<AnnotatorId>,
    /// Ascending indices into the sentence's `forms`.
    pub tokens: Vec<u16>,
    /// As [`Sentence::source`], from the first of `annotators`. An empty line parts its sentences.
    pub source: Option<String>,
    /// One for each of its sentences, or none if every version is one sentence.
    pub sentence_starts: Vec<SentenceStart>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct SentenceStart {
    /// One of the version's `tokens`.
    pub token: u16,
    pub id: Option<String>,
}

impl Tokenisation {
    pub fn has(&self, token: usize) -> bool {
        self.tokens.binary_search(&(token as u16)).is_ok()
    }

    pub fn is_by(&self, annotator: AnnotatorId) -> bool {
        self.annotators.binary_search(&annotator).is_ok()
    }

    /// Whether a sentence starts after one of the tokens, and no later than the other.
    pub fn cuts_between(&self, one: usize, other: usize) -> bool {
        let later_starts = self.sentence_starts.get(1..).unwrap_or_default();
        let sentence_of =
            |token: usize| later_starts.partition_point(|start| usize::from(start.token) <= token);
        sentence_of(one) != sentence_of(other)
    }

    /// Whether `head` is a token of this version, in the same sentence as `dependent`.
    pub fn allows_arc(&self, dependent: usize, head: usize) -> bool {
        self.has(head) && !self.cuts_between(dependent, head)
    }

    /// The tokens of each of its sentences.
    pub fn sentences(&self) -> impl Iterator<Item = &[u16]> {
        self.tokens.chunk_by(|&one, &next| !self.cuts_between(one.into(), next.into()))
    }

    /// The lines of each of its sentences, if it has a source.
    pub fn sources(&self) -> impl Iterator<Item = String> {
        let blocks = self.source.iter().flat_map(|source| source.split("\n\n"));
        blocks.map(|block| format!("{}\n", block.trim_end_matches('\n')))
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

/// One sentence, or a passage that annotators cut into sentences differently.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Sentence {
    pub id: Option<String>,
    pub document: Option<Arc<str>>,
    /// The tokens, in NFC. Where tokenisations differ this is their union: shared tokens once, and
    /// each version's own tokens next to one another, so that an index never changes its meaning.
    /// In a sentence with spans, the versions' tokens are instead in the order of their first letters.
    pub forms: Vec<CompactString>,
    /// One for each annotator who has the sentence, in the order of their ids.
    pub annotations: Vec<Annotation>,
    /// Empty when all annotators split the sentence alike, else two or more.
    pub tokenisations: Vec<Tokenisation>,
    /// The first annotator's CoNLL lines as read, so that export keeps what was not adjudicated.
    pub source: Option<SourceLines>,
    /// For a source that gives running text, and not tokens. `tokenisations` is then empty.
    pub written: Option<Box<WrittenText>>,
    /// The adjudicated or predicted labels, a row for each of `forms`; `tokenisations` is then empty.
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

    /// The tokenisations that are some annotator's, and not only those of excluded ones.
    pub fn offered_versions(&self) -> impl Iterator<Item = &Tokenisation> + Clone {
        self.tokenisations.iter().filter(|version| !version.annotators.is_empty())
    }

    pub fn has_rival_versions(&self) -> bool {
        self.offered_versions().nth(1).is_some()
    }

    fn version_by(&self, annotator: AnnotatorId) -> Option<&Tokenisation> {
        self.tokenisations.iter().find(|version| version.is_by(annotator))
    }

    /// Whether the token is in `annotator`'s version of the sentence.
    pub fn has_token(&self, annotator: AnnotatorId, token: usize) -> bool {
        self.version_by(annotator).is_none_or(|version| version.has(token))
    }

    pub fn tokens_of(&self, annotator: AnnotatorId) -> Vec<usize> {
        (0..self.len()).filter(|&token| self.has_token(annotator, token)).collect()
    }

    /// Whether it is more than one sentence for some annotator.
    pub fn is_cut_differently(&self) -> bool {
        self.tokenisations.iter().any(|version| version.sentence_starts.len() > 1)
    }

    /// The roots of each of the annotator's own sentences that has more than one.
    pub fn rival_roots(&self, annotation: &Annotation) -> Vec<Vec<usize>> {
        let roots = tree::roots(annotation.labels.heads());
        if roots.len() < 2 {
            return Vec::new();
        }
        let Some(version) = self.version_by(annotation.annotator) else { return vec![roots] };
        let by_sentence = roots.chunk_by(|&one, &next| !version.cuts_between(one, next));
        by_sentence.filter(|roots| roots.len() > 1).map(<[usize]>::to_vec).collect()
    }

    /// Whether some annotator's version of the sentence lacks the token.
    pub fn is_split_differently(&self, token: usize) -> bool {
        self.offered_versions().any(|version| !version.has(token))
    }

    /// Whether the versions differ in having the token, or some start a further sentence with it.
    pub fn versions_differ_at(&self, token: usize) -> bool {
        self.is_split_differently(token) || self.is_cut_differently_before(token)
    }

    pub fn is_cut_differently_before(&self, token: usize) -> bool {
        let mut later_starts =
            self.offered_versions().flat_map(|version| version.sentence_starts.iter().skip(1));
        later_starts.any(|start| usize::from(start.token) == token)
    }

    /// No annotator has labelled a token from this one on.
    pub fn rows_in_use(&self) -> usize {
        self.annotations.iter().map(|own| own.labels.rows_in_use()).max().unwrap_or(0)
    }

    /// Each annotator's label for the token, in their order.
    pub fn labels_given(
        &self,
        token: usize,
        layer: LayerId,
    ) -> impl Iterator<Item = Option<Label>> + Clone {
        self.annotations.iter().map(move |own| own.labels.label(token, layer))
    }

    /// The tokens that pass `test`, which gets each annotator's column of the layer. It must fail
    /// for a token that nobody has labelled.
    pub fn tokens_where(
        &self,
        layer: LayerId,
        mut test: impl FnMut(usize, &[LabelColumn]) -> bool,
    ) -> impl Iterator<Item = usize> {
        let columns: Vec<LabelColumn> =
            self.annotations.iter().map(|own| own.labels.column(layer)).collect();
        (0..self.rows_in_use()).filter(move |&token| test(token, &columns))
    }

    /// Each annotator's value on a layer that labels the whole text.
    pub fn text_labels(&self, layer: LayerId) -> impl Iterator<Item = Option<Label>> + Clone {
        self.annotations.iter().map(move |own| own.labels.text_label(layer))
    }

    /// The first label that any annotator gave.
    pub fn first_label(&self, token: usize, layer: LayerId) -> Option<Label> {
        self.labels_given(token, layer).flatten().next()
    }

    /// Whether two or more annotators said anything of the token.
    pub fn is_compared(&self, token: usize) -> bool {
        let says_anything = |own: &&Annotation| {
            let mut span_columns = own.labels.span_columns().iter();
            !own.labels.is_blank_at(token)
                // A label on the whole text is about every token of it.
                || self.written.is_some() && !own.labels.is_blank_at(0)
                || span_columns.any(|(_, column)| !column.has_gap_in(TokenRange::of_token(token)))
        };
        self.annotations.iter().filter(says_anything).nth(1).is_some()
    }

    /// The spans of each annotator who has done the layer.
    pub fn span_columns(
        &self,
        layer: LayerId,
    ) -> impl Iterator<Item = (AnnotatorId, &SpanColumn)> + Clone {
        self.annotations
            .iter()
            .filter_map(move |own| Some((own.annotator, own.labels.spans(layer)?)))
    }

    /// The stretches that the annotators' overlapping spans cover, in order.
    pub fn span_clusters(&self, layer: LayerId) -> Vec<TokenRange> {
        let all = self.span_columns(layer).flat_map(|(_, column)| column.spans());
        spans::clusters(all.map(|span| span.tokens))
    }

    pub fn all_tokens(&self) -> TokenRange {
        TokenRange::new(0..self.len())
    }

    /// Whether the source gave only an id in place of the text.
    pub fn lacks_text(&self) -> bool {
        self.written.as_ref().is_some_and(|written| written.text.is_empty())
    }

    /// The text as it was written, unless the source has only tokens or an id for it.
    pub fn known_text(&self) -> Option<&WrittenText> {
        self.written.as_deref().filter(|written| !written.text.is_empty())
    }

    /// Whether it is a later piece of a long text.
    pub fn continues_previous(&self) -> bool {
        self.written.as_ref().is_some_and(|written| written.continues_previous)
    }

    pub fn has_space_before(&self, token: usize) -> bool {
        self.written.as_ref().is_none_or(|written| !written.space_before(token).is_empty())
    }

    /// Some tokens on one line, with a space only where the text has one.
    pub fn words(&self, tokens: TokenRange) -> String {
        let mut words = String::new();
        for token in tokens.indices() {
            if token > tokens.first() && self.has_space_before(token) {
                words.push(' ');
            }
            words += &self.forms[token];
        }
        words
    }

    pub fn text(&self) -> String {
        self.words(self.all_tokens())
    }
}
