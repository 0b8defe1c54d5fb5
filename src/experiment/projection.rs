//! Spans and whole-text labels as tags on tokens, which is what losses, votes and scores work on.
//!
//! Spans become BIO tags. A whole text becomes a sentence of one token, with its label as the tag.

use std::ops::Range;

use anyhow::{Result, bail};
use serde::{Deserialize, Serialize};

use super::Task;
use crate::corpus::bio::{BioScheme, OUTSIDE, split_tag};
use crate::corpus::{
    Annotation, Corpus, Layer, LayerId, Remark, Sentence, TokenLabels, TooManyLabels, ValueParts,
};
use crate::words::{count, listed};

/// For spans that came as a column of tags, which has no name.
const UNNAMED_SPANS: &str = "entities";
/// In tokens. Hardly any sentence or tweet is longer.
const LONGEST_UNCUT: usize = 100;
const SENTENCE_ENDS: [&str; 7] = [".", "!", "?", "。", "！", "？", "؟"];

/// The layer that a model's predictions go to. Model files store this.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct LearntLayer {
    pub name: String,
    /// Each of the model's labels is then a combination of labels.
    pub has_several_labels: bool,
}

pub(super) struct Projected {
    /// It has nothing but tags.
    pub corpus: Corpus,
    pub layer: LearntLayer,
    /// The layer of the corpus that it was made from.
    pub source: LayerId,
    pub warnings: Vec<String>,
}

/// The layer called `wanted`, or else the only one that suits the task. With several and no name
/// it is the first.
pub(super) fn project(task: Task, corpus: &Corpus, wanted: Option<&str>) -> Result<Projected> {
    let layers = task.named_layers_in(corpus);
    let names = || listed(layers.iter().map(|&layer| &corpus.layers[layer].name));
    let named = wanted.and_then(|name| corpus.layers.with_typed_name(name));
    let mut warnings = Vec::new();
    let source = match (named, wanted, &layers[..]) {
        (Some(named), ..) if layers.contains(&named) => named,
        (_, _, &[only]) => only,
        (_, Some(wanted), [_, ..]) => bail!("it has no layer {wanted}, only {}", names()),
        (_, None, &[first, ..]) => {
            let first_name = &corpus.layers[first].name;
            warnings.push(format!("of its layers {}, {first_name} is used", names()));
            first
        }
        (_, _, []) if task == Task::Classifier => bail!("no whole text has a label"),
        (_, _, []) => return spans_from_tags(corpus),
    };
    let layer = &corpus.layers[source];
    let projected = match task {
        Task::Classifier => whole_texts(corpus, source, &mut warnings)?,
        _ => spans(corpus, source, &mut warnings)?,
    };
    let has_several_labels = layer.kind.parts() == Some(ValueParts::Labels);
    let layer = LearntLayer { name: layer.name.to_string(), has_several_labels };
    Ok(Projected { corpus: projected, layer, source, warnings })
}

/// A copy of `sentence` in which everyone's labels are what `tags_of` makes of them. An annotator
/// of whom it makes nothing is left out.
fn with_tags(
    sentence: &Sentence,
    tags: &mut Layer,
    tags_of: impl Fn(&TokenLabels) -> Vec<Option<String>>,
) -> Result<Sentence, TooManyLabels> {
    let mut labels_of = |labels: &TokenLabels| {
        let mut new = TokenLabels::with_columns(0, [LayerId::TAG]);
        for (token, tag) in tags_of(labels).iter().enumerate() {
            new.set_label(
                token,
                LayerId::TAG,
                tag.as_ref().map(|tag| tags.intern(tag)).transpose()?,
            );
        }
        Ok(new)
    };
    let mut copy = Sentence { forms: sentence.forms.clone(), ..Sentence::default() };
    for Annotation { annotator, labels } in &sentence.annotations {
        let labels = labels_of(labels)?;
        if !labels.is_blank() {
            copy.annotations.push(Annotation { annotator: *annotator, labels });
        }
    }
    if let Some(result) = &sentence.result {
        copy.result = Some(Box::new(labels_of(result)?));
    }
    Ok(copy)
}

fn spans(corpus: &Corpus, layer: LayerId, warnings: &mut Vec<String>) -> Result<Corpus> {
    let (mut tagged, mut with_nested) = (Corpus::default(), 0);
    for sentence in &corpus.sentences {
        let tags_of = |labels: &TokenLabels| match labels.spans(layer) {
            Some(column) => BioScheme::Bio.tags(column, corpus.labels(layer), sentence.len()),
            None => vec![None; sentence.len()],
        };
        let copy = with_tags(sentence, &mut tagged.layers[LayerId::TAG], tags_of)?;
        tagged.sentences.push(copy);
        let columns = sentence.span_columns(layer).map(|(_, column)| column);
        with_nested +=
            usize::from(columns.chain(sentence.gold().spans(layer)).any(|it| it.has_overlaps()));
    }
    if with_nested > 0 {
        warnings.push(format!(
            "spans nest or overlap in {}; only the outermost are learnt and scored",
            count(with_nested, "sentence")
        ));
    }
    Ok(tagged)
}

fn marks_spans(tag: &str) -> bool {
    tag == OUTSIDE || split_tag(tag).is_some()
}

/// Tags of any scheme as BIO. A column that mostly holds other tags, such as parts of speech,
/// gives none.
fn as_bio(tags: &[Option<&str>]) -> Vec<Option<String>> {
    let given = || tags.iter().flatten();
    if 2 * given().filter(|tag| marks_spans(tag)).count() <= given().count() {
        return vec![None; tags.len()];
    }
    let bio = |(token, tag): (usize, &Option<&str>)| {
        let tag = (*tag)?;
        let Some((prefix, label)) = split_tag(tag) else {
            return if tag == OUTSIDE { Some(OUTSIDE.to_owned()) } else { None };
        };
        let may_go_on = match token.checked_sub(1).map(|before| tags[before]) {
            None => false,
            // What is missing may have been the start of this span.
            Some(None) => true,
            Some(Some(before)) => {
                matches!(split_tag(before), Some(('B' | 'I', own)) if own == label)
            }
        };
        let goes_on = may_go_on && matches!(prefix, 'I' | 'L' | 'E');
        Some(format!("{}-{label}", if goes_on { 'I' } else { 'B' }))
    };
    tags.iter().enumerate().map(bio).collect()
}

fn spans_from_tags(corpus: &Corpus) -> Result<Projected> {
    let source = corpus.tag_layer().unwrap_or(LayerId::TAG);
    let mut tagged = Corpus::default();
    for sentence in &corpus.sentences {
        let tags_of = |labels: &TokenLabels| {
            let name = |token| Some(corpus.labels(source).name(labels.label(token, source)?));
            as_bio(&Vec::from_iter((0..sentence.len()).map(name)))
        };
        let copy = with_tags(sentence, &mut tagged.layers[LayerId::TAG], tags_of)?;
        tagged.sentences.push(copy);
    }
    if tagged.labels(LayerId::TAG).is_empty() {
        bail!("it has no spans, and no column of tags such as B-PER and O");
    }
    let layer = LearntLayer { name: UNNAMED_SPANS.to_owned(), has_several_labels: false };
    Ok(Projected { corpus: tagged, layer, source, warnings: Vec::new() })
}

/// Cuts each long text after every full stop that is in nobody's span. The tagger learns once
/// from each sentence, so a few whole documents would teach it next to nothing.
pub(super) fn cut_long_texts(tagged: &mut Corpus) {
    let tags = tagged.layers[LayerId::TAG].labels.clone();
    let mut pieces = Vec::new();
    for mut whole in std::mem::take(&mut tagged.sentences) {
        if whole.len() <= LONGEST_UNCUT {
            pieces.push(whole);
            continue;
        }
        let mut may_start = vec![true; whole.len()];
        for labels in whole.all_labels_mut() {
            for (token, tag) in labels.labels(LayerId::TAG).enumerate() {
                may_start[token] &= tag.is_none_or(|tag| !tags.name(tag).starts_with('I'));
            }
        }
        let mut start = 0;
        for (end, last_word) in (1..).zip(&whole.forms) {
            let is_due =
                SENTENCE_ENDS.contains(&last_word.as_str()) || end - start >= LONGEST_UNCUT;
            if end == whole.len() || is_due && may_start[end] {
                pieces.push(piece_of(&whole, start..end));
                start = end;
            }
        }
    }
    tagged.sentences = pieces;
}

fn piece_of(whole: &Sentence, tokens: Range<usize>) -> Sentence {
    let part = |labels: &TokenLabels| {
        let mut part = TokenLabels::with_columns(tokens.len(), [LayerId::TAG]);
        for (place, token) in tokens.clone().enumerate() {
            part.set_label(place, LayerId::TAG, labels.label(token, LayerId::TAG));
        }
        part
    };
    let annotation =
        |own: &Annotation| Annotation { annotator: own.annotator, labels: part(&own.labels) };
    Sentence {
        forms: whole.forms[tokens.clone()].to_vec(),
        annotations: whole.annotations.iter().map(annotation).collect(),
        result: whole.result.as_ref().map(|result| Box::new(part(result))),
        ..Sentence::default()
    }
}

/// The sentences of each text. Only a long document, or a tool's own cuts, make it more than one.
pub(super) fn texts_of(corpus: &Corpus) -> impl Iterator<Item = &[Sentence]> {
    let goes_on = |next: &Sentence| next.continues_previous();
    corpus.sentences.chunk_by(move |_, next| goes_on(next))
}

/// A text as the classifier reads it.
pub(super) fn as_one_token(text: &[Sentence]) -> Sentence {
    let words: Vec<&str> = text.iter().flat_map(|it| &it.forms).map(|form| form.as_str()).collect();
    Sentence { forms: vec![words.join(" ").into()], ..Sentence::default() }
}

fn whole_texts(corpus: &Corpus, layer: LayerId, warnings: &mut Vec<String>) -> Result<Corpus> {
    let (mut tagged, mut without_words) = (Corpus::default(), 0);
    let name = |label| corpus.labels(layer).name(label);
    for text in texts_of(corpus) {
        let (first, tags) = (&text[0], &mut tagged.layers[LayerId::TAG]);
        // It keeps its place, so that the texts are numbered as in the source.
        if first.lacks_text() {
            without_words += 1;
            tagged.sentences.push(as_one_token(text));
            continue;
        }
        let tags_of =
            |labels: &TokenLabels| vec![labels.text_label(layer).map(|it| name(it).to_owned())];
        let mut copy =
            Sentence { forms: as_one_token(text).forms, ..with_tags(first, tags, tags_of)? };
        for remark in first.remarks.iter().filter(|remark| remark.layer == layer) {
            let acceptable = remark.acceptable.iter().map(|&label| tags.intern(name(label)));
            let acceptable = acceptable.collect::<Result<_, _>>()?;
            copy.remarks.push(Remark {
                token: 0,
                layer: LayerId::TAG,
                acceptable,
                ..remark.clone()
            });
        }
        tagged.sentences.push(copy);
    }
    if without_words == tagged.sentences.len() {
        bail!("it has ids but no texts, and a classifier needs the words");
    }
    if without_words > 0 {
        warnings.push(format!("texts that are only an id are left out: {without_words}"));
    }
    if corpus.layers[layer].kind.parts() == Some(ValueParts::Labels) {
        warnings
            .push("a text can have several labels, so each combination counts as one class".into());
    }
    Ok(tagged)
}
