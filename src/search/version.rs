//! One sentence as it stands, or as one annotator has it.

use std::borrow::Cow;

use itertools::Itertools;

use super::field::{Field, Value, items_of};
use crate::adjudication::{Adjudication, Site};
use crate::corpus::features::{FeatureName, FeatureValue};
use crate::corpus::{
    Annotation, LayerId, Layers, Sentence, SentenceId, TokenLabels, TokenRange, Unit,
};

/// A token's number, from 1, as a head is written.
pub type Word = u16;
/// What the root of a tree depends on.
pub const ROOT: Word = 0;
/// What Grew calls it.
const FORM_OF_ROOT: &str = "__0__";

pub struct Version<'a> {
    sentence: &'a Sentence,
    layers: &'a Layers,
    labels: Cow<'a, TokenLabels>,
    /// For what stands, which can be undecided.
    standing_in: Option<(&'a Adjudication, SentenceId)>,
    /// The root, and then the tokens that this version has.
    pub words: Vec<Word>,
}

fn words_where(sentence: &Sentence, is_kept: impl Fn(usize) -> bool) -> Vec<Word> {
    (0..=sentence.len() as Word)
        .filter(|&word| word == ROOT || is_kept(usize::from(word) - 1))
        .collect()
}

impl<'a> Version<'a> {
    /// It knows only the `needed` layers, since finding what stands is most of a search's work.
    pub fn standing(state: &'a Adjudication, id: SentenceId, needed: &[LayerId]) -> Self {
        let (ruled, layers) = (state.sentence_state(id), state.layers());
        let of_tokens = needed.iter().copied().filter(|&it| !layers[it].kind.lies_on_spans());
        let mut labels = TokenLabels::with_columns(ruled.sentence.len(), of_tokens);
        let standing_at = |site| state.standing_in(&ruled, site);
        for &layer in needed {
            for layer in layers.span_layer_of(layer).into_iter().chain([layer]) {
                state.kind(layer).write_result(&ruled, layer, &standing_at, &mut labels);
            }
        }
        Self {
            sentence: ruled.sentence,
            layers,
            labels: Cow::Owned(labels),
            standing_in: Some((state, id)),
            words: words_where(ruled.sentence, |token| ruled.keeps_token(token)),
        }
    }

    pub fn of(sentence: &'a Sentence, own: &'a Annotation, layers: &'a Layers) -> Self {
        let words = words_where(sentence, |token| sentence.has_token(own.annotator, token));
        Self { sentence, layers, labels: Cow::Borrowed(&own.labels), standing_in: None, words }
    }

    pub fn head(&self, word: Word) -> Option<Word> {
        Some(self.labels.head(usize::from(word).checked_sub(1)?)?.0)
    }

    /// Its place in `words`.
    pub fn position(&self, word: Word) -> Option<usize> {
        if self.words.get(usize::from(word)) == Some(&word) {
            return Some(word.into());
        }
        self.words.binary_search(&word).ok()
    }

    /// Without a word, it is the sentence's.
    pub fn value(&self, word: Option<Word>, field: &Field) -> Value<'a> {
        let Some(token) = usize::from(word.unwrap_or(1)).checked_sub(1) else {
            return Value::of((*field == Field::Form).then_some(FORM_OF_ROOT));
        };
        let name = |layer| Some(self.layers[layer].labels.name(self.labels.label(token, layer)?));
        let value = match field {
            Field::Form => return Value::of(Some(&self.sentence.forms[token])),
            Field::SentenceId => return Value::of(self.sentence.id.as_deref()),
            Field::Document => return Value::of(self.sentence.document.as_deref()),
            Field::Text => return Value::One(self.text()),
            Field::Head => {
                self.labels.head(token).map(|head| Value::One(head.0.to_string().into()))
            }
            Field::MainRelation => name(LayerId::ARC).map(|it| Value::of(it.split(':').next())),
            Field::Subtype => {
                name(LayerId::ARC).map(|it| Value::of(it.split_once(':').map(|parts| parts.1)))
            }
            Field::Feature(feature) => match name(LayerId::FEATS) {
                Some(bundle) => Some(Value::of(feature_in(bundle, feature))),
                None => self.feature_of_open_case(token, feature),
            },
            &Field::Layer(layer) => {
                let (kind, labels) = (self.layers[layer].kind, &self.layers[layer].labels);
                match kind.unit() {
                    Unit::Token => name(layer).map(|name| Value::of(Some(name))),
                    Unit::Text => {
                        let label = self.labels.text_label(layer);
                        label.map(|label| Value::of_all(kind.labels_in(labels.name(label))))
                    }
                    Unit::Span => {
                        let spans = self.labels.spans(layer).map_or(&[][..], |it| it.spans());
                        let around = spans.iter().filter(|span| span.tokens.has(token));
                        let names = around.map(|span| labels.name(span.label).to_owned());
                        Some(Value::of_all(names.collect())).filter(Value::is_given)
                    }
                }
            }
        };
        value.unwrap_or_else(|| {
            let is_open =
                self.standing_in.zip(field.layer()).is_some_and(|((state, id), layer)| {
                    state.site_for_token(id, token, layer).is_some_and(|site| state.is_open(site))
                });
            if is_open { Value::Undecided } else { Value::Absent }
        })
    }

    /// A dispute about one feature leaves the word's others standing.
    fn feature_of_open_case(&self, token: usize, feature: &str) -> Option<Value<'a>> {
        let (state, id) = self.standing_in?;
        let ruling = state.ruling(Site::on_token(id, token, LayerId::FEATS));
        match ruling.and_then(|it| it.single_features.get(&FeatureName(feature.into()))) {
            Some(FeatureValue::Given(value)) => return Some(Value::of(Some(value))),
            Some(FeatureValue::Absent) => return Some(Value::Absent),
            None if ruling.is_some_and(|it| it.in_conflict) => return None,
            None => {}
        }
        let bundles = self.sentence.labels_given(token, LayerId::FEATS).flatten();
        let mut values =
            bundles.map(|it| feature_in(state.labels(LayerId::FEATS).name(it), feature));
        values.all_equal_value().ok().map(Value::of)
    }

    fn text(&self) -> Cow<'a, str> {
        let lines = self.sentence.source.iter().flat_map(|source| source.lines());
        let mut comments = lines.take_while(|line| line.starts_with('#'));
        if let Some(text) = comments.find_map(|line| line.strip_prefix("# text = ")) {
            return text.into();
        }
        if self.words.len() > self.sentence.len() {
            return self.sentence.text().into();
        }
        let form = |&word: &Word| self.sentence.words(TokenRange::of_token(usize::from(word) - 1));
        self.words[1..].iter().map(form).join(" ").into()
    }
}

fn feature_in<'a>(bundle: &'a str, feature: &str) -> Option<&'a str> {
    items_of(bundle).find(|(name, _)| *name == feature).map(|(_, value)| value)
}
