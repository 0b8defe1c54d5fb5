//! One run: one system, trained once and scored.

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::inspection::WeightSizes;
use super::model::Trained;
use super::scoring::{Answer, Selection, TRAINING, Tally};
use super::sealed::{seal, unseal};
use super::stats::SpanScores;
use super::{Experiment, Metric, Point, Protocol, RunId, Task};
use crate::control::Control;

/// The training data's curve is drawn from about this many of its tokens.
const PROBE_TOKENS: usize = 5_000;

/// All that the results need of a run. It can be stored, and merged with runs made elsewhere.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Run {
    pub id: RunId,
    /// At each x, a tally for the training data and then one for each test.
    pub(super) curve: Vec<(u32, Vec<Tally>)>,
    /// For each test, the correct tokens of each sentence.
    pub(super) by_sentence: Vec<Vec<u16>>,
    /// For the first seed only.
    pub(super) answers: Vec<(Selection, Vec<Answer>)>,
    pub(super) weights: Option<WeightSizes>,
    pub(super) downstream: Vec<SpanScores>,
}

impl Run {
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        seal(self)
    }

    /// `None` if the bytes are damaged, and the run is to be done again.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        unseal(bytes).ok()
    }

    /// The tallies of the finished model on each test.
    pub(super) fn tests(&self) -> &[Tally] {
        self.curve.last().and_then(|(_, tallies)| tallies.get(1..)).unwrap_or_default()
    }
}

impl Experiment {
    /// The names of what a run is scored on, beside the training data.
    pub(super) fn test_names(&self) -> Vec<&str> {
        match self.plan.protocol {
            Protocol::CrossValidation => vec!["held-out folds"],
            _ => self.inputs.tests.iter().map(|test| test.name.as_str()).collect(),
        }
    }

    pub(super) fn metric(&self) -> Metric {
        if self.plan.task == Task::Parser { Metric::Las } else { Metric::Accuracy }
    }

    /// Steps of progress in each epoch of a run, in proportion to its sentences.
    pub(super) fn steps_per_epoch(&self, id: RunId) -> u64 {
        if self.plan.protocol == Protocol::LearningCurve { id.part as u64 + 1 } else { 1 }
    }

    /// Whether the run's model is the one that stands for its system.
    pub(super) fn is_showcase(&self, id: RunId) -> bool {
        id.repeat == 0 && id.part + 1 == self.plan.parts()
    }

    pub(super) fn run_one(
        &self,
        id: RunId,
        keep_model: bool,
        control: &Control,
        on_point: &(dyn Fn(Point) + Sync),
    ) -> Result<(Run, Option<Trained>)> {
        let plan = &self.plan;
        let split = plan.split(id, &self.inputs.train.corpus);
        let seen = self.scorer.words_in(&split.train);
        let mut training = self.with_recipe(id, &split.train, |recipe| self.learner.start(recipe));
        let asked = self.selections(&split.train, split.held_out);
        let by_size = plan.protocol == Protocol::LearningCurve;
        let (mut curve, mut answers, mut by_sentence) = (Vec::new(), Vec::new(), Vec::new());
        for epoch in 1..=plan.epochs {
            training.epoch(control)?;
            if epoch == plan.epochs || plan.curves && !by_size {
                answers = training.answer(&asked, control)?;
                let scored = asked.iter().zip(&answers);
                let tallies: Vec<_>;
                (tallies, by_sentence) =
                    scored.map(|(s, a)| self.scorer.score(s, a, &seen)).unzip();
                let x = if by_size { plan.percent(id) } else { epoch } as u32;
                self.points(id, x, &tallies).into_iter().for_each(on_point);
                curve.push((x, tallies));
            }
            control.advance(self.steps_per_epoch(id));
        }
        let (counts, showcase) = (plan.counts(id), self.is_showcase(id));
        let answers = asked.into_iter().zip(answers).skip(1);
        let keeps = keep_model && showcase;
        let model = (keeps || !self.downstream.is_empty()).then(|| training.model());
        let fed = model.iter().flat_map(|model| {
            self.downstream.iter().map(|task| task.run(model, plan.seed(id), control))
        });
        let downstream = fed.collect::<Result<_>>()?;
        let run = Run {
            id,
            curve,
            by_sentence: by_sentence.into_iter().skip(1).filter(|_| counts).collect(),
            answers: answers.filter(|_| counts && id.repeat == 0).collect(),
            weights: training.weights().filter(|_| showcase).map(WeightSizes::of),
            downstream,
        };
        Ok((run, model.filter(|_| keeps)))
    }

    /// An even sample of the run's own training sentences, then each test.
    fn selections(&self, trained_on: &[u32], held_out: Vec<u32>) -> Vec<Selection> {
        let training = &self.scorer.sets[TRAINING];
        let mut distinct = trained_on.to_vec();
        distinct.sort_unstable();
        distinct.dedup();
        let tokens: usize = distinct.iter().map(|&sentence| training.tokens(sentence).len()).sum();
        let probe = distinct.into_iter().step_by(tokens.div_ceil(PROBE_TOKENS).max(1));
        let mut selections = vec![Selection { set: TRAINING, sentences: probe.collect() }];
        if self.plan.protocol == Protocol::CrossValidation {
            selections.push(Selection { set: TRAINING, sentences: held_out });
        }
        selections.extend(self.scorer.sets.iter().enumerate().skip(1).map(|(set, gold)| {
            Selection { set, sentences: (0..gold.sentence_count() as u32).collect() }
        }));
        selections
    }

    pub(super) fn points(&self, id: RunId, x: u32, tallies: &[Tally]) -> Vec<Point> {
        let names = std::iter::once(self.inputs.train.name.as_str()).chain(self.test_names());
        let mut points = Vec::new();
        for (set, (name, tally)) in names.zip(tallies).enumerate() {
            let uas = (Metric::Uas, tally.share(tally.attached));
            let scores = [
                Some((self.metric(), tally.score())),
                (self.metric() == Metric::Las).then_some(uas),
            ];
            let scored = scores.into_iter().flatten().filter(|_| tally.tokens > 0);
            points.extend(scored.map(|(metric, score)| Point {
                system: self.systems[id.system].name.clone(),
                data: name.to_owned(),
                metric,
                x,
                score,
                rank: (set, id.system),
            }));
        }
        points
    }
}
