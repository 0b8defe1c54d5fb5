//! Asks before quitting or opening another project would lose something.

use egui::Ui;

use super::answer::Reply;
use crate::app::file_work::loading::OpenedProject;
use crate::app::quitting::Unfinished;
use crate::app::theme::GAP;
use crate::app::widgets::{primary, warning};
use crate::words::count;

pub struct LeaveDialog {
    /// `None` is for quitting.
    pub next_project: Option<Box<OpenedProject>>,
}

impl LeaveDialog {
    pub fn ui(&self, ui: &mut Ui, unfinished: Unfinished) -> Reply {
        let (question, leave) = match self.next_project {
            Some(_) => ("Open another project?", "Open it anyway"),
            None => ("Quit?", "Quit anyway"),
        };
        ui.heading(question);
        if unfinished.stuck_changes > 0 {
            let changes = count(unfinished.stuck_changes, "change");
            warning(
                ui,
                &format!(
                    "You would lose {changes} that could not be saved. Stay to try again, or to save elsewhere."
                ),
            );
        }
        if unfinished.is_training {
            warning(ui, "A training is running. It would be stopped, and its results lost.");
        }
        if !unfinished.would_be_lost() {
            ui.label("The work has finished, so nothing would be lost now.");
        }
        ui.add_space(GAP);
        let row = ui.horizontal(|ui| {
            let stays = ui.add(primary(ui, "Stay")).clicked();
            if ui.button(leave).clicked() {
                Reply::Confirmed
            } else if stays {
                Reply::Cancelled
            } else {
                Reply::NotYet
            }
        });
        row.inner
    }
}
