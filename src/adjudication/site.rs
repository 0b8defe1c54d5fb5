//! Where something can be decided.

use crate::corpus::{LayerId, SentenceId, TokenId};

/// The part of a sentence that a value belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Anchor {
    Sentence,
    Token(u16),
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

    pub fn on_sentence(sentence: SentenceId, layer: LayerId) -> Self {
        Self { sentence, anchor: Anchor::Sentence, layer }
    }

    pub fn of(token: TokenId, layer: LayerId) -> Self {
        Self::on_token(token.sentence, token.index(), layer)
    }

    /// The index of the first token that the anchor covers.
    pub fn first_token(self) -> usize {
        match self.anchor {
            Anchor::Sentence => 0,
            Anchor::Token(token) => token.into(),
        }
    }

    /// The same layer on another token of the sentence.
    pub fn with_token(self, token: usize) -> Self {
        Self::on_token(self.sentence, token, self.layer)
    }
}
