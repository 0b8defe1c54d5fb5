//! The open project and what is derived from it, as its views borrow it.

use std::sync::{Arc, OnceLock};

use super::derived::Derived;
use super::services::Services;
use crate::adjudication::rules::{self, RuleProposal};
use crate::adjudication::{Adjudication, Lexicon, Site};
use crate::adviser::Advice;
use crate::control::{Cancelled, Control};
use crate::corpus::Corpus;
use crate::operations::open::Input;
use crate::project::layers::UnreadLayers;
use crate::project::{Project, StoredRuns};

/// What a job needs to get the advice, whether or not it is ready.
#[derive(Clone)]
pub struct AdviceSource {
    state: Adjudication,
    pub latest: Option<Arc<Advice>>,
}

impl AdviceSource {
    pub fn up_to_date(self, control: &Control) -> Result<Arc<Advice>, Cancelled> {
        match self.latest {
            Some(advice) if advice.estimates.state.revision() == self.state.revision() => {
                Ok(advice)
            }
            earlier => Ok(Arc::new(Advice::fit(&self.state, earlier.as_deref(), control)?)),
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
    pub advice: Derived<u64, Advice>,
    /// The revision of the rulings that `advice` has been asked for.
    revision_to_advise_on: u64,
    pub rule_proposals: Derived<u64, Vec<RuleProposal>>,
    unread_layers: Derived<(), UnreadLayers>,
}

impl ProjectData {
    pub fn new(project: Project, runs: StoredRuns) -> Self {
        Self {
            project,
            runs,
            lexicon: SharedLexicon::default(),
            advice: Derived::default(),
            revision_to_advise_on: 0,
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

    /// Called only while a view shows advice, so that no other view pays for it. A fit that is under
    /// way is left to finish, or a quick adjudicator would never see one.
    pub fn keep_advice_fresh(&mut self, services: &mut Services) {
        if self.advice.current().is_some() {
            self.revision_to_advise_on = self.state().revision();
        }
        let (source, lexicon) = (self.advice_source(), self.lexicon.clone());
        let fit = move |AdviceSource { state, latest }, control: &_| {
            lexicon.wait_for(&state.corpus);
            Ok(Advice::fit(&state, latest.as_deref(), control)?)
        };
        let key = self.revision_to_advise_on;
        if self.advice.update(services, "The adviser is learning", key, &source, fit) {
            self.keep_advice_fresh(services);
        }
    }

    pub fn advice_source(&self) -> AdviceSource {
        AdviceSource { state: self.state().clone(), latest: self.advice.value() }
    }

    /// `None` in blind mode, where its suggestions would sway the adjudicator.
    pub fn advice_to_show(&self, services: &Services) -> Option<Arc<Advice>> {
        if services.settings.blind { None } else { self.advice.value() }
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
