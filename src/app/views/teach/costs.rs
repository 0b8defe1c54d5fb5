//! γ to edit, beside curves that follow it.

use std::sync::Arc;

use egui::{DragValue, ScrollArea, Slider, Ui};

use super::TeachView;
use crate::app::desk::{Desk, Purpose};
use crate::app::session::Work;
use crate::app::views::train::{LiveRun, OpenProject, verdicts};
use crate::app::widgets::{self, hint, saveable_title};
use crate::experiment::Metric;
use crate::report::Figure;
use crate::report::experiment::curve_figures;

impl TeachView {
    pub(super) fn costs(&mut self, ui: &mut Ui, desk: &mut Desk, work: Option<&Work>) {
        self.controls(ui);
        self.keep_trained(desk, work);
        ui.columns(2, |columns| {
            columns[0].vertical(|ui| self.table(ui, desk));
            columns[1].vertical(|ui| self.curves(ui, desk));
        });
    }

    fn controls(&mut self, ui: &mut Ui) {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().slider_width = 180.0;
            let label = ui.label("Strength");
            let slider = ui.add(
                Slider::new(&mut self.plan.strength, 0.0..=3.0).step_by(0.05).fixed_decimals(2),
            );
            slider
                .labelled_by(label.id)
                .on_hover_text("0 is the baseline, 1 is γ as estimated, more exaggerates it");
            if ui.button("Reset γ").clicked() {
                (self.plan.strength, self.plan.gamma) = (1.0, Default::default());
            }
            ui.separator();
            let label = ui.label("Seeds");
            ui.add(DragValue::new(&mut self.plan.seeds).range(1..=100).speed(0.1))
                .labelled_by(label.id);
            if ui.button("Other seeds").clicked() {
                self.plan.first_seed += self.plan.seeds as u32;
            }
            let label = ui.label("Margin");
            ui.add(
                DragValue::new(&mut self.plan.margin)
                    .range(0.0..=100.0)
                    .speed(0.2)
                    .fixed_decimals(0),
            )
            .labelled_by(label.id);
        });
    }

    /// The old curves stay until the new run has caught up, so that nothing flickers under a slider.
    fn keep_trained(&mut self, desk: &mut Desk, work: Option<&Work>) {
        if self.trained_for.as_ref() != Some(&self.plan) {
            (self.trained_for, self.outcome) = (Some(self.plan.clone()), None);
            self.running =
                Some(LiveRun::start(&mut desk.jobs, &self.plan, OpenProject::of(work), false));
        }
        let Some(running) = &mut self.running else { return };
        let ended = running.poll();
        let mut series = running.figures.iter().flat_map(|figure| &figure.series);
        if self.figures.is_empty()
            || running.progress() > 0.3 && series.all(|own| own.points.len() == self.plan.epochs)
        {
            self.figures = running.figures.clone();
        }
        match ended {
            Some(Ok(finished)) => {
                self.figures = Arc::new(curve_figures(&self.plan, &finished.outcome.curves));
                (self.outcome, self.running) = (Some(finished.outcome), None);
            }
            Some(Err(error)) => (self.error, self.running) = (Some(format!("{error:#}")), None),
            None => {}
        }
    }

    fn table(&mut self, ui: &mut Ui, desk: &mut Desk) {
        let Some(heatmap) = self.prepared.as_ref().map(|prepared| &prepared.heatmap) else {
            return;
        };
        saveable_title(ui, desk, &heatmap.title, || {
            Purpose::Figure(Arc::new(Figure::Heatmap(heatmap.clone())))
        });
        let selected =
            self.cell.as_ref().and_then(|[gold, predicted]| heatmap.cell(gold, predicted));
        ui.horizontal(|ui| {
            let (Some([gold, predicted]), Some((row, column))) = (&self.cell, selected) else {
                return drop(hint(ui, "Click a cell to change it."));
            };
            let edited = self.plan.gamma.get(gold).and_then(|row| row.get(predicted));
            let mut gamma = edited.copied().unwrap_or(heatmap.value(row, column) as f32);
            let label = ui.label(format!("{predicted} for {gold}"));
            let slider = Slider::new(&mut gamma, 0.0..=1.0)
                .clamping(egui::SliderClamping::Edits)
                .fixed_decimals(2);
            if ui.add(slider).labelled_by(label.id).changed() {
                self.plan.set_gamma(gold, predicted, gamma);
            }
        });
        if let Some((row, column)) =
            widgets::heatmap::show(ui, heatmap, ui.available_height() - 40.0, 1.0, selected)
        {
            self.cell = (row != column).then(|| [row, column].map(|at| heatmap.labels[at].clone()));
        }
    }

    fn curves(&self, ui: &mut Ui, desk: &mut Desk) {
        let height = ui.available_height();
        // The first figure is that of the training data; the point here is what carries over.
        let held_out = self
            .figures
            .iter()
            .filter(|figure| !figure.y_label.starts_with(Metric::Uas.name()))
            .skip(1);
        let figures: Vec<_> = held_out.cloned().collect();
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            widgets::curves::grid(ui, desk, &figures, height - 150.0);
            match (&self.outcome, &self.running) {
                (Some(outcome), _) => verdicts(ui, outcome),
                (None, Some(running)) => {
                    crate::app::shell::progress(ui, "Training progress", running.progress())
                }
                (None, None) => {}
            }
        });
    }
}
