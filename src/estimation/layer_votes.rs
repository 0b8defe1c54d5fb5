//! A layer's votes as numbers.

use rustc_hash::FxHashMap;

use crate::adjudication::kinds::span_overlaps::with_overlapping_spans;
use crate::adjudication::{Adjudication, Choice, Site};
use crate::corpus::{Annotation, LayerId, LayerKind, SentenceId, TokenRange};
use crate::crowd::{Ballot, Ballots};

/// One layer's votes. A class is an index into `choices`.
pub struct LayerVotes {
    pub sites: Vec<Site>,
    pub choices: Vec<Choice>,
    pub ballots: Ballots,
}

impl LayerVotes {
    pub fn of(state: &Adjudication, layer: LayerId) -> Self {
        let kind = state.kind(layer);
        let (mut sites, mut choices) = (Vec::new(), Vec::new());
        let mut ballots = Ballots::new(state.corpus.annotators.len());
        let (mut classes, mut votes_by_token, mut votes) =
            (FxHashMap::default(), Vec::new(), Vec::new());
        let layer_kind = state.layers()[layer].kind;
        let has_plain_labels = layer_kind.labels_each_token() && layer != LayerId::ARC;
        // A vote's place among its item's says nothing of who gave it, so all are one rater's.
        let rater = |own: &Annotation| {
            if state.corpus.has_unnamed_raters { 0 } else { own.annotator.index() }
        };
        let mut class_of = |choice: Choice| {
            *classes.entry(choice).or_insert_with_key(|choice: &Choice| {
                choices.push(choice.clone());
                choices.len() - 1
            })
        };
        for (id, sentence) in state.corpus.iter() {
            // Reading whole columns is several times quicker where many annotators each label a few words.
            if has_plain_labels {
                votes_by_token.resize(votes_by_token.len().max(sentence.len()), Vec::new());
                for own in &sentence.annotations {
                    for (votes, label) in votes_by_token.iter_mut().zip(own.labels.labels(layer)) {
                        if let Some(label) = label {
                            votes.push(Ballot::new(rater(own), class_of(Choice::Label(label))));
                        }
                    }
                }
            }
            for site in sites_with_votes(state, id, layer) {
                if has_plain_labels {
                    votes.append(&mut votes_by_token[site.first_token()]);
                } else {
                    for own in &sentence.annotations {
                        if let Some(choice) = kind.vote(sentence, own, site) {
                            votes.push(Ballot::new(rater(own), class_of(choice)));
                        }
                    }
                }
                if !votes.is_empty() {
                    sites.push(site);
                    ballots.push(votes.drain(..), state.persons_decision(site).map(&mut class_of));
                }
            }
        }
        Self { sites, choices, ballots }
    }
}

/// On a layer of spans, leaving a word unmarked is a vote too.
fn sites_with_votes(state: &Adjudication, id: SentenceId, layer: LayerId) -> Vec<Site> {
    let sentence = state.corpus.sentence(id);
    if state.layers()[layer].kind != LayerKind::Span {
        return state.kind(layer).sites_in(sentence, id, layer);
    }
    let cluster_at = |token| with_overlapping_spans(sentence, layer, TokenRange::of_token(token));
    let mut sites: Vec<Site> =
        (0..sentence.len()).map(|token| Site::on_tokens(id, cluster_at(token), layer)).collect();
    sites.dedup();
    sites
}
