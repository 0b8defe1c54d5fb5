//! The paired difference from the baseline, by a measure that the user picks.

use egui::Ui;

use crate::app::services::Services;
use crate::app::widgets::{self, hint, tabs};
use crate::experiment::{ChangeCurve, Loss, Metric, Plan};
use crate::report::experiment::{change_figures, change_metrics};

/// What the choice of measure and the caption take of the height.
const CONTROLS_HEIGHT: f32 = 64.0;

#[derive(Default)]
pub struct ChangePlot {
    /// `None` until the user picks one.
    metric: Option<Metric>,
}

impl ChangePlot {
    /// Draws nothing while there are no changes.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        services: &mut Services,
        plan: &Plan,
        changes: &[ChangeCurve],
        height: f32,
    ) {
        let metrics = change_metrics(changes);
        let Some(&first) = metrics.first() else { return };
        let aimed_at =
            if plan.first_weighted() == Some(Loss::Votes) { Metric::Agreement } else { first };
        let wanted = self.metric.unwrap_or(aimed_at);
        let mut metric = if metrics.contains(&wanted) { wanted } else { first };
        ui.horizontal_wrapped(|ui| {
            ui.label("Measure:");
            if tabs(ui, &mut metric, metrics.iter().map(|&metric| (metric, metric.name()))) {
                self.metric = Some(metric);
            }
        });
        let figures = change_figures(plan, changes, metric);
        widgets::curves::grid(ui, services, &figures, height - CONTROLS_HEIGHT);
        if changes.iter().flat_map(|curve| &curve.points).any(|point| point.interval.is_some()) {
            hint(
                ui,
                "Each band is a 95% interval over seeds. Where it holds zero, there is no clear difference.",
            );
        }
    }
}
