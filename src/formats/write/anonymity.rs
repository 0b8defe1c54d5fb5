//! Takes people's names and notes out of an adjudicated corpus, wherever a writer could find them.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHasher};

use super::comments::drop_authorship;
use super::conllu_lines::{MISC, cell, comment, starts_document, with_cell};
use crate::corpus::{AnnotatorId, Corpus, HiddenNames, Role, Sentence};
use crate::formats::notation::remarks::unescape;
use crate::formats::read::WORDS_FOR_COMMENTS;
use crate::formats::records::source_record::{RichField, SourceRecord};
use crate::words::count;

const WORDS_FOR_PEOPLE: [&str; 12] = [
    "annotator",
    "annotators",
    "adjudicator",
    "curator",
    "reviewer",
    "rater",
    "coder",
    "worker",
    "user",
    "username",
    "email",
    "by",
];

/// What may be written besides the texts and their labels.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Disclosure {
    pub names: bool,
    pub notes: bool,
}

impl Disclosure {
    pub const ALL: Self = Self { names: true, notes: true };

    /// `people` are all who worked on `corpus`. Returns warnings of what had to be renamed.
    pub fn apply(self, corpus: &mut Corpus, people: &[String]) -> Vec<String> {
        if self == Self::ALL {
            return Vec::new();
        }
        let people = if self.names { &[] } else { people };
        let censor = Censor { disclosure: self, names: HiddenNames::all_but("", people) };
        let renamed = rename_what_names_people(corpus, &HiddenNames::distinctive(people));
        for sentence in &mut corpus.sentences {
            censor.clean(sentence);
        }
        if !self.names {
            give_pseudonyms(corpus);
        }
        let warning = |(number, thing)| {
            format!("{} renamed, to hide the name of an annotator", count(number, thing))
        };
        renamed.into_iter().filter(|&(number, _)| number > 0).map(warning).collect()
    }
}

struct Censor {
    disclosure: Disclosure,
    names: HiddenNames,
}

impl Censor {
    fn clean(&self, sentence: &mut Sentence) {
        for remark in &mut sentence.remarks {
            remark.note = if self.disclosure.notes {
                self.names.remove_from(&remark.note)
            } else {
                "".into()
            };
        }
        sentence.remarks.retain(|remark| remark.debatable || !remark.note.is_empty());
        if let Some(source) = &sentence.source {
            let mut lines = source.lines().map(str::to_owned).collect();
            drop_authorship(&mut lines);
            let lines = lines.iter().filter_map(|line| self.cleaned_line(line));
            sentence.source = Some(lines.map(|line| line + "\n").collect::<String>().into());
        }
        if let Some(written) = sentence.written.as_mut().filter(|it| it.record.is_some()) {
            let mut record = SourceRecord::from_json(written.record.as_deref());
            let text_key = match &record.made_of {
                Some(RichField::Dialogue(key) | RichField::Html(key)) => Some(key),
                None => record.text_key.as_ref(),
            };
            record.fields.retain(|key, value| {
                Some(key) == text_key
                    || value.as_str().is_some_and(|value| value == written.text)
                    || self.allows(key, &value.to_string())
            });
            written.record = record.to_json();
        }
    }

    fn cleaned_line(&self, line: &str) -> Option<String> {
        if let Some((key, value)) = comment(line) {
            let is_text = key == "text" || key.starts_with("text_") || key == "translit";
            let is_structure = starts_document(line) || matches!(key, "sent_id" | "newpar");
            // A comment that is no `key = value` is somebody's remark.
            let is_remark = value.is_empty() || key.contains(':');
            if is_text || is_structure {
                return Some(line.to_owned());
            }
            if self.allows(key, value) && (self.disclosure.notes || !is_remark) {
                return Some(line.to_owned());
            }
            return (key == "newpar id").then(|| "# newpar".to_owned());
        }
        let (misc, form) = (cell(line, MISC), cell(line, 1));
        if misc == "_" {
            return Some(line.to_owned());
        }
        let is_allowed = |item: &&str| match item.split_once('=') {
            // The gloss of the word “Anna” names no annotator.
            Some((key, _)) if self.names.are_in(form) && !is_about_people(key) => {
                self.allows(key, "")
            }
            Some((key, value)) => self.allows(key, &unescape(value)),
            None => self.allows(item, ""),
        };
        let kept = misc.split('|').filter(is_allowed).join("|");
        Some(with_cell(line, MISC, if kept.is_empty() { "_" } else { &kept }))
    }

    fn allows(&self, key: &str, value: &str) -> bool {
        let words = words_of_key(key);
        let is_note = words.iter().any(|word| WORDS_FOR_COMMENTS.contains(&word.as_str()));
        let is_withheld = if is_note {
            !self.disclosure.notes
        } else {
            !self.disclosure.names && is_about_people(key)
        };
        !is_withheld && !self.names.are_in(&words.join(" ")) && !self.names.are_in(value)
    }
}

fn is_about_people(key: &str) -> bool {
    words_of_key(key).iter().any(|word| WORDS_FOR_PEOPLE.contains(&word.as_str()))
}

/// `checked` and `by`, for `CheckedBy` as for `checked_by`.
fn words_of_key(key: &str) -> Vec<String> {
    let letters: Vec<char> = key.chars().collect();
    let is_one_word = |one: &char, next: &char| {
        one.is_alphabetic() && next.is_alphabetic() && !(one.is_lowercase() && next.is_uppercase())
    };
    let words = letters.chunk_by(is_one_word).filter(|word| word[0].is_alphabetic());
    words.map(|word| String::from_iter(word).to_lowercase()).collect()
}

/// Tools make ids and documents' names of the names of annotators' files. Returns how many of each
/// thing were renamed.
fn rename_what_names_people(
    corpus: &mut Corpus,
    names: &HiddenNames,
) -> [(usize, &'static str); 3] {
    let (mut documents, mut ids, mut layers) = (FxHashMap::<Arc<str>, Arc<str>>::default(), 0, 0);
    for (number, sentence) in (1..).zip(&mut corpus.sentences) {
        if let Some(document) = sentence.document.as_mut().filter(|it| names.are_in(it)) {
            let new_name = format!("document-{}", documents.len() + 1);
            *document = documents.entry(document.clone()).or_insert(new_name.into()).clone();
        }
        if let Some(id) = sentence.id.as_mut().filter(|it| names.are_in(it)) {
            (*id, ids) = (format!("item-{number}"), ids + 1);
            if let Some(written) = sentence.written.as_mut().filter(|it| it.record.is_some()) {
                let record = SourceRecord::from_json(written.record.as_deref());
                written.record = SourceRecord { id: None, ..record }.to_json();
            }
        }
        let Some(source) = &sentence.source else { continue };
        let renamed = |line: &str| match (comment(line), &sentence.document) {
            (Some(("sent_id", id)), _) if names.are_in(id) => {
                format!("# sent_id = item-{number}\n")
            }
            (Some((_, id)), document) if starts_document(line) && names.are_in(id) => {
                format!("# newdoc id = {}\n", document.as_deref().unwrap_or("document"))
            }
            _ => format!("{line}\n"),
        };
        sentence.source = Some(source.lines().map(renamed).collect::<String>().into());
    }
    for layer in corpus.layers.ids().filter(|layer| layer.is_extra_column()) {
        let old_name = corpus.layers[layer].name.clone();
        if !names.are_in(&old_name) {
            continue;
        }
        layers += 1;
        let new_name = format!("layer-{layers}");
        for attribute in corpus.layers.attributes_of(layer).collect_vec() {
            corpus.layers[attribute].attribute_of = Some(new_name.as_str().into());
        }
        corpus.layers[layer].name = new_name.into();
    }
    [(ids, "id"), (documents.len(), "document"), (layers, "layer")]
}

/// The numbers follow from each annotator's work, since the order of the files is mostly that of
/// the names.
fn give_pseudonyms(corpus: &mut Corpus) {
    let mut work = vec![FxHasher::default(); corpus.annotators.len()];
    for (id, sentence) in corpus.iter() {
        for own in &sentence.annotations {
            let (hasher, labels) = (&mut work[own.annotator.index()], &own.labels);
            (id, labels.heads()).hash(hasher);
            labels.layers().flat_map(|layer| labels.labels(layer)).for_each(|it| it.hash(hasher));
            labels.span_columns().iter().for_each(|(_, column)| column.spans().hash(hasher));
        }
    }
    let first_other = work.len() - corpus.roles_of_last_annotators.len();
    let mut order: Vec<usize> = (0..work.len()).collect();
    if !corpus.has_unnamed_raters {
        order[..first_other].sort_by_key(|&old| work[old].finish());
    }
    let mut new_ids = vec![AnnotatorId(0); order.len()];
    for (new, old) in order.into_iter().enumerate() {
        new_ids[old] = AnnotatorId(new as u16);
        let noun = match corpus.role_as_other(new_ids[old]) {
            None if corpus.has_unnamed_raters => "vote",
            role => role.unwrap_or(Role::Annotator).name(),
        };
        corpus.annotators[new] = format!("{noun}-{}", new + 1);
    }
    for sentence in &mut corpus.sentences {
        for own in &mut sentence.annotations {
            own.annotator = new_ids[own.annotator.index()];
        }
        sentence.annotations.sort_by_key(|own| own.annotator);
    }
}
