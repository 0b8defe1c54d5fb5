//! Saying once what many files have in common.

use rustc_hash::FxHashMap;

use super::error::Warning;
use crate::words::count;

/// Two annotators' files are each worth a line. Beyond that the lines only hide other warnings.
const MOST_FILES_NAMED: usize = 2;

/// Where many files have the same warning but for its numbers, the first speaks for all.
pub fn condensed(warnings: Vec<Warning>) -> Vec<Warning> {
    let kind = |warning: &Warning| {
        let is_count = |end: &str| end.ends_with(" times)");
        let message = match warning.message.rsplit_once(" (") {
            Some((start, end)) if is_count(end) => start,
            _ => &warning.message,
        };
        // A number changes the noun after it too.
        let words =
            message.split(' ').filter(|word| !word.contains(|it: char| it.is_ascii_digit()));
        words.map(|word| word.trim_end_matches('s')).collect::<String>()
    };
    let mut files_by_kind: FxHashMap<String, Vec<String>> = FxHashMap::default();
    for warning in &warnings {
        if let Some(file) = &warning.file {
            let files = files_by_kind.entry(kind(warning)).or_default();
            if files.last() != Some(file) {
                files.push(file.clone());
            }
        }
    }
    let mut kept = Vec::new();
    for mut warning in warnings {
        let files = warning.file.as_ref().and_then(|_| files_by_kind.get(&kind(&warning)));
        match files {
            Some(files) if files.len() > MOST_FILES_NAMED => {
                if warning.file.as_ref() == files.first() {
                    warning.message += &likewise(files.len());
                    kept.push(warning);
                }
            }
            _ => kept.push(warning),
        }
    }
    kept
}

/// What to add to a message about the first of so many files.
pub fn likewise(files: usize) -> String {
    match files {
        0 | 1 => String::new(),
        _ => format!(" (likewise {})", count(files - 1, "more file")),
    }
}

/// What to add to a message about the first of so many cases. [`condensed`] looks past it.
pub fn times(cases: usize) -> String {
    if cases > 1 { format!(" ({cases} times)") } else { String::new() }
}
