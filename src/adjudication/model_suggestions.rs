//! What the models among the sources say at a site. They have no vote, so it is only ever shown.

use super::site::Site;
use super::state::Adjudication;
use crate::corpus::Role;
use crate::json::ModelSuggestion;

pub fn at(state: &Adjudication, site: Site) -> Vec<ModelSuggestion<'_>> {
    let Some(others) = &state.corpus.others else { return Vec::new() };
    let (work, own_layer) = (&others.work, &state.layers()[site.layer]);
    let Some(layer) = work.layers.with_name(&own_layer.name) else { return Vec::new() };
    if !own_layer.kind.has_labels() {
        return Vec::new();
    }
    let (kind, sentence) = (state.kind(site.layer), state.corpus.sentence(site.sentence));
    let mut suggestions = Vec::new();
    for own in &work.sentence(site.sentence).annotations {
        if others.roles[own.annotator.index()] != Role::Model {
            continue;
        }
        let Some(choice) = kind.opinion(sentence, own, Site { layer, ..site }) else { continue };
        let value = kind.describe(sentence, work.labels(layer), &choice);
        suggestions.push(ModelSuggestion { name: work.annotator(own.annotator), value });
    }
    suggestions
}
