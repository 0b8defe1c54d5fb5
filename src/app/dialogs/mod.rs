//! Modal dialogs, one at a time.

mod file_chooser;
mod help;
mod import;
mod project;

use egui::{Id, Modal, Ui};

pub use file_chooser::{FileChooser, typed_paths};
pub use import::ImportDialog;

use super::App;
use super::theme::GAP;

pub enum Dialog {
    Files(Box<FileChooser>),
    Import(Box<ImportDialog>),
    Update(Box<crate::project::Update>),
    Vote(project::VoteDialog),
    ImportNotes,
    Palette(help::Palette),
    Shortcuts,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Answer {
    NotYet,
    Confirmed,
    Cancelled,
}

/// The confirming button, and Cancel.
fn buttons(ui: &mut Ui, confirm: &str, enabled: bool) -> Answer {
    ui.add_space(GAP);
    let row = ui.horizontal(|ui| {
        let confirmed = ui.add_enabled(enabled, super::widgets::primary(ui, confirm)).clicked();
        match ui.button("Cancel").clicked() {
            true => Answer::Cancelled,
            false if confirmed => Answer::Confirmed,
            false => Answer::NotYet,
        }
    });
    row.inner
}

fn close_button(ui: &mut Ui) -> Answer {
    ui.add_space(GAP);
    if ui.button("Close").clicked() { Answer::Cancelled } else { Answer::NotYet }
}

/// The height that a dialog's list may take, if the rest of it needs `rest`.
fn room(ui: &Ui, rest: f32) -> f32 {
    (ui.ctx().content_rect().height() - rest).clamp(80.0, 560.0)
}

impl App {
    pub(super) fn show_dialog(&mut self) {
        let context = self.context.clone();
        if let Some(job) = &self.opening {
            Modal::new(Id::unique("opening")).show(&context, |ui| {
                ui.set_width(240.0);
                ui.horizontal(|ui| {
                    ui.label("Working…");
                    job.control
                        .fraction()
                        .into_iter()
                        .for_each(|done| super::shell::progress(ui, "Opening", done));
                    if ui.button("Cancel").clicked() {
                        job.control.cancel();
                    }
                });
            });
            return;
        }
        let Some(mut dialog) = self.dialog.take() else { return };
        let width: f32 = match dialog {
            Dialog::Palette(_) => 440.0,
            Dialog::Files(_) | Dialog::Update(_) | Dialog::ImportNotes => 620.0,
            Dialog::Import(_) | Dialog::Vote(_) | Dialog::Shortcuts => 860.0,
        };
        let frame = egui::Frame::popup(&context.global_style()).inner_margin(2.0 * GAP);
        let modal = Modal::new(Id::unique(std::mem::discriminant(&dialog))).frame(frame).show(
            &context,
            |ui| {
                ui.set_width(width.min(context.content_rect().width() - 64.0));
                self.dialog_ui(ui, &mut dialog)
            },
        );
        let is_light =
            matches!(dialog, Dialog::Palette(_) | Dialog::Shortcuts | Dialog::ImportNotes);
        // A stray click beside a dialog must not throw away what was set in it.
        let dismissed = modal.should_close() && (is_light || !modal.backdrop_response.clicked());
        match modal.inner {
            Answer::Confirmed => self.confirm(dialog),
            Answer::NotYet if !dismissed => return self.dialog = Some(dialog),
            _ => self.dialog = self.covered.take(),
        }
        context.request_repaint();
    }

    fn dialog_ui(&mut self, ui: &mut Ui, dialog: &mut Dialog) -> Answer {
        let commands: Vec<_> =
            super::command::ENTRIES.iter().filter(|entry| self.can_run(entry.command)).collect();
        let project = self.session.as_ref().map(|session| &session.work.project);
        match (dialog, project) {
            (Dialog::Files(chooser), _) => chooser.ui(ui),
            (Dialog::Import(import), _) => import.ui(ui, &mut self.desk),
            (Dialog::Palette(palette), _) => palette.ui(ui, &mut self.desk, &commands),
            (Dialog::Shortcuts, _) => help::shortcuts(ui),
            (Dialog::Update(update), Some(project)) => project::update(ui, update, project),
            (Dialog::Vote(vote), Some(project)) => vote.ui(ui, &mut self.desk, project),
            (Dialog::ImportNotes, Some(project)) => project::import_notes(ui, project),
            (_, None) => Answer::Cancelled,
        }
    }

    fn confirm(&mut self, dialog: Dialog) {
        match dialog {
            Dialog::Files(chooser) => {
                self.chosen(chooser.purpose.clone(), chooser.paths(), chooser.preview)
            }
            Dialog::Import(import) => self.import(import.files, import.options),
            Dialog::Update(update) => self.update_project(*update),
            Dialog::Vote(_) => self.vote(),
            Dialog::ImportNotes | Dialog::Palette(_) | Dialog::Shortcuts => {}
        }
    }
}
