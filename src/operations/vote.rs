//! Deciding many cases at once: by majority, by a model of the annotators, or as the gold has them.

use std::sync::Arc;
use std::time::Instant;

use anyhow::{Result, ensure};

use crate::adjudication::curation::gold_as_decisions;
use crate::adjudication::{
    Adjudication, Choice, Method, Site, Stamp, intents_to_choose, majority, problems,
};
use crate::adviser::Advice;
use crate::control::{Cancelled, Control};
use crate::estimation::{Confidence, CrowdModel, Estimates, ModelProposal, Reach};
use crate::project::{Changed, Project};
use crate::words::count;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Vote {
    Majority,
    /// Also where all annotators agree on something else.
    Gold,
    Model {
        /// The full one is the adviser.
        model: CrowdModel,
        min_confidence: f32,
        reach: Reach,
    },
}

pub struct VotedDecision {
    pub site: Site,
    pub choice: Choice,
    /// Only a model has one.
    pub confidence: Option<Confidence>,
}

/// What a vote would decide, for the user to look at before it is stored.
pub struct VotePreview {
    pub vote: Vote,
    /// It has the names of the choices' labels.
    pub state: Adjudication,
    pub decisions: Vec<VotedDecision>,
    /// How many cases would be open afterwards.
    pub open_count: usize,
    /// What else the user must know, a sentence each.
    pub notes: Vec<String>,
    pub of_model: Option<ModelProposal>,
    pub fit_seconds: Option<f64>,
}

impl Vote {
    pub fn name(self) -> &'static str {
        match self {
            Self::Majority => "majority",
            Self::Gold => "gold",
            Self::Model { model: CrowdModel::DawidSkene, .. } => "dawid-skene",
            Self::Model { model: CrowdModel::Full, .. } => "model",
        }
    }

    /// How its decisions are stamped. Gold is people's work.
    pub fn method(self) -> Method {
        match self {
            Self::Majority => Method::Vote,
            Self::Gold => Method::Single,
            Self::Model { .. } => Method::Model,
        }
    }

    /// An `earlier` preview of the same state spares fitting its model again.
    pub fn preview(
        self,
        mut state: Adjudication,
        earlier: Option<&VotePreview>,
        control: &Control,
    ) -> Result<VotePreview, Cancelled> {
        let certain = |(site, choice)| VotedDecision { site, choice, confidence: None };
        let (mut notes, mut of_model, mut fit_seconds) = (Vec::new(), None, None);
        let (decisions, open_count): (Vec<_>, _) = match self {
            Self::Majority => {
                let majorities = majority::of_open_cases(&mut state);
                let open_count = state.open_count().saturating_sub(majorities.len());
                (majorities.into_iter().map(certain).collect(), open_count)
            }
            Self::Gold => {
                let edit = gold_as_decisions(&mut state, &Stamp::default());
                let mut after = state.clone();
                after.apply(&edit);
                notes.extend(problems::describe_faulty(&after, &edit));
                let choices = edit.sites().filter_map(|site| Some((site, after.choice(site)?)));
                (choices.map(certain).collect(), after.open_count())
            }
            Self::Model { model, min_confidence, reach } => {
                let started = Instant::now();
                let estimates = match earlier.and_then(|it| it.estimates_for(model, &state)) {
                    Some(estimates) => estimates,
                    None if model == CrowdModel::Full => {
                        Advice::fit(&state, None, control)?.estimates
                    }
                    None => {
                        Arc::new(Estimates::of_votes(&state, &state.cases.layers, model, control)?)
                    }
                };
                fit_seconds = Some(started.elapsed().as_secs_f64());
                state = estimates.state.clone();
                let proposal =
                    of_model.insert(ModelProposal::new(estimates, min_confidence, reach));
                notes = [proposal.remarks(), proposal.estimates.caveats()].concat();
                let decisions = proposal.decisions.iter().cloned().map(|(site, it)| {
                    VotedDecision { site, choice: it.choice, confidence: Some(it.confidence) }
                });
                (decisions.collect(), proposal.open_count)
            }
        };
        Ok(VotePreview { vote: self, state, decisions, open_count, notes, of_model, fit_seconds })
    }
}

impl VotePreview {
    fn estimates_for(&self, wanted: CrowdModel, state: &Adjudication) -> Option<Arc<Estimates>> {
        let fits = matches!(self.vote, Vote::Model { model, .. } if model == wanted)
            && self.state.revision() == state.revision();
        self.of_model.as_ref().filter(|_| fits).map(|proposal| Arc::clone(&proposal.estimates))
    }

    pub fn changes_anything(&self) -> bool {
        !self.decisions.is_empty()
            || self.of_model.as_ref().is_some_and(|it| !it.withdrawn.is_empty())
    }

    /// Stores the decisions as one step, and waits for the disk. What has been decided since the
    /// preview stays as it is. The summary has the count, and then any trees that are left faulty.
    pub fn apply(&self, project: &mut Project, stamp: &Stamp) -> Result<Changed> {
        let now = project.state();
        // The preview's sites mean nothing in a corpus that another program has replaced.
        ensure!(
            Arc::ptr_eq(&now.corpus, &self.state.corpus) || now.corpus == self.state.corpus,
            "another program has changed the project since the preview, so nothing was decided"
        );
        let (edit, noun, means) = match (&self.of_model, self.vote) {
            (Some(proposal), _) => {
                let noun = if proposal.corrected_count() > 0 { "place" } else { "case" };
                (project.carry_out(&proposal.intents(now), stamp)?, noun, "decided by model")
            }
            (None, Vote::Gold) => (project.take_gold(stamp), "decision", "taken from the gold"),
            (None, _) => {
                let free = self.decisions.iter().filter(|it| now.is_open_and_untouched(it.site));
                let intents =
                    intents_to_choose(&self.state, free.map(|it| (it.site, it.choice.clone())));
                (project.carry_out(&intents, stamp)?, "case", "decided by majority")
            }
        };
        let backup = project.wait_until_saved()?;
        let state = project.state();
        let is_the_votes =
            |site| state.ruling(site).is_some_and(|it| it.stamp.method == stamp.method);
        let decided = count(self.decisions.iter().filter(|it| is_the_votes(it.site)).count(), noun);
        let mut summary =
            vec![format!("Saved. {decided} {means}, {} still open.", state.open_count())];
        summary.extend(problems::describe_faulty(state, &edit));
        Ok(Changed::saying(summary, backup))
    }
}
