//! Values that are computed in the background, and again whenever what they depend on changes.

use std::cell::Cell;
use std::sync::Arc;

use anyhow::Result;

use super::jobs::{Job, finished, lower_thread_priority};
use super::services::Services;
use crate::control::Control;

/// A value that is computed in the background whenever its key changes. The last value stays
/// until the next is there.
pub struct Derived<K, V> {
    /// Of the running job, or else of the value or error.
    key: Option<K>,
    job: Option<Job<V>>,
    superseded: bool,
    /// A view that only borrows the value can still ask for cancelled work to start again.
    is_wanted_again: Cell<bool>,
    value: Option<Arc<V>>,
    error: Option<anyhow::Error>,
}

impl<K, V> Default for Derived<K, V> {
    fn default() -> Self {
        Self {
            key: None,
            job: None,
            superseded: false,
            is_wanted_again: Cell::new(false),
            value: None,
            error: None,
        }
    }
}

impl<K: PartialEq, V: Send + 'static> Derived<K, V> {
    /// `input` is cloned only when work starts. Stale work is cancelled, and awaited so that quick
    /// changes do not pile up threads. Returns whether a new value has just come.
    pub fn update<I: Clone + Send + 'static>(
        &mut self,
        services: &mut Services,
        name: &'static str,
        key: K,
        input: &I,
        work: impl FnOnce(I, &Control) -> Result<V> + Send + 'static,
    ) -> bool {
        if self.is_wanted_again.take() {
            self.key = None;
        }
        if let Some(job) = &self.job
            && self.key.as_ref() != Some(&key)
        {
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
            self.job = Some(services.jobs.start(name, move |control| {
                lower_thread_priority();
                work(input, control)
            }));
        }
        arrived
    }

    pub fn value(&self) -> Option<Arc<V>> {
        self.value.clone()
    }

    /// The value, unless it belongs to an earlier key.
    pub fn current(&self) -> Option<Arc<V>> {
        if self.job.is_some() { None } else { self.value() }
    }

    pub fn error(&self) -> Option<&anyhow::Error> {
        self.error.as_ref()
    }

    pub fn progress(&self) -> Option<f32> {
        self.job.as_ref()?.control.fraction()
    }

    pub fn start_again(&self) {
        self.is_wanted_again.set(true);
    }
}
