//! Progress, whether all is saved, the last thing done, and the work in the background.

use egui::{Align, Layout, Ui};

use crate::app::command::Command;
use crate::app::services::Services;
use crate::app::session::Session;
use crate::app::theme::palette;
use crate::app::widgets::{close_button, in_display_order, progress, truncated};
use crate::words::count;

/// As wide as “Saving…”, so that the rest of the bar stands still while one types.
const SAVED_WIDTH: f32 = 62.0;

pub fn show(ui: &mut Ui, session: Option<&Session>, services: &mut Services) {
    if let Some(session) = session {
        project_status(ui, session, services);
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        let jobs = services.jobs.shown();
        if let Some(job) = jobs.first() {
            if close_button(ui, format!("Cancel: {}", job.name)) {
                job.control.cancel();
            }
            if let Some(done) = job.control.fraction() {
                progress(ui, job.name, done);
            }
            let more =
                if jobs.len() > 1 { format!(" (+{})", jobs.len() - 1) } else { "…".into() };
            ui.weak(job.caption() + &more);
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            truncated(ui, in_display_order(&services.status))
        });
    });
}

fn project_status(ui: &mut Ui, session: &Session, services: &mut Services) {
    let (project, colours) = (&session.data.project, palette(ui));
    let cases = project.state().case_count();
    let decided = cases - project.state().open_count();
    progress(ui, "Cases decided", if cases == 0 { 1.0 } else { decided as f32 / cases as f32 });
    ui.label(format!("{decided} of {cases} decided"));
    ui.separator();
    let (text, ink) = match session.stuck_changes() {
        0 if project.unsaved().len() == 0 => ("✔ Saved".to_owned(), colours.good),
        0 => ("Saving…".to_owned(), colours.quiet),
        1 => ("✖ Last change not saved".to_owned(), colours.bad),
        several => (format!("✖ {several} changes not saved"), colours.bad),
    };
    let label = ui.colored_label(ink, text);
    ui.add_space((SAVED_WIDTH - label.rect.width()).max(0.0));
    label.on_hover_text(format!("Every decision goes straight into {}", project.path().display()));
    let notes = project.origin().warning_count();
    if notes > 0 && ui.small_button(format!("⚠ {}", count(notes, "import note"))).clicked() {
        services.run(Command::ImportNotes);
    }
    ui.separator();
}
