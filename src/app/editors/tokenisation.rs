//! A tokenisation is taken from one of the annotators.

use egui::Ui;

use super::case_at_hand::CaseAtHand;
use super::editor::{Editor, SentenceArea};
use super::label_entry::LabelEntry;
use crate::app::command::CaseCommand;
use crate::app::theme::palette;
use crate::app::widgets::sentence;

pub struct TokenisationEditor;

impl Editor for TokenisationEditor {
    fn other_actions(&self) -> &'static [(&'static str, CaseCommand)] {
        &[]
    }

    fn label_entry(&self, _: CaseAtHand) -> Option<LabelEntry> {
        None
    }

    fn sentence_ui(&mut self, ui: &mut Ui, case: CaseAtHand, area: SentenceArea) -> Option<usize> {
        let words = case.words(|token| {
            let mut captions = case.tag_captions(ui, token);
            if case.sentence().is_cut_differently_before(token) {
                captions.push(("new sentence?".into(), palette(ui).warning));
            }
            captions
        });
        sentence::show(ui, &words, Some(case.token()), area.reveal)
    }
}
