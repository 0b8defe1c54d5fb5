//! What a view can reach of the application: jobs, settings, and requests to be carried out.

use std::path::PathBuf;
use std::sync::Arc;

use super::command::Command;
use super::jobs::Jobs;
use super::settings::Settings;
use crate::adjudication::{Edit, Filter, Method, Site, Stamp};
use crate::experiment::{Model, Outcome, Plan};
use crate::project::{Project, login_name, stamp_now};
use crate::report::Figure;
use crate::table::Table;

pub enum Request {
    Run(Command),
    Open(Vec<PathBuf>),
    /// Shows a site in the Adjudicate view, and sets its queue's filter if one is given.
    GoTo(Site, Option<Filter>),
    Choose(Purpose),
    KeepRun(Arc<Outcome>),
}

/// What files are being chosen for.
#[derive(Clone)]
pub enum Purpose {
    Open,
    AddToImport,
    TagMap,
    Update,
    SaveAs,
    Export,
    Report,
    Figure(Arc<Figure>),
    Table(Arc<Table>),
    PlanFiles(PlanSlot),
    LoadPlan,
    SavePlan(Box<Plan>),
    SaveHierarchy(&'static str, &'static str),
    SaveModel(Arc<Model>),
    LoadModel,
    TextFor(Arc<Model>),
    Prediction(Arc<Model>, PathBuf),
}

/// A place in the Train view's plan that takes files.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PlanSlot {
    Train,
    Test,
    Agreement,
    Hierarchy,
    /// The task's place in the plan.
    Downstream(usize, DownstreamFile),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DownstreamFile {
    Train,
    Test,
    Clusters,
}

/// Stays above the view until it is dismissed.
#[derive(Debug, Clone, PartialEq)]
pub struct Notice {
    pub is_error: bool,
    pub lines: Vec<String>,
}

pub struct Desk {
    pub jobs: Jobs,
    pub settings: Settings,
    pub requests: Vec<Request>,
    pub notice: Option<Notice>,
    /// The last thing done, for the status bar.
    pub status: String,
    /// The last attempt to store a decision failed.
    pub unsaved: bool,
}

impl Desk {
    pub fn ask(&mut self, request: Request) {
        self.requests.push(request);
    }

    pub fn run(&mut self, command: Command) {
        self.ask(Request::Run(command));
    }

    pub fn fail(&mut self, error: impl Into<anyhow::Error>) {
        let error = error.into();
        if super::jobs::is_cancelled(&error) {
            self.status = "Cancelled.".into();
        } else {
            self.notice = Some(Notice { is_error: true, lines: vec![format!("{error:#}")] });
        }
    }

    pub fn tell(&mut self, lines: Vec<String>) {
        self.notice = (!lines.is_empty()).then_some(Notice { is_error: false, lines });
    }

    pub fn stamp(&self, method: Method) -> Stamp {
        match self.settings.name.trim() {
            "" => stamp_now(&login_name(), method),
            name => stamp_now(name, method),
        }
    }

    /// Whether `edit` is stored. If not, the user is told, and nothing has changed.
    pub fn commit(&mut self, project: &mut Project, edit: &Edit, done: String) -> bool {
        let stored = self.stored(project.commit(edit)).is_some();
        if stored {
            self.status = done;
        }
        stored
    }

    pub fn stored<T>(&mut self, attempt: anyhow::Result<T>) -> Option<T> {
        if std::mem::replace(&mut self.unsaved, attempt.is_err()) {
            (self.notice, self.status) = Default::default();
        }
        attempt.map_err(|error| self.fail(error)).ok()
    }
}
