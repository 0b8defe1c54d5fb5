//! Attributes of spans, such as a polarity. An annotator's values are a column of spans of their
//! own, which lie on the same tokens as the spans that they are about.

use itertools::Itertools;

use super::ids::TokenId;
use super::labels::Label;
use super::layers::LayerId;
use super::sentence::Sentence;
use super::spans::{SpanColumn, TokenRange};
use super::whole::Corpus;

/// The value of an attribute that is merely ticked, as brat's `Negated` is.
pub const TICKED: &str = "yes";
/// The value of a span that could have had the attribute, and was given none.
pub const UNSET: &str = "unset";

impl SpanColumn {
    /// The label of the first span that has just these tokens.
    pub fn label_on(&self, tokens: TokenRange) -> Option<Label> {
        let mut starting_there = self.starting_in(TokenRange::of_token(tokens.first())).iter();
        starting_there.find(|span| span.tokens == tokens).map(|span| span.label)
    }
}

impl Sentence {
    /// The tokens of each span that any annotator has on the layer, in order and each once.
    pub fn span_extents(&self, layer: LayerId) -> Vec<TokenRange> {
        let spans = self.span_columns(layer).flat_map(|(_, column)| column.spans());
        spans.map(|span| span.tokens).sorted_unstable().dedup().collect()
    }

    pub fn innermost_span(&self, layer: LayerId, token: usize) -> Option<TokenRange> {
        let spans = self.span_columns(layer).flat_map(|(_, column)| column.spans());
        innermost(spans.map(|span| span.tokens), token)
    }

    /// Figures know an item by one token. This is one that leads back to the span, unless spans
    /// inside it cover all of it.
    pub fn token_for_span(&self, layer: LayerId, span: TokenRange) -> usize {
        let leads_back = |&token: &usize| self.innermost_span(layer, token) == Some(span);
        span.indices().find(leads_back).unwrap_or(span.first())
    }
}

impl Corpus {
    /// The tokens of the item that figures know by `token`.
    pub fn tokens_of_item(&self, token: TokenId, layer: LayerId) -> TokenRange {
        if self.layers[layer].attribute_of.is_some()
            && let Some(span) = self.sentence(token.sentence).innermost_span(layer, token.index())
        {
            return span;
        }
        TokenRange::of_token(token.index())
    }
}

/// The shortest of the `ranges` that have the token.
pub fn innermost(ranges: impl Iterator<Item = TokenRange>, token: usize) -> Option<TokenRange> {
    ranges.filter(|range| range.has(token)).min_by_key(|&range| (range.indices().len(), range))
}
