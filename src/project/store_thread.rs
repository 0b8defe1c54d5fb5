//! Runs a [`Store`] on a thread of its own, so that whoever decides waits for no disk and no lock.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use super::error::{Result, StoreError};
use super::experiments::StoredRun;
use super::store::{Store, StoreReport};
use super::undo::PendingWrite;

/// Carried out in the order in which they are sent.
pub(super) enum StoreRequest {
    Write(Arc<PendingWrite>),
    /// Goes on with the writes that a failure has held up.
    Retry,
    DropHeldWrites,
    CatchUp,
    AddRun(StoredRun),
    DeleteRun(StoredRun),

    /// To be called after each report, so that a window can wake up and read it.
    SetListener(Box<dyn Fn() + Send>),
    /// Answered with the failure that holds writes up, if there is one.
    Flush(Sender<Result<()>>),
    SaveCopy(PathBuf, Sender<Result<()>>),
    /// To be called when the thread has ended its work and closed the file.
    AfterClosing(Box<dyn FnOnce() + Send>),
    #[cfg(test)]
    Execute(&'static str),
}

/// The thread ends when the last handle is gone and its requests are done.
#[derive(Clone)]
pub struct StoreHandle(Sender<StoreRequest>);

impl StoreHandle {
    pub(super) fn start(store: Store) -> Result<(Self, Receiver<StoreReport>)> {
        let (requests, request_receiver) = channel();
        let (reports, report_receiver) = channel();
        let mut worker = Worker {
            store,
            reports,
            listener: None,
            queue: VecDeque::new(),
            failure: None,
            after_closing: Vec::new(),
        };
        std::thread::Builder::new().name("store".into()).spawn(move || {
            for request in request_receiver {
                worker.carry_out(request);
            }
            drop(worker.store);
            worker.after_closing.into_iter().for_each(|action| action());
        })?;
        Ok((Self(requests), report_receiver))
    }

    pub(super) fn send(&self, request: StoreRequest) {
        // If the thread is gone, no write is ever reported as stored, and `flush` says why.
        let _ = self.0.send(request);
    }

    /// Waits until every write so far is on disk, or has failed.
    pub fn flush(&self) -> Result<()> {
        self.ask(StoreRequest::Flush)
    }

    /// Waits for a copy of the project, in which are also the writes that could not be stored.
    pub fn save_copy(&self, path: &Path) -> Result<()> {
        self.ask(|answer| StoreRequest::SaveCopy(path.to_owned(), answer))
    }

    fn ask(&self, request: impl FnOnce(Sender<Result<()>>) -> StoreRequest) -> Result<()> {
        let (sender, answer) = channel();
        self.send(request(sender));
        answer.recv().unwrap_or_else(|_| {
            Err(StoreError::Other("internal error: the store has stopped".into()))
        })
    }
}

struct Worker {
    store: Store,
    reports: Sender<StoreReport>,
    listener: Option<Box<dyn Fn() + Send>>,
    /// Empty between requests, unless there is a failure.
    queue: VecDeque<Arc<PendingWrite>>,
    failure: Option<StoreError>,
    after_closing: Vec<Box<dyn FnOnce() + Send>>,
}

impl Worker {
    fn carry_out(&mut self, request: StoreRequest) {
        // An answer that cannot be sent was for someone who has stopped waiting.
        match request {
            StoreRequest::Write(pending) => {
                self.queue.push_back(pending);
                self.write_queue();
            }
            StoreRequest::Retry => {
                self.failure = None;
                self.write_queue();
            }
            StoreRequest::DropHeldWrites => {
                self.failure = None;
                self.queue.clear();
            }
            StoreRequest::CatchUp => {
                self.attempt(Store::catch_up);
                self.attempt(Store::read_guideline);
            }
            StoreRequest::AddRun(run) => self.attempt(|store| store.add_run(&run)),
            StoreRequest::DeleteRun(run) => self.attempt(|store| store.delete_run(&run)),
            StoreRequest::AfterClosing(action) => self.after_closing.push(action),
            StoreRequest::SetListener(listener) => self.listener = Some(listener),
            StoreRequest::Flush(answer) => {
                drop(answer.send(self.failure.clone().map_or(Ok(()), Err)))
            }
            StoreRequest::SaveCopy(path, answer) => {
                drop(answer.send(self.store.save_copy(&path, self.queue.make_contiguous())))
            }
            #[cfg(test)]
            StoreRequest::Execute(sql) => {
                self.attempt(|store| store.change(|connection| Ok(connection.execute_batch(sql)?)))
            }
        }
    }

    /// A write may build on those before it, so none passes one that has failed.
    fn write_queue(&mut self) {
        while self.failure.is_none()
            && let Some(pending) = self.queue.front()
        {
            match self.store.write(pending) {
                Ok(reports) => {
                    self.queue.pop_front();
                    self.report(reports);
                }
                Err(error) => {
                    self.failure = Some(error.clone());
                    self.report(vec![StoreReport::Failed(error)]);
                }
            }
        }
    }

    fn attempt(&mut self, work: impl FnOnce(&mut Store) -> Result<Vec<StoreReport>>) {
        let reports =
            work(&mut self.store).unwrap_or_else(|error| vec![StoreReport::Trouble(error)]);
        self.report(reports);
    }

    fn report(&self, reports: Vec<StoreReport>) {
        for report in reports {
            // A project that has been closed still has its writes done, but hears nothing of them.
            let _ = self.reports.send(report);
            if let Some(listener) = &self.listener {
                listener();
            }
        }
    }
}
