//! brat's standoff format: for each text a `.txt` file, and an `.ann` file with its spans.

use std::collections::BTreeMap;
use std::ops::Range;

use anyhow::ensure;

use super::text::{Offsets, Standing, Text, Whose, labels_whole_text, layers_of_texts};
use crate::corpus::{Corpus, LayerId};
use crate::formats::write::cells::one_cell;
use crate::formats::write::documents::{UniqueStems, safe_stem};

const FLAG: &str = "Debatable";

/// Each file's name and content.
pub fn files(corpus: &Corpus) -> anyhow::Result<Vec<(String, Vec<u8>)>> {
    let layers = layers_in_brat(corpus);
    ensure!(
        !layers.is_empty(),
        "brat holds only spans, and this project has none; choose another format"
    );
    let (mut files, mut stems, mut types) = (Vec::new(), UniqueStems::default(), BTreeMap::new());
    for text in Text::documents_in(corpus) {
        let stem = stems.next(safe_stem(&text.id));
        files.push((format!("{stem}.ann"), annotations(&text, &layers, &mut types).into_bytes()));
        files.push((format!("{stem}.txt"), text.text.into_bytes()));
    }
    let names: String = types.keys().map(|name| format!("{name}\n")).collect();
    let settings = format!(
        "[entities]\n{names}\n[relations]\n<OVERLAP>\tArg1:<ENTITY>, Arg2:<ENTITY>, <OVL-TYPE>:<ANY>\n\n[events]\n\n[attributes]\n{FLAG}\tArg:<ENTITY>\n"
    );
    files.push(("annotation.conf".to_owned(), settings.into_bytes()));
    let shown: String = types
        .iter()
        .map(|(name, label)| format!("{name} | {}\n", label.replace('|', "/")))
        .collect();
    files.push(("visual.conf".to_owned(), format!("[labels]\n{shown}\n[drawing]\n").into_bytes()));
    Ok(files)
}

pub fn layers_in_brat(corpus: &Corpus) -> Vec<LayerId> {
    layers_of_texts(corpus).into_iter().filter(|&layer| !labels_whole_text(corpus, layer)).collect()
}

/// A space would end the label in an `.ann` file.
pub fn type_name(label: &str) -> String {
    label.replace(char::is_whitespace, "_")
}

/// Adds to `types` the label that each name stands for.
fn annotations<'a>(
    text: &Text<'a>,
    layers: &[LayerId],
    types: &mut BTreeMap<String, &'a str>,
) -> String {
    let (offsets, remarks) = (Offsets::in_code_points(&text.text), text.remarks());
    let (mut lines, mut number) = (String::new(), 0);
    for &layer in layers {
        let Standing::Spans(spans) = text.standing(Whose::Result, layer) else { continue };
        for span in &spans {
            number += 1;
            let name = type_name(span.label_or_mark());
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
                one_cell(&words.join(" "))
            );
            types.insert(name, span.label_or_mark());

            let Some(remark) = remarks.iter().find(|remark| remark.is_about(layer, span)) else {
                continue;
            };
            if remark.debatable {
                lines += &format!("A{number}\t{FLAG} T{number}\n");
            }
            let mut note = one_cell(remark.note).into_owned();
            if !remark.acceptable.is_empty() {
                note += &format!(" Acceptable: {}", remark.acceptable.join(", "));
            }
            if !note.is_empty() {
                lines += &format!("#{number}\tAnnotatorNotes T{number}\t{}\n", note.trim());
            }
        }
    }
    lines
}

/// brat writes a span that runs over a line break as one fragment for each line.
fn on_each_line(text: &str, bytes: &Range<usize>) -> Vec<Range<usize>> {
    let (mut fragments, mut start) = (Vec::new(), bytes.start);
    for line in text[bytes.clone()].split(['\n', '\r']) {
        let first = start + line.len() - line.trim_start().len();
        if !line.trim().is_empty() {
            fragments.push(first..first + line.trim().len());
        }
        start += line.len() + 1;
    }
    if fragments.is_empty() { vec![bytes.clone()] } else { fragments }
}
