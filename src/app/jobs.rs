//! Background work. Views start it and poll it; nothing slow runs on the UI thread.

use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::control::{Cancelled, Control, catch_panic};

/// Quicker work is not worth a place in the status bar.
const SHOWN_AFTER: Duration = Duration::from_millis(300);
const PROGRESS_TICK: Duration = Duration::from_millis(100);

pub struct Running {
    pub name: String,
    pub control: Control,
    started: Instant,
}

impl Running {
    /// The name, with the time that remains once that can be told.
    pub fn caption(&self) -> String {
        let elapsed = self.started.elapsed().as_secs_f32();
        match self.control.fraction().filter(|&done| done > 0.01 && elapsed > 2.0) {
            Some(done) => match (elapsed * (1.0 - done) / done).ceil() {
                seconds if seconds < 90.0 => format!("{}, {seconds:.0} s left", self.name),
                seconds => format!("{}, {:.0} min left", self.name, seconds / 60.0),
            },
            None => self.name.clone(),
        }
    }
}

pub struct Jobs {
    context: egui::Context,
    running: Vec<Weak<Running>>,
}

impl Jobs {
    pub fn new(context: egui::Context) -> Self {
        Self { context, running: Vec::new() }
    }

    pub fn start<T: Send + 'static>(
        &mut self,
        name: impl Into<String>,
        work: impl FnOnce(&Control) -> Result<T> + Send + 'static,
    ) -> Job<T> {
        let control = Control::default();
        let running = Arc::new(Running {
            name: name.into(),
            control: control.clone(),
            started: Instant::now(),
        });
        self.running.push(Arc::downgrade(&running));
        let (sender, result) = channel();
        let (context, on_failure) = (self.context.clone(), sender.clone());
        let spawned = std::thread::Builder::new().name(running.name.clone()).spawn(move || {
            // Nobody listens to a job that was dropped.
            let _ = sender.send(catch_panic(|| work(&running.control)));
            drop(running);
            context.request_repaint();
        });
        if let Err(error) = spawned {
            let _ = on_failure.send(Err(error.into()));
        }
        Job { control, result }
    }

    pub fn is_idle(&self) -> bool {
        self.running.iter().all(|job| job.strong_count() == 0)
    }

    /// The jobs to show. Keeps the window repainting while any runs, and no longer.
    pub fn shown(&mut self) -> Vec<Arc<Running>> {
        self.running.retain(|job| job.strong_count() > 0);
        if !self.is_idle() {
            self.context.request_repaint_after(PROGRESS_TICK);
        }
        let running = self.running.iter().filter_map(Weak::upgrade);
        running
            .filter(|job| job.started.elapsed() > SHOWN_AFTER && job.control.check().is_ok())
            .collect()
    }
}

/// Dropping a job cancels it.
pub struct Job<T> {
    pub control: Control,
    result: Receiver<Result<T>>,
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.control.cancel();
    }
}

/// The result of the job in `slot`, once; the slot is then empty.
pub fn finished<T>(slot: &mut Option<Job<T>>) -> Option<Result<T>> {
    let result = slot.as_ref()?.result.try_recv().ok()?;
    *slot = None;
    Some(result)
}

pub fn is_cancelled(error: &anyhow::Error) -> bool {
    error.chain().any(|cause| cause.is::<Cancelled>() || cause.to_string() == Cancelled.to_string())
}

/// A value that is computed in the background whenever its key changes. The last value stays
/// until the next is there.
pub struct Derived<K, V> {
    /// Of the running job, or else of the value or error.
    key: Option<K>,
    job: Option<Job<V>>,
    superseded: bool,
    value: Option<Arc<V>>,
    error: Option<anyhow::Error>,
}

impl<K, V> Default for Derived<K, V> {
    fn default() -> Self {
        Self { key: None, job: None, superseded: false, value: None, error: None }
    }
}

impl<K: PartialEq, V: Send + 'static> Derived<K, V> {
    /// `input` is cloned only when work starts. Stale work is cancelled, and awaited so that quick
    /// changes do not pile up threads. Returns whether a new value has just come.
    pub fn update<I: Clone + Send + 'static>(
        &mut self,
        jobs: &mut Jobs,
        name: &str,
        key: K,
        input: &I,
        work: impl FnOnce(I, &Control) -> Result<V> + Send + 'static,
    ) -> bool {
        if let Some(job) = self.job.as_ref().filter(|_| self.key.as_ref() != Some(&key)) {
            job.control.cancel();
            self.superseded = true;
        }
        let mut arrived = false;
        match finished(&mut self.job) {
            Some(_) if std::mem::take(&mut self.superseded) => self.key = None,
            Some(Ok(value)) => (self.value, arrived) = (Some(Arc::new(value)), true),
            Some(Err(error)) => (self.value, self.error) = (None, Some(error)),
            None => {}
        }
        if self.job.is_none() && self.key.as_ref() != Some(&key) {
            let input = input.clone();
            (self.key, self.error) = (Some(key), None);
            self.job = Some(jobs.start(name, move |control| work(input, control)));
        }
        arrived
    }

    pub fn value(&self) -> Option<Arc<V>> {
        self.value.clone()
    }

    /// The value, unless it belongs to an earlier key.
    pub fn current(&self) -> Option<Arc<V>> {
        self.value().filter(|_| self.job.is_none())
    }

    pub fn error(&self) -> Option<&anyhow::Error> {
        self.error.as_ref()
    }

    pub fn progress(&self) -> Option<f32> {
        self.job.as_ref()?.control.fraction()
    }

    /// The value; without one, draws why: still at work, cancelled or failed.
    pub fn show(&mut self, ui: &mut egui::Ui) -> Option<Arc<V>> {
        match &self.error {
            Some(error) if is_cancelled(error) => {
                let again = ui.button("Cancelled. Start again").clicked();
                self.key.take_if(|_| again);
            }
            Some(error) => super::widgets::problem(ui, &format!("{error:#}")),
            None if self.value.is_none() => drop(ui.weak("Working…")),
            None => {}
        }
        self.value()
    }
}
