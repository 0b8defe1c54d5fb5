//! A lemma or other free text is taken from a candidate, or typed in full.

use super::case_at_hand::CaseAtHand;
use super::editor::{Editor, KeyHabits};
use super::label_entry::LabelEntry;
use crate::app::command::CaseCommand;

pub struct TextEditor;

impl Editor for TextEditor {
    fn other_actions(&self) -> &'static [(&'static str, CaseCommand)] {
        &[("Type another", CaseCommand::TypeLabel)]
    }

    fn label_entry(&self, case: CaseAtHand) -> Option<LabelEntry> {
        let nearest = case
            .state
            .choice(case.site)
            .or_else(|| Some(case.candidates().first()?.choice.clone()));
        let start = nearest.map_or_else(
            || case.state.word_at(case.site).to_owned(),
            |it| case.state.describe(case.site, &it),
        );
        Some(LabelEntry::for_text(start))
    }

    fn key_habits(&self) -> KeyHabits {
        KeyHabits { takes_free_text: true, ..KeyHabits::default() }
    }
}
