//! Check: like contexts that came out differently, and agreed labels that the models doubt.

use egui::{Align2, Ui};
use itertools::Itertools;

use crate::adjudication::consistency::{self, Inconsistency};
use crate::adjudication::{Choice, Site};
use crate::app::command::{Command, View};
use crate::app::derived::Derived;
use crate::app::project_data::ProjectData;
use crate::app::services::Services;
use crate::app::theme::{BODY, ROW, palette};
use crate::app::widgets::{
    self, command_button, concordance, derived_value, empty_state, hint, long_list, tabs,
};

/// A long-agreed outcome need not be shown in full.
const SITES_PER_OUTCOME: usize = 5;

#[derive(Default)]
pub struct CheckView {
    shows_doubts: bool,
    inconsistencies: Derived<u64, (usize, Vec<Line>)>,
    /// By the revision, and the address of the suggestions that they come from.
    doubts: Derived<(u64, usize), Vec<(Site, Choice)>>,
}

enum Line {
    Context(String),
    Site(Site, String),
}

fn lines(found: Vec<Inconsistency>) -> Vec<Line> {
    let mut lines = Vec::new();
    for Inconsistency { context, outcomes } in found {
        let counts =
            outcomes.iter().map(|(name, sites)| format!("{name} ×{}", sites.len())).join(", ");
        lines.push(Line::Context(format!("{context}  –  {counts}")));
        for (name, sites) in outcomes {
            let shown = sites.into_iter().take(SITES_PER_OUTCOME);
            lines.extend(shown.map(|site| Line::Site(site, name.clone())));
        }
    }
    lines
}

impl CheckView {
    pub fn ui(&mut self, ui: &mut Ui, services: &mut Services, data: &ProjectData) {
        let state = data.project.state();
        self.inconsistencies.update(services, "Checking", state.revision(), state, |state, _| {
            let found = consistency::inconsistencies(&state);
            Ok((found.len(), lines(found)))
        });
        if let Some(suggestions) = data.suggestions.value() {
            let key = (state.revision(), std::sync::Arc::as_ptr(&suggestions).addr());
            let lexicon = data.lexicon.clone();
            self.doubts.update(services, "Checking", key, state, move |state, _| {
                Ok(suggestions.doubts(&state, lexicon.wait_for(&state.corpus)))
            });
        }
        widgets::page(ui).show(ui, |ui| {
            let titled = |title: &str, number: Option<usize>| {
                number.map_or(title.to_owned(), |n| format!("{title} ({n})"))
            };
            ui.horizontal(|ui| {
                ui.heading("Check");
                let inconsistencies = self.inconsistencies.value().map(|found| found.0);
                let first = titled("Decided differently", inconsistencies);
                let second =
                    titled("Agreed, but doubted", self.doubts.value().map(|doubts| doubts.len()));
                tabs(ui, &mut self.shows_doubts, [(false, first), (true, second)]);
            });
            if self.shows_doubts {
                self.doubts(ui, services, data)
            } else {
                self.inconsistencies(ui, services, data)
            }
        });
    }

    fn inconsistencies(&mut self, ui: &mut Ui, services: &mut Services, data: &ProjectData) {
        let Some(found) = derived_value(ui, &self.inconsistencies) else { return };
        if found.1.is_empty() {
            let advice = "A decision is listed here if the same word, beside the same words or tags, has another label elsewhere. Decide more cases, then look again.";
            return empty_state(ui, "No inconsistencies", advice, |ui| {
                command_button(ui, services, "Go to Groups", Command::Show(View::Groups))
            });
        }
        hint(
            ui,
            "Under each heading, the least common label comes first. Click a line to look at it again.",
        );
        long_list(ui, "inconsistencies", (found.1.len(), ROW), None, |ui, at| match &found.1[at] {
            Line::Context(text) => {
                let size = egui::vec2(ui.available_width(), ROW);
                let (rect, response) = ui.allocate_exact_size(size, egui::Sense::hover());
                response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Label, true, text));
                let ink = palette(ui).accent;
                ui.painter().text(rect.left_bottom(), Align2::LEFT_BOTTOM, text, BODY, ink);
            }
            Line::Site(site, outcome) => {
                concordance::link(ui, services, data.state(), *site, outcome)
            }
        });
    }

    fn doubts(&mut self, ui: &mut Ui, services: &mut Services, data: &ProjectData) {
        let Some(doubts) =
            derived_value(ui, &data.suggestions).and_then(|_| derived_value(ui, &self.doubts))
        else {
            return;
        };
        if doubts.is_empty() {
            let advice = "The models contest no agreed label strongly. When the cases are decided, export the corpus.";
            return empty_state(ui, "No doubts", advice, |ui| {
                command_button(ui, services, "Export…", Command::Export)
            });
        }
        hint(
            ui,
            "Five models, trained on the other sentences, all prefer a label that this word usually has. They are often wrong: click a line, then correct it or confirm it with Enter.",
        );
        let state = data.project.state();
        long_list(ui, "doubts", (doubts.len(), ROW), None, |ui, at| {
            let (site, choice) = doubts[at].clone();
            let standing = concordance::standing(state, site);
            let caption = format!("{standing}; models: {}", state.short_name(site, &choice));
            concordance::link(ui, services, state, site, &caption);
        });
    }
}
