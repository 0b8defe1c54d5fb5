//! brat's standoff format: for each text a `.txt` file, and an `.ann` file with its spans.

use std::collections::BTreeMap;
use std::ops::Range;

use anyhow::ensure;
use itertools::Itertools;

use super::brat_attributes;
use super::text::{OffsetConverter, Text, labels_whole_text, layers_of_texts};
use crate::corpus::{Corpus, Label, Layer, LayerId, Sentence, TooManyLabels};
use crate::formats::notation::remarks::{BRAT_ACCEPTABLE, BRAT_FLAG, list_of_labels};
use crate::formats::write::documents::{UniqueStems, safe_stem};
use crate::formats::write::plain_names::{Alphabet, PlainNames};

/// All that ends a line when brat reads an `.ann` file.
const LINE_BREAKS: [char; 10] =
    ['\n', '\r', '\x0B', '\x0C', '\x1C', '\x1D', '\x1E', '\u{85}', '\u{2028}', '\u{2029}'];

/// Each file's name and content.
pub fn files(corpus: &Corpus) -> anyhow::Result<Vec<(String, Vec<u8>)>> {
    let layers = layers_in_brat(corpus);
    ensure!(
        !layers.is_empty(),
        "brat holds only spans, and this project has none; choose another format"
    );
    let (mut files, mut stems, mut types) = (Vec::new(), UniqueStems::default(), BTreeMap::new());
    let names = type_names(corpus, &layers);
    for text in Text::documents_in(corpus) {
        let stem = stems.next(safe_stem(&text.id));
        files.push((
            format!("{stem}.ann"),
            annotations(&text, &layers, &names, &mut types).into_bytes(),
        ));
        files.push((format!("{stem}.txt"), text.text.into_bytes()));
    }
    let entities: String = types.keys().map(|name| format!("{name}\n")).collect();
    let settings = format!(
        "[entities]\n{entities}\n[relations]\n<OVERLAP>\tArg1:<ENTITY>, Arg2:<ENTITY>, <OVL-TYPE>:<ANY>\n\n[events]\n\n[attributes]\n{BRAT_FLAG}\tArg:<ENTITY>\n"
    ) + &brat_attributes::declarations(corpus, &names);
    files.push(("annotation.conf".to_owned(), settings.into_bytes()));
    let shown: String = types
        .iter()
        .map(|(name, label)| format!("{name} | {}\n", label.replace('|', "/")))
        .collect();
    files.push(("visual.conf".to_owned(), format!("[labels]\n{shown}\n[drawing]\n").into_bytes()));
    Ok(files)
}

pub fn layers_in_brat(corpus: &Corpus) -> Vec<LayerId> {
    let mut layers = layers_of_texts(corpus);
    layers.retain(|&layer| !labels_whole_text(corpus, layer));
    layers.retain(|&layer| corpus.layers[layer].attribute_of.is_none());
    layers
}

/// For the labels of spans and the names of their attributes, which brat's configuration treats alike.
pub fn type_names<'a>(corpus: &'a Corpus, layers: &[LayerId]) -> PlainNames<'a> {
    let labels = layers.iter().flat_map(|&layer| corpus.labels(layer).names()).map(String::as_str);
    let attributes = layers.iter().flat_map(|&layer| corpus.layers.attributes_of(layer));
    let attribute_names = attributes.map(|attribute| corpus.layers[attribute].name.as_str());
    PlainNames::of(labels.chain(attribute_names), Alphabet::Brat)
}

/// Gives the labels and attributes of `export`, which was read from brat's files, the spelling that
/// they have in `own`.
pub fn restore_names(export: &mut Corpus, own: &Corpus) -> anyhow::Result<()> {
    let layers = layers_in_brat(own);
    let [layer] = layers[..] else {
        anyhow::bail!(
            "brat holds one layer of spans, and this project has {}; merge an export in another format",
            layers.len()
        );
    };
    let names = type_names(own, &layers);
    for exported in export.layers.ids() {
        if export.layers[exported].attribute_of.is_none() {
            respell(export, exported, &own.layers[layer], |label| names.name(label).to_owned())?;
            continue;
        }
        let name = &mut export.layers[exported].name;
        let mut attributes = own.layers.attributes_of(layer).map(|it| &own.layers[it]);
        if let Some(attribute) = attributes.find(|it| names.name(&it.name) == *name) {
            name.clone_from(&attribute.name);
            respell(export, exported, attribute, brat_attributes::plain)?;
        }
    }
    Ok(())
}

fn respell(
    export: &mut Corpus,
    layer: LayerId,
    own: &Layer,
    spelling: impl Fn(&str) -> String,
) -> Result<(), TooManyLabels> {
    let originals: BTreeMap<String, &String> =
        own.labels.names().iter().map(|label| (spelling(label), label)).collect();
    let exported = &mut export.layers[layer];
    let columns = export.sentences.iter_mut().flat_map(Sentence::all_labels_mut);
    for column in columns.filter_map(|labels| labels.spans_mut(layer)) {
        column.try_relabel(&mut |label: &mut Label| {
            let name = exported.labels.name(*label);
            if let Some(original) = originals.get(name).filter(|_| own.labels.get(name).is_none()) {
                *label = exported.intern(original)?;
            }
            Ok::<(), TooManyLabels>(())
        })?;
    }
    Ok(())
}

/// Adds to `types` the label that each name stands for.
fn annotations<'a>(
    text: &Text<'a>,
    layers: &[LayerId],
    names: &PlainNames,
    types: &mut BTreeMap<String, &'a str>,
) -> String {
    let (offsets, remarks) = (OffsetConverter::in_code_points(&text.text), text.remarks());
    let (mut lines, mut number) = (String::new(), 0);
    for &layer in layers {
        for span in &text.decided_spans(layer) {
            number += 1;
            let name = names.name(span.label_or_mark()).to_owned();
            let fragments = on_each_line(&text.text, &span.bytes);
            let places = fragments
                .iter()
                .map(|bytes| offsets.of(bytes))
                .map(|[start, end]| format!("{start} {end}"));
            let words: Vec<&str> =
                fragments.iter().map(|bytes| &text.text[bytes.clone()]).collect();
            lines += &format!(
                "T{number}\t{name} {}\t{}\n",
                places.collect::<Vec<_>>().join(";"),
                words.join(" ").replace(LINE_BREAKS, " ")
            );
            types.insert(name, span.label_or_mark());

            let own = || remarks.iter().filter(|remark| remark.is_about(layer, span));
            if own().any(|remark| remark.debatable) {
                lines += &format!("A{number}\t{BRAT_FLAG} T{number}\n");
            }
            let mut note = own()
                .map(|remark| remark.note)
                .join(" ")
                .replace(LINE_BREAKS, " ")
                .replace('\t', " ")
                .trim()
                .to_owned();
            let acceptable: Vec<&str> =
                own().flat_map(|it| it.acceptable.clone()).unique().collect();
            if !acceptable.is_empty() {
                note += &format!(" {BRAT_ACCEPTABLE}{}", list_of_labels(&acceptable, ", "));
            }
            if !note.is_empty() {
                lines += &format!("#{number}\tAnnotatorNotes T{number}\t{}\n", note.trim());
            }
        }
    }
    lines + &brat_attributes::lines(text, layers, names)
}

/// brat writes a span that runs over a line break as one fragment for each line.
fn on_each_line(text: &str, bytes: &Range<usize>) -> Vec<Range<usize>> {
    let (mut fragments, mut start) = (Vec::new(), bytes.start);
    for with_break in text[bytes.clone()].split_inclusive(LINE_BREAKS) {
        let line = with_break.trim_end_matches(LINE_BREAKS);
        let first = start + line.len() - line.trim_start().len();
        if !line.trim().is_empty() {
            fragments.push(first..first + line.trim().len());
        }
        start += with_break.len();
    }
    if fragments.is_empty() { vec![bytes.clone()] } else { fragments }
}
