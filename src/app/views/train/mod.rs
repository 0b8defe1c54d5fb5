//! Train: data and method on the left; live curves and the verdict on the right.

mod data;
mod form;
mod inspect;
mod live;
mod method;
mod results;

use std::sync::Arc;

use egui::{CentralPanel, Panel, ScrollArea, Ui};

pub use data::{OpenProject, read_plan, sample_plan};
pub use live::LiveRun;
pub use results::verdicts;

use crate::app::command::Command;
use crate::app::desk::{Desk, Purpose, Request};
use crate::app::session::Work;
use crate::app::widgets::{self, empty_state, primary, problem};
use crate::experiment::{Outcome, Plan, Protocol, Task};
use results::Results;

pub struct TrainView {
    pub plan: Plan,
    /// The training data that was offered as a start, until the user chooses their own.
    first_train: Vec<String>,
    running: Option<LiveRun>,
    results: Option<Results>,
    error: Option<String>,
}

impl Default for TrainView {
    fn default() -> Self {
        Self {
            plan: sample_plan(Task::Tagger),
            first_train: Vec::new(),
            running: None,
            results: None,
            error: None,
        }
    }
}

impl TrainView {
    /// Called on every frame, so that a run ends and is kept whichever view is in front.
    pub fn poll(&mut self, desk: &mut Desk) {
        let Some(ended) = self.running.as_mut().and_then(LiveRun::poll) else { return };
        self.running = None;
        match ended {
            Ok(finished) => {
                let outcome = Arc::new(finished.outcome);
                self.results = Some(Results::new(
                    outcome.clone(),
                    finished.models.into_iter().map(Arc::new).collect(),
                ));
                desk.status = "Training is done.".into();
                desk.ask(Request::KeepRun(outcome));
            }
            Err(error) if crate::app::jobs::is_cancelled(&error) => {
                desk.status = "Training was cancelled.".into()
            }
            Err(error) => {
                (self.error, desk.status) = (Some(format!("{error:#}")), "Training failed.".into())
            }
        }
    }

    pub fn keep(&mut self, desk: &mut Desk, work: &mut Work, outcome: Arc<Outcome>) {
        let numbers =
            work.runs.iter().filter_map(|run| run.name.strip_prefix("Run ")?.parse::<u32>().ok());
        let name = format!("Run {}", numbers.max().unwrap_or(0).saturating_add(1));
        match work.project.keep_experiment(name, outcome) {
            Ok(kept) => work.runs.push(kept),
            Err(error) => desk.fail(error),
        }
    }

    /// The plan without what its protocol has no use for.
    pub fn runnable(plan: &Plan) -> Plan {
        let mut plan = plan.clone();
        plan.test.retain(|_| plan.protocol != Protocol::CrossValidation);
        plan.downstream.retain(|task| {
            plan.protocol == Protocol::TestSets && !task.train.is_empty() && !task.test.is_empty()
        });
        plan
    }

    pub fn ui(&mut self, ui: &mut Ui, desk: &mut Desk, work: Option<&mut Work>) {
        let width = (ui.available_width() * 0.2).clamp(290.0, 380.0);
        Panel::left("plan").resizable(false).exact_size(width).frame(widgets::side(ui)).show(
            ui,
            |ui| {
                self.start_or_cancel(ui, desk);
                ui.separator();
                ScrollArea::vertical()
                    .auto_shrink(false)
                    .show(ui, |ui| self.form(ui, desk, work.as_deref()));
            },
        );
        CentralPanel::no_frame().frame(widgets::page(ui)).show(ui, |ui| {
            if let Some(error) = &self.error {
                problem(ui, error);
            }
            if self.results.is_none() && self.running.is_none() {
                let last = work.as_ref().and_then(|work| work.runs.last());
                self.results = last.map(|run| Results::new(run.outcome.clone(), Vec::new()));
            }
            match (&self.running, &mut self.results) {
                (Some(running), _) => {
                    ui.heading("Training…");
                    let height = ui.available_height() - results::VERDICT_HEIGHT;
                    ScrollArea::vertical().show(ui, |ui| widgets::curves::grid(ui, desk, &running.figures, height));
                }
                (None, Some(results)) => results.ui(ui, desk, work, &mut self.plan),
                (None, None) => {
                    let advice = "Press Train. A baseline and a weighted learner will learn side by side, over several seeds, and a verdict says whether they differ.";
                    empty_state(ui, "Does agreement make a better learner?", advice, |_| {});
                }
            }
        });
    }

    pub fn can_start(&self) -> bool {
        self.running.is_none() && Self::runnable(&self.plan).check().is_ok()
    }

    pub fn start(&mut self, desk: &mut Desk, work: Option<&Work>) {
        (self.error, desk.status) = Default::default();
        let plan = Self::runnable(&self.plan);
        self.running = Some(LiveRun::start(&mut desk.jobs, &plan, OpenProject::of(work), true));
    }

    fn start_or_cancel(&mut self, ui: &mut Ui, desk: &mut Desk) {
        let plan = Self::runnable(&self.plan);
        let flaw = plan.check().err();
        ui.horizontal(|ui| {
            if let Some(running) = &self.running {
                let cancelled =
                    ui.add(primary(ui, "Cancel")).accessible_name("Cancel training").clicked();
                crate::app::shell::progress(ui, "Training progress", running.progress());
                ui.label(format!("{:.0}%", 100.0 * running.progress()));
                if cancelled {
                    (self.running, desk.status) = (None, "Training was cancelled.".into());
                }
                return;
            }
            if ui
                .add_enabled(flaw.is_none(), primary(ui, "Train"))
                .accessible_name("Start training")
                .clicked()
            {
                desk.run(Command::Train);
            }
            ui.menu_button("Plan", |ui| {
                for (text, purpose) in [
                    ("Load a plan…", Purpose::LoadPlan),
                    ("Save the plan…", Purpose::SavePlan(Box::new(plan))),
                ] {
                    if ui.button(text).clicked() {
                        desk.ask(Request::Choose(purpose));
                    }
                }
            });
            if ui.button("Apply a model…").clicked() {
                desk.ask(Request::Choose(Purpose::LoadModel));
            }
        });
        if let Some(flaw) = flaw {
            widgets::warning(ui, &format!("Not ready: {flaw}."));
        }
    }
}
