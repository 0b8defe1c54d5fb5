//! An experiment in the background, with curves that grow as it goes.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::app::jobs::{Job, Jobs, finished, lower_thread_priority};
use crate::experiment::{ChangeCurve, Finished, LiveChanges, LiveCurves, Options, Plan, Point};
use crate::operations::train::Train;
use crate::report::Curves;
use crate::report::experiment::curve_figures;

const REDRAW_EVERY: Duration = Duration::from_millis(80);

pub struct LiveRun {
    pub plan: Plan,
    job: Option<Job<Finished>>,
    points: Receiver<Point>,
    curves: LiveCurves,
    live_changes: LiveChanges,
    drawn: Option<Instant>,
    pub figures: Arc<Vec<Curves>>,
    pub changes: Arc<Vec<ChangeCurve>>,
}

impl LiveRun {
    pub fn start(jobs: &mut Jobs, plan: &Plan, train: Train, keep_models: bool) -> Self {
        let ((sender, points), own) = (channel(), plan.clone());
        let job = jobs.start("Training", move |control| {
            lower_thread_priority();
            let prepared = train.prepare(&own, control);
            // Nobody listens once the run is dropped.
            let report = |point| drop(sender.send(point));
            let options = Options { threads: 0, keep_models };
            let mut done = prepared.experiment?.run(options, control, &report)?;
            done.outcome.warnings.extend(prepared.import_warnings.iter().map(ToString::to_string));
            Ok(done)
        });
        Self {
            plan: plan.clone(),
            job: Some(job),
            points,
            curves: LiveCurves::default(),
            drawn: None,
            figures: Arc::default(),
            live_changes: LiveChanges::default(),
            changes: Arc::default(),
        }
    }

    pub fn progress(&self) -> f32 {
        self.job.as_ref().and_then(|job| job.control.fraction()).unwrap_or(0.0)
    }

    /// The end of the run, once.
    pub fn poll(&mut self) -> Option<Result<Finished>> {
        if self.drawn.is_none_or(|drawn| drawn.elapsed() > REDRAW_EVERY) {
            let mut has_news = false;
            for point in self.points.try_iter() {
                self.live_changes.add(&point);
                self.curves.add(point);
                has_news = true;
            }
            if has_news {
                self.changes = Arc::new(self.live_changes.curves());
                self.figures = Arc::new(curve_figures(&self.plan, &self.curves.curves()));
                self.drawn = Some(Instant::now());
            }
        }
        finished(&mut self.job)
    }
}
