//! What decisions have made wrong in a sentence, such as a cycle of arcs from two annotators.

use super::case::Fault;
use super::kinds::Problem;
use super::ruling::Edit;
use super::state::Adjudication;
use crate::corpus::SentenceId;
use crate::words::{count, listed};

pub fn in_sentence(state: &Adjudication, id: SentenceId) -> Vec<Problem> {
    let sentence_state = state.sentence_state(id);
    let on_layer = |&layer| state.kind(layer).problems(&sentence_state, layer);
    state.cases.layers.iter().flat_map(on_layer).collect()
}

pub fn describe_sentence(state: &Adjudication, id: SentenceId) -> Vec<String> {
    let forms = &state.corpus.sentence(id).forms;
    let describe = |Problem { fault, tokens, .. }| {
        let words =
            listed(tokens.iter().map(|&at: &usize| format!("“{}” ({})", forms[at], at + 1)));
        match fault {
            Fault::Cycle => format!("The tree has a cycle through {words}"),
            Fault::ExtraRoot => format!("The tree has {} roots: {words}", tokens.len()),
            Fault::MissingHead => format!("The tree has no head for {words}"),
            Fault::OverlappingSpans => format!("Two decided spans overlap at {words}"),
        }
    };
    let mut descriptions: Vec<_> = in_sentence(state, id).into_iter().map(describe).collect();
    let sentence_state = state.sentence_state(id);
    for (site, _) in state.rulings().in_sentence(id) {
        if state.cases.get(site).is_none() && state.is_open(site) {
            descriptions.extend(state.kind(site.layer).why_opened(&sentence_state, site));
        }
    }
    descriptions
}

/// The sentences that have a problem on a layer that `edit`, which is applied, has changed there.
pub fn sentences_left_faulty(state: &Adjudication, edit: &Edit) -> Vec<SentenceId> {
    let mut faulty = Vec::new();
    for changes in edit.changes.chunk_by(|a, b| a.site.sentence == b.site.sentence) {
        let id = changes[0].site.sentence;
        let is_changed =
            |problem: &Problem| changes.iter().any(|change| change.site.layer == problem.layer);
        if in_sentence(state, id).iter().any(is_changed) {
            faulty.push(id);
        }
    }
    faulty
}

pub fn describe_faulty(state: &Adjudication, edit: &Edit) -> Option<String> {
    let sentences = sentences_left_faulty(state, edit);
    if sentences.is_empty() {
        return None;
    }
    let (trees, numbers) =
        (count(sentences.len(), "tree"), listed(sentences.iter().map(|id| id.number())));
    Some(format!("That leaves {trees} with a cycle or an extra root: sentence {numbers}."))
}
