//! What the annotators' values come to.

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Consensus<T> {
    Nobody,
    /// Only one annotator gave a value.
    Alone(T),
    Agreed(T),
    Disputed,
}

impl<T: PartialEq> Consensus<T> {
    /// A missing value is no vote.
    pub fn of(values: impl Iterator<Item = Option<T>>) -> Self {
        let mut consensus = Self::Nobody;
        for value in values.flatten() {
            consensus = match consensus {
                Self::Nobody => Self::Alone(value),
                Self::Alone(known) | Self::Agreed(known) if known == value => Self::Agreed(value),
                _ => return Self::Disputed,
            };
        }
        consensus
    }

    pub fn value(self) -> Option<T> {
        match self {
            Self::Alone(value) | Self::Agreed(value) => Some(value),
            Self::Nobody | Self::Disputed => None,
        }
    }
}
