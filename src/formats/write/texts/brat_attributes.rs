//! The attributes of spans in brat's files: their lines in an `.ann` file, and their declarations.

use super::text::{Text, TextSpan};
use crate::corpus::attributes::{TICKED, UNSET};
use crate::corpus::{Corpus, Layer, LayerId};
use crate::formats::base::error::quoted;
use crate::formats::records::source_record::UNDECIDED;
use crate::formats::write::plain_names::PlainNames;
use crate::words::listed;

/// The spans of `layers` must have been numbered from 1, in this order.
pub fn lines(text: &Text, layers: &[LayerId], names: &PlainNames) -> String {
    let by_layer: Vec<Vec<TextSpan>> =
        layers.iter().map(|&layer| text.decided_spans(layer)).collect();
    // Flags and notes have the numbers of their spans.
    let mut number: usize = by_layer.iter().map(Vec::len).sum();
    let (mut lines, mut first_span) = (String::new(), 1);
    for (&layer, spans) in layers.iter().zip(&by_layer) {
        for attribute in text.corpus.layers.attributes_of(layer) {
            let (values, attribute) =
                (text.decided_spans(attribute), &text.corpus.layers[attribute]);
            let (name, is_tick_box) = (names.name(&attribute.name), is_tick_box(attribute));
            for (target, span) in (first_span..).zip(spans).filter(|(_, it)| it.label.is_some()) {
                let place = |it: &TextSpan| (it.bytes.start, it.bytes.end);
                let Ok(at) = values.binary_search_by_key(&place(span), place) else { continue };
                number += 1;
                lines += &match values[at].label {
                    Some(UNSET) => continue,
                    Some(_) if is_tick_box => format!("A{number}\t{name} T{target}\n"),
                    Some(value) => format!("A{number}\t{name} T{target} {}\n", plain(value)),
                    None => format!("#{number}\tAnnotatorNotes T{target}\t{name}: {UNDECIDED}\n"),
                };
            }
        }
        first_span += spans.len();
    }
    lines
}

/// For the section `[attributes]` of `annotation.conf`.
pub fn declarations(corpus: &Corpus, names: &PlainNames) -> String {
    let declaration = |attribute: &Layer| {
        let name = names.name(&attribute.name);
        if is_tick_box(attribute) {
            return format!("{name}\tArg:<ENTITY>\n");
        }
        let values: Vec<String> = values_of(attribute).map(plain).collect();
        format!("{name}\tArg:<ENTITY>, Value:{}\n", values.join("|"))
    };
    attributes_in(corpus).map(declaration).collect()
}

pub fn notes(corpus: &Corpus) -> Vec<String> {
    let mut notes = Vec::new();
    let words = attributes_in(corpus).flat_map(values_of);
    let respelled = listed(words.filter(|word| plain(word) != *word).map(quoted));
    if !respelled.is_empty() {
        notes.push(format!(
            "brat allows no spaces, commas or bars in an attribute's value: written with _ in {respelled}"
        ));
    }
    let results = corpus.sentences.iter().flat_map(|sentence| sentence.gold().span_columns());
    let mut undecided = results.filter(|(_, column)| !column.gaps.is_empty());
    if undecided.any(|&(layer, _)| corpus.layers[layer].attribute_of.is_some()) {
        notes.push("undecided attributes are written as a note on their span".to_owned());
    }
    notes
}

fn attributes_in(corpus: &Corpus) -> impl Iterator<Item = &Layer> {
    let layers = corpus.layers.with_labels().map(|layer| &corpus.layers[layer]);
    layers.filter(|layer| layer.attribute_of.is_some())
}

fn values_of(attribute: &Layer) -> impl Iterator<Item = &str> {
    attribute.labels.names().iter().map(String::as_str).filter(|&value| value != UNSET)
}

fn is_tick_box(attribute: &Layer) -> bool {
    values_of(attribute).all(|value| value == TICKED)
}

pub fn plain(word: &str) -> String {
    word.replace(|it: char| it.is_whitespace() || matches!(it, ',' | '|'), "_")
}
