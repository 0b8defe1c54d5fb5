//! Annotators and models against the gold: a table of all, and F1 bars and a heatmap of one.

use std::sync::Arc;

use egui::{ScrollArea, Ui};

use crate::adjudication::Adjudication;
use crate::app::command::Command;
use crate::app::derived::Derived;
use crate::app::services::Services;
use crate::app::theme::ROW;
use crate::app::widgets::{self, choose, derived_value, hint};
use crate::corpus::LayerId;
use crate::profiles::GoldScores;
use crate::report::{Bars, Heatmap, gold};
use crate::table::Table;

pub const TAB_TITLE: &str = "Against gold";
const MIN_FIGURE_HEIGHT: f32 = 260.0;
/// A crowd's table scrolls, so that the figures stay in sight.
const MOST_TABLE_HEIGHT: f32 = 8.0 * ROW;

#[derive(Default)]
pub struct GoldPanel {
    scores: Derived<LayerId, (GoldScores, Table)>,
    /// A row of the table.
    chosen: usize,
    figures: Derived<(LayerId, usize), (Bars, Heatmap)>,
}

impl GoldPanel {
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        services: &mut Services,
        state: &Adjudication,
        layer: LayerId,
        height: f32,
    ) {
        let bottom = ui.cursor().top() + height;
        self.scores.update(services, "Scoring", layer, state, move |state, control| {
            let scores = GoldScores::of(&state, layer, control)?;
            let table = gold::table(&state.layers()[layer], &scores);
            Ok((scores, table))
        });
        let Some(scored) = derived_value(ui, &self.scores) else { return };
        let (scores, table) = &*scored;
        if scores.layer != layer {
            ui.weak("Working…");
            return;
        }
        let rows = scores.rows();
        if rows.is_empty() {
            hint(ui, gold::NOTHING_SHARED);
            return;
        }
        ScrollArea::vertical()
            .id_salt(TAB_TITLE)
            .max_height(MOST_TABLE_HEIGHT)
            .show(ui, |ui| widgets::table::show(ui, services, table, false));
        self.chosen = self.chosen.min(rows.len() - 1);
        ui.horizontal_wrapped(|ui| {
            ui.label("Figures of");
            let names = rows.iter().map(|source| gold::name_of(source));
            choose(ui, "Who is scored", &mut self.chosen, names.enumerate());
            widgets::titled_button(ui, services, Command::TakeGold);
            hint(ui, gold::note(&state.layers()[layer]));
        });
        let (chosen, input) = (self.chosen, (Arc::clone(&scored), Arc::clone(&state.corpus)));
        let key = (layer, chosen);
        self.figures.update(services, "Drawing", key, &input, move |(scored, corpus), _| {
            let (layer, source) = (&corpus.layers[layer], scored.0.rows()[chosen]);
            Ok((gold::bars(layer, source), gold::heatmap(layer, source)))
        });
        let Some(figures) = derived_value(ui, &self.figures) else { return };
        let (bars, heatmap) = &*figures;
        let bottom = bottom.max(ui.cursor().top() + MIN_FIGURE_HEIGHT) - 4.0;
        ui.horizontal_top(|ui| {
            let title = "F1 against gold";
            widgets::bars::beside_heatmap(ui, services, title, None, bars, bottom, None);
            ui.vertical(|ui| {
                widgets::heatmap::title(ui, services, "Confusions against gold", heatmap);
                let height = widgets::heatmap::height_down_to(ui, bottom);
                widgets::heatmap::show(ui, heatmap, height, None);
            });
        });
    }
}
