//! Scores that give part of a point: expected agreement with an annotator, and γ-weighted error.

use anyhow::Result;

use super::data_set::DataSet;
use super::inputs::PlanInputs;
use super::scoring::{ScoreTally, Scorer, Subset, TokenAnswer, in_parts};
use super::span_scoring::Matches;
use super::stats::mean;
use super::votes::VoteShares;
use super::{Loss, Task};
use crate::agreement::{ArcFacts, Factorization, ROOT_POS, Side};
use crate::corpus::{Head, LabelSet};
use crate::learn::Cost;

/// How the first weighted loss prices a wrong answer.
enum ErrorCosts {
    /// Row-major over the scorer's labels: gold by predicted.
    Labels(Vec<f32>),
    Arcs {
        factorization: Factorization,
        categories: LabelSet,
        table: Vec<f32>,
    },
    Votes,
}

pub(super) struct GradedScorer {
    /// For each data set, in the scorer's labels and then in those that only annotators gave.
    votes: Vec<VoteShares>,
    has_several_annotators: Vec<bool>,
    sets: Vec<DataSet>,
    /// `None` without a weighted loss.
    costs: Option<ErrorCosts>,
}

/// What an expected agreement is to be read against.
pub(super) struct Ceilings {
    /// How often two annotators agree.
    pub annotators: f64,
    /// The expected agreement of always giving the most voted answer. Spans have no such answer.
    pub best_possible: Option<f64>,
}

impl GradedScorer {
    pub fn new(
        task: Task,
        inputs: &PlanInputs,
        scorer: &Scorer,
        first_weighted: Option<(Loss, &Cost)>,
    ) -> Result<Self> {
        let renumbered = |set: &DataSet| set.votes.renumbered(&mut scorer.labels.clone());
        let votes: Vec<_> = inputs.sets().map(renumbered).collect::<Result<_, _>>()?;
        let costs = first_weighted.map(|(loss, cost)| match (task, loss.factorization()) {
            _ if loss == Loss::Votes => ErrorCosts::Votes,
            (Task::Parser, Some(factorization)) => ErrorCosts::Arcs {
                factorization,
                categories: cost.names().to_vec().into(),
                table: cost.table(cost.names()),
            },
            _ => ErrorCosts::Labels(cost.table(scorer.labels.names())),
        });
        let has_several_annotators = votes.iter().map(VoteShares::has_several_annotators).collect();
        Ok(Self { votes, has_several_annotators, sets: inputs.sets().cloned().collect(), costs })
    }

    /// `None` for a data set of one annotator.
    pub fn ceilings(&self, set: usize) -> Option<Ceilings> {
        if !self.has_several_annotators[set] {
            return None;
        }
        let VoteShares { given, spans, .. } = &self.votes[set];
        if !spans.is_empty() {
            let mut matches = Matches::default();
            spans.iter().for_each(|marked| matches.add(marked.among_themselves()));
            return Some(Ceilings { annotators: matches.f1()?, best_possible: None });
        }
        let tokens = 0..given.token_count();
        Some(Ceilings {
            annotators: mean(tokens.filter_map(|token| given.pairwise_agreement(token))),
            best_possible: Some(mean(
                given.iter().filter_map(|own| Some(own.first()?.share.into())),
            )),
        })
    }

    pub fn add_to(
        &self,
        tally: &mut ScoreTally,
        scorer: &Scorer,
        selection: &Subset,
        answers: &[TokenAnswer],
    ) {
        let (set, given) = (selection.set, &self.votes[selection.set].given);
        for (sentence, answers) in scorer.by_sentence(selection, answers) {
            let tokens = scorer.sets[set].tokens(sentence);
            // Agreement on the tags of spans would mostly count tokens outside them.
            let marked = self.votes[set].spans.get(sentence as usize);
            if let Some(marked) = marked
                && self.has_several_annotators[set]
            {
                let matches = marked.against(&scorer.names(answers));
                tally.agreement += in_parts(2.0 * matches.right);
                tally.possible_agreement += in_parts(matches.gold + matches.predicted);
            }
            for (position, (token, &answer)) in tokens.zip(answers).enumerate() {
                if self.has_several_annotators[set] && !given.of(token).is_empty() {
                    tally.voted += 1;
                    if marked.is_none() {
                        tally.agreement += in_parts(given.share_of(token, (answer.0, answer.1)));
                        tally.possible_agreement += in_parts(1.0);
                    }
                }
                let place = Place { set, sentence: sentence as usize, position, token };
                if let Some(gamma) = self.gamma(scorer, place, answer) {
                    tally.weighed += 1;
                    tally.weighted_errors += in_parts(gamma);
                }
            }
        }
    }

    /// `None` where the loss has nothing to say.
    fn gamma(&self, scorer: &Scorer, place: Place, answer: TokenAnswer) -> Option<f32> {
        let gold = scorer.sets[place.set].answers[place.token];
        match self.costs.as_ref()? {
            ErrorCosts::Votes => {
                let learnt = &self.votes[place.set].learnt;
                let largest = learnt.of(place.token).first()?.share;
                Some(largest - learnt.share_of(place.token, (answer.0, answer.1)))
            }
            _ if gold? == answer => Some(0.0),
            ErrorCosts::Labels(table) => {
                Some(table[gold?.0.index() * scorer.labels.len() + answer.0.index()])
            }
            ErrorCosts::Arcs { factorization, categories, table } => {
                let category = |arc| {
                    let name = factorization.category(self.facts(scorer, place, arc))?;
                    Some(categories.get(&name)?.index())
                };
                let cell = category(gold?).zip(category(answer));
                Some(cell.map_or(1.0, |(gold, said)| table[gold * categories.len() + said]))
            }
        }
    }

    fn facts<'a>(&'a self, scorer: &'a Scorer, place: Place, arc: TokenAnswer) -> ArcFacts<'a> {
        let DataSet { corpus, tags, .. } = &self.sets[place.set];
        let labels = corpus.sentences[place.sentence].gold();
        let tag = |position: usize| Some(corpus.labels(*tags).name(labels.label(position, *tags)?));
        let head = arc.1.and_then(Head::token);
        let is_to_the_right = head.is_some_and(|head| head > place.position);
        ArcFacts {
            relation: Some(scorer.labels.name(arc.0)),
            child_pos: tag(place.position),
            head_pos: head.map_or(Some(ROOT_POS), tag),
            side: if is_to_the_right { Side::Right } else { Side::Left },
        }
    }
}

#[derive(Clone, Copy)]
struct Place {
    set: usize,
    sentence: usize,
    /// In its sentence.
    position: usize,
    /// In its data set.
    token: usize,
}
