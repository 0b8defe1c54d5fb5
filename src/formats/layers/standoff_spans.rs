//! The span layers of INCEpTION's and WebAnno's documents, put on their text or on their tokens.
//!
//! Where tokens have tags or arcs, they and their sentences must stay as they are, and the spans
//! give way. Otherwise a document is a running text, which is cut wherever the spans need it.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::control::Control;
use crate::corpus::{AnnotatorComment, AnnotatorId, LayerKind, Span, SpanColumn, TokenRange};
use crate::formats::base::error::{ImportError, Result};
use crate::formats::base::purpose::Purpose;
use crate::formats::base::words::normal;
use crate::formats::part::annotated_text::{
    AnnotatedText, LayerOfText, OffsetSpan, SpanAttribute, TextValues,
};
use crate::formats::part::standoff::{Extent, Standoff, Value};
use crate::formats::part::text_draft::trimmed;
use crate::formats::part::{Builder, Part, labels_of};
use crate::formats::reading::options::ImportOptions;
use crate::words::count;

pub struct SpanLayer {
    /// As the files have it.
    pub type_name: String,
    /// Without a feature to be their label, the spans are labelled with `type_name`.
    pub feature: Option<String>,
    pub name: String,
    /// The attributes of its spans, or for a layer on whole documents, further labels of those.
    pub further_features: Vec<FurtherFeature>,
}

pub struct FurtherFeature {
    /// As the files have it.
    pub feature: String,
    /// That of its layer in the corpus.
    pub name: String,
}

impl SpanLayer {
    pub fn reads(&self, feature: &str) -> bool {
        self.feature.as_deref() == Some(feature)
            || self.further_features.iter().any(|it| it.feature == feature)
    }

    /// The values of each further feature, with the name of the layer that they make.
    fn further_values<'a>(
        &'a self,
        standoff: &'a Standoff,
    ) -> impl Iterator<Item = (&'a str, &'a [Value])> {
        self.further_features.iter().filter_map(|FurtherFeature { feature, name }| {
            let values = standoff.layers.get(&self.type_name)?.features.get(feature)?;
            Some((name.as_str(), values.as_slice()))
        })
    }
}

pub fn add_to_parts(
    parts: &mut [Part],
    layers: &[SpanLayer],
    options: &ImportOptions,
    control: &Control,
) -> Result<()> {
    let has_labels_on_tokens = |part: &Part| {
        let mut annotations = part.drafts.iter().flat_map(|draft| &draft.sentence.annotations);
        annotations.any(|own| !own.labels.is_blank())
    };
    let keeps_tokens = !layers.is_empty() && parts.iter().any(has_labels_on_tokens);
    let is_on_documents = |layer: &SpanLayer| {
        let own =
            parts.iter().filter_map(|part| part.standoff.as_ref()?.layers.get(&layer.type_name));
        own.flat_map(|own| &own.annotations).all(|place| *place == Extent::WholeDocument)
    };
    let (on_documents, on_text): (Vec<&SpanLayer>, Vec<&SpanLayer>) =
        layers.iter().partition(|it| is_on_documents(it));
    for part in parts {
        let Some(standoff) = part.standoff.take() else { continue };
        put_comments_on_tokens(&standoff, part);
        if layers.is_empty() {
            continue;
        }
        let mut builder =
            Builder::resume(std::mem::take(part), options, Purpose::Adjudication, control);
        if keeps_tokens {
            put_on_tokens(&standoff, &on_text, &mut builder)?;
            for layer in &on_documents {
                let Some(own) = standoff.layers.get(&layer.type_name) else { continue };
                let what = format!("labels of {} on whole documents", layer.name);
                builder.unread(&what, own.annotations.len());
            }
        } else {
            put_on_text(standoff, &on_text, &on_documents, &mut builder)?;
        }
        *part = builder.finish();
    }
    Ok(())
}

/// The annotations of the layer that have a label.
fn labelled(standoff: &Standoff, layer: &SpanLayer, builder: &mut Builder) -> Vec<Value> {
    let Some(own) = standoff.layers.get(&layer.type_name) else { return Vec::new() };
    let Some(feature) = &layer.feature else {
        let value =
            |place: &Extent| Value { place: place.clone(), label: layer.type_name.as_str().into() };
        return own.annotations.iter().map(value).collect();
    };
    let values = own.features.get(feature).cloned().unwrap_or_default();
    let unlabelled = own.annotations.len().saturating_sub(values.len());
    builder.unread(&format!("spans without a label in {}.{feature}", layer.type_name), unlabelled);
    values
}

fn put_on_text(
    mut standoff: Standoff,
    on_text: &[&SpanLayer],
    on_documents: &[&SpanLayer],
    builder: &mut Builder,
) -> Result<()> {
    let drafts = std::mem::take(&mut builder.part.drafts);
    if standoff.is_unfinished && standoff.layers.is_empty() {
        builder.warn("it has no labels and is not marked as finished, so it was left out");
        return Ok(());
    }
    let mut layers = Vec::new();
    for layer in on_text {
        let mut attributes: BTreeMap<&Extent, Vec<SpanAttribute>> = BTreeMap::new();
        for (name, values) in layer.further_values(&standoff) {
            for Value { place, label } in values {
                let attribute = SpanAttribute { name: name.to_owned(), value: label.to_string() };
                attributes.entry(place).or_default().push(attribute);
            }
        }
        let span = |Value { place, label }| {
            let attributes = attributes.get(&place).cloned().unwrap_or_default();
            Some(OffsetSpan { bytes: place.bytes()?, label: label.into(), attributes })
        };
        let spans = labelled(&standoff, layer, builder).into_iter().filter_map(span).collect();
        layers.push(LayerOfText { name: layer.name.clone(), values: TextValues::Spans(spans) });
    }
    for layer in on_documents {
        let labels: Vec<String> =
            labelled(&standoff, layer, builder).into_iter().map(|it| it.label.into()).collect();
        if !labels.is_empty() {
            layers
                .push(LayerOfText { name: layer.name.clone(), values: TextValues::Labels(labels) });
        }
        for (name, values) in layer.further_values(&standoff) {
            let labels = values.iter().map(|it| it.label.to_string()).collect();
            layers.push(LayerOfText { name: name.to_owned(), values: TextValues::Labels(labels) });
        }
        // The label is about all of the document, which therefore stays in one piece.
        standoff.segmentation.sentence_starts.clear();
    }
    let document =
        drafts.first().and_then(|draft| draft.sentence.document.as_deref()).map(String::from);
    let annotator = builder.part.annotators.first().cloned().flatten();
    builder.push_text(AnnotatedText {
        line: 1,
        annotator,
        document,
        comments: standoff.comments(),
        text: standoff.text,
        layers,
        ..AnnotatedText::default()
    })?;
    if let Some(text) = builder.part.texts.last_mut() {
        text.segmentation = Some(Box::new(standoff.segmentation));
    }
    Ok(())
}

fn put_comments_on_tokens(standoff: &Standoff, part: &mut Part) {
    for (byte, text) in standoff.comments() {
        let byte = byte.unwrap_or(0);
        let mut token = standoff.tokens_touched_by(&(byte..byte + 1)).start;
        for draft in &mut part.drafts {
            if token < draft.token_count() {
                let comment = AnnotatorComment { token: Some(token as u16), text, column: None };
                draft
                    .sentence
                    .annotations
                    .iter_mut()
                    .for_each(|own| own.labels.add_comment(comment.clone()));
                break;
            }
            token -= draft.token_count();
        }
    }
}

fn put_on_tokens(standoff: &Standoff, layers: &[&SpanLayer], builder: &mut Builder) -> Result<()> {
    let mut starts = vec![0];
    for draft in &builder.part.drafts {
        starts.push(starts[starts.len() - 1] + draft.token_count());
    }
    // Someone who has given a sentence no label of any kind has not done it.
    let is_blank = |part: &Part, at: usize| {
        part.drafts[at].sentence.annotations.iter().all(|own| own.labels.is_blank())
    };
    let mut is_done: Vec<bool> =
        (0..starts.len() - 1).map(|at| !is_blank(&builder.part, at)).collect();
    let has_only_spans = !is_done.contains(&true) && !standoff.layers.is_empty();
    let (mut columns, mut widened, mut divided) = (Vec::new(), 0, 0);
    for layer in layers {
        let id = builder.extra_layer(&layer.name)?;
        builder.part.layers[id].kind = LayerKind::Span;
        let mut by_sentence = vec![Vec::new(); is_done.len()];
        for Value { place, label } in labelled(standoff, layer, builder) {
            let Some(tokens) = tokens_under(standoff, &place) else {
                builder.oddity("a span covers no token, and was left out");
                continue;
            };
            let Some(label) = builder.label(id, &label)? else { continue };
            widened += usize::from(standoff.tokens_within(&place) != tokens);
            let pieces = in_sentences(tokens, &starts).ok_or_else(|| misfit(builder))?;
            divided += usize::from(pieces.len() > 1);
            for (at, tokens) in pieces {
                by_sentence[at].push(Span { tokens, label });
                is_done[at] = true;
            }
        }
        columns.push((id, by_sentence));
        for (name, values) in layer.further_values(standoff) {
            let attribute = builder.extra_layer(name)?;
            builder.part.layers[attribute].kind = LayerKind::Attribute;
            builder.part.layers[attribute].attribute_of =
                Some(builder.part.layers[id].name.clone());
            let mut by_sentence = vec![Vec::new(); is_done.len()];
            for Value { place, label } in values {
                let Some(tokens) = tokens_under(standoff, place) else { continue };
                let label = builder.part.layers[attribute].intern(&normal(label));
                let label = label.map_err(|error| builder.error(error.to_string()))?;
                for (at, tokens) in in_sentences(tokens, &starts).ok_or_else(|| misfit(builder))? {
                    by_sentence[at].push(Span { tokens, label });
                }
            }
            columns.push((attribute, by_sentence));
        }
    }
    for (id, by_sentence) in columns {
        for (at, spans) in by_sentence.into_iter().enumerate() {
            if is_done[at] || has_only_spans {
                labels_of(&mut builder.part.drafts[at].sentence, AnnotatorId(0))
                    .set_spans(id, SpanColumn::new(spans));
            }
        }
    }
    for (spans, change) in
        [(widened, "widened to whole tokens"), (divided, "divided at the end of a sentence")]
    {
        if spans > 0 {
            builder.warn(format!(
                "{change}, since the tokens have labels of their own: {}",
                count(spans, "span")
            ));
        }
    }
    Ok(())
}

fn misfit(builder: &Builder) -> ImportError {
    ImportError::in_file(&builder.part.file, "a span does not fit the tokens")
}

/// Counted from the start of the document. `None` if there are none.
fn tokens_under(standoff: &Standoff, place: &Extent) -> Option<Range<usize>> {
    let bytes = trimmed(&standoff.text, place.bytes()?)?;
    let tokens = standoff.tokens_touched_by(&bytes);
    if bytes.is_empty() || tokens.is_empty() { None } else { Some(tokens) }
}

/// Each sentence that has some of the `tokens`, and which. `starts` ends with the number of all tokens.
fn in_sentences(tokens: Range<usize>, starts: &[usize]) -> Option<Vec<(usize, TokenRange)>> {
    let sentence_of = |token: usize| starts.partition_point(|&start| start <= token) - 1;
    let piece = |at: usize| {
        let (start, end) = (starts[at], *starts.get(at + 1)?);
        Some((at, TokenRange::new(tokens.start.max(start) - start..tokens.end.min(end) - start)))
    };
    (sentence_of(tokens.start)..=sentence_of(tokens.end - 1)).map(piece).collect()
}
