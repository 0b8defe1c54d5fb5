//! Check: like contexts that came out differently, agreed labels that the adviser doubts, and the
//! errors of the UD validator.

use egui::{Align2, Ui};
use itertools::Itertools;

use super::validator::ValidatorTab;
use crate::adjudication::Site;
use crate::adjudication::consistency::{self, Inconsistency};
use crate::adjudication::queue::{Filter, Status};
use crate::app::command::{Command, View};
use crate::app::derived::Derived;
use crate::app::project_data::ProjectData;
use crate::app::request::Request;
use crate::app::services::Services;
use crate::app::theme::{BODY, ROW, palette};
use crate::app::widgets::{
    self, command_button, concordance, derived_value, empty_state, hint, long_list, tabs,
};
use crate::corpus::LayerId;
use crate::estimation::Estimate;

/// A long-agreed outcome need not be shown in full.
const SITES_PER_OUTCOME: usize = 5;

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Inconsistencies,
    Doubts,
    Validator,
}

#[derive(Default)]
pub struct CheckView {
    tab: Tab,
    pub validator: ValidatorTab,
    inconsistencies: Derived<u64, (usize, Vec<Line>)>,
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
    pub fn show_validator(&mut self) {
        self.tab = Tab::Validator;
    }

    pub fn ui(&mut self, ui: &mut Ui, services: &mut Services, data: &ProjectData) {
        let state = data.project.state();
        self.inconsistencies.update(services, "Checking", state.revision(), state, |state, _| {
            let found = consistency::inconsistencies(&state);
            Ok((found.len(), lines(found)))
        });
        widgets::page(ui).show(ui, |ui| {
            let titled = |title: &str, number: Option<usize>| {
                number.map_or(title.to_owned(), |n| format!("{title} ({n})"))
            };
            ui.horizontal(|ui| {
                ui.heading("Check");
                let inconsistencies = self.inconsistencies.value().map(|found| found.0);
                let first = titled("Decided differently", inconsistencies);
                let doubts = data.advice_to_show(services).map(|advice| advice.doubted.len());
                let second = titled("Agreed, but doubted", doubts);
                let mut offered = vec![(Tab::Inconsistencies, first), (Tab::Doubts, second)];
                if !state.corpus.labels(LayerId::ARC).is_empty() {
                    offered
                        .push((Tab::Validator, titled("UD validator", self.validator.remaining())));
                }
                tabs(ui, &mut self.tab, offered);
            });
            match self.tab {
                Tab::Inconsistencies => self.inconsistencies(ui, services, data),
                Tab::Doubts => doubts(ui, services, data),
                Tab::Validator => self.validator.ui(ui, services, data),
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
}

fn doubts(ui: &mut Ui, services: &mut Services, data: &ProjectData) {
    if services.settings.blind {
        return empty_state(
            ui,
            "Hidden in blind mode",
            "The adviser's doubts would sway you.",
            |ui| command_button(ui, services, "Leave blind mode", Command::Blind),
        );
    }
    let Some(advice) = derived_value(ui, &data.advice) else { return };
    if advice.doubted.is_empty() {
        let advice = "The adviser doubts nothing that the annotators agree on. That may change as it learns from your decisions.";
        return empty_state(ui, "No doubts", advice, |ui| {
            command_button(ui, services, "Export…", Command::Export)
        });
    }
    hint(
        ui,
        "No annotator disputes these, but the adviser does, the most doubted first. Click a line to go through them, and correct or confirm each.",
    );
    let (state, estimates) = (data.state(), &advice.estimates);
    long_list(ui, "doubts", (advice.doubted.len(), ROW), None, |ui, at| {
        let site = advice.doubted[at];
        let standing = state.standing(site).whole().map(|choice| state.short_name(site, &choice));
        let mut caption = standing.unwrap_or_default();
        if let Some(Estimate { choice, confidence }) = estimates.doubt(site) {
            let (percent, name) =
                (confidence.in_percent(), estimates.state.short_name(site, &choice));
            caption += &format!("; adviser: {percent} {name}");
        }
        if concordance::line(ui, state, site, &caption, false).clicked() {
            services.send(Request::GoTo(site, Some(Filter::with_status(Status::Doubted))));
        }
    });
}
