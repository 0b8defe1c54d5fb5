//! The flag, the acceptable labels and the note of the case at hand.

use egui::{Event, Key, Modifiers, TextEdit, Ui};

use crate::adjudication::completion::completions;
use crate::adjudication::{Intent, Ruling, candidate_labels};
use crate::app::editors::CaseAtHand;
use crate::app::services::Services;
use crate::app::theme::palette;
use crate::app::widgets::{choose, copyable, hint, keep_focus};

pub enum NoteOutcome {
    NotYet,
    Finished,
    Discarded,
}

pub fn show(ui: &mut Ui, case: CaseAtHand, services: &mut Services) {
    let Some(ruling) = case.state.ruling(case.site) else { return };
    if ruling.debatable {
        ui.horizontal_wrapped(|ui| {
            ui.colored_label(palette(ui).warning, "⚑ Debatable.");
            ui.weak(format!("Flagged by {}.", ruling.flag_authors()));
            if !case.site.is_tokenisation() {
                acceptable_labels(ui, case, ruling, services);
            }
        });
    }
    for note in ruling.notes() {
        copyable(ui, format!("✏ {} ({})", note.text, note.signature.by));
    }
}

fn acceptable_labels(ui: &mut Ui, case: CaseAtHand, ruling: &Ruling, services: &mut Services) {
    let (state, site, labels) = (case.state, case.site, case.labels());
    ui.weak("Acceptable:");
    let mut offered = candidate_labels(&state.corpus, site);
    let standing = state.acceptable_labels(site, &[]);
    offered.extend(ruling.acceptable.iter().chain(&standing));
    offered.sort_by_key(|&label| labels.name(label));
    offered.dedup();
    let mut toggled = None;
    for &label in &offered {
        let name = state.short_name(site, &state.kind(site.layer).choice_of_label(label));
        let stands = standing.contains(&label);
        let mut is_ticked = stands || ruling.acceptable.contains(&label);
        if ui.add_enabled(!stands, egui::Checkbox::new(&mut is_ticked, name)).clicked() {
            toggled = Some(label);
        }
    }
    // All the lemmas or bundles of a corpus are too many to choose from.
    if state.layers()[site.layer].kind.has_closed_label_set() {
        let all = completions(labels.names(), "").into_iter().map(|name| (labels.get(name), name));
        let others = all.filter(|(label, _)| label.is_some_and(|it| !offered.contains(&it)));
        choose(ui, "Add another", &mut toggled, others);
    }
    if let Some(label) = toggled {
        services.decide(Intent::ToggleAcceptable { site, label });
    }
}

pub fn note_field(ui: &mut Ui, note: &mut String, case: CaseAtHand) -> NoteOutcome {
    let was_pressed = |wanted: Key| {
        let is_that_key = |event: &Event| matches!(event, Event::Key { key, pressed: true, modifiers, .. } if *key == wanted && !modifiers.shift);
        ui.input(|input| input.events.iter().any(is_that_key))
    };
    let (enter, escape) = (was_pressed(Key::Enter), was_pressed(Key::Escape));
    let id = ui.scope_id().with(("note", case.site));
    keep_focus(ui, id);
    let field = TextEdit::multiline(note)
        .id(id)
        .desired_rows(2)
        .desired_width(f32::INFINITY)
        .hint_text("Why, or what to ask");
    let field = ui
        .add(field.return_key(egui::KeyboardShortcut::new(Modifiers::SHIFT, Key::Enter)))
        .accessible_name("Note text");

    let row = ui.horizontal(|ui| {
        let (saved, discarded) = (ui.button("Save note").clicked(), ui.button("Discard").clicked());
        hint(ui, "Enter saves, Shift+Enter starts a new line, Esc discards.");
        let clicked_outside = field.clicked_elsewhere() && !ui.response().contains_pointer();
        if discarded || escape {
            NoteOutcome::Discarded
        } else if saved || enter || clicked_outside {
            NoteOutcome::Finished
        } else {
            NoteOutcome::NotYet
        }
    });
    row.inner
}
