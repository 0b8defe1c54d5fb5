//! An attribute of a span is shown under that span in the running text, and is taken or typed.

use egui::Ui;

use super::case_at_hand::CaseAtHand;
use super::editor::{Editor, SentenceArea};
use super::label_entry::LabelEntry;
use super::span_underlines::Underlines;
use crate::adjudication::kinds::attribute::live_sites;
use crate::app::command::CaseCommand;
use crate::corpus::attributes::UNSET;

pub struct AttributeEditor;

impl Editor for AttributeEditor {
    fn other_actions(&self) -> &'static [(&'static str, CaseCommand)] {
        &[("Other value", CaseCommand::TypeLabel)]
    }

    fn label_entry(&self, case: CaseAtHand) -> Option<LabelEntry> {
        let mut values = case.labels().names().to_vec();
        if case.labels().get(UNSET).is_none() {
            values.push(UNSET.to_owned());
        }
        Some(LabelEntry::for_labels(values))
    }

    fn sentence_ui(&mut self, ui: &mut Ui, case: CaseAtHand, area: SentenceArea) -> Option<usize> {
        let mut underlines = Underlines::default();
        let sentence_state = case.state.sentence_state(case.site.sentence);
        let sites = live_sites(&sentence_state, case.site.layer, |_| true);
        for &site in &sites {
            underlines.add_captions(site.tokens(), case.label_captions(ui, site));
        }
        underlines.under_text(ui, case, &sites, case.site.tokens(), area.reveal).show(ui)?.clicked()
    }

    fn usual_sentence_height(&self, free_height: f32) -> f32 {
        free_height.min(200.0)
    }
}
