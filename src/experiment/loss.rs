//! The losses that a plan can name.

use serde::{Deserialize, Serialize};

use super::Task;
use crate::agreement::Factorization;
use crate::learn::Weighting;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Loss {
    #[default]
    Baseline,
    F1,
    Cm,
    #[serde(rename = "cm-joint")]
    CmJoint,
    Category,
    Tree,
    Label,
    LabelD,
    ChildPosD,
    HeadPos,
    HeadPosD,
    /// Each token's own vote shares, where the others have one table for all tokens.
    Votes,
    /// The first weighted loss of a plan, with its γ on the wrong labels.
    Shuffled,
}

use Loss::*;

impl Loss {
    pub fn all(task: Task) -> &'static [Self] {
        match task {
            Task::Tagger | Task::Spans | Task::Classifier => {
                &[Baseline, F1, Cm, CmJoint, Category, Tree, Votes, Shuffled]
            }
            Task::Parser => {
                &[Baseline, Label, LabelD, ChildPosD, HeadPos, HeadPosD, Votes, Shuffled]
            }
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Baseline => "baseline",
            F1 => "f1",
            Cm => "cm",
            CmJoint => "cm-joint",
            Category => "category",
            Tree => "tree",
            Label => "label",
            LabelD => "labeld",
            ChildPosD => "childposd",
            HeadPos => "headpos",
            HeadPosD => "headposd",
            Votes => "votes",
            Shuffled => "shuffled",
        }
    }

    pub fn explanation(self) -> &'static str {
        match self {
            Baseline => "Every error counts the same.",
            F1 => "An error counts as much as the annotators agree on its gold tag.",
            Cm => "An error counts less the more often annotators confuse its two tags.",
            CmJoint => "As cm, but as a share of all tokens: the paper's formula, close to 1.",
            Category => "An error inside a category of tags counts less than one across.",
            Tree => "An error counts by the distance between its two tags in a tree of tags.",
            Label => "An arc error counts less where annotators confuse its relation.",
            LabelD => "An arc error counts less where annotators confuse its relation and side.",
            ChildPosD => "An arc error counts less for kinds of word attached to either side.",
            HeadPos => "An arc error counts less where annotators confuse the kind of head.",
            HeadPosD => "An arc error counts less where annotators confuse head kind and side.",
            Votes => {
                "Disputed cases are learnt too: an error counts less if annotators voted for it."
            }
            Shuffled => "The control: the first weighted loss's numbers on the wrong labels.",
        }
    }

    /// Neither the baseline nor `shuffled`.
    pub fn is_weighted(self) -> bool {
        !matches!(self, Baseline | Shuffled)
    }

    pub fn factorization(self) -> Option<Factorization> {
        Some(match self {
            Label => Factorization::Label,
            LabelD => Factorization::LabelD,
            ChildPosD => Factorization::ChildPosD,
            HeadPos => Factorization::HeadPos,
            HeadPosD => Factorization::HeadPosD,
            _ => return None,
        })
    }

    /// How the annotators' confusions become γ, for the losses that need an agreement sample.
    pub fn weighting(self) -> Option<Weighting> {
        match self {
            F1 => Some(Weighting::F1),
            Cm => Some(Weighting::RowShare),
            CmJoint => Some(Weighting::Joint),
            _ => self.factorization().map(|_| Weighting::PairShare),
        }
    }
}
