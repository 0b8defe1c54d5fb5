//! Chooses what is compared: a layer or a factorization, and within a layer one feature or label.

use std::sync::Arc;

use egui::text::{LayoutJob, TextFormat};
use egui::{Color32, Ui};

use crate::adjudication::Adjudication;
use crate::agreement::{Factorization, Scheme};
use crate::app::derived::Derived;
use crate::app::services::Services;
use crate::app::theme::{LABEL, SMALL};
use crate::app::widgets::{self, choose_or_none, derived_value, hint};
use crate::corpus::features::FeatureName;
use crate::corpus::{LayerId, ValueParts};
use crate::report::agreement::part_table;
use crate::table::Table;

pub struct SchemeTabs {
    schemes: Vec<Scheme>,
    /// Their tabs come after those of the schemes.
    span_layers: Vec<LayerId>,
    /// The place of a tab.
    chosen: usize,
    /// One feature, or one of several labels. `None` is whole values.
    part: Option<Scheme>,
    /// Its first column names the parts, the most disputed first.
    by_part: Derived<LayerId, Table>,
}

impl SchemeTabs {
    /// Starts on the first layer that has a disagreement.
    pub fn new(state: &Adjudication) -> Self {
        let schemes = Scheme::all_in(&state.corpus);
        let span_layers: Vec<LayerId> = state.corpus.span_layers().collect();
        let is_disputed =
            |layer: LayerId| state.cases.groups.iter().any(|group| group.layer == layer);
        let mut layers = schemes.iter().map(Scheme::layer).chain(span_layers.iter().copied());
        let chosen = layers.position(is_disputed).unwrap_or(0);
        Self { schemes, span_layers, chosen, part: None, by_part: Derived::default() }
    }

    fn layer_of_each_tab(&self) -> impl Iterator<Item = LayerId> {
        self.schemes.iter().map(Scheme::layer).chain(self.span_layers.iter().copied())
    }

    pub fn chosen_layer(&self) -> Option<LayerId> {
        self.layer_of_each_tab().nth(self.chosen)
    }

    pub fn choose_layer(&mut self, layer: LayerId) {
        let place = self.layer_of_each_tab().position(|own| own == layer);
        self.chosen = place.unwrap_or(self.chosen);
    }

    pub fn chosen(&self) -> Option<Scheme> {
        self.part.as_ref().or(self.schemes.get(self.chosen)).cloned()
    }

    /// Those of trees have two lines, and need a row of their own.
    pub fn has_tall_tabs(&self) -> bool {
        self.schemes.iter().any(|scheme| matches!(scheme, Scheme::Arcs(_)))
    }

    pub fn chosen_span_layer(&self) -> Option<LayerId> {
        self.span_layers.get(self.chosen.checked_sub(self.schemes.len())?).copied()
    }

    fn layer_with_parts(&self, state: &Adjudication) -> Option<LayerId> {
        let layer = self.schemes.get(self.chosen)?.layer();
        state.layers()[layer].kind.parts().map(|_| layer)
    }

    pub fn shows_whole_values(&self, state: &Adjudication) -> bool {
        self.part.is_none() && self.layer_with_parts(state).is_some()
    }

    /// Returns whether the choice changed.
    pub fn layer_tabs(&mut self, ui: &mut Ui, state: &Adjudication) -> bool {
        let of_schemes = self.schemes.iter().map(|scheme| match scheme {
            Scheme::Arcs(factorization) => (factorization.name(), Some(*factorization)),
            _ => (scheme.title(&state.corpus), None),
        });
        let of_spans =
            self.span_layers.iter().map(|&layer| (state.layers()[layer].title.as_str(), None));
        let titles: Vec<_> = of_schemes.chain(of_spans).collect();
        if titles.len() < 2 {
            return false;
        }
        let mut changed = false;
        for (place, (title, factorization)) in titles.into_iter().enumerate() {
            let tab = match factorization {
                Some(it) => ui
                    .selectable_value(&mut self.chosen, place, two_lines(it))
                    .on_hover_text(it.explanation()),
                None => ui.selectable_value(&mut self.chosen, place, title),
            };
            changed |= tab.changed();
        }
        if changed {
            self.part = None;
        }
        changed
    }

    /// Returns whether the choice changed.
    pub fn part_tabs(
        &mut self,
        ui: &mut Ui,
        services: &mut Services,
        state: &Adjudication,
    ) -> bool {
        let Some(layer) = self.layer_with_parts(state) else { return false };
        let measure = move |corpus: Arc<_>, control: &_| Ok(part_table(&corpus, layer, control)?);
        self.by_part.update(services, "Measuring agreement", layer, &state.corpus, measure);
        let table = self.by_part.current().unwrap_or_default();
        let parts = (0..table.rows.len())
            .map(|row| (part_in_row(state, layer, &table, row), table.rows[row][0].as_str()));
        let names = match state.layers()[layer].kind.parts() {
            Some(ValueParts::Labels) => ["Which label", "All labels together"],
            _ => ["Which feature", "Whole bundles"],
        };
        let row = ui.horizontal(|ui| {
            ui.weak("Compare");
            choose_or_none(ui, names, &mut self.part, parts)
        });
        row.inner
    }

    /// Whole values are too long for a heatmap, so each part has its own.
    pub fn part_table(&mut self, ui: &mut Ui, services: &mut Services, state: &Adjudication) {
        let Some(layer) = self.layer_with_parts(state) else { return };
        let Some(table) = derived_value(ui, &self.by_part) else { return };
        // The last table may be another layer's.
        if self.by_part.current().is_none() {
            ui.weak("Working…");
            return;
        }
        hint(ui, "Click a row for its heatmap.");
        if let Some(row) = widgets::table::show(ui, services, &table, true) {
            self.part = Some(part_in_row(state, layer, &table, row));
        }
    }
}

/// The name that papers and the Train view use, and under it the same in plain words.
fn two_lines(factorization: Factorization) -> LayoutJob {
    let mut job = LayoutJob::default();
    job.append(factorization.name(), 0.0, TextFormat::simple(LABEL, Color32::PLACEHOLDER));
    let second_line = format!("\n{}", factorization.plain_name());
    job.append(&second_line, 0.0, TextFormat::simple(SMALL, Color32::PLACEHOLDER));
    job
}

fn part_in_row(state: &Adjudication, layer: LayerId, table: &Table, row: usize) -> Scheme {
    let name = table.rows[row][0].as_str();
    match state.layers()[layer].kind.parts() {
        Some(ValueParts::Labels) => Scheme::YesOrNo(layer, name.to_owned()),
        _ => Scheme::Feature(layer, FeatureName(name.into())),
    }
}
