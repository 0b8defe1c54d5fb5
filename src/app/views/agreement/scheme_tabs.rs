//! Chooses what is compared: a layer or a factorization, and within features one feature.

use egui::Ui;

use crate::adjudication::Adjudication;
use crate::agreement::Scheme;
use crate::app::derived::Derived;
use crate::app::services::Services;
use crate::app::widgets::{self, choose, derived_value, hint, tabs};
use crate::corpus::features::FeatureName;
use crate::corpus::{LayerId, LayerKind};
use crate::report::agreement::feature_table;
use crate::table::Table;

pub struct SchemeTabs {
    schemes: Vec<Scheme>,
    /// Their tabs come after those of the schemes.
    span_layers: Vec<LayerId>,
    /// The place of a tab.
    chosen: usize,
    /// `None` is whole bundles.
    feature: Option<FeatureName>,
    /// Its first column names the features, the most disputed first.
    by_feature: Derived<LayerId, Table>,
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
        Self { schemes, span_layers, chosen, feature: None, by_feature: Derived::default() }
    }

    pub fn chosen(&self) -> Option<Scheme> {
        let scheme = self.schemes.get(self.chosen)?;
        Some(match &self.feature {
            Some(name) => Scheme::Feature(scheme.layer(), name.clone()),
            None => scheme.clone(),
        })
    }

    pub fn chosen_span_layer(&self) -> Option<LayerId> {
        self.span_layers.get(self.chosen.checked_sub(self.schemes.len())?).copied()
    }

    fn layer_of_features(&self, state: &Adjudication) -> Option<LayerId> {
        let layer = self.schemes.get(self.chosen)?.layer();
        (state.layers()[layer].kind == LayerKind::Features).then_some(layer)
    }

    pub fn shows_whole_bundles(&self, state: &Adjudication) -> bool {
        self.feature.is_none() && self.layer_of_features(state).is_some()
    }

    /// Returns whether the choice changed.
    pub fn layer_tabs(&mut self, ui: &mut Ui, state: &Adjudication) -> bool {
        let of_spans = self.span_layers.iter().map(|&layer| state.layers()[layer].title.as_str());
        let titles: Vec<&str> =
            self.schemes.iter().map(|scheme| scheme.title(&state.corpus)).chain(of_spans).collect();
        let changed =
            titles.len() > 1 && tabs(ui, &mut self.chosen, titles.into_iter().enumerate());
        if changed {
            self.feature = None;
        }
        changed
    }

    /// Returns whether the choice changed.
    pub fn feature_tabs(
        &mut self,
        ui: &mut Ui,
        services: &mut Services,
        state: &Adjudication,
    ) -> bool {
        let Some(layer) = self.layer_of_features(state) else { return false };
        self.by_feature.update(
            &mut services.jobs,
            "Measuring each feature",
            layer,
            &state.corpus,
            move |corpus, control| Ok(feature_table(&corpus, layer, control)?),
        );
        let table = self.by_feature.value().unwrap_or_default();
        let features = (0..table.rows.len()).map(|row| {
            let name = feature_in_row(&table, row);
            (Some(name.clone()), name.to_string())
        });
        let row = ui.horizontal(|ui| {
            ui.weak("Compare");
            choose(
                ui,
                "Which feature",
                &mut self.feature,
                [(None, "Whole bundles".to_owned())].into_iter().chain(features),
            )
        });
        row.inner
    }

    /// Whole bundles are too long for a heatmap, so each feature has its own.
    pub fn feature_table(&mut self, ui: &mut Ui, services: &mut Services) {
        let Some(table) = derived_value(ui, &self.by_feature) else { return };
        hint(ui, "Click a feature for its heatmap.");
        if let Some(row) = widgets::table::show(ui, services, &table, true) {
            self.feature = Some(feature_in_row(&table, row));
        }
    }
}

fn feature_in_row(table: &Table, row: usize) -> FeatureName {
    FeatureName(table.rows[row][0].as_str().into())
}
