//! Training one system once, and scoring it.

use anyhow::Result;
use itertools::Itertools;

use super::encoded::TrainedEncoder;
use super::model::Trained;
use super::points::points;
use super::scoring::{Subset, TRAINING};
use super::weight_sizes::WeightSizes;
use super::{Experiment, Point, Run, RunId};
use crate::control::Control;

/// The training data's curve is drawn from about this many of its tokens, because scoring all of
/// them after every epoch would take about as long as the training.
const TRAINING_SAMPLE_TOKENS: usize = 5_000;

pub(super) type Learnt = (Trained, Option<TrainedEncoder>);

/// The model is returned if `keep_model` is set and this run represents its system.
pub(super) fn train_and_score(
    experiment: &Experiment,
    id: RunId,
    keep_model: bool,
    control: &Control,
    on_point: &(dyn Fn(Point) + Sync),
) -> Result<(Run, Option<Learnt>)> {
    let Experiment { plan, inputs, learner, scorer, downstream, .. } = experiment;
    let split = plan.split(id, &inputs.train.corpus);
    let seen = scorer.vocabulary_seen_in(&split.train);
    let mut training = experiment.with_run_setup(id, &split.train, |setup| learner.start(setup));
    let selections = selections(experiment, &split.train, split.held_out);
    let (mut curve, mut answers, mut by_sentence) = (Vec::new(), Vec::new(), Vec::new());
    for epoch in 1..=plan.epochs {
        training.epoch(control)?;
        if epoch == plan.epochs || plan.scores_every_epoch {
            answers = training.answer(&selections, control)?;
            let answered = selections.iter().zip(&answers);
            let tallies: Vec<_>;
            (tallies, by_sentence) = answered
                .map(|(selection, answers)| {
                    let (mut tally, by_sentence) = scorer.score(selection, answers, &seen);
                    experiment.graded.add_to(&mut tally, scorer, selection, answers);
                    (tally, by_sentence)
                })
                .unzip();
            let x = if plan.is_learning_curve() { plan.percent(id) } else { epoch } as u32;
            points(experiment, id, x, &tallies).into_iter().for_each(on_point);
            curve.push((x, tallies));
        }
        control.advance(plan.steps_per_epoch(id));
    }

    let mut run = Run {
        id,
        curve,
        by_sentence: Vec::new(),
        answers: Vec::new(),
        weights: None,
        downstream: Vec::new(),
    };
    if plan.counts_towards_score(id) {
        // The first selection is the sample of the training data, which only the curve uses.
        run.by_sentence = by_sentence.into_iter().skip(1).collect();
        if id.repeat == 0 {
            run.answers = selections.into_iter().zip(answers).skip(1).collect();
        }
    }
    if plan.represents_its_system(id) {
        run.weights = training.weights().map(WeightSizes::of);
    }
    let returns_model = keep_model && plan.represents_its_system(id);
    if !returns_model && downstream.is_empty() {
        return Ok((run, None));
    }
    let (model, encoder) = (training.model(), training.encoder());
    for task in downstream {
        run.downstream.push(task.run(&model, encoder.as_ref(), plan.seed(id), control)?);
    }
    Ok((run, if returns_model { Some((model, encoder)) } else { None }))
}

/// An even sample of the run's own training sentences, then each test.
fn selections(experiment: &Experiment, trained_on: &[u32], held_out: Vec<u32>) -> Vec<Subset> {
    let training = &experiment.scorer.sets[TRAINING];
    let distinct = trained_on.iter().copied().sorted_unstable().dedup().collect_vec();
    let tokens: usize = distinct.iter().map(|&sentence| training.tokens(sentence).len()).sum();
    let sample = distinct.into_iter().step_by(tokens.div_ceil(TRAINING_SAMPLE_TOKENS).max(1));
    let mut selections = vec![Subset { set: TRAINING, sentences: sample.collect() }];
    if experiment.plan.is_cross_validation() {
        selections.push(Subset { set: TRAINING, sentences: held_out });
    }
    selections.extend(
        experiment.scorer.sets.iter().enumerate().skip(1).map(|(set, gold)| Subset {
            set,
            sentences: (0..gold.sentence_count() as u32).collect(),
        }),
    );
    selections
}
