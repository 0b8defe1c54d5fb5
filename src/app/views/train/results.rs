//! A finished run: curves and verdict, tables, and the runs that the project keeps.

use std::sync::Arc;

use egui::{RichText, ScrollArea, Ui};

use super::changes::ChangePlot;
use super::inspect::{self, Inspector};
use crate::app::file_purpose::{FilePurpose, Output};
use crate::app::project_data::ProjectData;
use crate::app::request::ProjectRequest;
use crate::app::services::Services;
use crate::app::theme::palette;
use crate::app::widgets::{
    self, checkbox_for_item, copyable, file_button, hint, tabs, warning, wide_card,
};
use crate::experiment::{Finding, Outcome, Plan, Protocol, SavedModel, Verdict};
use crate::project::RunNumber;
use crate::report::Curves;
use crate::report::experiment::{curve_figures, overlay, weight_histogram};
use crate::table::Table;
use crate::words::{count, listed, time};

/// Kept free under the curves.
pub const VERDICT_HEIGHT: f32 = 170.0;

#[derive(Debug, Clone, Copy, PartialEq, Hash)]
enum Tab {
    Change,
    Curves,
    Tables,
    Confusions,
    Differences,
    Weights,
    Runs,
}

pub struct Results {
    outcome: Arc<Outcome>,
    /// Only of a run that has just ended: projects do not keep models.
    models: Vec<Arc<SavedModel>>,
    tab: Tab,
    figures: Vec<Curves>,
    tables: Vec<Table>,
    /// Those of `tables` that stand under the verdict too.
    main_tables: Vec<Table>,
    overlaid: Vec<RunNumber>,
    inspector: Inspector,
}

impl Results {
    pub fn new(outcome: Arc<Outcome>, models: Vec<Arc<SavedModel>>) -> Self {
        let (figures, tables) = (curve_figures(&outcome.plan, &outcome.curves), outcome.tables());
        let tab = if outcome.change_curves.is_empty() { Tab::Curves } else { Tab::Change };
        Self {
            main_tables: narrow_main_tables(&outcome),
            outcome,
            models,
            tab,
            figures,
            tables,
            overlaid: Vec::new(),
            inspector: Inspector::default(),
        }
    }

    pub fn ui(
        &mut self,
        ui: &mut Ui,
        services: &mut Services,
        data: Option<&ProjectData>,
        plan: &mut Plan,
        change_plot: &mut ChangePlot,
    ) {
        ui.horizontal_wrapped(|ui| {
            let offered = [
                (Tab::Change, "Change", !self.outcome.change_curves.is_empty()),
                (Tab::Curves, "Curves", true),
                (Tab::Tables, "Tables", true),
                (Tab::Confusions, "Confusions", !self.outcome.confusions.is_empty()),
                (Tab::Differences, "Differences", !self.outcome.differences.is_empty()),
                (Tab::Weights, "Weights", !self.outcome.histograms.is_empty()),
                (Tab::Runs, "Runs", true),
            ];
            let offered = offered.into_iter().filter(|tab| tab.2).map(|tab| (tab.0, tab.1));
            tabs(ui, &mut self.tab, offered);
            if !self.models.is_empty() {
                ui.menu_button("Models", |ui| self.models(ui, services));
            }
        });
        let height = ui.available_height();
        ScrollArea::vertical().id_salt(self.tab).auto_shrink(false).show(ui, |ui| match self.tab {
            Tab::Change => {
                let Outcome { plan, change_curves, .. } = &*self.outcome;
                change_plot.ui(ui, services, plan, change_curves, height - VERDICT_HEIGHT);
                verdicts(ui, &self.outcome);
                for table in &self.main_tables {
                    widgets::table::show(ui, services, table, false);
                }
            }
            Tab::Curves => {
                widgets::curves::grid(ui, services, &self.figures, height - VERDICT_HEIGHT);
                hint(ui, "Lines are means over runs, in a band of one standard deviation.");
                verdicts(ui, &self.outcome);
            }
            Tab::Tables => self.tables.iter().for_each(|table| _ = widgets::table::show(ui, services, table, false)),
            Tab::Confusions => self.inspector.confusions(ui, services, &self.outcome, data, height),
            Tab::Differences => inspect::differences(ui, &mut self.inspector, &self.outcome),
            Tab::Weights => {
                hint(ui, "A regularizer that deletes strong features spreads the weight over more of them.");
                widgets::curves::grid(ui, services, &[weight_histogram(&self.outcome.histograms)], height - 110.0);
            }
            Tab::Runs => match data {
                Some(data) => self.runs(ui, services, data, plan),
                None => drop(hint(ui, "Runs are kept in the open project. Open one, or a sample, and train again.")),
            },
        });
    }

    fn models(&self, ui: &mut Ui, services: &mut Services) {
        if self.outcome.plan.protocol == Protocol::CrossValidation {
            hint(ui, "Each was trained without one fold. Add test data to train on everything.");
        }
        for model in &self.models {
            let save = FilePurpose::Write(Output::Model(model.clone()));
            file_button(ui, services, &format!("Save {}…", model.system), save);
            let label = FilePurpose::TextFor(model.clone());
            file_button(ui, services, &format!("Label new text with {}…", model.system), label);
        }
    }

    fn runs(&mut self, ui: &mut Ui, services: &mut Services, data: &ProjectData, plan: &mut Plan) {
        hint(
            ui,
            "Every finished run is kept in the project and goes into its report. Overlaid runs are dashed in the curves of the same test sets.",
        );
        let overlaid_before = self.overlaid.clone();
        for line in data.runs.warnings() {
            warning(ui, &line);
        }
        for run in data.runs.readable.iter().rev() {
            let (own, is_shown) = (&run.outcome.plan, Arc::ptr_eq(&run.outcome, &self.outcome));
            wide_card(ui, |ui| {
                ui.horizontal_wrapped(|ui| {
                    ui.label(format!("{}, {}", run.number, time(run.at)));
                    let text = if is_shown { "Shown" } else { "Show" };
                    let show = ui.add_enabled(!is_shown, egui::Button::new(text));
                    if show.accessible_name(format!("Show {}", run.number)).clicked() {
                        *self = Self::new(run.outcome.clone(), Vec::new());
                    }
                    if !is_shown {
                        checkbox_for_item(ui, &mut self.overlaid, run.number, "Overlay")
                            .accessible_name(format!("Overlay {}", run.number));
                    }
                    let name = format!("Use the plan of {}", run.number);
                    if ui.button("Use its plan").accessible_name(name).clicked() {
                        plan.clone_from(own);
                    }
                    ui.menu_button("Delete", |ui| {
                        if ui.button(format!("Delete {} for good", run.number)).clicked() {
                            services.ask_project(ProjectRequest::DeleteRun(run.number));
                        }
                    });
                });
                let systems = listed(run.outcome.systems.iter().map(|system| &system.name));
                hint(
                    ui,
                    format!(
                        "{}: {systems}. {}, {}, margin {}.",
                        own.task.name(),
                        own.protocol.title(),
                        count(own.seeds, "seed"),
                        own.margin
                    ),
                );
            });
        }

        if self.overlaid != overlaid_before {
            self.figures = curve_figures(&self.outcome.plan, &self.outcome.curves);
            for run in data.runs.readable.iter().filter(|run| self.overlaid.contains(&run.number)) {
                overlay(&mut self.figures, &run.number.to_string(), &run.outcome);
            }
        }
    }
}

/// With one test set its name is left out, so that the tables fit a small window.
fn narrow_main_tables(outcome: &Outcome) -> Vec<Table> {
    let mut tables = outcome.main_tables();
    if outcome.overall.is_empty() {
        for table in &mut tables {
            table.header.remove(0);
            for row in &mut table.rows {
                row.remove(0);
            }
        }
    }
    tables
}

pub fn verdicts(ui: &mut Ui, outcome: &Outcome) {
    let is_overall = |verdict: &&Verdict| verdict.test.is_none() || outcome.overall.is_empty();
    let (overall, by_test): (Vec<_>, Vec<_>) = outcome.verdicts.iter().partition(is_overall);
    wide_card(ui, |ui| {
        overall.iter().for_each(|own| verdict(ui, own));
        if outcome.verdicts.is_empty() {
            ui.label("Only the baseline ran. Tick a weighted loss to get a verdict.");
        }
        outcome.warnings.iter().for_each(|line| warning(ui, line));
        if !by_test.is_empty() {
            ui.collapsing("On each test set", |ui| by_test.iter().for_each(|own| verdict(ui, own)));
        }
        if let Some(coverage) = outcome.coverage.first() {
            hint(ui, coverage.text(outcome.plan.task) + ".");
        }
    });
}

fn verdict(ui: &mut Ui, verdict: &Verdict) {
    let colours = palette(ui);
    let (sign, ink) = match verdict.finding {
        Finding::Better => ("▲", colours.good),
        Finding::Worse => ("▼", colours.bad),
        Finding::NotBeyondControl | Finding::NoClearDifference | Finding::Untested => {
            ("●", colours.quiet)
        }
    };
    ui.horizontal_top(|ui| {
        ui.label(RichText::new(sign).color(ink));
        copyable(ui, &verdict.text);
    });
}
