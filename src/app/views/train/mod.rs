//! Train: data and method on the left; live curves and the verdict on the right.

mod changes;
mod form;
mod inspect;
mod live;
mod method;
mod plan_files;
mod results;

use std::sync::Arc;

use egui::{CentralPanel, Panel, ScrollArea, Ui};

use std::path::{Path, PathBuf};

use crate::app::file_purpose::{FilePurpose, Output, PlanSlot};
use crate::app::request::ProjectRequest;
use crate::project::Project;
use plan_files::{file_names, first_plan, name_of};

pub use changes::ChangePlot;
pub use live::LiveRun;
pub use plan_files::{read_plan, sample_plan, training_beside};
pub use results::verdicts;

use crate::app::command::Command;
use crate::app::project_data::ProjectData;
use crate::app::services::Services;
use crate::app::widgets::encoder_choice::EncoderChoice;
use crate::app::widgets::{self, empty_state, file_button, primary, problem, progress};
use crate::experiment::{Plan, Protocol, Task};
use results::Results;

pub struct TrainView {
    pub plan: Plan,
    /// The training data that was offered as a start, until the user chooses their own.
    first_train: Vec<String>,
    /// The whole plan that was offered. While it is unchanged, it follows the project.
    offered: Option<Plan>,
    had_open_cases: bool,
    encoder: EncoderChoice,
    running: Option<LiveRun>,
    change_plot: ChangePlot,
    results: Option<Results>,
    error: Option<String>,
}

impl Default for TrainView {
    fn default() -> Self {
        Self {
            plan: sample_plan(Task::Tagger),
            first_train: Vec::new(),
            offered: None,
            had_open_cases: false,
            encoder: EncoderChoice::default(),
            running: None,
            change_plot: ChangePlot::default(),
            results: None,
            error: None,
        }
    }
}

impl TrainView {
    /// Called on every frame, so that a run ends and is kept whichever view is in front.
    pub fn poll(&mut self, services: &mut Services) {
        let Some(ended) = self.running.as_mut().and_then(LiveRun::poll) else { return };
        self.running = None;
        match ended {
            Ok(finished) => {
                let outcome = Arc::new(finished.outcome);
                let models = finished.models.into_iter().map(Arc::new).collect();
                self.results = Some(Results::new(outcome.clone(), models));
                services.status = "Training is done.".into();
                services.ask_project(ProjectRequest::AddRun(outcome));
            }
            Err(error) if crate::control::is_cancelled(&error) => {
                services.status = "Training was cancelled.".into()
            }
            Err(error) => {
                (self.error, services.status) =
                    (Some(format!("{error:#}")), "Training failed.".into())
            }
        }
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    pub fn start_from(&mut self, project: &Project) {
        let task = Task::suited_to(&project.state().corpus);
        *self = Self::default();
        self.offer_plan(task, Some(project));
    }

    fn offer_plan(&mut self, task: Task, project: Option<&Project>) {
        self.plan = first_plan(task, project);
        self.first_train.clone_from(&self.plan.train);
        self.offered = Some(self.plan.clone());
        self.had_open_cases = project.is_some_and(|project| project.state().open_count() > 0);
    }

    /// Once the last case is decided there are no votes left to learn from, and the other way round.
    fn follow_open_cases(&mut self, data: Option<&ProjectData>) {
        if let Some(data) = data
            && self.had_open_cases != (data.state().open_count() > 0)
            && self.offered.as_ref() == Some(&self.plan)
        {
            self.offer_plan(self.plan.task, Some(&data.project));
        }
    }

    pub fn project_moved(&mut self, from: &Path, to: &Path) {
        for name in file_names(&mut self.plan).chain(&mut self.first_train) {
            if *name == name_of(from) {
                *name = name_of(to);
            }
        }
    }

    /// The plan's inputs, which no output may replace.
    pub fn named_files(&self) -> Vec<PathBuf> {
        file_names(&mut self.plan.clone()).map(|name| PathBuf::from(&*name)).collect()
    }

    pub fn add_files(&mut self, slot: PlanSlot, paths: &[PathBuf]) {
        plan_files::add_files(&mut self.plan, slot, paths, &mut self.first_train);
    }

    fn form(&mut self, ui: &mut Ui, services: &mut Services, data: Option<&ProjectData>) {
        ui.spacing_mut().item_spacing.y = 4.0;
        ui.horizontal(|ui| {
            let mut task = self.plan.task;
            let tasks = [
                (Task::Tagger, "Tagger"),
                (Task::Parser, "Parser"),
                (Task::Spans, "Spans"),
                (Task::Classifier, "Classifier"),
            ];
            ui.spacing_mut().item_spacing.x = 2.0;
            if widgets::tabs(ui, &mut task, tasks) {
                self.offer_plan(task, data.map(|data| &data.project));
            }
        });
        form::show(ui, services, &mut self.plan, &mut self.encoder, data);
    }

    /// The plan without what its protocol has no use for.
    pub fn runnable(plan: &Plan) -> Plan {
        let mut plan = plan.clone();
        if plan.protocol == Protocol::CrossValidation {
            plan.test.clear();
        }
        plan.downstream.retain(|task| {
            plan.protocol == Protocol::TestSets && !task.train.is_empty() && !task.test.is_empty()
        });
        plan
    }

    pub fn ui(&mut self, ui: &mut Ui, services: &mut Services, data: Option<&ProjectData>) {
        self.follow_open_cases(data);
        let width = (ui.available_width() * 0.2).clamp(290.0, 380.0);
        let panel = Panel::left("plan").resizable(false).exact_size(width);
        panel.frame(widgets::side(ui)).show(ui, |ui| {
            self.start_or_cancel(ui, services);
            ui.separator();
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| self.form(ui, services, data));
        });
        CentralPanel::no_frame().frame(widgets::page(ui)).show(ui, |ui| {
            if let Some(error) = &self.error {
                problem(ui, error);
            }
            if self.results.is_none() && self.running.is_none() {
                let last = data.and_then(|data| data.runs.readable.last());
                self.results = last.map(|run| Results::new(run.outcome.clone(), Vec::new()));
            }
            match (&self.running, &mut self.results) {
                (Some(running), _) => {
                    ui.heading("Training…");
                    let height = ui.available_height() - results::VERDICT_HEIGHT;
                    ScrollArea::vertical().show(ui, |ui| {
                        self.change_plot.ui(ui, services, &running.plan, &running.changes, height);
                        widgets::curves::grid(ui, services, &running.figures, height);
                    });
                }
                (None, Some(results)) => {
                    results.ui(ui, services, data, &mut self.plan, &mut self.change_plot)
                }
                (None, None) => {
                    let advice = match self.plan.first_weighted() {
Some(_) => "Press Train. A baseline and a weighted learner will learn side by side, over several seeds, and a verdict says whether they differ.",
None => "Press Train for the baseline alone, or tick a loss to compare with it.",
};
                    empty_state(ui, "Does agreement make a better learner?", advice, |_| {});
                }
            }
        });
    }

    pub fn can_start(&self) -> bool {
        self.running.is_none() && self.flaw().is_none()
    }

    fn flaw(&self) -> Option<String> {
        if self.encoder.is_pending() {
            return Some("the encoder is still being chosen".into());
        }
        Self::runnable(&self.plan).check().err().map(|flaw| flaw.to_string())
    }

    pub fn start(&mut self, services: &mut Services, data: Option<&ProjectData>) {
        self.follow_open_cases(data);
        (self.error, services.status) = Default::default();
        let plan = Self::runnable(&self.plan);
        self.running = Some(LiveRun::start(&mut services.jobs, &plan, training_beside(data), true));
    }

    fn start_or_cancel(&mut self, ui: &mut Ui, services: &mut Services) {
        let plan = Self::runnable(&self.plan);
        let flaw = self.flaw();
        ui.horizontal(|ui| {
            if let Some(running) = &self.running {
                let cancelled =
                    ui.add(primary(ui, "Cancel")).accessible_name("Cancel training").clicked();
                progress(ui, "Training progress", running.progress());
                ui.label(format!("{:.0}%", 100.0 * running.progress()));
                if cancelled {
                    (self.running, services.status) = (None, "Training was cancelled.".into());
                }
                return;
            }
            let start = ui.add_enabled(flaw.is_none(), primary(ui, "Train"));
            if start.accessible_name("Start training").clicked() {
                services.run(Command::Train);
            }
            ui.menu_button("Plan", |ui| {
                file_button(ui, services, "Load a plan…", FilePurpose::LoadPlan);
                let save = FilePurpose::Write(Output::Plan(Box::new(plan)));
                file_button(ui, services, "Save the plan…", save);
            });
            file_button(ui, services, "Apply a model…", FilePurpose::LoadModel);
        });
        if let Some(flaw) = flaw {
            widgets::warning(ui, &format!("Not ready: {flaw}."));
        }
    }
}
