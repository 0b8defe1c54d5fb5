//! γ to edit, beside curves that follow it.

use std::sync::Arc;

use egui::{DragValue, ScrollArea, Slider, Ui};

use crate::app::project_data::ProjectData;
use crate::app::services::Services;
use crate::app::views::train::{ChangePlot, LiveRun, training_beside, verdicts};
use crate::app::widgets::{self, hint, progress};
use crate::experiment::{ChangeCurve, Loss, Metric, Outcome, Plan};
use crate::report::experiment::curve_figures;
use crate::report::{Curves, Heatmap};

#[derive(Default)]
pub struct CostEditor {
    /// Gold and predicted.
    pub cell: Option<[String; 2]>,
    pub error: Option<String>,
    /// The plan that the curves were last started for.
    trained_for: Option<Plan>,
    running: Option<LiveRun>,
    figures: Arc<Vec<Curves>>,
    changes: Arc<Vec<ChangeCurve>>,
    change_plot: ChangePlot,
    outcome: Option<Outcome>,
}

impl CostEditor {
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        services: &mut Services,
        plan: &mut Plan,
        heatmap: &Heatmap,
        data: Option<&ProjectData>,
    ) {
        Self::controls(ui, plan);
        self.keep_trained(services, plan, data);
        ui.columns(2, |columns| {
            columns[0].vertical(|ui| self.table(ui, services, plan, heatmap));
            columns[1].vertical(|ui| self.curves(ui, services, plan));
        });
    }

    fn controls(ui: &mut Ui, plan: &mut Plan) {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().slider_width = 180.0;
            let label = ui.label("Strength");
            let slider =
                ui.add(Slider::new(&mut plan.strength, 0.0..=3.0).step_by(0.05).fixed_decimals(2));
            slider.labelled_by(label.id).on_hover_text(
                "0 is the baseline, 1 is the cost γ as estimated, more exaggerates it",
            );
            if ui.button("Reset the costs").clicked() {
                (plan.strength, plan.gamma) = (1.0, Default::default());
            }
            ui.separator();
            let label = ui.label("Seeds");
            ui.add(DragValue::new(&mut plan.seeds).range(1..=100).speed(0.1)).labelled_by(label.id);
            if ui.button("Other seeds").clicked() {
                plan.first_seed += plan.seeds as u32;
            }
            let label = ui.label("Margin");
            let margin = DragValue::new(&mut plan.margin).range(0.0..=100.0);
            ui.add(margin.speed(0.2).fixed_decimals(0)).labelled_by(label.id);
        });
    }

    /// The old curves stay until the new run has caught up, so that nothing flickers under a slider.
    fn keep_trained(&mut self, services: &mut Services, plan: &Plan, data: Option<&ProjectData>) {
        if self.trained_for.as_ref() != Some(plan) {
            (self.trained_for, self.outcome) = (Some(plan.clone()), None);
            self.running =
                Some(LiveRun::start(&mut services.jobs, plan, training_beside(data), false));
        }
        let Some(running) = &mut self.running else { return };
        let ended = running.poll();
        let mut series = running.figures.iter().flat_map(|figure| &figure.series);
        if self.figures.is_empty()
            || running.progress() > 0.3 && series.all(|own| own.points.len() == plan.epochs)
        {
            (self.figures, self.changes) = (running.figures.clone(), running.changes.clone());
        }
        match ended {
            Some(Ok(finished)) => {
                self.figures = Arc::new(curve_figures(plan, &finished.outcome.curves));
                self.changes = Arc::new(finished.outcome.change_curves.clone());
                (self.outcome, self.running) = (Some(finished.outcome), None);
            }
            Some(Err(error)) => (self.error, self.running) = (Some(format!("{error:#}")), None),
            None => {}
        }
    }

    fn table(&mut self, ui: &mut Ui, services: &mut Services, plan: &mut Plan, heatmap: &Heatmap) {
        if plan.first_weighted() == Some(Loss::Votes) {
            hint(
                ui,
                "The loss votes has no table to edit. On each token, an error costs the share of \
                 the most voted answer less the share of its own.",
            );
            return;
        }
        widgets::heatmap::title(ui, services, &heatmap.title, heatmap);
        let selected =
            self.cell.as_ref().and_then(|[gold, predicted]| heatmap.cell(gold, predicted));
        ui.horizontal(|ui| {
            let (Some([gold, predicted]), Some((row, column))) = (&self.cell, selected) else {
                return drop(hint(ui, "Click a cell to change it."));
            };
            let edited = plan.gamma.get(gold).and_then(|row| row.get(predicted));
            let mut gamma = edited.copied().unwrap_or(heatmap.value(row, column) as f32);
            let label = ui.label(format!("{predicted} for {gold}"));
            let slider = Slider::new(&mut gamma, 0.0..=1.0)
                .clamping(egui::SliderClamping::Edits)
                .fixed_decimals(2);
            if ui.add(slider).labelled_by(label.id).changed() {
                plan.set_gamma(gold, predicted, gamma);
            }
        });
        if let Some((row, column)) =
            widgets::heatmap::show(ui, heatmap, ui.available_height() - 40.0, selected)
        {
            self.cell = (row != column).then(|| [row, column].map(|at| heatmap.labels[at].clone()));
        }
    }

    fn curves(&mut self, ui: &mut Ui, services: &mut Services, plan: &Plan) {
        let height = ui.available_height();
        // The first figure is that of the training data; the point here is what carries over.
        let is_shown = |figure: &&Curves| !figure.y_label.starts_with(Metric::Uas.name());
        let figures: Vec<_> = self.figures.iter().filter(is_shown).skip(1).cloned().collect();
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            self.change_plot.ui(ui, services, plan, &self.changes, height - 110.0);
            match (&self.outcome, &self.running) {
                (Some(outcome), _) => verdicts(ui, outcome),
                (None, Some(running)) => progress(ui, "Training progress", running.progress()),
                (None, None) => {}
            }
            widgets::curves::grid(ui, services, &figures, height - 150.0);
        });
    }
}
