//! The case at hand: how it stands, its editor, and whatever is being typed for it.

use egui::{RichText, Ui};

use super::conflict;
use super::remarks::{self, NoteOutcome};
use crate::adjudication::span_authors;
use crate::adjudication::{Adjudication, Choice, Intent, Method, Ruling, Site};
use crate::app::command::{CaseCommand, Extent};
use crate::app::editors::{self, CaseAtHand, Editor, EntryOutcome, LabelEntry};
use crate::app::request::ProjectRequest;
use crate::app::services::Services;
use crate::app::status_text;
use crate::app::theme::palette;
use crate::app::widgets::{command_button, guideline_notes, in_display_order, truncated, warning};
use crate::words::shortened;

/// The heading of the panel has room for this much of a word.
const MAX_WORD_CHARACTERS: usize = 24;

enum Typing {
    Nothing,
    Label(LabelEntry),
    Note(String),
}

pub struct CasePanel {
    pub editor: Box<dyn Editor>,
    typing: Typing,
    takes_everything_next: bool,
}

impl CasePanel {
    pub fn new(state: &Adjudication, site: Site) -> Self {
        Self {
            editor: editors::for_layer(state, site.layer),
            typing: Typing::Nothing,
            takes_everything_next: false,
        }
    }

    pub fn is_typing(&self) -> bool {
        !matches!(self.typing, Typing::Nothing)
    }

    pub fn take(
        &mut self,
        mut extent: Extent,
        index: usize,
        case: CaseAtHand,
        services: &mut Services,
    ) {
        if std::mem::take(&mut self.takes_everything_next) {
            extent = Extent::Everything;
        }
        match self.editor.intent_to_take(case, extent, index) {
            Ok(intent) => services.decide(intent),
            Err(refusal) => services.status = status_text::of_refusal(&refusal),
        }
    }

    pub fn take_everything_next(&mut self, services: &mut Services) {
        self.takes_everything_next = !self.takes_everything_next;
        services.status.clear();
    }

    pub fn start_label(&mut self, case: CaseAtHand) {
        let entry =
            self.editor.label_entry(case).map(|it| it.with_tagset(case.state, case.site.layer));
        self.typing = entry.map_or(Typing::Nothing, Typing::Label);
    }

    pub fn start_note(&mut self, case: CaseAtHand) {
        let note = case.state.ruling(case.site).map(|ruling| ruling.note.clone());
        self.typing = Typing::Note(note.unwrap_or_default());
    }

    /// Closes the note's field, and returns the request that stores its text.
    pub fn finish_note(&mut self, site: Site) -> Option<ProjectRequest> {
        let Typing::Note(note) = &mut self.typing else { return None };
        let intent = Intent::SetNote { site, note: std::mem::take(note) };
        self.typing = Typing::Nothing;
        Some(ProjectRequest::Decide(intent, Method::Single))
    }

    pub fn ui(&mut self, ui: &mut Ui, case: CaseAtHand, services: &mut Services) {
        standing(ui, case);
        match &mut self.typing {
            Typing::Label(entry) => match entry.ui(ui) {
                EntryOutcome::NotYet => {}
                EntryOutcome::Cancelled => self.typing = Typing::Nothing,
                // The field stays open until the project has taken the value.
                EntryOutcome::Entered(typed) => {
                    match self.editor.intent_for_typed(case, entry, &typed) {
                        Ok(Some(intent)) => services.decide(intent),
                        Ok(None) => self.typing = Typing::Nothing,
                        Err(refusal) => services.status = status_text::of_refusal(&refusal),
                    }
                }
            },
            Typing::Note(note) => match remarks::note_field(ui, note, case) {
                NoteOutcome::NotYet => {}
                NoteOutcome::Discarded => self.typing = Typing::Nothing,

                NoteOutcome::Finished => {
                    if let Some(request) = self.finish_note(case.site) {
                        services.ask_project(request);
                    }
                }
            },
            Typing::Nothing => {
                if self.takes_everything_next {
                    warning(ui, "The next number takes that annotator's whole tree or word.");
                }
                conflict::show(ui, case, services);
                self.editor.candidates_ui(ui, case, services);
                if !self.editor.is_picking() {
                    guideline_notes::of_case(ui, case.state, case.site, case.order);
                    self.actions(ui, case, services);
                    remarks::show(ui, case, services);
                }
            }
        }
    }

    fn actions(&self, ui: &mut Ui, case: CaseAtHand, services: &mut Services) {
        let (state, site) = (case.state, case.site);
        ui.horizontal_wrapped(|ui| {
            if (state.is_open(site) || state.is_decided_by_model(site))
                && state.standing(site).whole().is_some()
            {
                command_button(ui, services, "Confirm", CaseCommand::Confirm);
            }
            for &(text, command) in self.editor.other_actions() {
                command_button(ui, services, text, command);
            }
            let flag = if state.is_debatable(site) { "Unflag" } else { "Debatable" };
            command_button(ui, services, flag, CaseCommand::Flag);
            command_button(ui, services, "Note", CaseCommand::Note);
            if state.ruling(site).is_some_and(Ruling::has_decision) {
                command_button(ui, services, "Take back", CaseCommand::Reopen);
            }
        });
    }
}

fn standing(ui: &mut Ui, case: CaseAtHand) {
    let (state, site) = (case.state, case.site);
    ui.horizontal(|ui| {
        if !state.layers()[site.layer].kind.labels_whole_text() {
            let word = shortened(&state.words_at(site), MAX_WORD_CHARACTERS);
            ui.label(RichText::new(in_display_order(&word)).size(17.0));
        }
        truncated(ui, standing_in_words(ui, case));
    });
    for share in
        state.ruling(site).iter().flat_map(|it| span_authors::describe_each(state, site, it))
    {
        ui.label(RichText::new(in_display_order(&share)).color(palette(ui).quiet));
    }
    if let Some(fault) = state.cases.get(site).and_then(|case| case.fault) {
        warning(ui, &format!("In an annotator's tree this word is {}.", fault.describe()));
    }
    if state.ruling(site).is_some_and(|ruling| ruling.stale) {
        warning(
            ui,
            "The candidates have changed since this was decided, or it was decided in two ways. Confirm it or decide anew.",
        );
    }
}

fn standing_in_words(ui: &Ui, case: CaseAtHand) -> RichText {
    let (state, site, colours) = (case.state, case.site, palette(ui));
    let text = |text: &str, ink| RichText::new(text).color(ink);
    if state.is_in_conflict(site) {
        return text("Conflict: merged copies were decided differently.", colours.warning);
    }
    if let Some(ruling) = state.ruling(site)
        && ruling.has_decision()
    {
        return match (ruling.choice.clone(), state.standing(site).whole()) {
            (Some(_), Some(whole)) if ruling.is_by_model() => text(
                &format!("{}, decided by model and not checked", state.describe(site, &whole)),
                colours.accent,
            ),
            (Some(_), Some(whole)) if !ruling.signed_spans.is_empty() => text(
                &in_display_order(&format!("✔ {}", state.describe(site, &whole))),
                colours.good,
            ),
            (Some(_), Some(whole)) => {
                let (value, stamp) = (state.describe(site, &whole), ruling.stamp.describe());
                text(&in_display_order(&format!("✔ {value}, {stamp}")), colours.good)
            }
            (Some(half), None) => {
                text(&format!("Half decided: {}", state.describe(site, &half)), colours.warning)
            }
            (None, _) => text("Half decided: some features are still open.", colours.warning),
        };
    }
    if state.cases.switched_off.contains(&site.layer) {
        return text(
            "This layer is switched off, so the first annotator's value stands.",
            colours.quiet,
        );
    }
    match state.cases.get(site) {
        Some(_) if site.is_tokenisation() => {
            text("The annotators split the text differently. Pick one version.", colours.warning)
        }
        Some(found) if found.disputed && state.is_open(site) => {
            text("The annotators disagree.", colours.warning)
        }
        Some(_) => RichText::default(),
        None if state.standing(site).whole() == Some(Choice::NO_SPANS) => {
            text("In no span. Type a label to make it one.", colours.quiet)
        }
        None if case.sentence().is_compared(case.token()) => {
            text("Agreed. You can still correct it.", colours.quiet)
        }
        None => text("Fewer than two annotators labelled it.", colours.quiet),
    }
}
