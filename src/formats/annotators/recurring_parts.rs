//! Finding an annotator's name anywhere in a path, such as `anna` in `anna_batch2/d1`.
//!
//! A name tells the files of one text apart, and comes again with other texts. A document's title
//! does not do the first, and a serial number does not do the second.

use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::name_parts::JOINERS;
use super::owner::Owner;

/// For `d1.tsv` beside `d1_ben.tsv`.
const NAMELESS: &str = "unnamed";

static DATE: LazyLock<Regex> = LazyLock::new(|| {
    let (year, day) = ("(?:19|20)[0-9]{2}", "[0-3]?[0-9]");
    let digits_only = format!("{year}[01][0-9][0-3][0-9]");
    let date = format!("{year}[-_.]{day}[-_.]{day}|{day}[-_.]{day}[-_.]{year}|{digits_only}");
    Regex::new(&format!("(^|[^0-9])(?:{date})($|[^0-9])")).expect("the pattern is valid")
});

#[derive(Clone, Copy, PartialEq)]
enum CutAt {
    Joiners,
    /// Also inside `d1Anna` and `01a`.
    JoinersAndChanges,
}

struct PathPart {
    /// What stands between it and the part before.
    joiner: String,
    spelling: String,
    lower_case: String,
}

/// One for each path, or `None` if most have no such name. `texts` says which text each holds.
pub fn split_names(paths: &[String], texts: &[usize]) -> Option<Vec<Owner>> {
    // The finer cut comes second, since it would take `coder1` apart.
    split_at(CutAt::Joiners, paths, texts)
        .or_else(|| split_at(CutAt::JoinersAndChanges, paths, texts))
}

fn split_at(cut_at: CutAt, paths: &[String], texts: &[usize]) -> Option<Vec<Owner>> {
    let parts: Vec<Vec<PathPart>> = paths.iter().map(|path| parts_of(path, cut_at)).collect();
    let mut files_by_text: FxHashMap<usize, usize> = FxHashMap::default();
    let mut files_by_part_and_text: FxHashMap<&str, FxHashMap<usize, usize>> = FxHashMap::default();
    for (own, &text) in parts.iter().zip(texts) {
        *files_by_text.entry(text).or_default() += 1;
        for part in own.iter().map(|it| it.lower_case.as_str()).collect::<FxHashSet<_>>() {
            *files_by_part_and_text.entry(part).or_default().entry(text).or_default() += 1;
        }
    }
    let (mut telling, mut recurring) = (FxHashSet::default(), FxHashSet::default());
    for (&part, uses) in &files_by_part_and_text {
        if uses.iter().any(|(text, &files)| files < files_by_text[text]) {
            telling.insert(part);
            if uses.len() > 1 {
                recurring.insert(part);
            }
        }
    }
    let (mut names, mut lone_names) = (Vec::new(), 0);
    for own in &parts {
        let has_one_of =
            |set: &FxHashSet<&str>| own.iter().any(|it| set.contains(it.lower_case.as_str()));
        let name_parts = if has_one_of(&recurring) { &recurring } else { &telling };
        lone_names += usize::from(!has_one_of(&recurring) && has_one_of(&telling));
        let (name, rest): (Vec<_>, Vec<_>) =
            own.iter().partition(|it| name_parts.contains(it.lower_case.as_str()));
        let annotator = if name.is_empty() { NAMELESS.to_owned() } else { joined(&name) };
        let document = if rest.is_empty() { annotator.clone() } else { joined(&rest) };
        names.push(Owner::new(&annotator, &document));
    }
    // Two people may share a surname, so a few recurring parts show nothing.
    if recurring.is_empty() || lone_names * 2 >= paths.len() {
        return None;
    }
    Some(names)
}

fn parts_of(path: &str, cut_at: CutAt) -> Vec<PathPart> {
    let mut parts: Vec<PathPart> = Vec::new();
    let (mut joiner, mut previous) = (String::new(), None);
    for letter in DATE.replace_all(path, "${1} ${2}").chars() {
        if letter == '/' || JOINERS.contains(&letter) {
            if joiner.is_empty() || letter == '/' {
                joiner = letter.to_string();
            }
            previous = None;
            continue;
        }
        let goes_on = previous.is_some_and(|it| cut_at == CutAt::Joiners || !is_change(it, letter));
        match parts.last_mut() {
            Some(part) if goes_on => {
                part.spelling.push(letter);
                part.lower_case.extend(letter.to_lowercase());
            }
            _ => parts.push(PathPart {
                joiner: std::mem::take(&mut joiner),
                spelling: letter.to_string(),
                lower_case: letter.to_lowercase().collect(),
            }),
        }
        previous = Some(letter);
    }
    parts
}

fn is_change(before: char, after: char) -> bool {
    before.is_numeric() != after.is_numeric() || before.is_lowercase() && after.is_uppercase()
}

/// A part that a folder and its file both have comes once.
fn joined(parts: &[&PathPart]) -> String {
    let (mut text, mut seen) = (String::new(), FxHashSet::default());
    for part in parts {
        let is_number = part.spelling.chars().all(char::is_numeric);
        if !seen.insert(&part.lower_case) && !is_number {
            continue;
        }
        if !text.is_empty() {
            text += &part.joiner;
        }
        text += &part.spelling;
    }
    text
}
