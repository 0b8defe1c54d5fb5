//! Spans written as a tag for each token, in the BIO, IOB1 and BILOU schemes.

use super::labels::LabelSet;
use super::spans::{SpanColumn, TokenRange};

/// The tag of a token that is in no span.
pub const OUTSIDE: &str = "O";

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum BioScheme {
    /// Every span starts with `B-`.
    #[default]
    Bio,
    /// `B-` only parts two spans of one label that touch.
    Iob1,
    Bilou,
    /// As BILOU, with `E-` for `L-` and `S-` for `U-`.
    Bioes,
}

impl BioScheme {
    pub const ALL: [Self; 4] = [Self::Bio, Self::Iob1, Self::Bilou, Self::Bioes];

    /// As project files have it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bio => "bio",
            Self::Iob1 => "iob1",
            Self::Bilou => "bilou",
            Self::Bioes => "bioes",
        }
    }

    fn prefix(self, span: TokenRange, token: usize, follows_same_label: bool) -> char {
        match (self, token == span.first(), token == span.last()) {
            (Self::Iob1, true, _) if !follows_same_label => 'I',
            (Self::Bilou, true, true) => 'U',
            (Self::Bilou, false, true) => 'L',
            (Self::Bioes, true, true) => 'S',
            (Self::Bioes, false, true) => 'E',
            (_, true, _) => 'B',
            (_, false, _) => 'I',
        }
    }

    /// The tokens whose tag does not begin as this scheme has it, given the `spans` in the `tags`.
    pub fn irregular_prefixes(
        self,
        tags: &[&str],
        spans: &[(TokenRange, &str)],
    ) -> Vec<(usize, char)> {
        let (mut irregular, mut last) = (Vec::new(), None);
        for &(span, label) in spans {
            for token in span.indices() {
                let regular = self.prefix(span, token, last == Some((span.start, label)));
                if let Some((prefix, _)) = split_tag(tags[token])
                    && prefix != regular
                {
                    irregular.push((token, prefix));
                }
            }
            last = Some((span.end, label));
        }
        irregular
    }

    /// A tag for each token, and `None` in a gap. Of spans that overlap, one column can hold only
    /// one: it is the first to start, and of those the longest.
    pub fn tags(
        self,
        column: &SpanColumn,
        labels: &LabelSet,
        token_count: usize,
    ) -> Vec<Option<String>> {
        let mut tags = vec![Some(OUTSIDE.to_owned()); token_count];
        for token in column.gaps.iter().flat_map(|gap| gap.indices()) {
            tags[token] = None;
        }
        let mut spans = column.spans().to_vec();
        spans.sort_by_key(|span| (span.tokens.start, std::cmp::Reverse(span.tokens.end)));
        let (mut written_up_to, mut last_label) = (0, None);
        for span in spans {
            if span.tokens.start < written_up_to {
                continue;
            }
            let follows_same_label =
                span.tokens.start == written_up_to && last_label == Some(span.label);
            for token in span.tokens.indices() {
                let prefix = self.prefix(span.tokens, token, follows_same_label);
                tags[token] = Some(format!("{prefix}-{}", labels.name(span.label)));
            }
            (written_up_to, last_label) = (span.tokens.end, Some(span.label));
        }
        tags
    }
}

/// The prefix and the label of a tag such as `B-PER`; `None` for `O` and for any other tag.
pub fn split_tag(tag: &str) -> Option<(char, &str)> {
    let (prefix, label) = (tag.chars().next()?, tag.get(1..)?.strip_prefix(['-', '_'])?);
    if "BILUES".contains(prefix) && !label.is_empty() { Some((prefix, label)) } else { None }
}

/// The spans in a run of tags of any of the schemes. A stray `I-` starts one.
pub fn spans_in<'a>(tags: impl IntoIterator<Item = &'a str>) -> Vec<(TokenRange, &'a str)> {
    let mut spans: Vec<(TokenRange, &str)> = Vec::new();
    let mut last_can_go_on = false;
    for (token, tag) in tags.into_iter().enumerate() {
        let Some((prefix, label)) = split_tag(tag) else {
            last_can_go_on = false;
            continue;
        };
        let goes_on = last_can_go_on && matches!(prefix, 'I' | 'L' | 'E');
        match spans.last_mut() {
            Some((range, last_label)) if goes_on && *last_label == label => range.end += 1,
            _ => spans.push((TokenRange::of_token(token), label)),
        }
        last_can_go_on = matches!(prefix, 'B' | 'I');
    }
    spans
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::corpus::Span;

    #[test]
    fn every_scheme_writes_spans_that_read_back() {
        let read = spans_in(["I-PER", "I-PER", "B-PER", "O", "I-LOC", "I-ORG"]);
        let ranges: Vec<_> = read.iter().map(|(range, label)| (range.indices(), *label)).collect();
        assert_eq!(ranges, [(0..2, "PER"), (2..3, "PER"), (4..5, "LOC"), (5..6, "ORG")]);

        let mut labels = LabelSet::default();
        let span = |&(tokens, name): &(TokenRange, &str)| Span {
            tokens,
            label: labels.intern(name).unwrap(),
        };
        let column = SpanColumn::new(read.iter().map(span).collect());
        let expected = [
            "B-PER I-PER B-PER O B-LOC B-ORG",
            "I-PER I-PER B-PER O I-LOC I-ORG",
            "B-PER L-PER U-PER O U-LOC U-ORG",
            "B-PER E-PER S-PER O S-LOC S-ORG",
        ];
        for (scheme, expected) in BioScheme::ALL.into_iter().zip(expected) {
            let tags: Vec<String> =
                scheme.tags(&column, &labels, 6).into_iter().flatten().collect();
            assert_eq!(tags.join(" "), expected);
            assert_eq!(spans_in(expected.split(' ')), read);
        }
    }
}
