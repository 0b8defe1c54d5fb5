//! Dialogs on the open project: its import notes, and the majority vote.

use egui::{ScrollArea, Ui};

use super::answer::{Answer, buttons, close_button, list_height};
use crate::adjudication::{Adjudication, Choice, Site, majority};
use crate::app::derived::Derived;
use crate::app::services::Services;
use crate::app::theme::ROW;
use crate::app::update_offer::UpdateOffer;
use crate::app::widgets::{concordance, derived_value, long_list, subheading, warning};
use crate::project::Project;

use crate::words::count;

/// To confirm is to ask for the update that is offered.
pub fn import_notes(ui: &mut Ui, project: &Project) -> Answer {
    ui.heading("Notes on the import");
    ScrollArea::vertical().max_height(list_height(ui, 160.0)).show(ui, |ui| {
        let origin = project.origin();
        origin.warnings().iter().for_each(|line| warning(ui, &line.to_string()));
        if origin.warning_count() == 0 {
            ui.label("Nothing was assumed or left out.");
        }
        subheading(ui, "Read from");
        origin.names.iter().for_each(|name| drop(ui.label(name)));
        subheading(ui, "Stored in");
        ui.add(egui::Label::new(project.path().display().to_string()).selectable(true));
    });
    if let Some(offer) = UpdateOffer::first_for(project.origin()) {
        return buttons(ui, offer.button, true);
    }
    close_button(ui)
}

#[derive(Default)]
pub struct VoteDialog(Derived<u64, Vec<(Site, Choice)>>);

impl VoteDialog {
    pub fn majorities(&self) -> Vec<(Site, Choice)> {
        self.0.current().unwrap_or_default().to_vec()
    }

    pub fn ui(&mut self, ui: &mut Ui, services: &mut Services, state: &Adjudication) -> Answer {
        ui.heading("Merge by majority vote");

        self.0.update(&mut services.jobs, "Counting votes", state.revision(), state, |state, _| {
            Ok(majority::of_open_cases(&state))
        });
        let Some(majorities) = derived_value(ui, &self.0) else { return close_button(ui) };
        if majorities.is_empty() {
            ui.label(match state.corpus.annotators.len() {
                2 => "A vote needs three annotators or more. With two, the Groups view is the quick way.",
                _ => "No open case has a majority. Decide the rest in the Groups or Adjudicate view.",
            });
            return close_button(ui);
        }
        let (cases, others) =
            (count(majorities.len(), "case"), state.open_count().saturating_sub(majorities.len()));
        ui.label(format!("More than half of the annotators agree on {cases}; {others} will stay open. One undo takes it all back."));
        ui.allocate_ui(
            egui::vec2(
                ui.available_width(),
                list_height(ui, 220.0).min(ROW * majorities.len() as f32),
            ),
            |ui| {
                long_list(ui, "votes", (majorities.len(), ROW), None, |ui, at| {
                    let (site, choice) = majorities[at].clone();
                    concordance::line(ui, state, site, &state.describe(site, &choice), false);
                });
            },
        );
        buttons(ui, &format!("Decide {cases}"), self.0.current().is_some())
    }
}
