//! UAS, LAS and label accuracy between annotators, punctuation included.

use serde::Serialize;

use super::bootstrap::{Interval, Sums, Tally};
use super::{has_comparable_arc, pairs};
use crate::corpus::{Corpus, LayerId};

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct PerScore<T> {
    pub uas: T,
    pub las: T,
    pub la: T,
}

impl<T> From<[T; 3]> for PerScore<T> {
    fn from([uas, las, la]: [T; 3]) -> Self {
        Self { uas, las, la }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Attachment {
    pub tokens: usize,
    pub disagreements: usize,
    #[serde(flatten)]
    pub scores: PerScore<Option<f64>>,
    pub intervals: PerScore<Option<Interval>>,
}

const TOKENS: usize = 0;
const DISAGREEMENTS: usize = 1;
const PAIRS: usize = 2;
const SAME_HEAD: usize = 3;
const LABELLED_PAIRS: usize = 4;
const SAME_RELATION: usize = 5;
const SAME_BOTH: usize = 6;

impl Attachment {
    pub fn of(corpus: &Corpus) -> Self {
        let mut arcs = Vec::new();
        let compared = corpus.iter().filter(|(_, sentence)| sentence.annotations.len() > 1);
        let tally = Tally::of(compared, |sentence, counts| {
            for token in 0..sentence.len() {
                let given = sentence.annotations.iter();
                let given = given.filter(|own| has_comparable_arc(sentence, own, token));
                arcs.clear();
                arcs.extend(
                    given
                        .map(|own| (own.labels.head(token), own.labels.label(token, LayerId::ARC))),
                );
                let mut differ = false;
                for ((head, relation), (other_head, other_relation)) in pairs(&arcs) {
                    let same_relation = relation.zip(other_relation).map(|(a, b)| a == b);
                    counts.add(PAIRS, 1);
                    counts.add(SAME_HEAD, head == other_head);
                    counts.add(LABELLED_PAIRS, same_relation.is_some());
                    counts.add(SAME_RELATION, same_relation == Some(true));
                    counts.add(SAME_BOTH, same_relation == Some(true) && head == other_head);
                    differ |= head != other_head || same_relation == Some(false);
                }
                counts.add(TOKENS, arcs.len() > 1);
                counts.add(DISAGREEMENTS, differ);
            }
        });
        let scores = |sums: &Sums| {
            [(SAME_HEAD, PAIRS), (SAME_BOTH, LABELLED_PAIRS), (SAME_RELATION, LABELLED_PAIRS)]
                .map(|(part, whole)| sums.ratio(part, whole))
        };
        let totals = tally.totals();
        Self {
            tokens: totals.get(TOKENS) as usize,
            disagreements: totals.get(DISAGREEMENTS) as usize,
            scores: scores(&totals).into(),
            intervals: tally.intervals(scores).into(),
        }
    }
}
