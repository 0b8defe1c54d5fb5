//! A project of tokens is exported as running text with a space between each two, and a reader cuts
//! that into other tokens. This gives such an export the project's sentences and tokens back.

use std::ops::Range;

use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::corpus::{
    Annotation, AnnotatorId, Corpus, LayerId, Remark, Sentence, SpanColumn, TokenLabels,
    TokenRange, WrittenText,
};

/// `None` unless `export` has running text where `own` has none.
pub fn in_tokens_of(own: &Corpus, export: &Corpus) -> Option<Corpus> {
    let has_text = |sentence: &Sentence| sentence.written.is_some();
    if own.sentences.iter().any(has_text) || !export.sentences.iter().all(has_text) {
        return None;
    }
    let mut forms_by_line = FxHashMap::<String, (Vec<CompactString>, &Sentence)>::default();
    for sentence in &own.sentences {
        let versions = sentence.tokenisations.iter().flat_map(|version| version.sentences());
        let form = |&token: &u16| sentence.forms[usize::from(token)].clone();
        let mut all: Vec<Vec<_>> = versions.map(|it| it.iter().map(form).collect()).collect();
        if all.is_empty() {
            all.push(sentence.forms.clone());
        }
        forms_by_line.extend(all.into_iter().map(|forms| (forms.join(" "), (forms, sentence))));
    }
    let documents: FxHashSet<_> = own.sentences.iter().map(|sentence| &sentence.document).collect();
    let mut sentences = Vec::new();
    for text in &export.sentences {
        let (written, mut start) = (text.written.as_deref()?, 0);
        for line in written.text.split_terminator('\n') {
            let found = forms_by_line.get(line.trim_end_matches('\r'));
            let sentence = found.and_then(|(forms, namesake)| {
                // brat's files are named after documents, but not always exactly.
                let named = if documents.contains(&text.document) { text } else { *namesake };
                let document = named.document.clone();
                Some(Sentence { document, ..sentence_in(text, written, start, forms)? })
            });
            // As one long token it matches no sentence, and is named among those left out.
            let unknown = || Sentence { forms: vec![line.into()], ..Sentence::default() };
            sentences.push(sentence.unwrap_or_else(unknown));
            start += line.len() + 1;
        }
    }
    let (annotators, layers) = (export.annotators.clone(), export.layers.clone());
    let mut recut = Corpus { annotators, layers, sentences, ..Corpus::default() };
    if own.span_layers().next().is_none()
        && let Some(layer) = export.span_layers().next()
    {
        make_tags_of_spans(&mut recut, layer);
    }
    Some(recut)
}

/// The line of `text` that has `forms` from the byte `start` on. `None` if a span ends inside one
/// of them, or goes on beyond the line.
fn sentence_in(
    text: &Sentence,
    written: &WrittenText,
    mut start: usize,
    forms: &[CompactString],
) -> Option<Sentence> {
    let mut bytes: Vec<Range<usize>> = Vec::new();
    for form in forms {
        bytes.push(start..start + form.len());
        start += form.len() + 1;
    }
    let line = bytes.first()?.start..bytes.last()?.end;
    let new_place = |token: usize| {
        let byte = written.token_bytes.get(token)?.start as usize;
        line.contains(&byte).then(|| bytes.partition_point(|own| own.end <= byte))
    };
    let fits = |tokens: TokenRange| {
        let span = written.bytes_of(tokens);
        let is_elsewhere = span.end <= line.start || line.end <= span.start;
        is_elsewhere
            || bytes.iter().any(|own| own.start == span.start)
                && bytes.iter().any(|own| own.end == span.end)
    };
    let mut labels = TokenLabels::blank(forms.len());
    for (layer, column) in text.gold().span_columns() {
        if !column.spans().iter().all(|span| fits(span.tokens)) {
            return None;
        }
        labels.set_spans(*layer, column.moved(new_place));
    }
    for layer in text.gold().layers() {
        labels.set_text_label(layer, text.gold().text_label(layer));
    }
    let moved = |remark: &Remark| {
        Some(Remark { token: new_place(remark.token.into())? as u16, ..remark.clone() })
    };
    Some(Sentence {
        id: if written.text.contains('\n') { None } else { text.id.clone() },
        forms: forms.to_vec(),
        annotations: vec![Annotation { annotator: AnnotatorId(0), labels }],
        remarks: text.remarks.iter().filter_map(moved).collect(),
        ..Sentence::default()
    })
}

/// A tool gets each tag as a span on its word.
fn make_tags_of_spans(export: &mut Corpus, layer: LayerId) {
    export.layers[LayerId::TAG].labels = std::mem::take(&mut export.layers[layer].labels);
    for sentence in &mut export.sentences {
        for labels in sentence.all_labels_mut() {
            for span in labels.spans(layer).cloned().unwrap_or_default().spans() {
                for token in span.tokens.indices() {
                    labels.set_label(token, LayerId::TAG, Some(span.label));
                }
            }
            labels.set_spans(layer, SpanColumn::default());
        }
        for remark in sentence.remarks.iter_mut().filter(|remark| remark.layer == layer) {
            remark.layer = LayerId::TAG;
        }
    }
}
