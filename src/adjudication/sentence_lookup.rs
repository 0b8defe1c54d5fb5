//! Finds the sentence that a user names by its number or its id.

use super::result::main_token_layer;
use super::site::Site;
use super::state::Adjudication;
use crate::corpus::{Sentence, SentenceId};

/// Where to show the sentence with that number, and the first with that id. An id can be a number,
/// so there may be two.
pub fn sites_named(state: &Adjudication, typed: &str) -> Vec<Site> {
    let (typed, corpus) = (typed.trim(), &state.corpus);
    let number = typed.parse::<u32>().ok().and_then(|number| number.checked_sub(1));
    let by_number = number.map(SentenceId).filter(|id| id.index() < corpus.sentences.len());
    let has_id = |sentence: &Sentence| {
        let starts = sentence.tokenisations.iter().flat_map(|version| &version.sentence_starts);
        starts.map(|start| &start.id).chain([&sentence.id]).flatten().any(|id| id == typed)
    };
    let by_id = corpus.iter().find(|(_, sentence)| has_id(sentence)).map(|(id, _)| id);
    let site = |id| {
        let (first_case, layer) = (state.cases.in_sentence(id).first(), main_token_layer(state));
        first_case.map_or_else(|| state.site_for_token(id, 0, layer), |case| Some(case.site))
    };
    by_number.into_iter().chain(by_id.filter(|_| by_id != by_number)).filter_map(site).collect()
}
