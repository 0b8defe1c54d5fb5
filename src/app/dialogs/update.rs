//! Says what an update would do with each file, before it is made.

use egui::{ScrollArea, Ui};

use super::answer::{Reply, buttons, list_height};
use crate::app::derived::Derived;
use crate::app::services::Services;
use crate::app::widgets::{checkbox_for_item, derived_value, hint, subheading};
use crate::project::Project;
use crate::project::update::Update;

pub struct UpdateDialog {
    pub update: Update,
    /// By the stored files that are ticked.
    preview: Derived<Vec<String>, Vec<String>>,
}

impl UpdateDialog {
    pub fn new(update: Update) -> Self {
        Self { update, preview: Derived::default() }
    }

    pub fn ui(&mut self, ui: &mut Ui, services: &mut Services, project: &Project) -> Reply {
        ui.heading("Update the project");
        hint(
            ui,
            "Decisions stay. Those whose candidates change are marked for another look. Undo does not reach back past an update.",
        );
        let (path, ticked) = (project.path().to_owned(), self.update.retired.clone());
        self.preview.update(services, "Reading", ticked, &self.update, move |update, control| {
            update.preview(&path, control)
        });
        ScrollArea::vertical().max_height(list_height(ui, 220.0)).show(ui, |ui| {
            for line in derived_value(ui, &self.preview).unwrap_or_default().iter() {
                ui.label(line);
            }
            if self.update.options.leave_out_untouched {
                ui.label("Documents, and ends of documents, in which an annotator changed nothing are left out for that annotator.");
            }
            if self.update.options.curation_as_decisions {
    ui.label("The curation becomes decisions, wherever you have made none yourself.");
}
if self.update.options.spans_as_tags {
    ui.label("Each span becomes a token with a tag. Decisions on the spans have no place then.");
}
if !self.update.files.sources.is_empty() {
                self.stored_files(ui, project);
            }
        });
        ui.checkbox(
            &mut self.update.may_drop_decisions,
            "Allow decisions to be dropped if their words are gone",
        );
        buttons(ui, "Update", self.preview.error().is_none() && self.preview.current().is_some())
    }

    fn stored_files(&mut self, ui: &mut Ui, project: &Project) {
        subheading(ui, "A corrected file with a new name? Tick the one it replaces");
        for name in &project.origin().names {
            checkbox_for_item(ui, &mut self.update.retired, name.clone(), name);
        }
    }
}
