//! How a dialog ends, and the buttons that end it.

use egui::Ui;

use crate::app::theme::GAP;
use crate::app::widgets::primary;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reply {
    NotYet,
    Confirmed,
    Cancelled,
}

/// The confirming button, and Cancel.
pub fn buttons(ui: &mut Ui, confirm: &str, enabled: bool) -> Reply {
    ui.add_space(GAP);
    let row = ui.horizontal(|ui| {
        let confirmed = ui.add_enabled(enabled, primary(ui, confirm)).clicked();
        if ui.button("Cancel").clicked() {
            Reply::Cancelled
        } else if confirmed {
            Reply::Confirmed
        } else {
            Reply::NotYet
        }
    });
    row.inner
}

pub fn close_button(ui: &mut Ui) -> Reply {
    ui.add_space(GAP);
    if ui.button("Close").clicked() { Reply::Cancelled } else { Reply::NotYet }
}

/// The height that a dialog's list may take, if the rest of it needs `rest`.
pub fn list_height(ui: &Ui, rest: f32) -> f32 {
    (ui.ctx().content_rect().height() - rest).clamp(80.0, 560.0)
}
