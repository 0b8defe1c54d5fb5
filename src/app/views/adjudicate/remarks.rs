//! The flag, the acceptable labels and the note of the case at hand.

use egui::{Event, Key, Label, Modifiers, TextEdit, Ui};

use crate::adjudication::completion::{completions, name_starting};
use crate::adjudication::{Anchor, Choice, Intent, Ruling, candidate_labels};
use crate::app::editors::CaseAtHand;
use crate::app::services::Services;
use crate::app::theme::palette;
use crate::app::widgets::{choose, hint, keep_focus, warning};

pub enum NoteOutcome {
    NotYet,
    Finished,
    Discarded,
    MeantALabel(String),
}

pub fn show(ui: &mut Ui, case: CaseAtHand, services: &mut Services) {
    let Some(ruling) = case.state.ruling(case.site) else { return };
    if ruling.debatable {
        ui.horizontal_wrapped(|ui| {
            ui.colored_label(palette(ui).warning, "⚑ Debatable.");
            ui.weak(format!("Flagged by {}.", ruling.flag_authors()));
            if case.site.anchor != Anchor::Sentence {
                acceptable_labels(ui, case, ruling, services);
            }
        });
    }
    for note in ruling.notes() {
        ui.add(
            Label::new(format!("✏ {} ({})", note.text, note.signature.by)).wrap().selectable(true),
        );
    }
}

fn acceptable_labels(ui: &mut Ui, case: CaseAtHand, ruling: &Ruling, services: &mut Services) {
    let (state, site, labels) = (case.state, case.site, case.labels());
    ui.weak("Acceptable:");
    let mut offered = candidate_labels(&state.corpus, site);
    offered.extend(&ruling.acceptable);
    offered.extend(ruling.choice.and_then(Choice::label));
    offered.sort_by_key(|&label| labels.name(label));
    offered.dedup();
    let mut toggled = None;
    for &label in &offered {
        let name = state.short_name(site, state.kind(site.layer).choice_of_label(label));
        if ui.checkbox(&mut ruling.acceptable.contains(&label), name).clicked() {
            toggled = Some(label);
        }
    }
    // All the lemmas or bundles of a corpus are too many to choose from.
    if state.layers()[site.layer].kind.has_closed_label_set() {
        let all = completions(labels.names(), "").into_iter().map(|name| (labels.get(name), name));
        choose(
            ui,
            "Add another",
            &mut toggled,
            all.filter(|(label, _)| label.is_some_and(|it| !offered.contains(&it))),
        );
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
    let meant_label = label_meant_by(note, case);
    let row = ui.horizontal(|ui| {
        let (saved, discarded) = (ui.button("Save note").clicked(), ui.button("Discard").clicked());
        match meant_label {
            Some(label) => {
                warning(ui, &format!("Enter takes the label {label}. Type on for a note."))
            }
            None => drop(hint(ui, "Enter saves, Shift+Enter starts a new line, Esc discards.")),
        }
        let clicked_outside = field.clicked_elsewhere() && !ui.response().contains_pointer();
        match meant_label {
            _ if discarded || escape => NoteOutcome::Discarded,
            Some(label) if enter => NoteOutcome::MeantALabel(label.to_owned()),
            _ if saved || enter || clicked_outside => NoteOutcome::Finished,
            _ => NoteOutcome::NotYet,
        }
    });
    row.inner
}

/// Whoever types “noun” has pressed the key for a note, and means the tag.
fn label_meant_by<'a>(note: &str, case: CaseAtHand<'a>) -> Option<&'a str> {
    if note.is_empty() || !case.state.layers()[case.site.layer].kind.has_closed_label_set() {
        return None;
    }
    name_starting(case.labels().names(), &format!("n{note}"))
}
