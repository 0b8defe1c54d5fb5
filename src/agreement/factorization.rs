//! The five ways of reducing an arc to a category (Martínez Alonso et al. 2015).

use serde::{Deserialize, Serialize};

/// The part of speech of the artificial root.
pub const ROOT_POS: &str = "ROOT";

/// Where the head stands, seen from its dependent. The artificial root is on the left.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Side {
    Left,
    Right,
}

/// All that any factorization looks at.
#[derive(Debug, Clone, Copy)]
pub struct ArcFacts<'a> {
    pub relation: Option<&'a str>,
    pub child_pos: Option<&'a str>,
    pub head_pos: Option<&'a str>,
    pub side: Side,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Factorization {
    Label,
    LabelD,
    ChildPosD,
    HeadPos,
    HeadPosD,
}

impl Factorization {
    pub const ALL: [Self; 5] =
        [Self::Label, Self::LabelD, Self::ChildPosD, Self::HeadPos, Self::HeadPosD];

    pub fn name(self) -> &'static str {
        match self {
            Self::Label => "LABEL",
            Self::LabelD => "LABELD",
            Self::ChildPosD => "CHILDPOSD",
            Self::HeadPos => "HEADPOS",
            Self::HeadPosD => "HEADPOSD",
        }
    }

    /// Short enough for a tab.
    pub fn plain_name(self) -> &'static str {
        match self {
            Self::Label => "relation",
            Self::LabelD => "relation, direction",
            Self::ChildPosD => "own tag, direction",
            Self::HeadPos => "head's tag",
            Self::HeadPosD => "head's tag, direction",
        }
    }

    pub fn explanation(self) -> &'static str {
        match self {
            Self::Label => "The relation of each word, wherever it attaches.",
            Self::LabelD => {
                "The relation, and whether the head is to the left (L) or right (R): obj-L is an object after its head."
            }
            Self::ChildPosD => {
                "The word's own part of speech, and whether its head is to the left (L) or right (R): ADV-R is an adverb before its head."
            }
            Self::HeadPos => {
                "The part of speech of the word's head: NOUN against VERB means that one attached it to a noun, another to a verb."
            }
            Self::HeadPosD => {
                "The part of speech of the head, and whether it is to the left (L) or right (R): VERB-L hangs on a verb before it."
            }
        }
    }

    /// The label and side that this factorization keeps; `None` when that label is missing.
    pub fn parts<'a>(self, arc: ArcFacts<'a>) -> Option<(&'a str, Option<Side>)> {
        Some(match self {
            Self::Label => (arc.relation?, None),
            Self::LabelD => (arc.relation?, Some(arc.side)),
            Self::ChildPosD => (arc.child_pos?, Some(arc.side)),
            Self::HeadPos => (arc.head_pos?, None),
            Self::HeadPosD => (arc.head_pos?, Some(arc.side)),
        })
    }

    /// The arc's category as a confusion matrix names it, such as `nsubj-R`.
    pub fn category(self, arc: ArcFacts) -> Option<String> {
        self.parts(arc).map(|(label, side)| category_name(label, side))
    }
}

pub fn category_name(label: &str, side: Option<Side>) -> String {
    match side {
        None => label.to_owned(),
        Some(Side::Left) => format!("{label}-L"),
        Some(Side::Right) => format!("{label}-R"),
    }
}
