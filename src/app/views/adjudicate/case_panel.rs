//! The case at hand: its candidates, its flag and its note.

use egui::{Button, Key, Label, Modifiers, RichText, TextEdit, Ui, vec2};

use super::sentence_panel::Pen;
use super::{AdjudicateView, Entry};
use crate::adjudication::{Adjudication, Aspect, Method, Ruling, Site, ordered_candidates};
use crate::app::command::{Command, Part};
use crate::app::desk::Desk;
use crate::app::theme::palette;
use crate::app::widgets::label_picker::Picked;
use crate::app::widgets::{choose, command_button, hint, keep_focus, warning};
use crate::corpus::{Head, Label as LabelId};
use crate::project::Project;

impl AdjudicateView {
    pub(super) fn case_panel(&mut self, ui: &mut Ui, desk: &mut Desk, project: &mut Project) {
        ui.set_width(ui.available_width());
        let (state, site) = (project.state(), self.site);
        standing(ui, state, site);
        match (&mut self.entry, site.aspect.layer()) {
            (Entry::Label(picker), Some(layer)) => match picker.ui(ui, state, layer) {
                Picked::NotYet => {}
                Picked::Cancelled => self.entry = Entry::Nothing,
                Picked::Label(name) => self.decide_typed(&name, desk, project),
            },
            (Entry::Note(_), _) => self.note_field(ui, desk, project),
            (&mut Entry::Head(head, _), _) => self.head_picker(ui, head, desk, project),
            _ => {
                self.candidates(ui, desk, state);
                self.other_actions(ui, desk, state);
                remarks(ui, desk, project, site);
            }
        }
    }

    fn candidates(&self, ui: &mut Ui, desk: &mut Desk, state: &Adjudication) {
        let (site, pen) =
            (self.site, Pen { state, colours: palette(ui), blind: desk.settings.blind });
        let candidates = ordered_candidates(&state.corpus, site, pen.blind);
        ui.horizontal_wrapped(|ui| {
            for (number, candidate) in candidates.iter().enumerate() {
                let (described, who) = (state.describe(site, candidate.choice), pen.who(candidate));
                let colour = pen.colours.series(pen.style(site, candidate));
                let is_chosen =
                    state.choice(site).is_some() && state.standing(site) == Some(candidate.choice);
                let name = format!("{} {described} ({who})", number + 1);
                let key =
                    RichText::new((number + 1).to_string()).size(17.0).monospace().color(colour);
                let text =
                    (key, RichText::new(described).size(17.0), RichText::new(who).color(colour));
                let fill = if is_chosen { pen.colours.selected } else { pen.colours.page };
                let button = Button::new(text)
                    .gap(9.0)
                    .fill(fill)
                    .stroke((1.5, colour))
                    .min_size(vec2(110.0, 34.0));
                if ui.add(button).accessible_name(name).clicked() {
                    desk.run(Command::Take(Part::Whole, number));
                }
                if self.is_on_arcs() && candidates.len() > 1 {
                    let menu = ui.menu_button("…", |ui| parts(ui, desk, number));
                    menu.response
                        .accessible_name(format!("More of candidate {}", number + 1))
                        .on_hover_text("Whole tree, head only or relation only");
                }
            }
        });
    }

    fn other_actions(&self, ui: &mut Ui, desk: &mut Desk, state: &Adjudication) {
        let (site, ruling) = (self.site, state.ruling(self.site));
        let flag =
            if ruling.is_some_and(|ruling| ruling.debatable) { "Unflag" } else { "Debatable" };
        ui.horizontal_wrapped(|ui| {
            for (text, command, applies) in [
                (
                    "Confirm",
                    Command::Confirm,
                    state.is_open(site) && state.standing(site).is_some(),
                ),
                (
                    if self.is_on_arcs() { "Other relation" } else { "Other tag" },
                    Command::TypeLabel,
                    site.aspect != Aspect::Split,
                ),
                ("Other head", Command::PickHead, self.is_on_arcs()),
                (flag, Command::Flag, true),
                ("Note", Command::Note, true),
                ("Take back", Command::Reopen, state.choice(site).is_some()),
            ] {
                if applies {
                    command_button(ui, desk, text, command);
                }
            }
        });
        if self.is_on_arcs() && state.is_open(site) {
            hint(
                ui,
                "With the number: Shift takes that whole tree, Alt only the head, Ctrl only the relation.",
            );
        }
    }

    fn note_field(&mut self, ui: &mut Ui, desk: &mut Desk, project: &mut Project) {
        let Entry::Note(note) = &mut self.entry else { return };
        let plain_enter = |event: &egui::Event| matches!(event, egui::Event::Key { key: Key::Enter, pressed: true, modifiers, .. } if !modifiers.shift);
        let (enter, escape) = ui.input(|input| {
            (input.events.iter().any(plain_enter), input.events.iter().any(is_escape))
        });
        let id = ui.scope_id().with(("note", self.site));
        keep_focus(ui, id);
        let field = TextEdit::multiline(note)
            .id(id)
            .desired_rows(2)
            .desired_width(f32::INFINITY)
            .hint_text("Why, or what to ask");
        let field = ui
            .add(field.return_key(egui::KeyboardShortcut::new(Modifiers::SHIFT, Key::Enter)))
            .accessible_name("Note text");
        // Whoever types “noun” has pressed the key for a note, and means the tag.
        let typed = Some(format!("n{note}")).filter(|_| !note.is_empty());
        let meant = typed
            .and_then(|typed| project.state().label_starting(self.site.aspect.layer()?, &typed));
        let meant = meant.map(str::to_owned);
        ui.horizontal(|ui| {
            let saved = ui.button("Save note").clicked();
            if ui.button("Discard").clicked() || escape {
                self.entry = Entry::Nothing;
            } else if let Some(label) = meant.as_ref().filter(|_| enter) {
                self.decide_typed(label, desk, project);
            } else if saved
                || enter
                || field.clicked_elsewhere() && !ui.response().contains_pointer() && !desk.unsaved
            {
                self.store_note(desk, project);
            }
            match meant {
                Some(label) => {
                    warning(ui, &format!("Enter takes the label {label}. Type on for a note."))
                }
                None => drop(hint(ui, "Enter saves, Shift+Enter starts a new line, Esc discards.")),
            }
        });
    }

    fn head_picker(&mut self, ui: &mut Ui, head: Head, desk: &mut Desk, project: &mut Project) {
        let forms = &project.state().corpus.sentence(self.site.sentence()).forms;
        let picked =
            head.token().map_or("the root".into(), |at| format!("“{}” ({})", forms[at], head.0));
        ui.label(format!("New head: {picked}"));
        ui.horizontal_wrapped(|ui| {
            if ui.button("Make it the root").clicked() {
                self.decide_head(Head::ROOT, desk, project);
            }
            if ui.button("Cancel").clicked() {
                self.entry = Entry::Nothing;
            }
            hint(ui, "Click a word, or use ← → or its number (0 is the root), then Enter.");
        });
    }
}

fn is_escape(event: &egui::Event) -> bool {
    matches!(event, egui::Event::Key { key: Key::Escape, pressed: true, .. })
}

fn parts(ui: &mut Ui, desk: &mut Desk, number: usize) {
    for part in [Part::Tree, Part::Head, Part::Relation] {
        let command = Command::Take(part, number);
        if ui.button(command.entry().title).clicked() {
            desk.run(command);
        }
    }
}

fn standing(ui: &mut Ui, state: &Adjudication, site: Site) {
    let (colours, case, ruling) = (palette(ui), state.cases.get(site), state.ruling(site));
    let decided = ruling.and_then(|ruling| {
        Some((state.standing(site).or(ruling.choice)?, ruling)).filter(|_| ruling.choice.is_some())
    });
    let (text, ink) = match (decided, case) {
        (Some((choice, _)), _) if !state.is_resolved(site) => {
            (format!("Half decided: {}", state.describe(site, choice)), colours.warning)
        }
        (Some((choice, ruling)), _) => (
            format!("✔ {}, {}", state.describe(site, choice), ruling.stamp.describe()),
            colours.good,
        ),
        (None, _) if site.aspect == Aspect::Split => (
            "The annotators split the sentence differently. Pick one version.".into(),
            colours.warning,
        ),
        (None, Some(case)) if case.disputed && state.is_open(site) => {
            ("The annotators disagree.".into(), colours.warning)
        }
        (None, Some(_)) => (String::new(), colours.quiet),
        (None, None) if state.corpus.sentence(site.sentence()).is_compared(site.token.index()) => {
            ("Agreed. You can still correct it.".into(), colours.quiet)
        }
        (None, None) => ("Fewer than two annotators labelled it.".into(), colours.quiet),
    };
    ui.horizontal(|ui| {
        let word: String = state.corpus.form(site.token).chars().take(24).collect();
        ui.label(RichText::new(word).size(17.0));
        ui.add(Label::new(RichText::new(text).color(ink)).truncate());
    });
    if let Some(fault) = case.and_then(|case| case.fault) {
        warning(ui, &format!("In an annotator's tree this word is {}.", fault.describe()));
    }
    if ruling.is_some_and(|ruling| ruling.stale) {
        warning(
            ui,
            "The candidates have changed since this was decided. Confirm it or decide anew.",
        );
    }
}

fn remarks(ui: &mut Ui, desk: &mut Desk, project: &mut Project, site: Site) {
    let state = project.state();
    let Some(ruling) = state.ruling(site) else { return };
    let toggled = ruling
        .debatable
        .then(|| ui.horizontal_wrapped(|ui| acceptable(ui, state, site, ruling)).inner)
        .flatten();
    if !ruling.note.is_empty() {
        ui.add(Label::new(format!("✏ {}", ruling.note)).wrap().selectable(true));
    }
    if let Some(label) = toggled {
        let edit = state.toggle_acceptable(site, label, &desk.stamp(Method::Single));
        desk.commit(project, &edit, "Acceptable labels changed.".into());
    }
}

/// Returns the label that was ticked or unticked.
fn acceptable(ui: &mut Ui, state: &Adjudication, site: Site, ruling: &Ruling) -> Option<LabelId> {
    ui.colored_label(palette(ui).warning, "⚑ Debatable.");
    let layer = site.aspect.layer()?;
    ui.weak("Acceptable:");
    let mut offered = [state.candidate_labels(site), ruling.acceptable.clone()].concat();
    offered.sort_by_key(|&label| state.label_name(site, Some(label)));
    offered.dedup();
    let mut toggled = None;
    for &label in &offered {
        if ui
            .checkbox(&mut ruling.acceptable.contains(&label), state.label_name(site, Some(label)))
            .clicked()
        {
            toggled = Some(label);
        }
    }
    let others = state
        .completions(layer, "")
        .into_iter()
        .map(|name| (state.vocabulary()[layer].get(name), name));
    choose(
        ui,
        "Add another",
        &mut toggled,
        others.filter(|(label, _)| label.is_some_and(|l| !offered.contains(&l))),
    );
    toggled
}
