//! What the annotators said of each token of a data set, and what is to be learnt from that.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::span_scoring::MarkedSpans;
use crate::corpus::{Corpus, Label, LabelSet, LayerId, Sentence, TokenLabels, TooManyLabels};
use crate::learn::{Shares, TokenVote};

#[derive(Debug, Clone, Default)]
pub(super) struct VoteShares {
    /// The labels of both sets of shares.
    pub labels: LabelSet,
    /// The annotators' own votes, whatever was decided. A token with fewer than two has none here.
    pub given: Shares,
    /// What stands where anything does, and else the annotators' votes.
    pub learnt: Shares,
    /// For each sentence, if it is spans that are learnt.
    pub spans: Vec<MarkedSpans>,
}

/// `None` unless there is a label, and for an arc also a head.
fn vote_in(labels: &TokenLabels, token: usize, layer: LayerId) -> Option<TokenVote> {
    let label = labels.label(token, layer)?;
    if layer == LayerId::ARC {
        Some((label, Some(labels.head(token)?)))
    } else {
        Some((label, None))
    }
}

impl VoteShares {
    /// Appends the tokens of `corpus`.
    pub fn add(&mut self, corpus: &Corpus, layer: LayerId) -> Result<(), TooManyLabels> {
        let mut own_labels = vec![None; corpus.labels(layer).len()];
        let mut own = |label: Label| -> Result<Label, TooManyLabels> {
            if let Some(known) = own_labels[label.index()] {
                return Ok(known);
            }
            let new = self.labels.intern(corpus.labels(layer).name(label))?;
            Ok(*own_labels[label.index()].insert(new))
        };
        let (mut votes, mut acceptable) = (Vec::new(), Vec::new());
        self.given.make_room_for(corpus.token_count());
        self.learnt.make_room_for(corpus.token_count());
        for sentence in &corpus.sentences {
            let standing = sentence.gold();
            for token in 0..sentence.len() {
                votes.clear();
                for annotation in &sentence.annotations {
                    if let Some((label, head)) = vote_in(&annotation.labels, token, layer) {
                        votes.push((own(label)?, head));
                    }
                }
                self.given.push_votes(if votes.len() > 1 { &votes } else { &[] });
                if let Some((label, head)) = vote_in(standing, token, layer) {
                    acceptable.clear();
                    for label in acceptable_labels(sentence, token, layer) {
                        acceptable.push(own(label)?);
                    }
                    self.learnt.push_decision((own(label)?, head), &acceptable);
                    continue;
                }
                // Half of an arc may be decided, which rules out the votes against that half.
                if let Some(label) = standing.label(token, layer) {
                    let label = own(label)?;
                    votes.retain(|vote| vote.0 == label);
                }
                if layer == LayerId::ARC && standing.head(token).is_some() {
                    votes.retain(|vote| vote.1 == standing.head(token));
                }
                self.learnt.push_votes(&votes);
            }
        }
        Ok(())
    }

    /// The same votes in `labels`, which gains the names that it lacks, in their sorted order.
    pub fn renumbered(&self, labels: &mut LabelSet) -> Result<Self, TooManyLabels> {
        let mut new = vec![Label::from_index(0); self.labels.len()];
        for (name, old) in self.labels.names().iter().zip(0..).collect::<BTreeMap<_, usize>>() {
            new[old] = labels.intern(name)?;
        }
        let mut votes = Self { labels: labels.clone(), ..self.clone() };
        for shares in [&mut votes.given, &mut votes.learnt] {
            shares.renumber(&new);
            shares.break_ties(labels.names());
        }
        Ok(votes)
    }

    /// Columns that never agree, such as parts of speech and chunks, are not annotators.
    pub fn has_several_annotators(&self) -> bool {
        let tokens = 0..self.given.token_count();
        tokens.filter_map(|token| self.given.pairwise_agreement(token)).any(|share| share > 0.0)
    }

    /// The tokens on which the annotators differ and nothing is decided.
    pub fn open_count(&self) -> usize {
        (0..self.learnt.token_count()).filter(|&token| self.learnt.is_disputed(token)).count()
    }
}

fn acceptable_labels(
    sentence: &Sentence,
    token: usize,
    layer: LayerId,
) -> impl Iterator<Item = Label> {
    let remarks = sentence.remarks.iter();
    let own =
        remarks.filter(move |remark| usize::from(remark.token) == token && remark.layer == layer);
    own.flat_map(|remark| remark.acceptable.iter().copied())
}

/// Gives a sentence that has several annotators and no result what they all agree on.
pub(super) fn let_consensus_stand(sentence: &mut Sentence, layers: &[LayerId]) {
    if sentence.result.is_some() || sentence.annotations.len() < 2 {
        return;
    }
    let mut result = TokenLabels::blank(sentence.len());
    for token in 0..sentence.len() {
        for &layer in layers {
            result.set_label(token, layer, unanimous(sentence.labels_given(token, layer)));
        }
        let heads = sentence.annotations.iter().map(|own| own.labels.head(token));
        result.set_head(token, unanimous(heads));
    }
    sentence.result = Some(Box::new(result));
}

fn unanimous<T: PartialEq>(values: impl Iterator<Item = Option<T>>) -> Option<T> {
    values.flatten().all_equal_value().ok()
}

/// A parser reads the tags, so a disputed one is better taken by vote than left out.
pub(super) fn take_most_voted_tags(
    corpus: &mut Corpus,
    layer: LayerId,
) -> Result<(), TooManyLabels> {
    let mut votes = VoteShares::default();
    votes.add(corpus, layer)?;
    let votes = votes.renumbered(&mut corpus.layers[layer].labels)?;
    let mut shares = votes.learnt.iter();
    for sentence in &mut corpus.sentences {
        for (token, own) in (0..sentence.len()).zip(&mut shares) {
            if let (Some(result), Some(first)) = (&mut sentence.result, own.first()) {
                result.set_label(token, layer, Some(first.label));
            }
        }
    }
    Ok(())
}
