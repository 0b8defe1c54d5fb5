//! Texts go in as `[Kim|PER] left`, and come out so.

use super::*;
use crate::corpus::{AnnotatorId, LayerId, LayerKind, MAX_SENTENCE_TOKENS, Sentence};
use crate::formats::part::annotated_text::{AnnotatedText, LayerOfText, OffsetSpan, TextValues};
use crate::formats::part::{Builder, Part};
use crate::formats::reading::options::ImportOptions;

fn marked(id: &str, marked_text: &str) -> AnnotatedText {
    let (mut text, mut spans) = (String::new(), Vec::new());
    for (nth, piece) in marked_text.split(['[', ']']).enumerate() {
        let (words, label) = piece.split_once('|').unwrap_or((piece, ""));
        if nth % 2 == 1 {
            spans.push(OffsetSpan {
                attributes: Vec::new(),
                bytes: text.len()..text.len() + words.len(),
                label: label.into(),
            });
        }
        text += words;
    }
    let layers = vec![LayerOfText { name: "ner".into(), values: TextValues::Spans(spans) }];
    AnnotatedText { id: Some(id.into()), text, layers, ..AnnotatedText::default() }
}

fn labelled(id: &str, text: &str, labels: &[&str]) -> AnnotatedText {
    let values = TextValues::Labels(labels.iter().map(|&label| label.into()).collect());
    AnnotatedText { layers: vec![LayerOfText { name: "tag".into(), values }], ..marked(id, text) }
}

fn by(name: &str, text: AnnotatedText) -> AnnotatedText {
    AnnotatedText { annotator: Some(name.into()), ..text }
}

fn parts_of(files: Vec<Vec<AnnotatedText>>) -> Vec<Part> {
    let (options, control) = (ImportOptions::default(), Control::default());
    let part = |(nth, texts): (usize, Vec<AnnotatedText>)| {
        let mut builder =
            Builder::new(&format!("file{nth}"), &options, Purpose::Adjudication, &control);
        for (line, text) in (1..).zip(texts) {
            builder.push_text(AnnotatedText { line, ..text }).unwrap();
        }
        builder.finish()
    };
    files.into_iter().enumerate().map(part).collect()
}

/// The corpus and its warnings.
fn joined(files: Vec<Vec<AnnotatedText>>) -> (Corpus, String) {
    let (mut parts, mut corpus, mut warnings) = (parts_of(files), Corpus::default(), Vec::new());
    settle_layers(&mut parts, &mut warnings);
    let mut ids = Vec::new();
    for part in &mut parts {
        let first = corpus.annotators.len();
        corpus
            .annotators
            .extend(part.annotators.iter().map(|it| it.clone().unwrap_or(part.file.clone())));
        ids.push((first..corpus.annotators.len()).map(|id| Some(AnnotatorId(id as u16))).collect());
        warnings.append(&mut part.warnings);
    }
    let work = take_work(&mut parts, &ids);
    add_to(
        &mut corpus,
        work,
        Purpose::Adjudication,
        &Default::default(),
        &mut warnings,
        &Control::default(),
    )
    .unwrap();
    assert!(corpus.is_sound());
    (corpus, warnings.iter().map(|warning| format!("{warning}\n")).collect())
}

/// For each sentence, what each annotator has on the first layer.
fn votes(corpus: &Corpus) -> Vec<String> {
    let layer = corpus.layers_in_use()[0];
    let name = |label| corpus.labels(layer).name(label);
    let of_sentence = |sentence: &Sentence| {
        let votes = sentence.annotations.iter().map(|own| {
            let spans = own.labels.spans(layer).into_iter().flat_map(|column| column.spans());
            let spans =
                spans.map(|span| format!("[{}|{}]", sentence.words(span.tokens), name(span.label)));
            spans.chain(own.labels.text_label(layer).map(|label| name(label).to_owned())).collect()
        });
        votes.collect::<Vec<String>>().join(" / ")
    };
    corpus.sentences.iter().map(of_sentence).collect()
}

#[test]
fn a_text_is_cut_at_every_trimmed_edge_and_kept_as_written() {
    let (corpus, warnings) = joined(vec![
        vec![marked("1", " 😀 #[Paris|LOC]2024\n[Kim |PER]left")],
        vec![marked("7", " 😀 [#Paris2024|EVT]\n[Kim|PER] left")],
    ]);
    assert_eq!(corpus.sentences[0].forms, ["😀", "#", "Paris", "2024", "Kim", "left"]);
    assert_eq!(votes(&corpus), ["[Paris|LOC][Kim|PER] / [#Paris2024|EVT][Kim|PER]"]);
    assert_eq!(corpus.sentences[0].written.as_ref().unwrap().text, " 😀 #Paris2024\nKim left");
    assert_eq!(warnings, "");
}

#[test]
fn ids_tell_repeated_texts_apart() {
    let row = |name, id, label| by(name, labelled(id, "RT hello", &[label]));
    let rows = vec![row("a", "1", "x"), row("c", "2", "z"), row("b", "1", "y"), row("d", "2", "w")];
    assert_eq!(votes(&joined(vec![rows]).0), ["x / y", "z / w"]);

    let file =
        |ids: [&str; 2]| vec![labelled(ids[0], "RT", &["x"]), labelled(ids[1], "RT", &["y"])];
    assert_eq!(votes(&joined(vec![file(["1", "2"]), file(["8", "9"])]).0), ["x / x", "y / y"]);
    assert_eq!(votes(&joined(vec![file(["1", "2"]), file(["2", "1"])]).0), ["x / y", "y / x"]);
    assert_eq!(votes(&joined(vec![file(["", ""]), file(["", ""])]).0), ["x / x", "y / y"]);
}

#[test]
fn an_id_stands_in_for_a_missing_text() {
    let (corpus, _) = joined(vec![
        vec![labelled("1", "", &["x"]), labelled("2", "", &["y"])],
        vec![labelled("2", "Hello", &["y", "x"]), labelled("1", "", &[])],
    ]);
    assert_eq!(votes(&corpus), ["x / _", "y / x|y"]);
    assert_eq!(corpus.sentences.iter().map(Sentence::text).collect::<Vec<_>>(), ["1", "Hello"]);
    let layer = &corpus.layers[corpus.layers_in_use()[0]];
    assert_eq!((layer.name.as_str(), layer.kind), ("tag2", LayerKind::SeveralLabels));
}

#[test]
fn of_two_attempts_the_later_counts() {
    for id in ["1", ""] {
        let attempt = |label| labelled(id, "Hello", &[label]);
        let (corpus, warnings) = joined(vec![vec![attempt("x"), attempt("y")], vec![attempt("z")]]);
        assert_eq!(votes(&corpus), ["y / z"]);
        assert!(
            warnings.starts_with("file0, line 2: file0 has labelled this text before"),
            "{warnings}"
        );
    }
}

#[test]
fn a_changed_text_is_not_paired_and_is_pointed_out() {
    let (corpus, warnings) = joined(vec![
        vec![marked("1", "[Kim|PER] left the old town today")],
        vec![marked("1", "[Kim|PER] left the new town today")],
    ]);
    assert_eq!(corpus.sentences.len(), 2);
    assert!(
        warnings.contains("nearly that of file0, line 1, but differs from “new town today” on"),
        "{warnings}"
    );
}

#[test]
fn a_file_without_any_layer_votes_for_no_spans() {
    let untouched = AnnotatedText { layers: Vec::new(), ..marked("1", "Kim left") };
    let (corpus, _) = joined(vec![vec![marked("1", "[Kim|PER] left")], vec![untouched]]);
    assert_eq!(votes(&corpus), ["[Kim|PER] / "]);
}

#[test]
fn one_layer_under_two_names_is_compared() {
    let mut renamed = marked("1", "[Kim|PER] left");
    renamed.layers[0].name = "label".into();
    let (corpus, warnings) = joined(vec![vec![marked("1", "[Kim|PER] left")], vec![renamed]]);
    assert_eq!(votes(&corpus), ["[Kim|PER] / [Kim|PER]"]);
    assert!(warnings.contains("“ner” was compared with “label”"), "{warnings}");
}

#[test]
fn a_long_document_is_cut_where_no_span_crosses() {
    let text = format!("{}[Kim Lee Park|PER] left", "so ".repeat(MAX_SENTENCE_TOKENS - 1));
    let (corpus, _) = joined(vec![vec![marked("1", &text)]]);
    assert_eq!(votes(&corpus), ["", "[Kim Lee Park|PER]"]);
    let written: Vec<_> = corpus.sentences.iter().filter_map(|it| it.written.as_deref()).collect();
    assert_eq!([written[0].continues_previous, written[1].continues_previous], [false, true]);
    assert_eq!(format!("{}{}", written[0].text, written[1].text), marked("1", &text).text);
}

#[test]
fn spans_that_tile_the_words_become_tags_on_request() {
    let mut parts = parts_of(vec![vec![marked("1", "[Kim|PROPN] [left|VERB].")]]);
    let (mut options, mut warnings) = (ImportOptions::default(), Vec::new());
    take_spans_as_tags(&mut parts, &options, &mut warnings, &Control::default()).unwrap();
    assert!(
        parts[0].drafts.is_empty() && warnings[0].message.contains("can also be taken as tags")
    );

    options.spans_as_tags = true;
    take_spans_as_tags(&mut parts, &options, &mut warnings, &Control::default()).unwrap();
    assert_eq!(&*parts[0].drafts[0].words, "Kim\tleft\t.\t");
    assert_eq!(parts[0].layers[LayerId::TAG].labels.names(), ["PROPN", "VERB"]);
}
