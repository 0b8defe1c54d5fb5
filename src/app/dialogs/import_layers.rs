//! The part of the import preview that is about what the labels are taken for.

use egui::Ui;

use crate::formats::{ImportOptions, Setting};

/// Shows a choice only if it is `offered` for these files, or has been made.
pub fn choices(ui: &mut Ui, offered: &[Setting], options: &mut ImportOptions) {
    let choices =
        [(Setting::SpansAsTags, &mut options.spans_as_tags, "Take the spans as tags on words")];
    for (setting, is_chosen, text) in choices {
        if *is_chosen || offered.contains(&setting) {
            ui.checkbox(is_chosen, text);
        }
    }
}
