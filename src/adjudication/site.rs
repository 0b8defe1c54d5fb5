//! Where something can be decided.

use std::ops::Range;

use crate::corpus::{Corpus, LayerId, SentenceId, TokenId, TokenRange, Unit};

/// The part of a sentence that a value belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Anchor {
    Sentence,
    Token(u16),
    Tokens(TokenRange),
}

impl Anchor {
    /// A run of tokens comes after its first token, and before the next.
    fn reading_order(self) -> Option<(u16, u16)> {
        match self {
            Self::Sentence => None,
            Self::Token(token) => Some((token, 0)),
            Self::Tokens(range) => Some((range.start, range.end)),
        }
    }
}

impl Ord for Anchor {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.reading_order().cmp(&other.reading_order())
    }
}

impl PartialOrd for Anchor {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

/// One thing that can be decided. Sites sort in reading order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Site {
    pub sentence: SentenceId,
    pub anchor: Anchor,
    pub layer: LayerId,
}

impl Site {
    pub fn on_token(sentence: SentenceId, token: usize, layer: LayerId) -> Self {
        Self { sentence, anchor: Anchor::Token(token as u16), layer }
    }

    pub fn on_tokens(sentence: SentenceId, tokens: TokenRange, layer: LayerId) -> Self {
        Self { sentence, anchor: Anchor::Tokens(tokens), layer }
    }

    pub fn on_sentence(sentence: SentenceId, layer: LayerId) -> Self {
        Self { sentence, anchor: Anchor::Sentence, layer }
    }

    /// That of the item which figures know by `token`.
    pub fn of(corpus: &Corpus, token: TokenId, layer: LayerId) -> Self {
        Self::of_words(corpus, token.sentence, corpus.tokens_of_item(token, layer), layer)
    }

    /// That of the item which has just these words.
    pub fn of_words(corpus: &Corpus, id: SentenceId, tokens: TokenRange, layer: LayerId) -> Self {
        match corpus.layers[layer].kind.unit() {
            Unit::Token => Self::on_token(id, tokens.first(), layer),
            Unit::Span => Self::on_tokens(id, tokens, layer),
            Unit::Text => Self::on_sentence(id, layer),
        }
    }

    pub fn is_tokenisation(self) -> bool {
        self.layer == LayerId::TOKENISATION
    }

    /// The tokens that the site cannot do without, which for one on the sentence are none.
    pub fn own_tokens(self) -> Range<usize> {
        match self.anchor {
            Anchor::Sentence => 0..0,
            Anchor::Token(_) | Anchor::Tokens(_) => self.tokens().indices(),
        }
    }

    /// The index of the first token that the anchor covers.
    pub fn first_token(self) -> usize {
        match self.anchor {
            Anchor::Sentence => 0,
            Anchor::Token(token) => token.into(),
            Anchor::Tokens(range) => range.first(),
        }
    }

    /// The anchor's run of tokens, or else its first token alone.
    pub fn tokens(self) -> TokenRange {
        match self.anchor {
            Anchor::Tokens(range) => range,
            Anchor::Sentence | Anchor::Token(_) => TokenRange::of_token(self.first_token()),
        }
    }

    /// The same layer on another token of the sentence.
    pub fn with_token(self, token: usize) -> Self {
        Self::on_token(self.sentence, token, self.layer)
    }
}
