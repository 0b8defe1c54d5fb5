//! What the files hold and the corpus does not, counted and named in one list.

use serde::{Deserialize, Serialize};

use super::error::{Setting, Warning};

/// Projects store it as JSON, and `agree --json` prints it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Unread {
    /// Such as `column comment` or `relations`.
    pub what: String,
    /// How many values, in all the files.
    pub count: usize,
    /// What a column was taken for.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub why: String,
}

/// Adds to the entry of that name, or makes one.
pub fn add(list: &mut Vec<Unread>, entry: Unread) {
    match list.iter_mut().find(|known| known.what == entry.what) {
        Some(known) => known.count += entry.count,
        None if entry.count > 0 => list.push(entry),
        None => {}
    }
}

pub fn add_count(list: &mut Vec<Unread>, what: &str, count: usize) {
    add(list, Unread { what: what.to_owned(), count, why: String::new() });
}

pub fn note_on(list: &[Unread]) -> Option<Warning> {
    if list.is_empty() {
        return None;
    }
    let in_words = |Unread { what, count, why }: &Unread| match why.as_str() {
        "" => format!("{what} ({count})"),
        why => format!("{what} ({count}; {why})"),
    };
    let entries: Vec<String> = list.iter().map(in_words).collect();
    let note = Warning::general(format!("not read: {}", entries.join(", ")));
    let has_columns = list.iter().any(|entry| !entry.why.is_empty());
    Some(if has_columns { note.with_remedy(Setting::Columns) } else { note })
}
