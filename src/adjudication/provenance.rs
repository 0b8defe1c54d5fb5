//! Where the values of the adjudicated corpus come from, and who has worked on it.

use std::collections::BTreeSet;

use super::consensus::Consensus;
use super::ruling::Method;
use super::site::Site;
use super::state::Adjudication;
use crate::corpus::LayerId;

/// The sites of one layer, by what gave them their value.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Provenance {
    pub agreed: usize,
    pub one_annotator: usize,
    pub person: usize,
    pub vote: usize,
    pub rule: usize,
    pub model: usize,
    pub open: usize,
}

impl Provenance {
    pub fn of(state: &Adjudication, layer: LayerId) -> Self {
        let (mut counts, kind) = (Self::default(), state.kind(layer));
        for (id, sentence) in state.corpus.iter() {
            let sentence_state = state.sentence_state(id);
            let stands = |site| state.standing_in(&sentence_state, site).whole().is_some();
            let mut decided: Vec<Site> = Vec::new();
            for (site, ruling) in state.rulings().in_sentence(id) {
                if site.layer != layer || ruling.choice.is_none() || !stands(site) {
                    continue;
                }
                decided.push(site);
                *match ruling.stamp.method {
                    Method::Single | Method::Group => &mut counts.person,
                    Method::Vote => &mut counts.vote,
                    Method::Rule => &mut counts.rule,
                    Method::Model => &mut counts.model,
                } += 1;
            }
            for site in kind.sites_in(sentence, id, layer) {
                // A decision on spans need not have the edges of the annotators' cluster.
                let covers = |other: &Site| match state.layers()[layer].attribute_of {
                    Some(_) => *other == site,
                    None => other.tokens().overlaps(site.tokens()),
                };
                if decided.iter().any(covers) || !state.keeps(&sentence_state, site) {
                    continue;
                }
                let votes = sentence.annotations.iter().map(|own| kind.vote(sentence, own, site));
                match Consensus::of(votes) {
                    Consensus::Nobody => {}
                    _ if !stands(site) => counts.open += 1,
                    Consensus::Agreed(_) => counts.agreed += 1,
                    Consensus::Alone(_) | Consensus::Disputed => counts.one_annotator += 1,
                }
            }
        }
        counts
    }
}

/// All who have decided, flagged or noted anything.
pub fn adjudicators(state: &Adjudication) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for (_, ruling) in state.rulings().iter() {
        names.insert(ruling.stamp.by.clone());
        names.extend(ruling.merged_decisions.iter().map(|it| it.stamp.by.clone()));
        names.extend(ruling.signed_spans.iter().map(|it| it.stamp.by.clone()));
        names.extend(ruling.signed_flags.iter().map(|it| it.signature.by.clone()));
        names.extend(ruling.signed_notes.iter().map(|it| it.signature.by.clone()));
    }
    names.iter().map(ToString::to_string).collect()
}

/// The names of the adjudicators and of all sources of labels, the excluded ones too.
pub fn people(state: &Adjudication) -> Vec<String> {
    state.whole_corpus.source_names().into_iter().chain(adjudicators(state)).collect()
}
