//! What the annotators offer at a site.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::{Choice, Site};
use crate::corpus::{AnnotatorId, Corpus, Sentence, SentenceId};

#[derive(Debug, Clone, PartialEq)]
pub struct Candidate {
    pub choice: Choice,
    pub annotators: Vec<AnnotatorId>,
}

/// The annotators who have the sentence. When `blind`, in an order that is fixed for the sentence
/// but says nothing of who is who.
pub fn annotator_order(corpus: &Corpus, sentence: SentenceId, blind: bool) -> Vec<AnnotatorId> {
    let mut order: Vec<_> =
        corpus.sentence(sentence).annotations.iter().map(|a| a.annotator).collect();
    if blind {
        let mut rng = <rand_pcg::Pcg64Mcg as rand::SeedableRng>::seed_from_u64(
            FxBuildHasher.hash_one(sentence),
        );
        rand::seq::SliceRandom::shuffle(&mut order[..], &mut rng);
    }
    order
}

/// The different choices at `site`, in the order of their first annotator.
pub fn candidates(corpus: &Corpus, site: Site) -> Vec<Candidate> {
    let sentence = corpus.sentence(site.sentence());
    let Some(layer) = site.aspect.layer() else {
        let versions = (0..).zip(&sentence.tokenisations);
        return versions
            .map(|(at, v)| Candidate {
                choice: Choice::Split(at),
                annotators: v.annotators.clone(),
            })
            .collect();
    };
    let mut found: Vec<Candidate> = Vec::new();
    for annotation in &sentence.annotations {
        let Some(choice) = Choice::of(annotation.labels[site.token.index()], layer) else {
            continue;
        };
        match found.iter_mut().find(|candidate| candidate.choice == choice) {
            Some(candidate) => candidate.annotators.push(annotation.annotator),
            None => found.push(Candidate { choice, annotators: vec![annotation.annotator] }),
        }
    }
    found
}

/// As [`candidates`], following [`annotator_order`].
pub fn ordered_candidates(corpus: &Corpus, site: Site, blind: bool) -> Vec<Candidate> {
    let order = annotator_order(corpus, site.sentence(), blind);
    let mut found = candidates(corpus, site);
    found.sort_by_key(|candidate| order.iter().position(|who| candidate.annotators.contains(who)));
    found
}

/// The first token that not all tokenisations have: where the choice between them is made.
pub fn split_token(sentence: &Sentence) -> Option<usize> {
    (0..sentence.len()).find(|&token| sentence.is_split_differently(token))
}

/// What a list of optional values comes to.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Consensus<T> {
    Nobody,
    Alone(T),
    Agreed(T),
    Disputed,
}

impl<T: PartialEq> Consensus<T> {
    pub fn of(values: impl Iterator<Item = Option<T>>) -> Self {
        values.flatten().fold(Self::Nobody, |so_far, value| match so_far {
            Self::Nobody => Self::Alone(value),
            Self::Alone(known) | Self::Agreed(known) if known == value => Self::Agreed(value),
            _ => Self::Disputed,
        })
    }

    pub fn value(self) -> Option<T> {
        match self {
            Self::Alone(value) | Self::Agreed(value) => Some(value),
            _ => None,
        }
    }
}
