//! Texts that look like two versions of one.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

use super::work::{SharedText, TextWork, has_spans};
use crate::formats::base::error::{Warning, quoted};
use crate::formats::base::warnings::times;

/// Two texts under one id are versions if they share this much of their words. With less, the ids
/// are just those of two projects that both count from 1.
const LEAST_SHARE_OF_WORDS: f64 = 0.7;

/// Gives the versions of a text under one id the same wording, unless offsets depend on theirs.
pub fn join_versions(work: &mut [TextWork]) -> Option<Warning> {
    let mut first_places = FxHashMap::default();
    let (mut same, mut others) = (0, Vec::new());
    for (at, own) in work.iter().enumerate().filter(|(_, own)| own.content().id.is_some()) {
        let first = *first_places.entry(own.key()).or_insert(at);
        if work[first].content().text == own.content().text {
            same += usize::from(first != at);
        } else if work[first].annotator() != own.annotator() && work[first].file != own.file {
            others.push((first, at));
        }
    }
    // Where the ids hold for nearly all texts, a text that has lost its accents is still the same.
    let are_ids_proven = same >= 10 * others.len();
    let is_version = |one: &TextWork, other: &TextWork| {
        let has_offsets = [one, other].iter().any(|own| own.content().layers.iter().any(has_spans));
        let least_share = if are_ids_proven { 0.3 } else { LEAST_SHARE_OF_WORDS };
        !has_offsets
            && (letters(one) == letters(other) || share_of_words(one, other) >= least_share)
    };
    let are_ids_shared = same >= others.len();
    others.retain(|&(first, at)| {
        is_version(&work[first], &work[at])
            && (are_ids_shared || share_of_words(&work[first], &work[at]) > 0.8)
    });
    let &(first, at) = others.first()?;
    let times = times(others.len());
    let warning = work[at].warning(format!(
        "this text differs from that of {}, line {}, {}, but has its id, so their labels are compared{times}",
        work[first].file,
        work[first].content().line,
        first_difference(&work[at].content().text, &work[first].content().text)
    ));
    for (first, at) in others {
        work[at].draft.content.text = work[first].content().text.clone();
    }
    Some(warning)
}

pub fn note(texts: &[SharedText]) -> Option<Warning> {
    let most_annotators = texts.iter().map(Vec::len).max()?.max(2);
    // A text that everyone has cannot be the version of one that someone else has instead.
    if texts.iter().all(|text| text.len() == most_annotators) {
        return None;
    }
    let (mut by_key, mut by_letters) = (FxHashMap::default(), FxHashMap::default());
    let mut misses = Vec::new();
    for text in texts.iter().filter(|text| !text[0].content().text.is_empty()) {
        let own = &text[0];
        let with_same_letters: &SharedText = by_letters.entry(letters(own)).or_insert(text);
        let with_same_key: &SharedText =
            if own.has_key() { by_key.entry(own.key()).or_insert(text) } else { text };
        let is_version = |other: &SharedText| {
            other[0].content().text != own.content().text
                && text.iter().all(|own| other.iter().all(|it| it.annotator() != own.annotator()))
        };
        if is_version(with_same_letters) {
            misses.push((own, &with_same_letters[0]));
        } else if is_version(with_same_key)
            && share_of_words(own, &with_same_key[0]) >= LEAST_SHARE_OF_WORDS
        {
            misses.push((own, &with_same_key[0]));
        }
    }
    let &(own, other) = misses.first()?;
    let times = times(misses.len());
    Some(own.warning(format!(
        "this text is nearly that of {}, line {}, but differs {}, so their labels are not compared{times}",
        other.file,
        other.content().line,
        first_difference(&own.content().text, &other.content().text)
    )))
}

fn letters(own: &TextWork) -> String {
    let text = &own.content().text;
    let is_letter = |character: &char| !character.is_whitespace();
    if text.is_ascii() {
        text.chars().filter(is_letter).collect()
    } else {
        text.nfc().filter(is_letter).collect()
    }
}

fn share_of_words(one: &TextWork, other: &TextWork) -> f64 {
    let [one, other] =
        [one, other].map(|own| own.content().text.split_whitespace().collect::<FxHashSet<_>>());
    one.intersection(&other).count() as f64 / one.len().max(other.len()) as f64
}

fn first_difference(text: &str, other: &str) -> String {
    let alike = text.chars().zip(other.chars()).take_while(|(a, b)| a == b);
    let rest = &text[alike.map(|(character, _)| character.len_utf8()).sum()..];
    if rest.trim().is_empty() {
        "at its end".to_owned()
    } else {
        format!("from {} on", quoted(rest))
    }
}
