//! Arcs are drawn over the words. Head and relation can be taken apart, and a new head picked.

use egui::{Key, Ui};

use super::case_at_hand::CaseAtHand;
use super::editor::{Editor, SentenceArea};
use super::label_entry::LabelEntry;
use crate::adjudication::{Choice, Intent, InvalidChoice, Portion, Site, problems};
use crate::app::command::{CaseCommand, Command, Extent};
use crate::app::key_names::{alt_or_option, ctrl_or_cmd};
use crate::app::keyboard::KeyPress;
use crate::app::services::Services;
use crate::app::theme::{TEXT, palette};
use crate::app::widgets::running_text::RunningText;
use crate::app::widgets::sentence::Look;
use crate::app::widgets::{hint, tree};
use crate::corpus::{Head, TokenRange};

#[derive(Default)]
pub struct ArcEditor {
    picking: Option<HeadCursor>,
}

#[derive(Clone, Copy)]
struct HeadCursor {
    head: Head,
    /// The digits of its number that have been typed so far.
    typed_number: usize,
}

impl HeadCursor {
    fn at(head: Head) -> Self {
        Self { head, typed_number: 0 }
    }

    /// A digit extends the number typed so far, or starts a new one if that would pass the last word.
    fn with_digit(self, digit: usize, token_count: usize) -> Self {
        let extended = 10 * self.typed_number + digit;
        let number = if extended <= token_count { extended } else { digit.min(token_count) };
        Self { head: Head(number as u16), typed_number: number }
    }
}

fn choose_head(case: CaseAtHand, head: Head, services: &mut Services) {
    services.decide(Intent::ChooseHead { site: case.site, head: head.0.into() });
}

impl Editor for ArcEditor {
    fn other_actions(&self) -> &'static [(&'static str, CaseCommand)] {
        &[("Other relation", CaseCommand::TypeLabel), ("Other head", CaseCommand::PickHead)]
    }

    fn label_entry(&self, case: CaseAtHand) -> Option<LabelEntry> {
        Some(LabelEntry::for_labels(case.labels().names().to_vec()))
    }

    fn sentence_ui(&mut self, ui: &mut Ui, case: CaseAtHand, area: SentenceArea) -> Option<usize> {
        let colours = palette(ui);
        let words = case.words(|token| match self.picking {
            Some(_) => vec![((token + 1).to_string(), colours.accent)],
            None => case.tag_captions(ui, token),
        });
        let problems = problems::in_sentence(case.state, case.site.sentence);
        let mut arcs = Vec::new();
        for token in (0..words.len()).filter(|&token| words[token].look != Look::Faded) {
            let is_faulty = problems.iter().any(|problem| problem.tokens.contains(&token));
            arcs.extend(arcs_to_draw(ui, case, case.site.with_token(token), is_faulty));
        }
        let mut selected = Some(case.token());
        if let Some(HeadCursor { head, .. }) = self.picking {
            selected = head.token();
            if head.token() != Some(case.token()) {
                arcs.push(tree::DrawnArc {
                    dependent: case.token(),
                    head,
                    label: "?".into(),
                    colour: colours.text,
                    width: 2.0,
                    dashed: true,
                });
            }
        }
        tree::show(ui, &words, &arcs, selected, area.reveal, area.height)
    }

    /// The tree may be wider than the window, and an attachment is judged by the whole sentence.
    fn overview_ui(&mut self, ui: &mut Ui, case: CaseAtHand) -> Option<usize> {
        let colours = palette(ui);
        let mut backgrounds = vec![(case.site.tokens(), colours.selected)];
        for candidate in case.candidates() {
            if let Some(head) = candidate.choice.head().and_then(Head::token) {
                let tint = case.colour(ui, &candidate).gamma_multiply(0.22);
                backgrounds.push((TokenRange::of_token(head), tint));
            }
        }
        let (sentence, underlines) = (case.sentence(), Vec::new());
        RunningText { sentence, font: TEXT, underlines, backgrounds, reveal: None }
            .show(ui)?
            .clicked()
    }

    fn usual_sentence_height(&self, free_height: f32) -> f32 {
        // What the examples need is taken off only where the tree has enough.
        free_height.min(300.0).max(0.62 * free_height)
    }

    fn scrolls_sideways(&self) -> bool {
        true
    }

    fn candidates_ui(&mut self, ui: &mut Ui, case: CaseAtHand, services: &mut Services) {
        if let Some(cursor) = self.picking {
            return self.picking_ui(ui, cursor.head, case, services);
        }
        let candidates = case.candidates();
        ui.horizontal_wrapped(|ui| {
            for (index, candidate) in candidates.iter().enumerate() {
                case.candidate_button(ui, services, (index, candidate), &case.describe(candidate));
                if candidates.len() > 1 {
                    let menu = ui.menu_button("…", |ui| extents_menu(ui, services, index));
                    menu.response
                        .accessible_name(format!("More of candidate {}", index + 1))
                        .on_hover_text("Whole tree, head only or relation only");
                }
            }
        });
        if case.state.is_open(case.site) {
            let (alt, ctrl) = (alt_or_option(ui.ctx()), ctrl_or_cmd(ui.ctx()));
            let text = format!(
                "With the number: Shift takes that whole tree, {alt} only the head, {ctrl} only the relation."
            );
            hint(ui, text);
        }
    }

    fn intent_to_take(
        &self,
        case: CaseAtHand,
        extent: Extent,
        index: usize,
    ) -> Result<Intent, InvalidChoice> {
        let portion = match extent {
            Extent::Value => Portion::Value,
            Extent::Everything => Portion::Tree,
            Extent::HeadOrFeature => Portion::Head,
            Extent::Relation => Portion::Relation,
        };
        Ok(case.take(index, portion))
    }

    fn run(&mut self, command: CaseCommand, case: CaseAtHand, _: &mut Services) {
        if command != CaseCommand::PickHead {
            return;
        }
        let standing =
            case.state.standing(case.site).whole_or_partial().as_ref().and_then(Choice::head);
        self.picking = Some(HeadCursor::at(standing.unwrap_or(Head::of_token(case.token()))));
    }

    fn is_picking(&self) -> bool {
        self.picking.is_some()
    }

    fn offer_key(&mut self, press: &KeyPress, case: CaseAtHand, services: &mut Services) -> bool {
        let Some(cursor) = self.picking else { return false };
        match (press.key, press.digit()) {
            (_, Some(digit)) => {
                self.picking = Some(cursor.with_digit(digit, case.sentence().len()))
            }
            (Key::Escape, _) => self.picking = None,
            (Key::Enter, _) => choose_head(case, cursor.head, services),
            (Key::ArrowLeft | Key::ArrowRight, _) => {
                let from = cursor.head.token().unwrap_or(case.token());
                let token = case.neighbour(from, press.key == Key::ArrowRight);
                self.picking = Some(HeadCursor::at(Head::of_token(token)));
            }
            _ => return false,
        }
        true
    }

    fn offer_click(&mut self, token: usize, case: CaseAtHand, services: &mut Services) -> bool {
        if self.picking.is_some() {
            choose_head(case, Head::of_token(token), services);
        }
        self.picking.is_some()
    }
}

impl ArcEditor {
    fn picking_ui(&mut self, ui: &mut Ui, head: Head, case: CaseAtHand, services: &mut Services) {
        let picked = head.token().map_or("the root".into(), |token| {
            format!("“{}” ({})", case.sentence().forms[token], head.0)
        });
        ui.label(format!("New head: {picked}"));
        ui.horizontal_wrapped(|ui| {
            if ui.button("Make it the root").clicked() {
                choose_head(case, Head::ROOT, services);
            }
            if ui.button("Cancel").clicked() {
                self.picking = None;
            }
            hint(ui, "Click a word, or use ← → or its number (0 is the root), then Enter.");
        });
    }
}

fn extents_menu(ui: &mut Ui, services: &mut Services, index: usize) {
    for (text, extent) in [
        ("Take that annotator's whole tree", Extent::Everything),
        ("Take only its head", Extent::HeadOrFeature),
        ("Take only its relation", Extent::Relation),
    ] {
        if ui.button(text).clicked() {
            services.run(Command::Case(CaseCommand::Take(extent, index)));
        }
    }
}

/// The one arc that stands, or else every candidate and any half of a decision.
fn arcs_to_draw(ui: &Ui, case: CaseAtHand, site: Site, is_faulty: bool) -> Vec<tree::DrawnArc> {
    let (state, colours, is_selected) = (case.state, palette(ui), site == case.site);
    let width = if is_selected { 2.6 } else { 1.5 };
    let arc = |choice: &Choice, prefix: &str, colour| {
        let label = format!("{prefix}{}{}", state.short_name(site, choice), case.marks(site));
        let (dependent, head) = (site.first_token(), choice.head()?);
        Some(tree::DrawnArc { dependent, head, label, colour, width, dashed: false })
    };
    let is_in_dispute =
        state.is_open(site) && state.cases.get(site).is_none_or(|case| case.disputed);
    if !is_in_dispute && let Some(standing) = state.standing(site).whole() {
        let drawn = if is_faulty {
            arc(&standing, "⚠ ", colours.bad)
        } else if state.choice(site).is_some() {
            arc(&standing, "✔ ", colours.good)
        } else {
            let width = if is_selected { 1.8 } else { 1.0 };
            arc(&standing, "", colours.quiet).map(|agreed| tree::DrawnArc { width, ..agreed })
        };
        return Vec::from_iter(drawn);
    }
    let mut arcs = Vec::new();
    for (number, candidate) in (1..).zip(case.candidates_at(site)) {
        let drawn = arc(&candidate.choice, &format!("{number} "), case.colour(ui, &candidate));
        let dashed = case.style(&candidate) % 2 == 1;
        arcs.extend(drawn.map(|drawn| tree::DrawnArc { dashed, ..drawn }));
    }
    arcs.extend(state.choice(site).and_then(|half| arc(&half, "✔ ", colours.good)));
    arcs
}
