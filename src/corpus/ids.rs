//! Positions in a corpus. All count from 0; people are shown them from 1.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct AnnotatorId(pub u16);

impl AnnotatorId {
    pub fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct SentenceId(pub u32);

impl SentenceId {
    /// As people count.
    pub fn number(self) -> u32 {
        self.0 + 1
    }
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One token of one sentence.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct TokenId {
    pub sentence: SentenceId,
    pub position: u16,
}

impl TokenId {
    pub fn new(sentence: SentenceId, position: usize) -> Self {
        Self { sentence, position: position as u16 }
    }

    pub fn index(self) -> usize {
        self.position.into()
    }
}

/// The head of an arc as CoNLL numbers it: 0 is the artificial root, n the nth token.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Head(pub u16);

impl Head {
    pub const ROOT: Self = Self(0);

    pub fn of_token(index: usize) -> Self {
        Self(index as u16 + 1)
    }

    /// The head's index in its sentence; `None` for the root.
    pub fn token(self) -> Option<usize> {
        usize::from(self.0).checked_sub(1)
    }

    /// The same head once tokens have moved; `None` if its token has no `new_place`.
    pub fn moved(self, new_place: impl Fn(usize) -> Option<usize>) -> Option<Self> {
        match self.token() {
            Some(token) => new_place(token).map(Self::of_token),
            None => Some(Self::ROOT),
        }
    }
}
