//! A lemma or other free text is taken from a candidate, or typed in full.

use super::case_at_hand::CaseAtHand;
use super::editor::Editor;
use super::label_entry::LabelEntry;
use crate::app::command::CaseCommand;
use crate::app::keyboard::KeyHabits;

pub struct TextEditor;

impl Editor for TextEditor {
    fn other_actions(&self) -> &'static [(&'static str, CaseCommand)] {
        &[("Type another", CaseCommand::TypeLabel)]
    }

    fn label_entry(&self, case: CaseAtHand) -> Option<LabelEntry> {
        let CaseAtHand { state, site, .. } = case;
        let start = match state.choice(site).or_else(|| case.first_choice_at(site)) {
            Some(nearest) => state.describe(site, &nearest),
            None => state.word_at(site).to_owned(),
        };
        Some(LabelEntry::for_text(start))
    }

    fn key_habits(&self) -> KeyHabits {
        KeyHabits { takes_free_text: true, ..KeyHabits::default() }
    }
}
