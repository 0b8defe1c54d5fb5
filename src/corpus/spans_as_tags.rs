//! A layer of spans seen as the column of tags that it could be written as.

use super::labels::TooManyLabels;
use super::layers::LayerId;
use super::sentence::{Annotation, Sentence};
use super::token_labels::TokenLabels;
use super::whole::Corpus;

/// A corpus with just the annotators' tags, in the layer's own scheme or else in BIO.
pub fn spans_as_tags(corpus: &Corpus, layer: LayerId) -> Result<Corpus, TooManyLabels> {
    let scheme = corpus.layers[layer].bio_scheme.unwrap_or_default();
    let mut tagged = Corpus { annotators: corpus.annotators.clone(), ..Corpus::default() };
    for sentence in &corpus.sentences {
        let mut annotations = Vec::new();
        for (annotator, column) in sentence.span_columns(layer) {
            let mut labels = TokenLabels::with_columns(sentence.len(), [LayerId::TAG]);
            for (token, tag) in
                scheme.tags(column, corpus.labels(layer), sentence.len()).iter().enumerate()
            {
                if let Some(tag) = tag
                    && sentence.has_token(annotator, token)
                {
                    labels.set_label(
                        token,
                        LayerId::TAG,
                        Some(tagged.layers[LayerId::TAG].intern(tag)?),
                    );
                }
            }
            annotations.push(Annotation { annotator, labels });
        }
        tagged.sentences.push(Sentence {
            forms: sentence.forms.clone(),
            annotations,
            ..Sentence::default()
        });
    }
    Ok(tagged)
}
