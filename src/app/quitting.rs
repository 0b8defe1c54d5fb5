//! Keeps the window open until every decision is stored and every file is written.

use egui::{Context, Id, Modal, ViewportCommand};

use crate::words::count;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Quitting {
    #[default]
    No,
    /// The user has asked to quit.
    Wanted,
    /// The user has also agreed to lose what cannot be finished.
    Confirmed,
    /// The window has been told to close.
    Closing,
}

/// What is not done yet.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Unfinished {
    /// These are waited for.
    pub changes_being_saved: usize,
    pub files_being_written: usize,
    /// These would be lost, so the user is asked.
    pub stuck_changes: usize,
    pub is_training: bool,
}

impl Unfinished {
    pub fn would_be_lost(&self) -> bool {
        self.stuck_changes > 0 || self.is_training
    }

    fn must_be_waited_for(&self) -> bool {
        self.changes_being_saved > 0 || self.files_being_written > 0
    }
}

impl Quitting {
    /// Returns whether the user must first be asked about what would be lost.
    pub fn advance(&mut self, context: &Context, unfinished: Unfinished) -> bool {
        let close_was_requested = context.input(|input| input.viewport().close_requested());
        if close_was_requested && *self == Self::No {
            *self = Self::Wanted;
        }
        if matches!(self, Self::No | Self::Closing) {
            return false;
        }
        let must_ask = *self == Self::Wanted && unfinished.would_be_lost();
        if !must_ask && !unfinished.must_be_waited_for() {
            *self = Self::Closing;
            context.send_viewport_cmd(ViewportCommand::Close);
            return false;
        }
        if close_was_requested {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
        }
        if must_ask || show_waiting(context, unfinished) {
            *self = Self::No;
        }
        must_ask
    }
}

/// Returns whether the user would rather keep working.
fn show_waiting(context: &Context, unfinished: Unfinished) -> bool {
    let modal = Modal::new(Id::unique("quitting")).show(context, |ui| {
        ui.set_width(320.0);
        ui.heading("Finishing before the window closes");
        if unfinished.changes_being_saved > 0 {
            ui.label(format!("Saving {}…", count(unfinished.changes_being_saved, "change")));
        }
        if unfinished.files_being_written > 0 {
            ui.label(format!("Writing {}…", count(unfinished.files_being_written, "file")));
        }
        ui.button("Keep working").clicked()
    });
    modal.inner
}
