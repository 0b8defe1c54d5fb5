//! Holds the query and what was found, and finds it again whenever the project changes.

use std::sync::Arc;

use egui::{Panel, ScrollArea, Ui};

use super::query_panel::{Query, QueryPanel};
use super::results::{Found, Results, show_error};
use crate::adjudication::{Adjudication, Site};
use crate::app::derived::Derived;
use crate::app::services::Services;
use crate::app::widgets::{self, derived_value, empty_state};
use crate::control::{Control, is_cancelled};
use crate::search::Preview;

const PANEL_WIDTH: f32 = 370.0;

#[derive(Default)]
pub struct SearchView {
    panel: QueryPanel,
    /// The last that was sent. Typing alone starts no search.
    query: Option<Query>,
    found: Derived<(Query, u64), Found>,
    results: Results,
}

impl SearchView {
    pub fn find_more_like(&mut self, site: Site, state: &Adjudication) {
        self.panel.describe(site, state);
        self.query = Some(self.panel.query());
    }

    pub fn ui(&mut self, ui: &mut Ui, services: &mut Services, state: &Adjudication) {
        let nodes = self.found.value().map(|it| it.hits.node_names().to_vec()).unwrap_or_default();
        let side = Panel::left("query").resizable(false).exact_size(PANEL_WIDTH);
        side.frame(widgets::side(ui)).show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                if self.panel.ui(ui, services, state, &nodes) {
                    self.query = Some(self.panel.query());
                    if self.found.error().is_some() {
                        self.found.start_again();
                    }
                }
            });
        });
        widgets::page(ui).show(ui, |ui| self.page(ui, services, state));
    }

    fn page(&mut self, ui: &mut Ui, services: &mut Services, state: &Adjudication) {
        let Some(query) = self.query.clone() else {
            let advice = "Fill in the form, or write a request in Grew's syntax. The hits can then be counted by a field, and changed all at once.";
            return empty_state(ui, "Search the whole corpus", advice, |_| {});
        };
        let key = (query.clone(), state.revision());
        let work = move |state, control: &_| find(&query, &state, control);
        if self.found.update(services, "Searching", key, state, work)
            && let Some(found) = self.found.value()
        {
            self.results.start_on(&found);
        }
        if let Some(error) = self.found.error().filter(|error| !is_cancelled(error)) {
            return show_error(ui, error);
        }
        let Some(found) = derived_value(ui, &self.found) else { return };
        let is_current = self.found.current().is_some();
        let narrowed = ui.add_enabled_ui(is_current, |ui| self.results.ui(ui, services, &found));
        if let Some(filter) = narrowed.inner {
            self.panel.narrow(&found.hits.search.request, &filter);
            self.query = Some(self.panel.query());
            ui.ctx().request_repaint();
        }
    }
}

fn find(query: &Query, state: &Adjudication, control: &Control) -> anyhow::Result<Found> {
    let hits = Arc::new(query.search.run(state, control)?);
    let groups = query.group_by.as_ref().map(|key| hits.grouped_by(key, control));
    let preview = (!query.assignments.is_empty())
        .then(|| Preview::of(Arc::clone(&hits), &query.assignments, control).map(Arc::new));
    control.check()?;
    Ok(Found { sentences: hits.sentence_count(), hits, groups, preview })
}
