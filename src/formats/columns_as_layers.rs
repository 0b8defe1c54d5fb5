//! Tables of whole texts in which the columns are questions, though they look like annotators.
//!
//! `text,funny,rude` may be two people's labels or one person's on two layers. If another file has
//! the same columns and the same texts, the files are the people.

use rustc_hash::FxHashSet;

use super::ImportOptions;
use super::error::{Setting, Warning, quoted};
use super::part::Part;
use super::read::table::text_headings::{is_annotator_word, words_of};
use crate::words::listed;

/// One of our own exports has a column for each layer, and none for an annotator.
fn options_for_export(part: &Part, options: &ImportOptions) -> Option<(ImportOptions, Warning)> {
    let is_export = options.review || !part.remarks_on_texts.is_empty();
    if !is_export || part.annotators.len() < 2 || options.for_file(&part.file).columns.is_some() {
        return None;
    }
    let mut corrected = options.clone();
    corrected.files.entry(part.file.clone()).or_default().columns =
        Some(part.roles_if_one_annotators.clone()?);
    let message = "its columns of labels were taken for layers, as in an export";
    Some((corrected, Warning::in_file(&part.file, message).with_remedy(Setting::Columns)))
}

/// The options with which to read the files again, and what to say of it. `None` if there is no need.
pub fn corrected_options(
    parts: &[Part],
    options: &ImportOptions,
) -> Option<(ImportOptions, Warning)> {
    if let [only] = parts {
        return options_for_export(only, options);
    }
    let [first, second, ..] = parts else { return None };
    let names =
        |part: &Part| part.annotators.iter().flatten().cloned().collect::<FxHashSet<String>>();
    let is_guess = |part: &Part| {
        part.roles_if_one_annotators.is_some()
            && options.for_file(&part.file).columns.is_none()
            && names(part) == names(first)
    };
    let names_a_person = |name: &String| words_of(name).into_iter().any(is_annotator_word);
    if !parts.iter().all(is_guess) || names(first).iter().any(names_a_person) {
        return None;
    }
    let texts = |part: &Part| {
        part.texts.iter().map(|text| text.content.text.clone()).collect::<FxHashSet<String>>()
    };
    let own = texts(first);
    let shares_most = |other: &Part| {
        let others = texts(other);
        own.intersection(&others).count() * 2 > own.len().min(others.len())
    };
    if !shares_most(second) && !parts[2..].iter().any(shares_most) {
        return None;
    }
    let mut corrected = options.clone();
    for part in parts {
        let for_file = corrected.files.entry(part.file.clone()).or_default();
        for_file.columns.clone_from(&part.roles_if_one_annotators);
    }
    let message = format!(
        "the files have the same texts, so each was taken for an annotator, and the columns {} for layers",
        listed(first.annotators.iter().flatten().map(|name| quoted(name)))
    );
    Some((corrected, Warning::general(message).with_remedy(Setting::Columns)))
}
