//! What adjudication says about the confusions and the annotators.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::choice::Choice;
use super::site::Site;
use super::state::Adjudication;
use crate::agreement::{Breakdown, Category, count_alike};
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
        let site = Site::of(&state.corpus, token, breakdown.scheme.layer());
        let debatable = state.is_debatable(site);
        // A layer that is switched off has no open cases, but its disagreements are no slips.
        let is_settled = state.cases.get(site).is_some()
            && !state.is_open(site)
            && !state.is_decided_by_model(site);
        let categories = votes.iter().map(|&(_, category)| category).sorted_unstable().dedup();
        for [one, other] in categories.array_combinations() {
            let outcome = outcomes.entry((one, other)).or_default();
            outcome.tokens += 1;
            outcome.debatable += usize::from(debatable);
            outcome.slips += usize::from(!debatable && is_settled);
        }
    }
    outcomes
}

/// One annotator against a reference: the other annotators, or the adjudicated result. A token
/// counts once, and is shared among the others who labelled it.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Bias {
    /// Tokens.
    pub compared: usize,
    pub same: f64,
    /// How much more often than the reference the annotator used each label; most overused first.
    pub surplus: Vec<(Label, f64)>,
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
    same: f64,
    surplus: FxHashMap<Label, f64>,
}

impl BiasCounter {
    /// `reference` has each label with its share of the token.
    fn add(&mut self, own: Label, reference: impl IntoIterator<Item = (Label, f64)>) {
        self.compared += 1;
        for (label, share) in reference {
            if label == own {
                self.same += share;
            } else {
                *self.surplus.entry(own).or_default() += share;
                *self.surplus.entry(label).or_default() -= share;
            }
        }
    }

    fn finish(self) -> Bias {
        let mut surplus: Vec<_> = self.surplus.into_iter().collect();
        // People are shown whole tokens.
        surplus.retain(|&(_, more)| more.round() != 0.0);
        surplus.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        Bias { compared: self.compared, same: self.same, surplus }
    }
}

pub fn biases(state: &Adjudication, layer: LayerId) -> Vec<AnnotatorBias> {
    let mut against_others = vec![BiasCounter::default(); state.corpus.annotators.len()];
    let mut against_decisions = against_others.clone();
    let (mut votes, mut alike) = (Vec::new(), Vec::new());
    for (id, sentence) in state.corpus.iter() {
        for site in state.kind(layer).sites_in(sentence, id, layer) {
            votes.clear();
            for own in &sentence.annotations {
                let label = match own.labels.spans(layer) {
                    Some(values) => values.label_on(site.tokens()),
                    None => own.labels.label(site.first_token(), layer),
                };
                votes.extend(label.map(|label| (own.annotator, label)));
            }
            if votes.len() > 1 {
                count_alike(votes.iter().map(|&(_, label)| label), &mut alike);
                let other_count = (votes.len() - 1) as f64;
                for &(annotator, own) in &votes {
                    let others = alike.iter().map(|&(label, count)| {
                        (label, (count - usize::from(label == own)) as f64 / other_count)
                    });
                    against_others[annotator.index()].add(own, others);
                }
            }
            if let Some(decided) = state.choice(site).as_ref().and_then(Choice::label)
                && !state.is_decided_by_model(site)
            {
                for &(annotator, label) in &votes {
                    against_decisions[annotator.index()].add(label, [(decided, 1.0)]);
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
