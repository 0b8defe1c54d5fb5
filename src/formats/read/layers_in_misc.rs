//! An export in CoNLL-U has its further layers in MISC. Moved to columns, they are read as layers.

use std::collections::BTreeSet;

use crate::corpus::bio::{self, OUTSIDE};
use crate::corpus::{LayerKind, Layers};
use crate::formats::base::limits::check_lines;
use crate::formats::base::source::Source;
use crate::formats::notation::remarks::{RemarkField, unescape};
use crate::formats::reading::options::ImportOptions;
use crate::formats::records::source_record::SPACY_KEY;

const HEADER: &str = "# global.columns = ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC";
const COLUMNS: usize = 10;

/// `source` as CoNLL-U Plus, or `None` if it is no export with layers in MISC.
pub fn moved_to_columns(source: &Source, options: &ImportOptions) -> Option<Source> {
    let text = std::str::from_utf8(&source.bytes).ok()?;
    let may_have_remarks = text.contains("Debatable=") || text.contains("Note=");
    if !options.review && !may_have_remarks || text.starts_with("# global.columns") {
        return None;
    }
    check_lines(&source.name, text).ok()?;
    let names = names_of_layers(text, options);
    if names.is_empty() {
        return None;
    }
    let repeats_spans = repeats_spans_for_spacy(text, &names);
    let mut plus = format!("{HEADER} {}\n", names.join(" "));
    for line in text.lines() {
        let Some((cells, misc)) = split_at_misc(line) else {
            plus += &format!("{line}\n");
            continue;
        };
        let is_layer = |item: &str| {
            let key = item.split_once('=').map_or("", |(key, _)| key);
            names.contains(&key) || repeats_spans && key == SPACY_KEY
        };
        let rest: Vec<&str> = misc.split('|').filter(|item| !is_layer(item)).collect();
        plus +=
            &format!("{cells}\t{}", if rest.is_empty() { "_".to_owned() } else { rest.join("|") });
        for name in &names {
            let value = items_in(misc).find(|(key, _)| key == name).map_or("_", |(_, value)| value);
            plus += &format!("\t{}", unescape(value).replace(['\t', '\n', '\r'], " "));
        }
        plus.push('\n');
    }
    Some(Source { name: source.name.clone(), bytes: plus.into_bytes().into() })
}

/// The next export writes that key anew. An annotator's own use of it stays.
fn repeats_spans_for_spacy(text: &str, layers: &[&str]) -> bool {
    text.lines().filter_map(split_at_misc).all(|(_, misc)| {
        let is_in_span = |(key, tag)| layers.contains(&key) && bio::split_tag(tag).is_some();
        items_in(misc).all(|(key, _)| key != SPACY_KEY) || items_in(misc).any(is_in_span)
    })
}

fn split_at_misc(line: &str) -> Option<(&str, &str)> {
    if line.starts_with('#') || line.split('\t').count() != COLUMNS {
        return None;
    }
    line.rsplit_once('\t')
}

fn items_in(misc: &str) -> impl Iterator<Item = (&str, &str)> {
    misc.split('|').filter_map(|item| item.split_once('='))
}

/// The keys that the project at hand has layers for, that have remarks, or that mark spans.
fn names_of_layers<'a>(text: &'a str, options: &ImportOptions) -> Vec<&'a str> {
    let (mut keys, mut with_outside, mut with_other_values) =
        (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
    for (key, value) in text.lines().filter_map(split_at_misc).flat_map(|(_, misc)| items_in(misc))
    {
        keys.insert(key);
        if value == OUTSIDE {
            with_outside.insert(key);
        } else if value != "_" && bio::split_tag(value).is_none() {
            with_other_values.insert(key);
        }
    }
    let has_remarks = |key: &str| {
        let mut layers = Layers::default();
        let Ok(layer) = layers.find_or_add(key, LayerKind::Text) else { return false };
        layer.is_extra_column()
            && RemarkField::of_layer(layer).iter().any(|it| keys.contains(it.key(&layers).as_str()))
    };
    let is_layer = |key: &&str| {
        let marks_spans = with_outside.contains(key) && !with_other_values.contains(key);
        marks_spans || has_remarks(key) || options.expected_layers.iter().any(|name| name == key)
    };
    keys.iter()
        .copied()
        .filter(|key| !key.is_empty() && !key.contains(char::is_whitespace))
        .filter(is_layer)
        .collect()
}
