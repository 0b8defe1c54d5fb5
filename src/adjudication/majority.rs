//! The choices that more than half of the annotators made.

use super::candidates::candidates;
use super::choice::Choice;
use super::site::Site;
use super::state::Adjudication;

enum Majority {
    Given(Choice),
    /// The name of a combination of labels, which perhaps nobody gave.
    OfParts(String),
}

fn at(state: &Adjudication, site: Site) -> Option<Majority> {
    let mut candidates = candidates(&state.corpus, site).into_iter();
    match candidates.find(|it| 2 * it.annotators.len() > it.all_votes) {
        Some(candidate) => Some(Majority::Given(candidate.choice)),
        None => {
            state.kind(site.layer).majority_of_parts(&state.corpus, site).map(Majority::OfParts)
        }
    }
}

/// `None` if there is none, or if it is a combination that `state` has no label for.
pub fn known_at(state: &Adjudication, site: Site) -> Option<Choice> {
    match at(state, site)? {
        Majority::Given(choice) => Some(choice),
        Majority::OfParts(name) => state.labels(site.layer).get(&name).map(Choice::Label),
    }
}

/// For each open disagreement that has one, and of which nobody has decided any part. `state` gains
/// the combinations that nobody gave.
pub fn of_open_cases(state: &mut Adjudication) -> Vec<(Site, Choice)> {
    let (cases, mut majorities) = (std::sync::Arc::clone(&state.cases), Vec::new());
    for site in cases.all.iter().filter(|case| case.disputed).map(|case| case.site) {
        if !state.is_open_and_untouched(site) {
            continue;
        }
        let choice = match at(state, site) {
            Some(Majority::Given(choice)) => Some(choice),
            Some(Majority::OfParts(name)) => {
                state.intern(site.layer, &name).ok().map(Choice::Label)
            }
            None => None,
        };
        majorities.extend(choice.map(|choice| (site, choice)));
    }
    majorities
}
