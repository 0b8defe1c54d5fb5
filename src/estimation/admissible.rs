//! Which answers may be taken, given what is decided already.

use crate::adjudication::kinds::arc;
use crate::adjudication::{Adjudication, Choice, Site};

/// Whether `choice` would settle the case: it has a head that may be taken, and any relation needed.
pub fn is_whole_arc(trial: &Adjudication, site: Site, choice: &Choice) -> bool {
    let sentence_state = trial.sentence_state(site.sentence);
    let is_unlabelled =
        sentence_state.sentence.first_label(site.first_token(), site.layer).is_none();
    let head_fits = choice
        .head()
        .is_some_and(|head| arc::checked_head(&sentence_state, site, head.0.into()).is_ok());
    head_fits && (choice.label().is_some() || is_unlabelled)
}

/// A tokenisation that lacks a decided word or its head would undo that decision.
pub fn keeps_what_is_decided(trial: &Adjudication, site: Site, version: u16) -> bool {
    let version = &trial.corpus.sentence(site.sentence).tokenisations[usize::from(version)];
    let mut decided =
        trial.rulings().in_sentence(site.sentence).filter(|(_, ruling)| ruling.has_decision());
    decided.all(|(other, ruling)| {
        let head = ruling.choice.as_ref().and_then(Choice::head).and_then(|head| head.token());
        other.own_tokens().next().is_none_or(|first| version.has(first))
            && head.is_none_or(|head| version.allows_arc(other.first_token(), head))
    })
}
