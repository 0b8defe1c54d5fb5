//! What the models among the sources say at a site. They have no vote.

use super::choice::Choice;
use super::site::Site;
use super::state::Adjudication;
use crate::corpus::{LabelSet, Role, Span};
use crate::json::ModelSuggestion;

pub fn at(state: &Adjudication, site: Site) -> Vec<ModelSuggestion<'_>> {
    let (kind, sentence) = (state.kind(site.layer), state.corpus.sentence(site.sentence));
    let described = |(name, labels, choice)| ModelSuggestion {
        name,
        value: kind.describe(sentence, labels, &choice),
    };
    in_their_own_labels(state, site).into_iter().map(described).collect()
}

/// In the labels of `state`. A choice with a label that it lacks is left out.
pub fn choices_at(state: &Adjudication, site: Site) -> Vec<Choice> {
    let translated = |(_, labels, choice): (_, &LabelSet, Choice)| {
        let own = |label| state.labels(site.layer).get(labels.name(label));
        Some(match choice {
            Choice::Label(label) => Choice::Label(own(label)?),
            Choice::Arc { head, relation: Some(relation) } => {
                Choice::Arc { head, relation: Some(own(relation)?) }
            }
            Choice::Spans(_) => {
                let spans = choice
                    .spans()
                    .iter()
                    .map(|span| Some(Span { label: own(span.label)?, ..*span }));
                Choice::of_spans(spans.collect::<Option<Vec<_>>>()?)
            }
            Choice::Arc { relation: None, .. } | Choice::Tokenisation(_) => choice,
        })
    };
    in_their_own_labels(state, site).into_iter().filter_map(translated).collect()
}

/// Each model's name, labels and choice.
fn in_their_own_labels(state: &Adjudication, site: Site) -> Vec<(&str, &LabelSet, Choice)> {
    let Some(others) = &state.corpus.others else { return Vec::new() };
    let (work, own_layer) = (&others.work, &state.layers()[site.layer]);
    let Some(layer) = work.layers.with_name(&own_layer.name) else { return Vec::new() };
    if !own_layer.kind.has_labels() {
        return Vec::new();
    }
    let (kind, sentence) = (state.kind(site.layer), state.corpus.sentence(site.sentence));
    let mut suggestions = Vec::new();
    for own in &work.sentence(site.sentence).annotations {
        if others.roles[own.annotator.index()] == Role::Model
            && let Some(choice) = kind.opinion(sentence, own, Site { layer, ..site })
        {
            suggestions.push((work.annotator(own.annotator), work.labels(layer), choice));
        }
    }
    suggestions
}
