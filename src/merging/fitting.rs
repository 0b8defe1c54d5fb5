//! Turns a layer's votes into numbers for a model of the crowd, and its result back into choices.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::layer_estimates::{LayerEstimates, NEGLIGIBLE};
use crate::adjudication::{Adjudication, Choice, Lexicon, Site};
use crate::control::{Cancelled, Control};
use crate::corpus::{LayerId, LayerKind};
use crate::crowd::{Ballots, Features, Rows, Vote, Words, dawid_skene, one_coin};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Model {
    /// It sees who voted for what, and nothing else.
    DawidSkene,
    /// It also learns from the words.
    #[default]
    Full,
}

pub struct Fitting<'a> {
    pub state: &'a Adjudication,
    pub model: Model,
    pub lexicon: OnceLock<Lexicon>,
    pub control: &'a Control,
}

/// One layer's votes. A class is an index into `choices`.
struct LayerVotes {
    sites: Vec<Site>,
    choices: Vec<Choice>,
    ballots: Ballots,
}

impl Fitting<'_> {
    pub fn layer(&self, layer: LayerId) -> Result<LayerEstimates, Cancelled> {
        let votes = LayerVotes::of(self.state, layer);
        let has_tagset =
            matches!(self.state.layers()[layer].kind, LayerKind::Tag | LayerKind::Label);
        if has_tagset && dawid_skene::suits(&votes.ballots) {
            self.with_matrices(&votes)
        } else {
            self.with_one_coin(&votes)
        }
    }

    fn with_matrices(&self, votes: &LayerVotes) -> Result<LayerEstimates, Cancelled> {
        let LayerVotes { sites, choices, ballots } = votes;
        let features = if self.model == Model::Full { Some(self.features(sites)) } else { None };
        let probabilities = dawid_skene::fit(ballots, features.as_ref(), self.control)?;
        let (mut estimates, mut answers) = (LayerEstimates::default(), Vec::new());
        for (&site, row) in sites.iter().zip(probabilities.chunks_exact(ballots.class_count)) {
            answers.clear();
            answers.extend(choices.iter().copied().zip(row.iter().copied()));
            answers.retain(|&(_, probability)| probability >= NEGLIGIBLE);
            estimates.push(site, &mut answers);
        }
        Ok(estimates)
    }

    fn features(&self, sites: &[Site]) -> Features {
        let mut features = Features::default();
        for sites in sites.chunk_by(|one, next| one.sentence == next.sentence) {
            let words = Words::new(&self.state.corpus.sentence(sites[0].sentence).forms);
            if self.state.layers()[sites[0].layer].kind.labels_whole_text() {
                words.push_text(&mut features);
                continue;
            }
            for site in sites {
                words.push_token(site.first_token(), &mut features);
            }
        }
        features
    }

    fn with_one_coin(&self, votes: &LayerVotes) -> Result<LayerEstimates, Cancelled> {
        let mut ballots = Ballots::new(votes.ballots.annotator_count);
        let (mut candidates, mut priors) = (Rows::default(), Rows::default());
        let (mut classes, mut own_votes) = (Vec::new(), Vec::new());
        for (item, &site) in votes.sites.iter().enumerate() {
            classes.clear();
            let mut candidate_of = |class: usize| {
                classes.iter().position(|&seen| seen == class).unwrap_or_else(|| {
                    classes.push(class);
                    classes.len() - 1
                })
            };
            for vote in votes.ballots.votes(item) {
                own_votes.push(Vote::new(vote.annotator(), candidate_of(vote.class())));
            }
            ballots.push(own_votes.drain(..), votes.ballots.known(item).map(candidate_of));
            candidates.push(classes.iter().map(|&class| votes.choices[class]));
            self.push_priors(site, candidates.row(item), &mut priors);
        }
        let probabilities = one_coin::fit(&ballots, &priors, self.control)?;
        let (mut estimates, mut answers) = (LayerEstimates::default(), Vec::new());
        for (item, &site) in votes.sites.iter().enumerate() {
            answers.clear();
            answers.extend(
                candidates.row(item).iter().copied().zip(probabilities.row(item).iter().copied()),
            );
            estimates.push(site, &mut answers);
        }
        Ok(estimates)
    }

    /// The full model favours what the annotators agreed on for the same word elsewhere.
    fn push_priors(&self, site: Site, candidates: &[Choice], priors: &mut Rows<f32>) {
        if self.model == Model::DawidSkene || candidates.len() == 1 {
            return priors.push(candidates.iter().map(|_| 1.0));
        }
        let corpus = &self.state.corpus;
        let agreed = self.lexicon.get_or_init(|| Lexicon::of(corpus)).agreed(corpus, site);
        priors.push(candidates.iter().map(|candidate| {
            let uses = agreed.iter().find(|(label, _)| Some(*label) == candidate.label());
            // The word's other uses are weak evidence, which must not outweigh a clear majority.
            1.0 + (uses.map_or(0, |&(_, times)| times) as f32).ln_1p().min(2.0) / 2.0
        }));
    }
}

impl LayerVotes {
    fn of(state: &Adjudication, layer: LayerId) -> Self {
        let kind = state.kind(layer);
        let (mut sites, mut choices) = (Vec::new(), Vec::new());
        let mut ballots = Ballots::new(state.corpus.annotators.len());
        let (mut classes, mut votes) = (FxHashMap::default(), Vec::new());
        let mut class_of = |choice: Choice| {
            *classes.entry(choice).or_insert_with(|| {
                choices.push(choice);
                choices.len() - 1
            })
        };
        for (id, sentence) in state.corpus.iter() {
            for token in 0..sentence.len() {
                let Some(site) = kind.site_for_token(sentence, id, token, layer) else { continue };
                if sites.last() == Some(&site) {
                    continue;
                }
                for own in &sentence.annotations {
                    if let Some(choice) = kind.vote(sentence, own, site) {
                        votes.push(Vote::new(own.annotator.index(), class_of(choice)));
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
