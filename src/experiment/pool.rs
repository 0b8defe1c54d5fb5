//! Runs spread over threads. No run depends on another, so the results do not depend on how many.

use anyhow::{Context, Result};
use rayon::prelude::*;

use super::downstream::SpanData;
use super::model::Trained;
use super::single_run::train_and_score;
use super::{Experiment, Outcome, Point, Run, RunId, SavedModel, TagColumn, Task, predicted_pos};
use crate::control::{Control, catch_panic};

#[derive(Debug, Clone, Copy, Default)]
pub struct Options {
    /// 0 is one for each core.
    pub threads: usize,
    pub keep_models: bool,
}

#[derive(Debug, Clone)]
pub struct Finished {
    pub outcome: Outcome,
    /// If they were to be kept: the first seed's model of each system, in the plan's order. Under
    /// other protocols than test sets, it is trained on that seed's last sample.
    pub models: Vec<SavedModel>,
}

impl Experiment {
    /// Runs the whole plan. `on_point` is called from the worker threads. Cancelling gives an error
    /// that [`crate::control::is_cancelled`] recognises.
    pub fn run(
        &self,
        options: Options,
        control: &Control,
        on_point: &(dyn Fn(Point) + Sync),
    ) -> Result<Finished> {
        let done = self.on_pool(&self.plan.runs(), options.threads, control, |id| {
            train_and_score(self, id, options.keep_models, control, on_point)
        })?;
        let (runs, trained): (Vec<_>, Vec<_>) = done.into_iter().unzip();
        let mut tagger_for_parser = None;
        if options.keep_models && self.plan.task() == Task::Parser {
            tagger_for_parser = predicted_pos::tagger(&self.inputs.train, control)?;
        }
        let tag_column = TagColumn::of(self.inputs.train.tags);
        let mut models = Vec::new();
        for (run, trained) in runs.iter().zip(trained) {
            let Some((mut trained, encoder)) = trained else { continue };
            if let Trained::Parser { tagger, .. } = &mut trained {
                tagger.clone_from(&tagger_for_parser);
            }
            let trained = match (trained, self.inputs.layer.clone()) {
                (Trained::Perceptron(tagger), Some(layer)) => Trained::Spans { layer, tagger },
                (other, _) => other,
            };
            let system = self.plan.systems[run.id.system].name.clone();
            models.push(SavedModel { system, tag_column, trained, encoder });
        }
        Ok(Finished { outcome: self.outcome(runs)?, models })
    }

    /// Runs some of [`Experiment::runs`], handing each to `on_run` as it ends.
    pub fn run_some(
        &self,
        ids: &[RunId],
        threads: usize,
        control: &Control,
        on_run: &(dyn Fn(&Run) -> Result<()> + Sync),
    ) -> Result<Vec<Run>> {
        self.on_pool(ids, threads, control, |id| {
            let (run, _) = train_and_score(self, id, false, control, &|_| {})?;
            on_run(&run).map(|()| run)
        })
    }

    fn on_pool<T: Send>(
        &self,
        ids: &[RunId],
        threads: usize,
        control: &Control,
        work: impl Fn(RunId) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let downstream: u64 = self.downstream.iter().map(SpanData::steps).sum();
        let steps =
            |&id: &RunId| self.plan.steps_per_epoch(id) * self.plan.epochs as u64 + downstream;
        control.begin(ids.iter().map(steps).sum());
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let threads = if threads == 0 { cores } else { threads }.min(ids.len());
        // This thread has the data in its caches, and memory that it has used and freed.
        if threads <= 1 {
            return ids.iter().map(|&id| catch_panic(|| work(id))).collect();
        }
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .thread_name(|number| format!("train-{number}"))
            .build()
            .context("cannot start the training threads")?;
        // A bridge hands out runs in their order, where splitting the list would not.
        let queue = ids.iter().par_bridge();
        let mut done: Vec<_> = pool.install(|| {
            queue.map(|&id| Ok((id, catch_panic(|| work(id))?))).collect::<Result<_>>()
        })?;
        done.sort_by_key(|&(id, _)| id);
        Ok(done.into_iter().map(|(_, result)| result).collect())
    }
}
