//! Span F1 from BIO tags, against what stands and against each annotator.

use compact_str::CompactString;

use crate::corpus::bio::{OUTSIDE, spans_in};
use crate::corpus::{Corpus, LayerId, Sentence, TokenRange};

/// How many spans each side has, and how many of them both have. Against several annotators
/// these are sums over pairs, as in the figures of agreement.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Matches {
    pub gold: f64,
    pub predicted: f64,
    pub right: f64,
}

impl Matches {
    pub fn add(&mut self, other: Self) {
        self.gold += other.gold;
        self.predicted += other.predicted;
        self.right += other.right;
    }

    /// `None` if neither side has a span.
    pub fn f1(self) -> Option<f64> {
        let spans = self.gold + self.predicted;
        if spans == 0.0 { None } else { Some(2.0 * self.right / spans) }
    }
}

/// One sentence. A token without a gold tag could belong to a span, so no span that has one is
/// counted, and neither is a gold span that may go on into one.
pub(super) fn against_gold(gold: &[Option<&str>], predicted: &[&str]) -> Matches {
    let mut is_unknown: Vec<bool> = gold.iter().map(Option::is_none).collect();
    let mut gold_spans = spans_in(gold.iter().map(|tag| tag.unwrap_or(OUTSIDE)));
    gold_spans.retain(|(tokens, _)| {
        let has_start = gold[tokens.first()].is_some_and(|tag| tag.starts_with('B'));
        let is_whole = has_start && gold.get(tokens.last() + 1) != Some(&None);
        if !is_whole {
            is_unknown[tokens.indices()].fill(true);
        }
        is_whole
    });
    let mut predicted = spans_in(predicted.iter().copied());
    predicted.retain(|(tokens, _)| !is_unknown[tokens.indices()].contains(&true));
    let right = predicted.iter().filter(|span| gold_spans.binary_search(span).is_ok()).count();
    Matches {
        gold: gold_spans.len() as f64,
        predicted: predicted.len() as f64,
        right: right as f64,
    }
}

/// The spans that the annotators of one sentence marked.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct MarkedSpans {
    annotators: usize,
    /// In order, and once for each annotator who marked it.
    spans: Vec<(TokenRange, CompactString)>,
}

impl MarkedSpans {
    /// The corpus has BIO tags.
    pub fn of(sentence: &Sentence, corpus: &Corpus) -> Self {
        let mut spans = Vec::new();
        for own in &sentence.annotations {
            let tags = own.labels.labels(LayerId::TAG);
            let names =
                tags.map(|tag| tag.map_or(OUTSIDE, |tag| corpus.labels(LayerId::TAG).name(tag)));
            spans.extend(spans_in(names).into_iter().map(|(tokens, label)| (tokens, label.into())));
        }
        spans.sort_unstable();
        Self { annotators: sentence.annotations.len(), spans }
    }

    /// The prediction takes one annotator's place in each ordered pair of them, so that it can be
    /// set beside [`Self::among_themselves`]. Nothing is counted with fewer than two.
    pub fn against(&self, predicted: &[&str]) -> Matches {
        if self.annotators < 2 {
            return Matches::default();
        }
        let predicted = spans_in(predicted.iter().copied());
        let is_predicted = |(tokens, label): &&(TokenRange, CompactString)| {
            predicted.binary_search(&(*tokens, label.as_str())).is_ok()
        };
        let others = (self.annotators - 1) as f64;
        Matches {
            gold: self.spans.len() as f64 * others,
            predicted: (predicted.len() * self.annotators) as f64 * others,
            right: self.spans.iter().filter(is_predicted).count() as f64 * others,
        }
    }

    /// Over the ordered pairs of its annotators.
    pub fn among_themselves(&self) -> Matches {
        if self.annotators < 2 {
            return Matches::default();
        }
        let pairs = |people: usize| (people * (people - 1)) as f64;
        let agreeing: f64 = self.spans.chunk_by(PartialEq::eq).map(|same| pairs(same.len())).sum();
        let spans = (self.spans.len() * (self.annotators - 1)) as f64;
        Matches { gold: spans, predicted: spans, right: agreeing }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::corpus::testing::tagged;

    fn counts(gold: &str, predicted: &str) -> [f64; 3] {
        let gold = gold.split(' ').map(|tag| if tag == "_" { None } else { Some(tag) });
        let found = against_gold(&Vec::from_iter(gold), &Vec::from_iter(predicted.split(' ')));
        [found.gold, found.predicted, found.right]
    }

    #[test]
    fn a_span_is_right_with_both_edges_and_its_label() {
        assert_eq!(counts("B-A I-A O B-B B-B", "I-A I-A O B-A B-B"), [3.0, 3.0, 2.0]);
        assert_eq!(counts("B-A I-A O", "B-A O O"), [1.0, 1.0, 0.0]);
    }

    #[test]
    fn no_span_is_scored_where_its_edge_is_undecided() {
        assert_eq!(counts("B-A _ O _ I-A O B-B", "B-A O O O B-A O B-B"), [1.0, 1.0, 1.0]);
    }

    #[test]
    fn annotators_are_compared_by_spans_and_not_by_outside_tokens() {
        let corpus = tagged(&[&["a/B-A b/O c/O d/B-B"], &["a/B-A b/O c/O d/O"]]);
        let marked = MarkedSpans::of(&corpus.sentences[0], &corpus);
        assert_eq!(marked.among_themselves().f1(), Some(2.0 / 3.0));
        assert_eq!(marked.against(&["B-A", "O", "O", "O"]).f1(), Some(2.0 / 2.5));
        assert_eq!(marked.against(&["O"; 4]).f1(), Some(0.0));
    }
}
