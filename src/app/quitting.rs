//! Keeps the window open until every decision is stored and every file is written.

use egui::{Context, Id, Modal, UserAttentionType, ViewportCommand};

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
    /// Returns whether the system has asked to close the window, which [`Self::advance`] alone does.
    pub fn hold_back_close(self, context: &Context) -> bool {
        if self == Self::Closing || !context.input(|input| input.viewport().close_requested()) {
            return false;
        }
        context.send_viewport_cmd(ViewportCommand::CancelClose);
        true
    }

    /// Returns whether the user must first be asked about what would be lost.
    pub fn advance(&mut self, context: &Context, unfinished: Unfinished) -> bool {
        if *self == Self::Wanted && unfinished.would_be_lost() {
            *self = Self::No;
            return true;
        }
        if self.is_waiting() && !unfinished.must_be_waited_for() {
            *self = Self::Closing;
            context.send_viewport_cmd(ViewportCommand::Close);
        }
        false
    }

    fn is_waiting(self) -> bool {
        matches!(self, Self::Wanted | Self::Confirmed)
    }

    pub fn show_waiting(&mut self, context: &Context, unfinished: Unfinished) {
        if !self.is_waiting() {
            return;
        }
        Modal::new(Id::unique("quitting")).show(context, |ui| {
            ui.set_width(320.0);
            ui.heading("Finishing before the window closes");
            if unfinished.changes_being_saved > 0 {
                ui.label(format!("Saving {}…", count(unfinished.changes_being_saved, "change")));
            }
            if unfinished.files_being_written > 0 {
                ui.label(format!("Writing {}…", count(unfinished.files_being_written, "file")));
            }
            if ui.button("Keep working").clicked() {
                *self = Self::No;
            }
        });
    }
}

/// For what the user must see before the window can close.
pub fn bring_window_back(context: &Context) {
    context.send_viewport_cmd(ViewportCommand::Minimized(false));
    context.send_viewport_cmd(ViewportCommand::Focus);
    // Wayland lets no window bring itself back.
    let attention = UserAttentionType::Informational;
    context.send_viewport_cmd(ViewportCommand::RequestUserAttention(attention));
}
