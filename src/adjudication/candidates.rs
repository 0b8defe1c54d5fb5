//! What the annotators offer at a site.

use std::hash::BuildHasher;

use itertools::Itertools;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rustc_hash::FxBuildHasher;

use super::choice::Choice;
use super::kinds;
use super::site::Site;
use crate::corpus::{AnnotatorId, Corpus, Label, SentenceId};

/// Nobody keeps more people apart by their colours, or by their places among the candidates.
const MAX_ANNOTATORS_TOLD_APART: usize = 6;

#[derive(Debug, Clone, PartialEq)]
pub struct Candidate {
    pub choice: Choice,
    /// Never empty.
    pub annotators: Vec<AnnotatorId>,
    /// The votes for all candidates of the site.
    pub all_votes: usize,
    /// Its index in the list that it came in.
    pub place: usize,
}

impl Candidate {
    pub fn share(&self) -> f64 {
        self.annotators.len() as f64 / self.all_votes as f64
    }

    /// In whole percent, but never rounded to none or all.
    pub fn share_in_words(&self) -> String {
        let highest = if self.annotators.len() == self.all_votes { 100.0 } else { 99.0 };
        format!("{}%", (100.0 * self.share()).round().clamp(1.0, highest))
    }
}

/// Whether candidates are shown by their votes, and not by who chose them.
pub fn is_crowd(corpus: &Corpus) -> bool {
    corpus.has_unnamed_raters || corpus.annotators.len() > MAX_ANNOTATORS_TOLD_APART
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
            None => found.push(Candidate {
                choice,
                annotators: vec![annotation.annotator],
                all_votes: 0,
                place: found.len(),
            }),
        }
    }
    let all_votes = found.iter().map(|candidate| candidate.annotators.len()).sum();
    for candidate in &mut found {
        candidate.all_votes = all_votes;
    }
    found
}

/// As [`candidates`], following [`annotator_order`]. In a crowd the most votes come first.
pub fn ordered_candidates(corpus: &Corpus, site: Site, order: CandidateOrder) -> Vec<Candidate> {
    let annotators = annotator_order(corpus, site.sentence, order);
    let mut found = candidates(corpus, site);
    found.sort_by_key(|candidate| {
        annotators.iter().position(|who| candidate.annotators.contains(who))
    });
    if is_crowd(corpus) {
        found.sort_by_key(|candidate| std::cmp::Reverse(candidate.annotators.len()));
    }
    for (place, candidate) in found.iter_mut().enumerate() {
        candidate.place = place;
    }
    found
}

/// The different labels that the annotators chose at `site`.
pub fn candidate_labels(corpus: &Corpus, site: Site) -> Vec<Label> {
    candidates(corpus, site).iter().flat_map(|it| it.choice.labels()).sorted().dedup().collect()
}
