//! Turns a layer's votes into numbers for a model of the crowd, and its result back into choices.

use std::sync::OnceLock;

use super::layer_estimates::{LayerEstimates, NEGLIGIBLE};
use super::layer_votes::LayerVotes;
use super::several_labels;
use super::span_layers::SpanVotes;
use crate::adjudication::{Adjudication, Choice, Lexicon, Site};
use crate::control::{Cancelled, Control};
use crate::corpus::{LayerId, LayerKind};
use crate::crowd::{
    Ballot, Ballots, ItemFeatures, RaggedRows, Words, dawid_skene, merge_votes, one_coin,
};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum CrowdModel {
    /// It sees who voted for what, and nothing else.
    DawidSkene,
    /// It also learns from the words.
    #[default]
    Full,
}

#[derive(Default)]
pub struct MergedLayer {
    pub estimates: LayerEstimates,
    /// This and the next are the mergers that `estimates` combines, if it does.
    pub by_matrices: LayerEstimates,
    pub by_subtypes: LayerEstimates,
}

impl From<LayerEstimates> for MergedLayer {
    fn from(estimates: LayerEstimates) -> Self {
        Self { estimates, ..Self::default() }
    }
}

pub struct Fitting<'a> {
    /// It gains the combinations of labels that only the model has chosen.
    pub state: Adjudication,
    model: CrowdModel,
    lexicon: OnceLock<Lexicon>,
    control: &'a Control,
}

impl<'a> Fitting<'a> {
    pub fn new(state: &Adjudication, model: CrowdModel, control: &'a Control) -> Self {
        Self { state: state.clone(), model, lexicon: OnceLock::new(), control }
    }

    pub fn layer(&mut self, layer: LayerId) -> Result<MergedLayer, Cancelled> {
        let kind = self.state.layers()[layer].kind;
        if kind == LayerKind::Span {
            let votes = SpanVotes::of(&self.state, layer);
            if votes.suit_the_chain() {
                let features =
                    (self.model == CrowdModel::Full).then(|| votes.features(&self.state));
                return Ok(votes.estimates(features.as_ref(), self.control)?.into());
            }
        }
        let votes = LayerVotes::of(&self.state, layer);
        match kind {
            LayerKind::Tag | LayerKind::Label | LayerKind::Attribute
                if dawid_skene::suits(&votes.ballots) =>
            {
                self.with_matrices(&votes)
            }
            LayerKind::SeveralLabels => {
                let (features, state) = (self.features(&votes.sites), &mut self.state);
                several_labels::estimates(state, layer, &votes, features.as_ref(), self.control)
                    .map(MergedLayer::from)
            }
            _ => Ok(self.with_one_coin(&votes)?.into()),
        }
    }

    fn with_matrices(&self, votes: &LayerVotes) -> Result<MergedLayer, Cancelled> {
        let Some(features) = self.features(&votes.sites) else {
            return Ok(
                estimates_of(votes, &dawid_skene::fit(&votes.ballots, None, self.control)?).into()
            );
        };
        let merged = merge_votes(&votes.ballots, Some(&features), self.control)?;
        Ok(MergedLayer {
            estimates: estimates_of(votes, &merged.probabilities),
            by_matrices: estimates_of(votes, &merged.by_matrices),
            by_subtypes: estimates_of(votes, &merged.by_subtypes),
        })
    }

    fn features(&self, sites: &[Site]) -> Option<ItemFeatures> {
        if self.model == CrowdModel::DawidSkene {
            return None;
        }
        let mut features = ItemFeatures::default();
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
        Some(features)
    }

    fn with_one_coin(&self, votes: &LayerVotes) -> Result<LayerEstimates, Cancelled> {
        let mut ballots = Ballots::new(votes.ballots.annotator_count);
        let (mut candidates, mut priors) = (RaggedRows::default(), RaggedRows::default());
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
                own_votes.push(Ballot::new(vote.annotator(), candidate_of(vote.class())));
            }
            ballots.push(own_votes.drain(..), votes.ballots.known(item).map(candidate_of));
            candidates.push(classes.iter().map(|&class| votes.choices[class].clone()));
            self.push_priors(site, candidates.row(item), &mut priors);
        }
        let probabilities = one_coin::fit(&ballots, &priors, self.control)?;
        let (mut estimates, mut answers) = (LayerEstimates::default(), Vec::new());
        for (item, &site) in votes.sites.iter().enumerate() {
            answers.clear();
            let row = probabilities.row(item).iter().copied();
            answers.extend(candidates.row(item).iter().cloned().zip(row));
            estimates.push(site, &mut answers);
        }
        Ok(estimates)
    }

    /// The full model favours what the annotators agreed on for the same word elsewhere.
    fn push_priors(&self, site: Site, candidates: &[Choice], priors: &mut RaggedRows<f32>) {
        if self.model == CrowdModel::DawidSkene || candidates.len() == 1 {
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

/// `probabilities` has a row for each site.
fn estimates_of(
    LayerVotes { sites, choices, ballots }: &LayerVotes,
    probabilities: &[f32],
) -> LayerEstimates {
    let (mut estimates, mut answers) = (LayerEstimates::default(), Vec::new());
    for (&site, row) in sites.iter().zip(probabilities.chunks_exact(ballots.class_count)) {
        answers.clear();
        answers.extend(choices.iter().cloned().zip(row.iter().copied()));
        answers.retain(|&(_, probability)| probability >= NEGLIGIBLE);
        estimates.push(site, &mut answers);
    }
    estimates
}
