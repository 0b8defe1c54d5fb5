//! Labelled runs of tokens. Spans that come as character offsets are runs of tokens too, because
//! their text is cut into tokens at every annotator's edges.

use std::ops::Range;

use super::labels::Label;

/// The tokens from `start` up to but not including `end`. It is never empty.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TokenRange {
    pub start: u16,
    pub end: u16,
}

impl TokenRange {
    pub fn new(tokens: Range<usize>) -> Self {
        Self { start: tokens.start as u16, end: tokens.end as u16 }
    }

    pub fn of_token(token: usize) -> Self {
        Self::new(token..token + 1)
    }

    pub fn indices(self) -> Range<usize> {
        self.start.into()..self.end.into()
    }

    pub fn first(self) -> usize {
        self.start.into()
    }

    pub fn last(self) -> usize {
        usize::from(self.end) - 1
    }

    pub fn has(self, token: usize) -> bool {
        self.indices().contains(&token)
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.start < other.end && other.start < self.end
    }

    pub fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    /// The shortest range that contains both.
    pub fn joined_with(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    /// Whether a range that came from a file lies in a sentence of `token_count` tokens.
    pub fn fits(self, token_count: usize) -> bool {
        self.start < self.end && usize::from(self.end) <= token_count
    }

    /// From the first to the last of its tokens that have a `new_place`; `None` if none has.
    pub fn moved(self, new_place: impl Fn(usize) -> Option<usize>) -> Option<Self> {
        self.indices().filter_map(new_place).map(Self::of_token).reduce(Self::joined_with)
    }
}

/// Spans sort by where they start, then by where they end.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub tokens: TokenRange,
    pub label: Label,
}

/// One annotator's spans on one layer of a sentence, or the result's. They may nest and overlap.
/// Having no spans is a vote; someone who has not done the layer has no column at all.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct SpanColumn {
    spans: Vec<Span>,
    /// Where nothing is known: tokens that the annotator skipped, or the result's open cases.
    pub gaps: Vec<TokenRange>,
    /// For spans that came as tags, the tokens whose tag broke the scheme, as a stray `I-` does,
    /// and how it began. Figures on the tags count them as they were written.
    pub irregular_prefixes: Vec<(u16, char)>,
}

impl SpanColumn {
    pub fn new(mut spans: Vec<Span>) -> Self {
        spans.sort_unstable();
        spans.dedup();
        Self { spans, ..Self::default() }
    }

    pub fn with_gaps(self, gaps: Vec<TokenRange>) -> Self {
        Self { gaps, ..self }
    }

    /// In order, and each once.
    pub fn spans(&self) -> &[Span] {
        &self.spans
    }

    /// The spans that start in `range`. For a cluster, these are all that touch it.
    pub fn starting_in(&self, range: TokenRange) -> &[Span] {
        let before = |token: u16| self.spans.partition_point(|span| span.tokens.start < token);
        &self.spans[before(range.start)..before(range.end)]
    }

    /// What the annotator says of a cluster; `None` if they skipped a part of it and marked nothing.
    pub fn version_of(&self, cluster: TokenRange) -> Option<&[Span]> {
        let spans = self.starting_in(cluster);
        if spans.is_empty() && self.has_gap_in(cluster) { None } else { Some(spans) }
    }

    pub fn has_gap_in(&self, range: TokenRange) -> bool {
        self.gaps.iter().any(|gap| gap.overlaps(range))
    }

    pub fn has_overlaps(&self) -> bool {
        self.spans.windows(2).any(|pair| pair[0].tokens.overlaps(pair[1].tokens))
    }

    pub fn try_relabel<E>(
        &mut self,
        relabel: impl FnMut(&mut Label) -> Result<(), E>,
    ) -> Result<(), E> {
        self.spans.iter_mut().map(|span| &mut span.label).try_for_each(relabel)?;
        self.spans.sort_unstable();
        self.spans.dedup();
        Ok(())
    }

    /// A span or gap none of whose tokens has a `new_place` is left out.
    pub fn moved(&self, new_place: impl Fn(usize) -> Option<usize>) -> Self {
        let moved = |span: &Span| Some(Span { tokens: span.tokens.moved(&new_place)?, ..*span });
        let gaps = self.gaps.iter().filter_map(|gap| gap.moved(&new_place)).collect();
        let irregular = self.irregular_prefixes.iter();
        let irregular_prefixes = irregular
            .filter_map(|&(token, prefix)| Some((new_place(token.into())? as u16, prefix)))
            .collect();
        let spans = self.spans.iter().filter_map(moved).collect();
        Self { gaps, irregular_prefixes, ..Self::new(spans) }
    }
}

/// Joins the ranges that overlap, directly or by way of others. The result is in order.
pub fn clusters(ranges: impl Iterator<Item = TokenRange>) -> Vec<TokenRange> {
    let mut ranges: Vec<TokenRange> = ranges.collect();
    ranges.sort_unstable();
    let mut clusters: Vec<TokenRange> = Vec::new();
    for range in ranges {
        match clusters.last_mut() {
            Some(last) if last.overlaps(range) => *last = last.joined_with(range),
            _ => clusters.push(range),
        }
    }
    clusters
}
