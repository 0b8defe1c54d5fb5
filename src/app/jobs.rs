//! Background work. Views start it and poll it; nothing slow runs on the UI thread.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::log::{Cause, Event, Log};
use crate::control::{Control, catch_panic, is_cancelled};

/// Quicker work is not worth a place in the status bar.
const SHOWN_AFTER: Duration = Duration::from_millis(300);
const PROGRESS_TICK: Duration = Duration::from_millis(100);
/// Quicker work is in the log only if it fails.
const LOGGED_AFTER: Duration = Duration::from_secs(2);

pub struct Running {
    /// It goes into the log, so it cannot be made from the user's text.
    pub name: &'static str,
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
            None => self.name.to_owned(),
        }
    }

    fn record_end(&self, error: Option<&anyhow::Error>, log: &Log) {
        let (name, took) = (self.name, self.started.elapsed());
        match error {
            Some(error) if !is_cancelled(error) => {
                log.record(Event::JobFailed { name, cause: Cause::of(error) })
            }
            None if took > LOGGED_AFTER => log.record(Event::SlowJobEnded { name, took }),
            Some(_) | None => {}
        }
    }
}

pub struct Jobs {
    context: egui::Context,
    log: Log,
    running: Vec<Weak<Running>>,
}

impl Jobs {
    pub fn new(context: egui::Context, log: Log) -> Self {
        Self { context, log, running: Vec::new() }
    }

    pub fn start<T: Send + 'static>(
        &mut self,
        name: &'static str,
        work: impl FnOnce(&Control) -> Result<T> + Send + 'static,
    ) -> Job<T> {
        let (control, outcome) = (Control::default(), Arc::new(ResultSlot(Mutex::new(None))));
        let (own_outcome, log) = (Arc::clone(&outcome), self.log.clone());
        let work = Box::new(move |running: &Running| {
            let result = catch_panic(|| work(&running.control));
            running.record_end(result.as_ref().err(), &log);
            *own_outcome.lock() = Some(result);
        });
        let thread = match self.spawn(name, control.clone(), work) {
            Ok(thread) => Some(thread),
            Err(error) => {
                *outcome.lock() = Some(Err(error.into()));
                None
            }
        };
        Job { control, outcome, thread, started: Instant::now() }
    }

    /// It is not generic, so that it is compiled once and not for each kind of job.
    fn spawn(
        &mut self,
        name: &'static str,
        control: Control,
        work: Box<dyn FnOnce(&Running) + Send>,
    ) -> std::io::Result<JoinHandle<()>> {
        let running = Arc::new(Running { name, control, started: Instant::now() });
        self.running.push(Arc::downgrade(&running));
        let context = self.context.clone();
        std::thread::Builder::new().name(name.to_owned()).spawn(move || {
            work(&running);
            drop(running);
            context.request_repaint();
        })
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
    outcome: Arc<ResultSlot<T>>,
    thread: Option<JoinHandle<()>>,
    started: Instant,
}

/// Where a job's thread leaves its result. A channel would do, but is much code for each type.
struct ResultSlot<T>(Mutex<Option<Result<T>>>);

impl<T> ResultSlot<T> {
    fn lock(&self) -> MutexGuard<'_, Option<Result<T>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T> Job<T> {
    pub fn is_slow(&self) -> bool {
        self.started.elapsed() > SHOWN_AFTER
    }

    /// Blocks, so it is not for the UI thread while the window is open.
    pub fn wait(mut self) -> Result<T> {
        if let Some(thread) = self.thread.take() {
            // A thread that has failed leaves no outcome, which is reported below.
            let _ = thread.join();
        }
        self.outcome.lock().take().context("internal error: the work ended without a result")?
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.control.cancel();
    }
}

/// Makes this thread, and those that it starts, give way to the window's and the store's. With
/// every core busy, a key would otherwise wait for its turn. Windows and macOS favour the window
/// by themselves.
pub fn lower_thread_priority() {
    // On Linux this changes the calling thread alone. If it fails, keys are only a little slower.
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(10);
}

/// The result of the job in `slot`, once; the slot is then empty.
pub fn finished<T>(slot: &mut Option<Job<T>>) -> Option<Result<T>> {
    let result = slot.as_ref()?.outcome.lock().take()?;
    *slot = None;
    Some(result)
}
