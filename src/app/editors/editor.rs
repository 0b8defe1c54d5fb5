//! What an editor must do. The provided methods suit a layer with one label for each token.

use egui::Ui;

use super::case_at_hand::CaseAtHand;
use super::label_entry::LabelEntry;
use super::whole_word;
use crate::adjudication::{Intent, InvalidChoice, Portion};
use crate::app::command::{CaseCommand, Extent};
use crate::app::keyboard::{KeyHabits, KeyPress};
use crate::app::services::Services;
use crate::app::widgets::sentence;

/// Where a sentence is drawn.
#[derive(Clone, Copy)]
pub struct SentenceArea {
    pub height: f32,
    /// The case is to be scrolled into sight.
    pub reveal: bool,
}

pub trait Editor {
    /// The buttons for entering something that no annotator chose.
    fn other_actions(&self) -> &'static [(&'static str, CaseCommand)];

    /// The field for typing a value, if the layer has values to type.
    fn label_entry(&self, case: CaseAtHand) -> Option<LabelEntry>;

    /// `None` if the editor keeps what was typed for a decision that is yet to be confirmed.
    fn intent_for_typed(
        &mut self,
        case: CaseAtHand,
        entry: &LabelEntry,
        typed: &str,
    ) -> Result<Option<Intent>, InvalidChoice> {
        entry.intent(case.state, vec![case.site], typed).map(Some)
    }

    fn key_habits(&self) -> KeyHabits {
        KeyHabits::default()
    }

    /// Draws what stays in sight above a sentence that scrolls, and returns the word that was clicked.
    fn overview_ui(&mut self, _: &mut Ui, _: CaseAtHand) -> Option<usize> {
        None
    }

    /// Draws the sentence, and returns the word that was clicked.
    fn sentence_ui(&mut self, ui: &mut Ui, case: CaseAtHand, area: SentenceArea) -> Option<usize> {
        let words = case.words(|token| case.label_captions(ui, case.site.with_token(token)));
        sentence::show(ui, &words, Some(case.token()), area.reveal)
    }

    /// The height in which most sentences fit, so that the candidates stay in one place.
    fn usual_sentence_height(&self, free_height: f32) -> f32 {
        free_height.min(150.0)
    }

    fn scrolls_sideways(&self) -> bool {
        false
    }

    fn candidates_ui(&mut self, ui: &mut Ui, case: CaseAtHand, services: &mut Services) {
        case.candidate_buttons(ui, services);
        whole_word::show(ui, case, services);
    }

    fn intent_to_take(
        &self,
        case: CaseAtHand,
        extent: Extent,
        index: usize,
    ) -> Result<Intent, InvalidChoice> {
        let portion = if extent == Extent::Everything { Portion::Word } else { Portion::Value };
        Ok(case.take(index, portion))
    }

    /// For the commands that only one kind of layer has.
    fn run(&mut self, _: CaseCommand, _: CaseAtHand, _: &mut Services) {}

    /// While this is so, the editor draws its own controls in place of the usual ones.
    fn is_picking(&self) -> bool {
        false
    }

    /// Returns whether the editor has used the key.
    fn offer_key(&mut self, _: &KeyPress, _: CaseAtHand, _: &mut Services) -> bool {
        false
    }

    /// Returns whether the editor has used the click, which else selects the word.
    fn offer_click(&mut self, _token: usize, _: CaseAtHand, _: &mut Services) -> bool {
        false
    }
}
