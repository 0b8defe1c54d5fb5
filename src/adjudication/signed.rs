//! Notes and flags with their authors.

use std::sync::Arc;

use itertools::Itertools;

use crate::corpus::Label;

/// Signatures sort by time.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Signature {
    /// Seconds since 1970, UTC.
    pub at: i64,
    pub by: Arc<str>,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Note {
    pub signature: Signature,
    pub text: String,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Flag {
    pub signature: Signature,
    pub acceptable: Vec<Label>,
}

/// The notes one under another. What two people wrote alike is said once.
pub fn text_of(notes: &[Note]) -> String {
    notes.iter().map(|note| &note.text).unique().join("\n")
}

/// The notes once `editor` has changed their text to `text`. A colleague's note whose lines are
/// still there stays theirs, and the rest is the editor's.
pub fn notes_after_editing(before: &[Note], text: &str, editor: &Signature) -> Vec<Note> {
    let lines: Vec<&str> = text.split('\n').collect();
    let mut unplaced: Vec<&Note> =
        before.iter().filter(|it| it.signature.by != editor.by).collect();
    let mut notes = Vec::new();
    let add_own = |notes: &mut Vec<Note>, lines: &[&str]| {
        let text = lines.join("\n").trim().to_owned();
        if text.is_empty() {
            return;
        }
        let unchanged = before.iter().find(|it| it.signature.by == editor.by && it.text == text);
        notes.push(unchanged.cloned().unwrap_or(Note { signature: editor.clone(), text }));
    };
    let (mut first_own_line, mut line) = (0, 0);
    while line < lines.len() {
        let starts_here =
            |note: &&Note| lines[line..].starts_with(&note.text.split('\n').collect::<Vec<_>>());
        let Some(kept) = unplaced.iter().copied().find(starts_here) else {
            line += 1;
            continue;
        };
        add_own(&mut notes, &lines[first_own_line..line]);
        notes.extend(unplaced.extract_if(.., |note| note.text == kept.text).cloned());
        line += kept.text.split('\n').count();
        first_own_line = line;
    }
    add_own(&mut notes, &lines[first_own_line..]);
    notes
}

/// The flags once `editor` has made these the `acceptable` labels. A label that is added goes on
/// the editor's own flag.
pub fn flags_after_editing(before: &[Flag], acceptable: &[Label], editor: &Signature) -> Vec<Flag> {
    let mut flags = before.to_vec();
    for flag in &mut flags {
        flag.acceptable.retain(|label| acceptable.contains(label));
    }
    let mut added = acceptable.to_vec();
    added.retain(|label| flags.iter().all(|flag| !flag.acceptable.contains(label)));
    if let Some(own) = flags.iter_mut().find(|flag| flag.signature.by == editor.by) {
        own.acceptable.append(&mut added);
    } else if flags.is_empty() || !added.is_empty() {
        flags.push(Flag { signature: editor.clone(), acceptable: added });
    }
    flags
}
