//! Files go in as text, and what was read is compared as text.

mod alignment;
mod annotators;
mod attributes;
mod bio_columns;
mod brat;
mod columns;
mod custom_layers;
mod exports;
mod file_order;
mod further_layers;
mod inception_spans;
mod items_and_keys;
mod labelled_texts;
mod large_files;
mod limits;
mod messages;
mod properties;
mod public_corpora;
mod roles;
mod sentence_cuts;
mod sentence_rows;
mod shapes;
mod span_corpora;
mod stages;
mod tables;
mod tagsets;
mod text_exports;
mod text_tables;
mod tool_exports;
mod tool_sources;
mod tools;
mod whose_work;

use itertools::Itertools;

use super::*;
use crate::control::Control;
use crate::corpus::{Corpus, LayerId, Sentence, TokenLabels};
use crate::formats::import::Import;

fn sources(files: &[(&str, &str)]) -> Vec<Source> {
    files.iter().map(|(name, text)| Source::new(*name, text)).collect()
}

fn try_import(sources: &[Source]) -> Result<Import, ImportError> {
    import_with(sources, ImportOptions::default())
}

fn import_with(sources: &[Source], options: ImportOptions) -> Result<Import, ImportError> {
    import(sources, &options, &Control::default())
}

/// One file, as it is read to learn from.
#[track_caller]
fn read_alone(name: &str, bytes: impl AsRef<[u8]>) -> Corpus {
    read_labelled(&Source::new(name, bytes), &ImportOptions::default()).unwrap().corpus
}

#[track_caller]
fn written(corpus: &Corpus, format: Format) -> String {
    String::from_utf8(write(corpus, format).unwrap()).unwrap()
}

#[track_caller]
fn open(files: &[(&str, &str)]) -> Import {
    try_import(&sources(files)).unwrap()
}

#[track_caller]
fn refusal(files: &[(&str, &str)]) -> String {
    try_import(&sources(files)).unwrap_err().to_string()
}

fn warnings(import: &Import) -> String {
    import.warnings.iter().map(|warning| format!("{warning}\n")).collect()
}

#[track_caller]
fn assert_says(message: &str, expected: &str) {
    assert!(message.contains(expected), "{expected:?} is not in {message:?}");
}

#[track_caller]
fn assert_all_show(guises: &[&str], expected: &[&str]) {
    let misread: Vec<_> = (guises.iter())
        .map(|text| (text, try_import(&sources(&[("t.txt", text)])).map(|it| show(&it.corpus))))
        .filter(|(_, read)| !read.as_ref().is_ok_and(|read| read == expected))
        .collect();
    assert!(misread.is_empty(), "{misread:#?}");
}

/// `TAG`, `TAG+XPOS` or `TAG>head:relation`.
fn show_labels(corpus: &Corpus, labels: &TokenLabels, token: usize) -> String {
    let name =
        |layer: LayerId| labels.label(token, layer).map(|label| corpus.labels(layer).name(label));
    let part =
        |mark: &str, text: Option<&str>| text.map_or(String::new(), |it| [mark, it].concat());
    let head = labels.head(token).map(|head| head.0.to_string());
    let rest = [("+", name(LayerId::XPOS)), (">", head.as_deref()), (":", name(LayerId::ARC))];
    name(LayerId::TAG).unwrap_or("_").to_owned() + &rest.map(|(mark, it)| part(mark, it)).concat()
}

/// A line for each sentence; each token is followed by every annotation of it, after slashes.
fn show(corpus: &Corpus) -> Vec<String> {
    let line = |sentence: &Sentence| {
        let token = |(at, form): (usize, _)| {
            let mut labels =
                sentence.annotations.iter().map(|it| show_labels(corpus, &it.labels, at));
            format!("{form}/{}", labels.join("/"))
        };
        sentence.forms.iter().enumerate().map(token).join(" ")
    };
    corpus.sentences.iter().map(line).collect()
}

/// A line for each sentence, with the spans of each annotator who has done the layer, and a `?`
/// for each of their gaps.
#[track_caller]
fn show_spans(corpus: &Corpus, layer_name: &str) -> Vec<String> {
    assert!(corpus.is_sound());
    let layer = corpus.layers.with_name(layer_name).unwrap();
    let line = |sentence: &Sentence| {
        let mut columns = sentence.span_columns(layer).map(|(_, column)| {
            let spans = column.spans().iter().map(|it| {
                format!("[{}|{}]", sentence.words(it.tokens), corpus.labels(layer).name(it.label))
            });
            spans.collect::<String>() + &"?".repeat(column.gaps.len())
        });
        columns.join(" / ")
    };
    corpus.sentences.iter().map(line).collect()
}

/// CoNLL-U from `(id, "word/TAG word/TAG")`.
fn conllu(sentences: &[(&str, &str)]) -> String {
    let mut text = String::new();
    for (id, words) in sentences {
        text += &format!("# sent_id = {id}\n");
        for (at, (word, tag)) in words.split(' ').filter_map(|it| it.split_once('/')).enumerate() {
            text += &format!("{}\t{word}\t_\t{tag}\t_\t_\t_\t_\t_\t_\n", at + 1);
        }
        text.push('\n');
    }
    text
}

/// WebAnno TSV of the text `a b c`, with the further cells of each token.
fn webanno_tsv(layers: &str, [a, b, c]: [&str; 3]) -> String {
    format!(
        "#FORMAT=WebAnno TSV 3.3\n{layers}\n\n1-1\t0-1\ta\t{a}\n1-2\t2-3\tb\t{b}\n1-3\t4-5\tc\t{c}\n"
    )
}

fn json_lines(records: &[serde_json::Value]) -> String {
    records.iter().map(|record| format!("{record}\n")).collect()
}

fn put_files(folder: &std::path::Path, files: &[(&str, &str)]) {
    for (name, text) in files {
        let path = folder.join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
}

fn zip_of(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut zip, bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}
