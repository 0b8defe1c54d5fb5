//! A layer of spans seen as the column of tags that it could be written as.

use super::labels::TooManyLabels;
use super::layers::{Layer, LayerId};
use super::sentence::{Annotation, Sentence};
use super::spans::SpanColumn;
use super::token_labels::TokenLabels;
use super::whole::Corpus;

/// A corpus with just the annotators' tags, in the layer's own scheme or else in BIO.
pub fn spans_as_tags(corpus: &Corpus, layer: LayerId) -> Result<Corpus, TooManyLabels> {
    let mut tagged = Corpus {
        annotators: corpus.annotators.clone(),
        has_unnamed_raters: corpus.has_unnamed_raters,
        ..Corpus::default()
    };
    for sentence in &corpus.sentences {
        let mut annotations = Vec::new();
        for (annotator, column) in sentence.span_columns(layer) {
            let mut labels = TokenLabels::with_columns(sentence.len(), [LayerId::TAG]);
            let (spans, tags) = (&corpus.layers[layer], &mut tagged.layers[LayerId::TAG]);
            set_tags(column, spans, &sentence.tokens_of(annotator), &mut labels, tags)?;
            annotations.push(Annotation { annotator, labels });
        }
        let forms = sentence.forms.clone();
        tagged.sentences.push(Sentence { forms, annotations, ..Sentence::default() });
    }
    Ok(tagged)
}

/// The corpus with the spans of `layer` as its tags too, for the annotators and the result.
pub fn with_spans_as_tags(corpus: &Corpus, layer: LayerId) -> Result<Corpus, TooManyLabels> {
    let mut tagged = corpus.clone();
    let (spans, tags) = (&corpus.layers[layer], &mut tagged.layers[LayerId::TAG]);
    for (sentence, copy) in corpus.sentences.iter().zip(&mut tagged.sentences) {
        let annotators = sentence.annotations.iter().map(|own| Some(own.annotator)).chain([None]);
        for (annotator, labels) in annotators.zip(copy.all_labels_mut()) {
            let is_own = |&token: &usize| annotator.is_none_or(|id| sentence.has_token(id, token));
            let own_tokens: Vec<usize> = (0..sentence.len()).filter(is_own).collect();
            if let Some(column) = labels.spans(layer).cloned() {
                set_tags(&column, spans, &own_tokens, labels, tags)?;
            }
        }
    }
    Ok(tagged)
}

/// A span's range may start or end with another annotator's token, which takes no tag here.
fn set_tags(
    column: &SpanColumn,
    spans: &Layer,
    own_tokens: &[usize],
    labels: &mut TokenLabels,
    tags: &mut Layer,
) -> Result<(), TooManyLabels> {
    let column = column.moved(|token| own_tokens.binary_search(&token).ok());
    let mut written =
        spans.bio_scheme.unwrap_or_default().tags(&column, &spans.labels, own_tokens.len());
    for &(token, prefix) in &column.irregular_prefixes {
        if let Some(tag) = &mut written[usize::from(token)] {
            tag.replace_range(..1, prefix.encode_utf8(&mut [0; 4]));
        }
    }
    for (&token, tag) in own_tokens.iter().zip(written) {
        labels.set_label(token, LayerId::TAG, tag.map(|tag| tags.intern(&tag)).transpose()?);
    }
    Ok(())
}
