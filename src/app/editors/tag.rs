//! A tag is taken from a candidate, or typed by its first letters.

use super::case_at_hand::CaseAtHand;
use super::editor::Editor;
use super::label_entry::LabelEntry;
use crate::app::command::CaseCommand;

pub struct TagEditor;

impl Editor for TagEditor {
    fn other_actions(&self) -> &'static [(&'static str, CaseCommand)] {
        &[("Other tag", CaseCommand::TypeLabel)]
    }

    fn label_entry(&self, case: CaseAtHand) -> Option<LabelEntry> {
        Some(LabelEntry::for_labels(case.labels().names().to_vec()))
    }
}
