//! The open project and what is derived from it, as its views borrow it.

use std::sync::{Arc, OnceLock};

use super::derived::Derived;
use super::services::Services;
use crate::adjudication::rules::{self, RuleProposal};
use crate::adjudication::{Adjudication, Lexicon, Site};
use crate::control::{Cancelled, Control};
use crate::corpus::Corpus;
use crate::estimation::{CrowdModel, Estimates};
use crate::operations::open::Input;
use crate::project::layers::UnreadLayers;
use crate::project::{Project, StoredRuns};
use crate::suggestions::Suggestions;

/// The suggesting models learn anew after this many edits.
const EDITS_PER_TRAINING: u64 = 50;

/// Fitting the model of the crowd takes long on a large corpus, so there it waits for one more
/// edit for every so many sentences.
const SENTENCES_PER_AWAITED_EDIT: u64 = 2_000;

/// What a job needs to get the estimates, whether or not they are ready.
#[derive(Clone)]
pub struct EstimatesSource {
    state: Adjudication,
    latest: Option<Arc<Estimates>>,
}

impl EstimatesSource {
    pub fn up_to_date(self, control: &Control) -> Result<Arc<Estimates>, Cancelled> {
        match self.latest {
            Some(estimates) if estimates.state.revision() == self.state.revision() => Ok(estimates),
            _ => Ok(Arc::new(Estimates::fit(&self.state, CrowdModel::Full, control)?)),
        }
    }
}

/// The lexicon is made by the first job that needs it, so that no first view waits for it.
#[derive(Clone, Default)]
pub struct SharedLexicon(Arc<OnceLock<Lexicon>>);

impl SharedLexicon {
    /// For jobs only, since it may take a while.
    pub fn wait_for(&self, corpus: &Corpus) -> &Lexicon {
        self.0.get_or_init(|| Lexicon::of(corpus))
    }

    pub fn if_ready(&self) -> Option<&Lexicon> {
        self.0.get()
    }
}

pub struct ProjectData {
    pub project: Project,
    pub runs: StoredRuns,
    pub lexicon: SharedLexicon,
    pub suggestions: Derived<u64, Suggestions>,
    pub estimates: Derived<u64, Estimates>,
    /// The revision of the rulings that `estimates` has been asked for.
    revision_to_estimate: u64,
    pub rule_proposals: Derived<u64, Vec<RuleProposal>>,
    unread_layers: Derived<(), UnreadLayers>,
}

impl ProjectData {
    pub fn new(project: Project, runs: StoredRuns) -> Self {
        Self {
            project,
            runs,
            lexicon: SharedLexicon::default(),
            suggestions: Derived::default(),
            estimates: Derived::default(),
            revision_to_estimate: 0,
            rule_proposals: Derived::default(),
            unread_layers: Derived::default(),
        }
    }

    pub fn state(&self) -> &Adjudication {
        self.project.state()
    }

    /// What annotators agreed on for the word at `site` and how often; `None` until that is counted.
    pub fn agreed_names(&self, site: Site) -> Option<Vec<(String, usize)>> {
        let state = self.state();
        let agreed = self.lexicon.if_ready()?.agreed(&state.corpus, site).into_iter();
        let labels = state.labels(site.layer);
        Some(agreed.map(|(label, times)| (labels.name(label).to_owned(), times as usize)).collect())
    }

    /// Called only while a view shows evidence, so that no other view pays for it.
    pub fn keep_evidence_fresh(&mut self, services: &mut Services) {
        let (state, lexicon) = (self.project.state(), self.lexicon.clone());
        let key = state.revision() / EDITS_PER_TRAINING;
        let learn = move |state: Adjudication, control: &_| {
            lexicon.wait_for(&state.corpus);
            Suggestions::train(&state, control)
        };
        self.suggestions.update(services, "Learning suggestions", key, state, learn);
    }

    /// A fit that is under way is left to finish, or a quick adjudicator would never see one.
    pub fn keep_estimates_fresh(&mut self, services: &mut Services) {
        let state = self.project.state();
        let awaited_edits = 1 + state.corpus.sentences.len() as u64 / SENTENCES_PER_AWAITED_EDIT;
        if self.estimates.current().is_some()
            && state.revision() >= self.revision_to_estimate + awaited_edits
        {
            self.revision_to_estimate = state.revision();
        }
        let fit = |state, control: &_| Ok(Estimates::fit(&state, CrowdModel::Full, control)?);
        let key = self.revision_to_estimate;
        if self.estimates.update(services, "Weighing the annotators", key, state, fit) {
            self.keep_estimates_fresh(services);
        }
    }

    pub fn estimates_source(&self) -> EstimatesSource {
        EstimatesSource { state: self.state().clone(), latest: self.estimates.value() }
    }

    pub fn keep_rule_proposals_fresh(&mut self, services: &mut Services) {
        let state = self.project.state();
        if state.guideline().rules.is_empty() {
            self.rule_proposals = Derived::default();
            return;
        }
        let propose = |state, _: &_| Ok(rules::proposals(&state));
        self.rule_proposals.update(services, "Matching rules", state.revision(), state, propose);
    }

    pub fn look_for_unread_layers(&mut self, services: &mut Services) {
        let project = &self.project;
        if project.origin().has_every_layer || self.unread_layers.value().is_some() {
            return;
        }

        let (name, input) = ("Looking for lemmas and features", Input::of_project(project));
        self.unread_layers
            .update(services, name, (), &input, |input, control| input.unread_layers(control));
    }

    /// `None` for a project that has every layer, and until the files have been read again.
    pub fn unread_layers(&self) -> Option<Arc<UnreadLayers>> {
        self.unread_layers.value()
    }
}
