//! What every view can reach: background jobs, the settings, messages to the user, and requests.

use std::collections::VecDeque;

use super::command::Command;
use super::file_purpose::{FilePurpose, Output};
use super::jobs::Jobs;
use super::log::{Cause, Event, Log};
use super::request::{ProjectRequest, Request};
use super::settings::Settings;
use crate::adjudication::{Intent, Method};
use crate::control::is_cancelled;
use crate::operations::recover::Damage;

/// Stays above the view until it is dismissed.
#[derive(Debug, Clone, PartialEq)]
pub struct Notice {
    pub is_error: bool,
    pub lines: Vec<String>,
    /// If the error is a damaged project, which can be recovered.
    pub damage: Option<Damage>,
}

pub struct Services {
    pub jobs: Jobs,
    pub log: Log,
    pub settings: Settings,
    pub notice: Option<Notice>,
    /// The last thing done, for the status bar.
    pub status: String,
    requests: VecDeque<Request>,
}

impl Services {
    pub fn new(context: &egui::Context, log: Log, settings: Settings) -> Self {
        let jobs = Jobs::new(context.clone(), log.clone());
        Self { jobs, log, settings, notice: None, status: String::new(), requests: VecDeque::new() }
    }

    pub fn send(&mut self, request: Request) {
        self.requests.push_back(request);
    }

    pub fn next_request(&mut self) -> Option<Request> {
        self.requests.pop_front()
    }

    pub fn run(&mut self, command: impl Into<Command>) {
        self.send(Request::Run(command.into()));
    }

    /// For an intent on the case at hand.
    pub fn decide(&mut self, intent: Intent) {
        self.ask_project(ProjectRequest::Decide(intent, Method::Single));
    }

    pub fn ask_project(&mut self, request: ProjectRequest) {
        self.send(Request::Project(request));
    }

    pub fn choose_files(&mut self, purpose: FilePurpose) {
        self.send(Request::ChooseFiles(purpose));
    }

    /// Asks the user where to write `output`.
    pub fn write(&mut self, output: Output) {
        self.choose_files(FilePurpose::Write(output));
    }

    #[track_caller]
    pub fn show_error(&mut self, error: impl Into<anyhow::Error>) {
        let error = error.into();
        if is_cancelled(&error) {
            self.status = "Cancelled.".into();
        } else {
            let by = std::panic::Location::caller();
            self.log.record(Event::ErrorShown { cause: Cause::of(&error), by });
            let (lines, damage) = (vec![format!("{error:#}")], Damage::behind(&error));
            self.notice = Some(Notice { is_error: true, lines, damage });
        }
    }

    /// No lines take the notice away.
    pub fn show_notice(&mut self, lines: Vec<String>) {
        self.notice = if lines.is_empty() {
            None
        } else {
            Some(Notice { is_error: false, lines, damage: None })
        };
    }
}
