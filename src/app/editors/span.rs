//! Spans are drawn under the running text. A version is taken whole, or its edges are moved first.

use egui::{Button, Key, Ui};

use super::case_at_hand::CaseAtHand;
use super::editor::{Editor, SentenceArea};
use super::label_entry::LabelEntry;
use super::span_draft::{SpanDraft, shown_label};
use super::span_underlines::{Underlines, sites_to_draw};
use crate::adjudication::{Intent, InvalidChoice};
use crate::app::command::CaseCommand;
use crate::app::key_names::ctrl_or_cmd;
use crate::app::keyboard::{KeyHabits, KeyPress};
use crate::app::services::Services;
use crate::app::widgets::running_text::Pointing;
use crate::app::widgets::{command_button, hint, in_display_order, primary};

#[derive(Default)]
pub struct SpanEditor {
    draft: Option<SpanDraft>,
}

impl Editor for SpanEditor {
    fn other_actions(&self) -> &'static [(&'static str, CaseCommand)] {
        &[
            ("No span", CaseCommand::TakeNoSpan),
            ("Edit", CaseCommand::EditSpans),
            ("Label", CaseCommand::TypeLabel),
        ]
    }

    fn label_entry(&self, case: CaseAtHand) -> Option<LabelEntry> {
        Some(LabelEntry::for_labels(case.labels().names().to_vec()))
    }

    fn key_habits(&self) -> KeyHabits {
        KeyHabits { has_spans: true, ..KeyHabits::default() }
    }

    /// With several spans in the draft, the others may still want editing.
    fn intent_for_typed(
        &mut self,
        case: CaseAtHand,
        entry: &LabelEntry,
        typed: &str,
    ) -> Result<Option<Intent>, InvalidChoice> {
        let Some(draft) = &mut self.draft else {
            return entry.intent(case.state, vec![case.site], typed).map(Some);
        };
        draft.current_span().label =
            case.state.kind(case.site.layer).spelling(case.labels(), typed)?;
        Ok(if draft.spans.len() == 1 { draft.intent() } else { None })
    }

    fn sentence_ui(&mut self, ui: &mut Ui, case: CaseAtHand, area: SentenceArea) -> Option<usize> {
        let (mut underlines, sites) = (Underlines::default(), sites_to_draw(case));
        for &site in &sites {
            underlines.add_site(ui, case, site);
        }
        let mut in_hand = case.site.tokens();
        if let Some(draft) = &mut self.draft {
            underlines.add_draft(ui, draft);
            in_hand = draft.current_span().tokens;
        }
        let text = underlines.under_text(ui, case, &sites, in_hand, area.reveal);
        match (text.show(ui)?, &mut self.draft) {
            (Pointing::Clicked(token), Some(draft)) => draft.move_nearer_edge_to(token),
            (Pointing::Clicked(token), None) => return Some(token),
            (Pointing::Dragging(tokens), Some(draft)) if tokens.overlaps(draft.site.tokens()) => {
                draft.current_span().tokens = tokens;
            }
            (Pointing::Dragging(tokens), _) => {
                self.draft = Some(SpanDraft::on_tokens(case, tokens))
            }
        }
        None
    }

    fn usual_sentence_height(&self, free_height: f32) -> f32 {
        free_height.min(200.0)
    }

    fn candidates_ui(&mut self, ui: &mut Ui, case: CaseAtHand, services: &mut Services) {
        if self.draft.is_some() {
            return self.draft_ui(ui, case, services);
        }
        ui.horizontal_wrapped(|ui| {
            for (index, candidate) in case.candidates().iter().enumerate() {
                let name = case.state.short_name(case.site, &candidate.choice);
                case.candidate_button(ui, services, (index, candidate), &name);
            }
        });
        let text = format!("{}. Drag over any words to mark a span.", how_to_move_edges(ui));
        hint(ui, text);
    }

    fn run(&mut self, command: CaseCommand, case: CaseAtHand, services: &mut Services) {
        if command == CaseCommand::TakeNoSpan {
            return services.decide(Intent::NoSpans(vec![case.site]));
        }
        let draft = self.draft.get_or_insert_with(|| SpanDraft::of(case));
        match command {
            CaseCommand::MoveEdge { edge, rightwards } => draft.move_edge(edge, rightwards, case),
            CaseCommand::AddSpan if draft.spans.iter().all(|span| !span.label.is_empty()) => {
                draft.add_span(case.sentence().len());
            }
            _ => {}
        }
    }

    fn is_picking(&self) -> bool {
        self.draft.is_some()
    }

    fn offer_key(&mut self, press: &KeyPress, _: CaseAtHand, services: &mut Services) -> bool {
        let Some(draft) = &mut self.draft else { return false };
        match press.key {
            Key::Escape => self.draft = None,
            Key::Enter => confirm(draft, services),
            Key::Tab | Key::Space => draft.current = (draft.current + 1) % draft.spans.len(),
            Key::Delete | Key::Backspace => self.remove_current(services),
            _ => return false,
        }
        true
    }
}

fn how_to_move_edges(ui: &Ui) -> String {
    format!("Shift+← → moves the end, {}+← → the start", ctrl_or_cmd(ui.ctx()))
}

fn confirm(draft: &mut SpanDraft, services: &mut Services) {
    match draft.intent() {
        Some(intent) => services.decide(intent),
        None => services.run(CaseCommand::TypeLabel),
    }
}

impl SpanEditor {
    fn remove_current(&mut self, services: &mut Services) {
        if let Some(draft) = &mut self.draft
            && !draft.remove_current()
        {
            services.decide(Intent::NoSpans(vec![draft.site]));
            self.draft = None;
        }
    }

    fn draft_ui(&mut self, ui: &mut Ui, case: CaseAtHand, services: &mut Services) {
        let Some(draft) = &mut self.draft else { return };
        ui.horizontal_wrapped(|ui| {
            for (at, span) in draft.spans.iter().enumerate() {
                let text =
                    format!("{} “{}”", shown_label(span), case.sentence().words(span.tokens));
                let button = Button::new(in_display_order(&text)).selected(at == draft.current);
                if ui.add(button.truncate()).clicked() {
                    draft.current = at;
                }
            }
        });
        let row = ui.horizontal_wrapped(|ui| {
            if ui.add(primary(ui, "Decide")).clicked() {
                confirm(draft, services);
            }
            command_button(ui, services, "Label", CaseCommand::TypeLabel);
            command_button(ui, services, "Add a span", CaseCommand::AddSpan);
            (ui.button("Remove").clicked(), ui.button("Cancel").clicked())
        });
        let text = format!(
            "{}, a click the nearer edge. Tab goes to the next span, Enter decides, Esc cancels.",
            how_to_move_edges(ui)
        );
        hint(ui, text);
        match row.inner {
            (true, _) => self.remove_current(services),
            (_, true) => self.draft = None,
            _ => {}
        }
    }
}
