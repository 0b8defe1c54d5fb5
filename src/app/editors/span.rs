//! Spans are drawn under the running text. A version is taken whole, or its edges are moved first.

use egui::{Button, FontId, Key, Ui};

use super::case_at_hand::CaseAtHand;
use super::editor::{Editor, KeyHabits};
use super::label_entry::LabelEntry;
use super::span_draft::SpanDraft;
use super::span_underlines::{Underlines, sites_to_draw};
use crate::adjudication::{Intent, InvalidChoice};
use crate::app::command::CaseCommand;
use crate::app::key_names::ctrl_or_cmd;
use crate::app::services::Services;
use crate::app::theme::{TEXT, WORD, palette};
use crate::app::widgets::running_text::{Pointing, RunningText};
use crate::app::widgets::{command_button, hint, in_display_order, primary};
use crate::corpus::Sentence;

/// A text with more tokens than this is a document, and is set smaller.
const MOST_TOKENS_SET_LARGE: usize = 80;

pub fn font_for(sentence: &Sentence) -> FontId {
    if sentence.len() > MOST_TOKENS_SET_LARGE { TEXT } else { WORD }
}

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

    fn sentence_ui(
        &mut self,
        ui: &mut Ui,
        case: CaseAtHand,
        reveal: bool,
        _height: f32,
    ) -> Option<usize> {
        let (colours, sentence) = (palette(ui), case.sentence());
        let (mut underlines, mut backgrounds) = (Underlines::default(), Vec::new());
        for site in sites_to_draw(case) {
            underlines.add_site(ui, case, site);
            if case.state.is_open(site) {
                backgrounds.push((site.tokens(), colours.disputed));
            }
        }
        let mut in_hand = case.site.tokens();
        if let Some(draft) = &mut self.draft {
            underlines.add_draft(ui, draft);
            in_hand = draft.current_span().tokens;
        }
        backgrounds.push((in_hand, colours.selected));
        let text = RunningText {
            sentence,
            font: font_for(sentence),
            underlines: underlines.0,
            backgrounds,
            reveal: if reveal { Some(in_hand) } else { None },
        };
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
                case.candidate_button_with_text(ui, services, (index, candidate), &name);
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

    fn offer_key(
        &mut self,
        key: Key,
        _: Option<usize>,
        _: CaseAtHand,
        services: &mut Services,
    ) -> bool {
        let Some(draft) = &mut self.draft else { return false };
        match key {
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
                let label = if span.label.is_empty() { "?" } else { &span.label };
                let text = format!("{label} “{}”", case.sentence().words(span.tokens));
                if ui
                    .add(
                        Button::new(in_display_order(&text))
                            .selected(at == draft.current)
                            .truncate(),
                    )
                    .clicked()
                {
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
