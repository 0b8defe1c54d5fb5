//! How each annotator's work compares with what people have decided.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::choice::Choice;
use super::site::Site;
use super::state::Adjudication;
use crate::control::{Cancelled, Control};
use crate::corpus::{Head, LayerId, SentenceId};

/// What an annotator chose and what was decided instead, named so that like cases have like names.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mistaken {
    pub own: String,
    pub decided: String,
}

/// One annotator on one layer. Open cases count nowhere, nor do decisions by a rule, a vote or a model.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct LayerFeedback {
    /// Items that a person decided and the annotator had labelled.
    pub decided: usize,
    /// Of those, decided as the annotator had them.
    pub upheld: usize,
    /// Decided otherwise, but with the annotator's label marked as acceptable.
    pub acceptable: usize,
    /// Items that needed no decision, since those who labelled them agree.
    pub agreed: usize,
    /// The rest of the decided items. One with several wrong features is in several lists.
    confusions: BTreeMap<Mistaken, Vec<Site>>,
    /// The decided items that have a note, upheld or not.
    pub noted: Vec<Site>,
}

impl LayerFeedback {
    pub fn overruled(&self) -> usize {
        self.decided - self.upheld - self.acceptable
    }

    /// The commonest first.
    pub fn confusions(&self) -> Vec<(&Mistaken, &Vec<Site>)> {
        let mut confusions: Vec<_> = self.confusions.iter().collect();
        confusions.sort_by_key(|(_, sites)| Reverse(sites.len()));
        confusions
    }
}

pub type Feedback = BTreeMap<LayerId, LayerFeedback>;

/// By the annotator's index.
pub fn of_annotators(state: &Adjudication, control: &Control) -> Result<Vec<Feedback>, Cancelled> {
    let mut all = vec![Feedback::new(); state.corpus.annotators.len()];
    for (id, sentence) in state.corpus.iter() {
        control.check()?;
        let sentence_state = state.sentence_state(id);
        for site in items_in(state, id) {
            let Some(result) = state.standing_in(&sentence_state, site).whole() else { continue };
            let kind = state.kind(site.layer);
            let annotations = sentence.annotations.iter();
            let votes = annotations
                .filter_map(|own| Some((own.annotator, kind.vote(sentence, own, site)?)));
            let is_decided = state.persons_decision(site).is_some();
            let is_agreed = state.choice(site).is_none()
                && votes.clone().nth(1).is_some()
                && votes.clone().all(|(_, vote)| vote == result);
            for (annotator, vote) in votes {
                // An arc to a word that the picked tokenisation lacks is no further mistake.
                let head = vote.head().and_then(Head::token);
                if head.is_some_and(|head| !sentence_state.keeps_token(head)) {
                    continue;
                }
                let feedback = all[annotator.index()].entry(site.layer).or_default();
                feedback.agreed += usize::from(is_agreed);
                if is_decided {
                    add_decided(feedback, state, site, &vote, &result);
                }
            }
        }
    }
    Ok(all)
}

fn items_in(state: &Adjudication, id: SentenceId) -> BTreeSet<Site> {
    let sentence = state.corpus.sentence(id);
    let mut sites: BTreeSet<Site> = state.rulings().in_sentence(id).map(|(site, _)| site).collect();
    for &layer in &state.cases.layers {
        if state.layers()[layer].kind.has_labels() {
            sites.extend(state.kind(layer).sites_in(sentence, id, layer));
        }
    }
    sites.retain(|site| !state.cases.switched_off.contains(&site.layer));
    sites
}

fn add_decided(
    feedback: &mut LayerFeedback,
    state: &Adjudication,
    site: Site,
    vote: &Choice,
    decision: &Choice,
) {
    feedback.decided += 1;
    if state.ruling(site).is_some_and(|ruling| !ruling.note.is_empty()) {
        feedback.noted.push(site);
    }
    if vote == decision {
        feedback.upheld += 1;
    } else if is_acceptable(state, site, vote, decision) {
        feedback.acceptable += 1;
    } else {
        let (sentence, labels) = (state.corpus.sentence(site.sentence), state.labels(site.layer));
        for [own, decided] in state.kind(site.layer).differences(sentence, labels, [vote, decision])
        {
            feedback.confusions.entry(Mistaken { own, decided }).or_default().push(site);
        }
    }
}

pub fn is_acceptable(state: &Adjudication, site: Site, vote: &Choice, decision: &Choice) -> bool {
    state.ruling(site).is_some_and(|ruling| ruling.accepts(vote, decision))
}
