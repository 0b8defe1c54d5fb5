//! Teach: one update at a time, and sliders that retrain at once.

mod costs;
mod lessons;
mod steps;
mod sweeps;

use egui::{RichText, Ui};

use super::train::{TrainView, sample_plan, training_beside};
use crate::app::jobs::{Job, finished};
use crate::app::project_data::ProjectData;
use crate::app::services::Services;
use crate::app::widgets::{self, card, choose, hint, primary, problem, tabs, wrapped};
use crate::experiment::{BUILT_IN_AGREEMENT, BUILT_IN_CREDIT, Loss, Plan, Protocol, Task};
use crate::report::experiment::cost_heatmap;

use crate::teaching::SideBySide;
use costs::CostEditor;
use lessons::{LESSONS, SEEDS, Tab};
use steps::Prepared;
use sweeps::Sweeps;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Data {
    #[default]
    Tweets,
    Trees,
    AsInTrain,
}

pub struct TeachView {
    data: Data,
    tab: Tab,
    /// The lesson and its page.
    lesson: Option<(usize, usize)>,
    plan: Plan,
    /// The plan that `prepared` was last started for.
    prepared_for: Option<Plan>,
    preparing: Option<Job<Prepared>>,
    prepared: Option<Prepared>,
    error: Option<String>,
    cost_editor: CostEditor,
    mistake: usize,
    sweeps: Sweeps,
    /// The learners are to be shown untrained, not at their first discounted error.
    starts_from_zero: bool,
}

/// Without a margin only real errors are updates, which is what a class should see first.
fn for_teaching(plan: Plan) -> Plan {
    let usual = Plan::new(plan.task);
    let seeds = if plan.task == Task::Parser { 2 } else { SEEDS };
    let losses =
        vec![Loss::Baseline, plan.first_weighted().or(usual.first_weighted()).unwrap_or(Loss::Cm)];
    let protocol =
        if plan.protocol == Protocol::CrossValidation { plan.protocol } else { Protocol::TestSets };
    Plan {
        train: plan.train,
        test: plan.test,
        agreement: plan.agreement,
        layer: plan.layer,
        layer_name: plan.layer_name,
        majority: plan.majority,
        debatable_only: plan.debatable_only,
        hierarchy: plan.hierarchy,
        bootstrap: plan.bootstrap,
        protocol,
        losses,
        seeds,
        margin: 0.0,
        ..usual
    }
}

fn tweets() -> Plan {
    for_teaching(Plan { agreement: vec![BUILT_IN_AGREEMENT.into()], ..sample_plan(Task::Tagger) })
}

impl Default for TeachView {
    fn default() -> Self {
        Self {
            data: Data::Tweets,
            tab: Tab::Steps,
            lesson: None,
            plan: tweets(),
            prepared_for: None,
            preparing: None,
            prepared: None,
            error: None,
            cost_editor: CostEditor::default(),
            mistake: 0,
            sweeps: Sweeps::default(),
            starts_from_zero: false,
        }
    }
}

impl TeachView {
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        services: &mut Services,
        of_train_view: &Plan,
        data: Option<&ProjectData>,
    ) {
        widgets::page(ui).show(ui, |ui| {
            self.toolbar(ui, of_train_view);
            self.lesson(ui);
            match self.tab {
                Tab::OneCost => return self.sweeps.one_cost(ui, services),
                Tab::SimulatedAnnotators => return self.sweeps.simulated_annotators(ui, services),
                Tab::Steps | Tab::Costs => self.keep_prepared(services, data),
            }
            if let Some(error) = self.error.as_ref().or(self.cost_editor.error.as_ref()) {
                problem(ui, error);
                if ui.button("Try again").clicked() {
                    (self.prepared_for, self.cost_editor) = Default::default();
                }
                return;
            }
            match (self.tab, &mut self.prepared) {
                (_, None) => drop(ui.weak("Preparing…")),
                (Tab::Steps, Some(prepared)) => {
                    if steps::ui(ui, prepared, &self.plan, &mut self.mistake) {
                        (self.prepared_for, self.starts_from_zero) = (None, true);
                    }
                }
                (_, Some(prepared)) => {
                    self.cost_editor.ui(ui, services, &mut self.plan, &prepared.heatmap, data)
                }
            }
        });
    }

    fn toolbar(&mut self, ui: &mut Ui, of_train_view: &Plan) {
        ui.horizontal_wrapped(|ui| {
            ui.heading("Teach");
            let parts = [
                (Tab::Steps, "Step through"),
                (Tab::Costs, "Edit the cost γ"),
                (Tab::OneCost, "Raise one cost"),
                (Tab::SimulatedAnnotators, "Simulated annotators"),
            ];
            tabs(ui, &mut self.tab, parts);
            ui.separator();
            ui.menu_button("Lessons", |ui| {
                for (at, lesson) in LESSONS.iter().enumerate() {
                    if ui.button(lesson.title).clicked() {
                        self.turn_to(at, 0);
                    }
                }
            });
        });
        if self.lesson.is_none() {
            ui.horizontal(|ui| {
                if matches!(self.tab, Tab::Steps | Tab::Costs) {
                    self.data_and_loss(ui, of_train_view);
                }
                hint(ui, self.about());
            });
        }
    }

    fn data_and_loss(&mut self, ui: &mut Ui, of_train_view: &Plan) {
        let sources = [
            (Data::Tweets, "Tweet sample"),
            (Data::Trees, "Treebank sample"),
            (Data::AsInTrain, "The Train view's data"),
        ];
        if choose(ui, "Data", &mut self.data, sources) {
            let plan = match self.data {
                Data::Tweets => tweets(),
                Data::Trees => for_teaching(sample_plan(Task::Parser)),
                Data::AsInTrain => for_teaching(TrainView::runnable(of_train_view)),
            };
            let sweeps = std::mem::take(&mut self.sweeps);
            *self = Self { data: self.data, tab: self.tab, plan, sweeps, ..Self::default() };
        }
        let weighted = Loss::all(self.plan.task).iter().filter(|loss| loss.is_weighted());
        let losses = weighted.map(|&loss| (loss, format!("Loss: {}", loss.name())));
        if choose(ui, "Loss", &mut self.plan.losses[1], losses) {
            (self.cost_editor.cell, self.plan.gamma) = Default::default();
            self.plan.losses.truncate(2);
            if self.data != Data::AsInTrain {
                // Only a sample's two passes have votes.
                let Plan { train, agreement: passes, .. } = sample_plan(self.plan.task);
                self.plan.train = if self.plan.losses[1] == Loss::Votes { passes } else { train };
            }
        }
    }

    fn about(&self) -> String {
        let loss = self.plan.losses[1];
        match (self.tab, self.data) {
            (Tab::OneCost, _) => {
                "The default tagger on model-labelled tweets. Every other error costs 1.".into()
            }
            (Tab::SimulatedAnnotators, _) => {
                "No people: five simulated annotators retag model-labelled tweets, and slip at \
                 random towards the tags that people confuse."
                    .into()
            }
            (_, Data::AsInTrain) => loss.explanation().into(),
            _ if loss == Loss::Votes => {
                "The sample's two model-labelled passes are the votes.".into()
            }
            (_, Data::Tweets) => format!("Model-labelled tweets; cost γ from {BUILT_IN_CREDIT}."),
            (_, Data::Trees) => "Model-labelled trees; cost γ from the sample's two passes.".into(),
        }
    }

    fn turn_to(&mut self, lesson: usize, page: usize) {
        let own = &LESSONS[lesson].pages[page];
        let losses = [Loss::Baseline, own.loss].into_iter().chain(own.rival).collect();
        self.plan = Plan { losses, seeds: own.seeds, ..tweets() };
        (self.lesson, self.data, self.tab, self.cost_editor.cell) =
            (Some((lesson, page)), Data::Tweets, own.tab, None);
    }

    fn lesson(&mut self, ui: &mut Ui) {
        let Some((at, page)) = self.lesson else { return };
        let lesson = &LESSONS[at];
        card(ui).show(ui, |ui| {
            let title = format!("{} ({} of {})", lesson.title, page + 1, lesson.pages.len());
            let title = |ui: &mut Ui| widgets::subheading(ui, title);
            egui::Sides::new().show(ui, title, |ui| {
                if widgets::close_button(ui, "Leave the lesson") {
                    self.lesson = None;
                }
                let next = if page + 1 < lesson.pages.len() {
                    ("Next page", at, page + 1)
                } else {
                    ("Next lesson", (at + 1) % LESSONS.len(), 0)
                };
                if ui.add(primary(ui, next.0)).clicked() {
                    self.turn_to(next.1, next.2);
                }
                if page > 0 && ui.button("Back").clicked() {
                    self.turn_to(at, page - 1);
                }
            });
            wrapped(ui, RichText::new(lesson.pages[page].text).size(16.0));
        });
    }

    fn keep_prepared(&mut self, services: &mut Services, data: Option<&ProjectData>) {
        match finished(&mut self.preparing) {
            Some(Ok(prepared)) => {
                self.mistake = prepared.learners.most_telling_word();
                self.prepared = Some(prepared);
            }
            Some(Err(error)) => self.error = Some(format!("{error:#}")),
            None => {}
        }
        if self.preparing.is_none() && self.prepared_for.as_ref() != Some(&self.plan) {
            let (plan, train) = (self.plan.clone(), training_beside(data));
            (self.prepared_for, self.error, self.cost_editor.error) =
                (Some(plan.clone()), None, None);
            let starts_from_zero = std::mem::take(&mut self.starts_from_zero);
            self.preparing = Some(services.jobs.start("Preparing", move |control| {
                let experiment = train.prepare(&plan, control).experiment?;
                let heatmap = cost_heatmap(&experiment.cost(plan.losses[1], 0));
                let mut learners = SideBySide::new(&experiment)?;
                if !starts_from_zero {
                    learners.go_to_first_example(control)?;
                }
                Ok(Prepared { learners, heatmap })
            }));
        }
    }
}
