//! The notes on the open project's import.

use egui::{ScrollArea, Ui};

use super::answer::{Reply, buttons, close_button, list_height};
use crate::app::update_offer::UpdateOffer;
use crate::app::widgets::{subheading, warning};
use crate::project::Project;

/// To confirm is to ask for the update that is offered.
pub fn show(ui: &mut Ui, project: &Project) -> Reply {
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
