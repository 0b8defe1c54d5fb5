//! A span tagger's or a classifier's answers, put into the text as a layer of their own.

use anyhow::Result;

use super::Task;
use super::encoded::{TrainedEncoder, with_scorer};
use super::projection::{LearntLayer, Projected, as_one_token, project, texts_of};
use super::span_scoring::{Matches, against_gold};
use crate::control::Control;
use crate::corpus::bio::{OUTSIDE, spans_in, split_tag};
use crate::corpus::{Corpus, LayerId, LayerKind, Span, SpanColumn};
use crate::learn::{classifier, tagger};

/// The text's own layer if it has one for the task, and else a new one.
fn layer_for(
    corpus: &mut Corpus,
    own: Option<&Projected>,
    learnt: &LearntLayer,
    kind: LayerKind,
) -> Result<LayerId> {
    if let Some(&Projected { source, .. }) = own {
        if corpus.layers[source].kind == kind {
            return Ok(source);
        }
        // The labels that the text had would pass for predictions.
        if source == LayerId::TAG {
            corpus.layers[source].labels = Default::default();
            for labels in corpus.sentences.iter_mut().flat_map(|it| it.all_labels_mut()) {
                *labels = labels.with_only(labels.layers().filter(|&layer| layer != source));
            }
        }
    }
    Ok(corpus.layers.add_under_free_name(&learnt.name, kind)?)
}

/// The text's own labels for the task. A layer that shares no label with the model is another task.
fn own_labels(
    task: Task,
    corpus: &Corpus,
    learnt: &LearntLayer,
    labels: &[String],
) -> Option<Projected> {
    let own = project(task, corpus, Some(&learnt.name)).ok()?;
    let is_shared = |name: &String| {
        let is_outside = task == Task::Spans && name == OUTSIDE;
        !is_outside && own.corpus.labels(LayerId::TAG).get(name).is_some()
    };
    if own.layer.name == learnt.name || labels.iter().any(is_shared) { Some(own) } else { None }
}

/// Returns the F1 against the spans that the text had, if it had any. A stray `I-` starts a span,
/// so the result is always well-formed.
pub(super) fn put_spans(
    corpus: &mut Corpus,
    learnt: &LearntLayer,
    tagger: &tagger::Model,
    encoder: Option<&TrainedEncoder>,
    control: &Control,
) -> Result<Option<f64>> {
    let text = &corpus.sentences;
    let predicted =
        with_scorer(encoder, text, control, |scorer| tagger.tag_with(text, scorer, control))?;
    let own = own_labels(Task::Spans, corpus, learnt, tagger.tags());
    let layer = layer_for(corpus, own.as_ref(), learnt, LayerKind::Span)?;
    let mut matches = Matches::default();
    for (at, (sentence, tags)) in corpus.sentences.iter_mut().zip(predicted).enumerate() {
        let tags: Vec<&str> = tags.iter().map(|tag| tagger.tags()[tag.index()].as_str()).collect();
        if let Some(Projected { corpus: own, .. }) = &own {
            let gold = own.sentences[at].gold();
            let name =
                |token| Some(own.labels(LayerId::TAG).name(gold.label(token, LayerId::TAG)?));
            matches.add(against_gold(&Vec::from_iter((0..tags.len()).map(name)), &tags));
        }
        let mut spans = Vec::new();
        for (tokens, label) in spans_in(tags) {
            spans.push(Span { tokens, label: corpus.layers[layer].intern(label)? });
        }
        sentence.result_mut().set_spans(layer, SpanColumn::new(spans));
    }
    // A layer without labels is not written, and finding no span is an answer too.
    if let Some((_, label)) = tagger.tags().iter().find_map(|tag| split_tag(tag)) {
        corpus.layers[layer].intern(label)?;
    }
    Ok(matches.f1())
}

/// Returns the accuracy against the labels that the texts had, if they had any.
pub(super) fn put_text_labels(
    corpus: &mut Corpus,
    learnt: &LearntLayer,
    classifier: &classifier::Model,
    encoder: Option<&TrainedEncoder>,
    warnings: &mut Vec<String>,
    control: &Control,
) -> Result<Option<f64>> {
    let (lengths, texts): (Vec<_>, Vec<_>) =
        texts_of(corpus).map(|it| (it.len(), as_one_token(it))).unzip();
    let predicted =
        with_scorer(encoder, &texts, control, |scorer| Ok(classifier.classify(&texts, scorer)))?;
    let own = own_labels(Task::Classifier, corpus, learnt, classifier.labels());
    let kind = if learnt.has_several_labels { LayerKind::SeveralLabels } else { LayerKind::Label };
    let layer = layer_for(corpus, own.as_ref(), learnt, kind)?;
    let (mut start, mut scored, mut correct, mut without_words) = (0, 0, 0, 0);
    for (at, (label, length)) in predicted.into_iter().zip(lengths).enumerate() {
        let (first, name) = (&mut corpus.sentences[start], &classifier.labels()[label.index()]);
        start += length;
        if first.lacks_text() {
            without_words += 1;
            first.result_mut().set_text_label(layer, None);
            continue;
        }
        first.result_mut().set_text_label(layer, Some(corpus.layers[layer].intern(name)?));
        if let Some(Projected { corpus: own, .. }) = &own
            && let Some(gold) = own.sentences[at].gold().label(0, LayerId::TAG)
        {
            scored += 1;
            correct += u32::from(own.labels(LayerId::TAG).name(gold) == name);
        }
    }
    if without_words > 0 {
        warnings.push(format!("texts that are only an id were given no label: {without_words}"));
    }
    Ok(if scored == 0 { None } else { Some(f64::from(correct) / f64::from(scored)) })
}
