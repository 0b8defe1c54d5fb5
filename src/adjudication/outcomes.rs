//! What adjudication says about the confusions and the annotators.

use rustc_hash::FxHashMap;

use super::{Adjudication, Site};
use crate::agreement::{Breakdown, Category, pairs};
use crate::corpus::{AnnotatorId, Label, Layer};

/// How the tokens of one confusion came out.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Outcome {
    pub tokens: usize,
    pub debatable: usize,
    /// Decided and not flagged: one side was plainly wrong.
    pub slips: usize,
}

/// One annotator against a reference: the other annotators, or the adjudicated result.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Bias {
    pub compared: usize,
    pub same: usize,
    /// How much more often than the reference the annotator used each label; most overused first.
    pub surplus: Vec<(Label, i64)>,
}

#[derive(Default)]
struct BiasCount(Bias, FxHashMap<Label, i64>);

impl BiasCount {
    fn add(&mut self, own: Label, reference: Label) {
        self.0.compared += 1;
        self.0.same += usize::from(own == reference);
        if own != reference {
            *self.1.entry(own).or_default() += 1;
            *self.1.entry(reference).or_default() -= 1;
        }
    }

    fn finish(self) -> Bias {
        let mut surplus: Vec<_> = self.1.into_iter().filter(|&(_, more)| more != 0).collect();
        surplus.sort_by_key(|&(label, more)| (-more, label));
        Bias { surplus, ..self.0 }
    }
}

impl Adjudication {
    /// By confused pair of categories, the smaller first.
    pub fn outcomes(&self, breakdown: &Breakdown) -> FxHashMap<(Category, Category), Outcome> {
        let mut outcomes = FxHashMap::<_, Outcome>::default();
        let disputed =
            breakdown.votes.iter().filter(|(_, said)| said.iter().any(|v| v.1 != said[0].1));
        for (token, said) in disputed {
            let site = Site { token, aspect: breakdown.scheme.layer().into() };
            let debatable = self.is_debatable(site);
            let mut categories: Vec<_> = said.iter().map(|vote| vote.1).collect();
            categories.sort_unstable();
            categories.dedup();
            for pair in pairs(&categories) {
                let outcome = outcomes.entry(pair).or_default();
                outcome.tokens += 1;
                outcome.debatable += usize::from(debatable);
                outcome.slips += usize::from(!debatable && !self.is_open(site));
            }
        }
        outcomes
    }

    /// For each annotator: against the others on all shared tokens, and against the adjudicator on
    /// the tokens that have a decision.
    pub fn biases(&self, layer: Layer) -> Vec<(AnnotatorId, [Bias; 2])> {
        let mut counts: Vec<[BiasCount; 2]> =
            self.corpus.annotators.iter().map(|_| Default::default()).collect();
        let mut said = Vec::new();
        for (id, sentence) in self.corpus.iter() {
            for token in 0..sentence.len() {
                let given = sentence.annotations.iter();
                said.clear();
                said.extend(
                    given.filter_map(|own| Some((own.annotator, own.labels[token][layer]?))),
                );
                for ((first, a), (second, b)) in pairs(&said) {
                    counts[first.index()][0].add(a, b);
                    counts[second.index()][0].add(b, a);
                }
                if let Some(decided) =
                    self.choice(Site::new(id, token, layer)).and_then(|c| c.label())
                {
                    for &(who, label) in &said {
                        counts[who.index()][1].add(label, decided);
                    }
                }
            }
        }
        (0..)
            .map(AnnotatorId)
            .zip(counts.into_iter().map(|both| both.map(BiasCount::finish)))
            .collect()
    }
}
