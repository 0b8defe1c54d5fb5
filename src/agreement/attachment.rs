//! UAS, LAS and label accuracy between annotators, punctuation included.

use super::bootstrap::{ResamplingOrder, SlotCounts, SlotSums, Tally};
use super::votes::{agreeing_pairs, count_alike, has_comparable_arc, pair_count};
use crate::control::{Cancelled, Control};
use crate::corpus::{Corpus, Head, Label, LayerId};
use crate::json::{Attachment, PerScore};

impl<T> From<[T; 3]> for PerScore<T> {
    fn from([uas, las, la]: [T; 3]) -> Self {
        Self { uas, las, la }
    }
}

const TOKENS: usize = 0;
const DISAGREEMENTS: usize = 1;
/// Tokens with relations from two annotators.
const LABELLED_TOKENS: usize = 2;
// Each of these is a sum over tokens of the share of their pairs that agree.
const SAME_HEAD: usize = 3;
const SAME_RELATION: usize = 4;
const SAME_BOTH: usize = 5;

type ComparedArc = (Option<Head>, Option<Label>);

impl Attachment {
    pub fn of(corpus: &Corpus, control: &Control) -> Result<Self, Cancelled> {
        let mut arcs = Vec::new();
        let compared = corpus.iter().filter(|(_, sentence)| sentence.annotations.len() > 1);
        let order = ResamplingOrder::of(corpus);
        let tally = Tally::of(compared, &order, control, |sentence, counts| {
            for token in 0..sentence.len() {
                let given = sentence.annotations.iter();
                let given = given.filter(|own| has_comparable_arc(sentence, own, token));
                arcs.clear();
                arcs.extend(
                    given
                        .map(|own| (own.labels.head(token), own.labels.label(token, LayerId::ARC))),
                );
                count_token(&arcs, counts);
            }
        })?;
        let scores = |sums: &SlotSums| {
            [(SAME_HEAD, TOKENS), (SAME_BOTH, LABELLED_TOKENS), (SAME_RELATION, LABELLED_TOKENS)]
                .map(|(part, whole)| sums.ratio(part, whole))
        };
        let totals = tally.totals();
        Ok(Self {
            tokens: totals.get(TOKENS) as usize,
            disagreements: totals.get(DISAGREEMENTS) as usize,
            scores: scores(&totals).into(),
            intervals: tally.intervals(control, scores)?.into(),
        })
    }
}

fn count_token(arcs: &[ComparedArc], counts: &mut SlotCounts) {
    let Some(same_head) = agreeing_share(arcs.iter().map(|&(head, _)| head)) else { return };
    let labelled = arcs.iter().filter(|(_, relation)| relation.is_some());
    let same_relation = agreeing_share(labelled.clone().map(|&(_, relation)| relation));
    counts.add(TOKENS, 1);
    counts.add(DISAGREEMENTS, same_head < 1.0 || same_relation.is_some_and(|share| share < 1.0));
    counts.add(SAME_HEAD, same_head);
    counts.add(LABELLED_TOKENS, same_relation.is_some());
    counts.add(SAME_RELATION, same_relation.unwrap_or(0.0));
    counts.add(SAME_BOTH, agreeing_share(labelled).unwrap_or(0.0));
}

/// The share of the pairs of values that are equal; `None` for fewer than two values.
fn agreeing_share<T: PartialEq>(values: impl Iterator<Item = T>) -> Option<f64> {
    let mut alike = Vec::new();
    count_alike(values, &mut alike);
    let all_pairs = pair_count(alike.iter().map(|&(_, count)| count).sum());
    (all_pairs > 0).then(|| agreeing_pairs(&alike) as f64 / all_pairs as f64)
}
