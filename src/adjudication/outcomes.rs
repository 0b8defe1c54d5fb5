//! What adjudication says about the confusions and the annotators.

use rustc_hash::FxHashMap;

use super::choice::Choice;
use super::site::Site;
use super::state::Adjudication;
use crate::agreement::{Breakdown, Category, pairs};
use crate::corpus::{AnnotatorId, Label, LayerId};

/// How the tokens of one confusion came out.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct ConfusionOutcome {
    pub tokens: usize,
    pub debatable: usize,
    /// Decided and not flagged: one side was plainly wrong.
    pub slips: usize,
}

/// By confused pair of categories, the smaller first.
pub fn of_confusions(
    state: &Adjudication,
    breakdown: &Breakdown,
) -> FxHashMap<(Category, Category), ConfusionOutcome> {
    let mut outcomes = FxHashMap::<_, ConfusionOutcome>::default();
    for (token, votes) in breakdown.votes.iter() {
        if votes.iter().all(|&(_, category)| category == votes[0].1) {
            continue;
        }
        let site = Site::of(token, breakdown.scheme.layer());
        let debatable = state.is_debatable(site);
        // A layer that is switched off has no open cases, but its disagreements are no slips.
        let is_settled = state.cases.get(site).is_some() && !state.is_open(site);
        let mut categories: Vec<_> = votes.iter().map(|&(_, category)| category).collect();
        categories.sort_unstable();
        categories.dedup();
        for pair in pairs(&categories) {
            let outcome = outcomes.entry(pair).or_default();
            outcome.tokens += 1;
            outcome.debatable += usize::from(debatable);
            outcome.slips += usize::from(!debatable && is_settled);
        }
    }
    outcomes
}

/// One annotator against a reference: the other annotators, or the adjudicated result.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Bias {
    pub compared: usize,
    pub same: usize,
    /// How much more often than the reference the annotator used each label; most overused first.
    pub surplus: Vec<(Label, i64)>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct AnnotatorBias {
    pub annotator: AnnotatorId,
    /// On all shared tokens.
    pub against_others: Bias,
    /// On the tokens that have a decision.
    pub against_decisions: Bias,
}

#[derive(Clone, Default)]
struct BiasCounter {
    compared: usize,
    same: usize,
    surplus: FxHashMap<Label, i64>,
}

impl BiasCounter {
    fn add(&mut self, own: Label, reference: Label) {
        self.compared += 1;
        if own == reference {
            self.same += 1;
        } else {
            *self.surplus.entry(own).or_default() += 1;
            *self.surplus.entry(reference).or_default() -= 1;
        }
    }

    fn finish(self) -> Bias {
        let mut surplus: Vec<_> = self.surplus.into_iter().filter(|&(_, more)| more != 0).collect();
        surplus.sort_by_key(|&(label, more)| (-more, label));
        Bias { compared: self.compared, same: self.same, surplus }
    }
}

pub fn biases(state: &Adjudication, layer: LayerId) -> Vec<AnnotatorBias> {
    let mut against_others = vec![BiasCounter::default(); state.corpus.annotators.len()];
    let mut against_decisions = against_others.clone();
    let mut votes = Vec::new();
    for (id, sentence) in state.corpus.iter() {
        for token in 0..sentence.len() {
            votes.clear();
            for own in &sentence.annotations {
                votes.extend(own.labels.label(token, layer).map(|label| (own.annotator, label)));
            }
            for ((first, first_label), (second, second_label)) in pairs(&votes) {
                against_others[first.index()].add(first_label, second_label);
                against_others[second.index()].add(second_label, first_label);
            }
            if let Some(decided) =
                state.choice(Site::on_token(id, token, layer)).and_then(Choice::label)
            {
                for &(annotator, label) in &votes {
                    against_decisions[annotator.index()].add(label, decided);
                }
            }
        }
    }
    let counters = (0..).map(AnnotatorId).zip(against_others.into_iter().zip(against_decisions));
    let finish =
        |(annotator, (others, decisions)): (_, (BiasCounter, BiasCounter))| AnnotatorBias {
            annotator,
            against_others: others.finish(),
            against_decisions: decisions.finish(),
        };
    counters.map(finish).collect()
}
