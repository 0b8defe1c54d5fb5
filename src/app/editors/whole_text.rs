//! A whole text is shown large. Its one label is taken or typed, and several labels are ticked.

use std::collections::BTreeSet;

use egui::{FontId, Key, Ui};

use super::case_at_hand::CaseAtHand;
use super::editor::{Editor, SentenceArea};
use super::label_entry::LabelEntry;
use crate::adjudication::completion::completions;
use crate::adjudication::kinds::whole_text::VotesByLabel;
use crate::adjudication::{Choice, Intent, InvalidChoice, candidate_labels};
use crate::app::command::CaseCommand;
use crate::app::keyboard::KeyPress;
use crate::app::services::Services;
use crate::app::theme::{FIGURE, WORD};
use crate::app::widgets::running_text::RunningText;
use crate::app::widgets::{hint, primary};
use crate::corpus::{LabelSet, combination};

/// A text with more tokens than a tweet has is set smaller.
const MOST_TOKENS_SET_LARGE: usize = 60;
/// A larger set of labels is typed, not listed.
const MOST_LABELS_LISTED: usize = 30;

fn show_text(ui: &mut Ui, case: CaseAtHand, reveal: bool) {
    let sentence = case.sentence();
    if sentence.lacks_text() {
        hint(ui, "The files give no text, only its id:");
    }
    let font: FontId = if sentence.len() > MOST_TOKENS_SET_LARGE { WORD } else { FIGURE };
    let reveal = if reveal { Some(case.site.tokens()) } else { None };
    RunningText { sentence, font, underlines: Vec::new(), backgrounds: Vec::new(), reveal }
        .show(ui);
}

fn type_label(case: CaseAtHand, typed: String) -> Intent {
    Intent::TypeLabel { sites: vec![case.site], typed }
}

pub struct OneLabelEditor;

impl Editor for OneLabelEditor {
    fn other_actions(&self) -> &'static [(&'static str, CaseCommand)] {
        &[("Other label", CaseCommand::TypeLabel)]
    }

    fn label_entry(&self, case: CaseAtHand) -> Option<LabelEntry> {
        Some(LabelEntry::for_labels(case.labels().names().to_vec()))
    }

    fn sentence_ui(&mut self, ui: &mut Ui, case: CaseAtHand, area: SentenceArea) -> Option<usize> {
        show_text(ui, case, area.reveal);
        None
    }

    fn candidates_ui(&mut self, ui: &mut Ui, case: CaseAtHand, services: &mut Services) {
        case.candidate_buttons(ui, services);
        let (labels, offered) = (case.labels(), candidate_labels(&case.state.corpus, case.site));
        if labels.len() > MOST_LABELS_LISTED || labels.len() == offered.len() {
            return;
        }
        ui.horizontal_wrapped(|ui| {
            ui.weak("Nobody chose");
            for name in completions(labels.names(), "") {
                if labels.get(name).is_some_and(|label| !offered.contains(&label))
                    && ui.button(name).clicked()
                {
                    services.decide(type_label(case, name.to_owned()));
                }
            }
        });
    }
}

#[derive(Default)]
pub struct SeveralLabelsEditor {
    /// `None` until a label has been ticked or unticked.
    ticked: Option<BTreeSet<String>>,
}

/// The labels that stand, or else those that every annotator gave.
fn ticked_at_first(case: CaseAtHand) -> BTreeSet<String> {
    if let Some(label) = case.state.standing(case.site).whole().as_ref().and_then(Choice::label) {
        return combination::labels_in(case.labels().name(label)).into_iter().collect();
    }
    let VotesByLabel { voters, counts } = VotesByLabel::at(&case.state.corpus, case.site);
    counts.into_iter().filter(|&(_, count)| count == voters).map(|(label, _)| label).collect()
}

fn known_labels(labels: &LabelSet) -> Vec<String> {
    combination::all_labels_in(labels.names())
}

impl SeveralLabelsEditor {
    fn toggle(&mut self, case: CaseAtHand, label: String) {
        let ticked = self.ticked.get_or_insert_with(|| ticked_at_first(case));
        if !ticked.remove(&label) {
            ticked.insert(label);
        }
    }

    fn confirm(&self, case: CaseAtHand, services: &mut Services) {
        let ticked = self.ticked.clone().unwrap_or_else(|| ticked_at_first(case));
        services.decide(type_label(case, combination::name_of(ticked)));
    }
}

impl Editor for SeveralLabelsEditor {
    fn other_actions(&self) -> &'static [(&'static str, CaseCommand)] {
        &[("Tick by name", CaseCommand::TypeLabel)]
    }

    fn label_entry(&self, case: CaseAtHand) -> Option<LabelEntry> {
        Some(LabelEntry::for_labels(known_labels(case.labels())))
    }

    fn intent_for_typed(
        &mut self,
        case: CaseAtHand,
        _: &LabelEntry,
        typed: &str,
    ) -> Result<Option<Intent>, InvalidChoice> {
        let kind = case.state.kind(case.site.layer);
        let spelt = kind.spelling(case.labels(), &combination::name_of([typed]))?;
        for label in combination::labels_in(&spelt) {
            self.toggle(case, label);
        }
        Ok(None)
    }

    fn sentence_ui(&mut self, ui: &mut Ui, case: CaseAtHand, area: SentenceArea) -> Option<usize> {
        show_text(ui, case, area.reveal);
        None
    }

    fn candidates_ui(&mut self, ui: &mut Ui, case: CaseAtHand, services: &mut Services) {
        case.candidate_buttons(ui, services);
        let votes = VotesByLabel::at(&case.state.corpus, case.site);
        let ticked = self.ticked.clone().unwrap_or_else(|| ticked_at_first(case));
        let mut listed: BTreeSet<String> = known_labels(case.labels()).into_iter().collect();
        if listed.len() > MOST_LABELS_LISTED {
            listed.retain(|label| votes.of(label) > 0);
        }
        listed.extend(ticked.iter().cloned());
        ui.horizontal_wrapped(|ui| {
            for label in listed {
                let text = match votes.of(&label) {
                    0 => label.clone(),
                    count => format!("{label} ({count} of {})", votes.voters),
                };
                if ui.checkbox(&mut ticked.contains(&label), text).clicked() {
                    self.toggle(case, label);
                }
            }
            if ui.add(primary(ui, "Take the ticked")).on_hover_text("Enter").clicked() {
                self.confirm(case, services);
            }
        });
    }

    fn offer_key(&mut self, press: &KeyPress, case: CaseAtHand, services: &mut Services) -> bool {
        match press.key {
            Key::Enter if self.ticked.is_some() => self.confirm(case, services),
            Key::Escape if self.ticked.is_some() => self.ticked = None,
            _ => return false,
        }
        true
    }
}
