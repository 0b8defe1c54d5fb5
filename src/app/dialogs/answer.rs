//! How a dialog ends, and the buttons that end it.

use egui::Ui;

use crate::app::theme::GAP;
use crate::app::widgets::primary;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Answer {
    NotYet,
    Confirmed,
    Cancelled,
}

/// The confirming button, and Cancel.
pub fn buttons(ui: &mut Ui, confirm: &str, enabled: bool) -> Answer {
    ui.add_space(GAP);
    let row = ui.horizontal(|ui| {
        let confirmed = ui.add_enabled(enabled, primary(ui, confirm)).clicked();
        if ui.button("Cancel").clicked() {
            Answer::Cancelled
        } else if confirmed {
            Answer::Confirmed
        } else {
            Answer::NotYet
        }
    });
    row.inner
}

pub fn close_button(ui: &mut Ui) -> Answer {
    ui.add_space(GAP);
    if ui.button("Close").clicked() { Answer::Cancelled } else { Answer::NotYet }
}

/// The height that a dialog's list may take, if the rest of it needs `rest`.
pub fn list_height(ui: &Ui, rest: f32) -> f32 {
    (ui.ctx().content_rect().height() - rest).clamp(80.0, 560.0)
}
