//! The choices that more than half of the annotators made.

use super::candidates::candidates;
use super::choice::Choice;
use super::kinds;
use super::site::Site;
use super::state::Adjudication;
use crate::corpus::Corpus;

pub fn at(corpus: &Corpus, site: Site) -> Option<Choice> {
    let candidates = candidates(corpus, site);
    let votes: usize = candidates.iter().map(|candidate| candidate.annotators.len()).sum();
    match candidates.into_iter().find(|candidate| 2 * candidate.annotators.len() > votes) {
        Some(candidate) => Some(candidate.choice),
        None => kinds::of(corpus, site.layer).majority_of_parts(corpus, site),
    }
}

/// For each open disagreement that has one, and of which nobody has decided any part.
pub fn of_open_cases(state: &Adjudication) -> Vec<(Site, Choice)> {
    let mut majorities = Vec::new();
    for case in state.cases.all.iter().filter(|case| case.disputed) {
        if state.is_open_and_untouched(case.site)
            && let Some(choice) = at(&state.corpus, case.site)
        {
            majorities.push((case.site, choice));
        }
    }
    majorities
}
