//! What the annotators offer at a site.

use std::hash::BuildHasher;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rustc_hash::FxBuildHasher;

use super::choice::Choice;
use super::kinds;
use super::site::Site;
use crate::corpus::{AnnotatorId, Corpus, Label, SentenceId};

#[derive(Debug, Clone, PartialEq)]
pub struct Candidate {
    pub choice: Choice,
    /// Never empty.
    pub annotators: Vec<AnnotatorId>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CandidateOrder {
    ByAnnotator,
    /// An order that is fixed for the sentence, but says nothing of who is who.
    Blind,
}

/// The annotators who have the sentence.
pub fn annotator_order(
    corpus: &Corpus,
    sentence: SentenceId,
    order: CandidateOrder,
) -> Vec<AnnotatorId> {
    let mut annotators: Vec<_> =
        corpus.sentence(sentence).annotations.iter().map(|own| own.annotator).collect();
    if order == CandidateOrder::Blind {
        annotators
            .shuffle(&mut rand_pcg::Pcg64Mcg::seed_from_u64(FxBuildHasher.hash_one(sentence)));
    }
    annotators
}

/// The different choices at `site`, in the order of their first annotator.
pub fn candidates(corpus: &Corpus, site: Site) -> Vec<Candidate> {
    let (sentence, kind) = (corpus.sentence(site.sentence), kinds::of(corpus, site.layer));
    let mut found: Vec<Candidate> = Vec::new();
    for annotation in &sentence.annotations {
        let Some(choice) = kind.vote(sentence, annotation, site) else { continue };
        match found.iter_mut().find(|candidate| candidate.choice == choice) {
            Some(candidate) => candidate.annotators.push(annotation.annotator),
            None => found.push(Candidate { choice, annotators: vec![annotation.annotator] }),
        }
    }
    found
}

/// As [`candidates`], following [`annotator_order`].
pub fn ordered_candidates(corpus: &Corpus, site: Site, order: CandidateOrder) -> Vec<Candidate> {
    let annotators = annotator_order(corpus, site.sentence, order);
    let mut found = candidates(corpus, site);
    found.sort_by_key(|candidate| {
        annotators.iter().position(|who| candidate.annotators.contains(who))
    });
    found
}

/// The different labels that the annotators chose at `site`.
pub fn candidate_labels(corpus: &Corpus, site: Site) -> Vec<Label> {
    let mut labels: Vec<_> =
        candidates(corpus, site).iter().flat_map(|it| it.choice.labels()).collect();
    labels.sort_unstable();
    labels.dedup();
    labels
}
