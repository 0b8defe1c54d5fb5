//! An open project with its views. This is the one place where the window changes the project.

use std::sync::Arc;

use anyhow::{Context, Result};
use egui::Ui;

use super::command::{CaseCommand, View};
use super::editors;
use super::keyboard::{KeyHabits, KeyPress};
use super::log::{Cause, Event};
use super::project_data::ProjectData;
use super::request::ProjectRequest;
use super::services::Services;
use super::settings::{LastPlace, RememberedSite, StoredFilter};
use super::status_text;
use super::views::adjudicate::AdjudicateView;
use super::views::agreement::AgreementView;
use super::views::check::CheckView;
use super::views::groups::GroupsView;
use super::views::search::SearchView;
use crate::adjudication::rules::{self, RuleProposal};
use crate::adjudication::{Cases, Edit, Intent, Method, Portion, Site};
use crate::app::jobs::Job;
use crate::operations::change_hits::ChangeHits;
use crate::operations::decide::Decide;
use crate::operations::rules::apply_rules;
use crate::project::{Direction, News, PendingWrite, StoreError};
use crate::words::count;

/// An edit that was taken back, since another program had changed one of its sites.
pub struct Clash {
    pub edit: Edit,
    pub error: StoreError,
}

pub struct Session {
    pub data: ProjectData,
    pub agreement: AgreementView,
    pub adjudicate: AdjudicateView,
    pub groups: GroupsView,
    pub check: CheckView,
    search: SearchView,
    /// They stay until the user has dealt with them.
    pub clashes: Vec<Clash>,
    /// Another program has replaced the corpus or changed its layers.
    pub is_outdated: bool,
    pub offers_unread_layers: bool,
    pub offers_rule_proposals: bool,
    /// Also a redo, or a change to all hits.
    pub undoing: Option<Job<PendingWrite>>,
    /// Those that the views were made for.
    cases: Arc<Cases>,
    last_edit: Edit,
}

impl Session {
    pub fn new(data: ProjectData, place: &LastPlace) -> Self {
        let state = data.state();
        let site = place.site.as_ref().and_then(|site| site.restore(state));
        Self {
            agreement: AgreementView::default(),
            adjudicate: AdjudicateView::new(state, site, place.filter.restore(state)),
            groups: GroupsView::new(state, place.group),
            check: CheckView::default(),
            search: SearchView::default(),
            clashes: Vec::new(),
            is_outdated: false,
            offers_unread_layers: true,
            offers_rule_proposals: true,
            undoing: None,
            cases: Arc::clone(&state.cases),
            last_edit: Edit::default(),
            data,
        }
    }

    /// Undoing an exclusion changes the annotators and the cases under the views.
    pub fn has_other_cases(&self) -> bool {
        !Arc::ptr_eq(&self.cases, &self.data.state().cases)
    }

    pub fn with_new_views(self, view: View) -> Self {
        let place = self.place(view);
        let mut new = Self::new(ProjectData::new(self.data.project, self.data.runs), &place);
        new.agreement.resume(&self.agreement, new.data.state());
        Self { clashes: self.clashes, is_outdated: self.is_outdated, ..new }
    }

    pub fn place(&self, view: View) -> LastPlace {
        let state = self.data.state();
        LastPlace {
            project: self.data.project.path().to_owned(),
            view,
            site: Some(RememberedSite::of(state, self.adjudicate.site())),
            filter: StoredFilter::of(state, self.adjudicate.filter()),
            group: self.groups.current(),
            decided: state.case_count() - state.open_count(),
            cases: state.case_count(),
        }
    }

    /// Draws `view`, if it is one of those that need a project.
    pub fn ui(&mut self, ui: &mut Ui, view: View, services: &mut Services) {
        if matches!(view, View::Adjudicate | View::Groups | View::Check) {
            self.data.keep_advice_fresh(services);
        }
        match view {
            View::Agreement => self.agreement.ui(ui, services, self.data.state()),
            View::Adjudicate => self.adjudicate.ui(ui, services, &self.data),
            View::Groups => self.groups.ui(ui, services, &self.data),
            View::Check => self.check.ui(ui, services, &self.data),
            View::Search => self.search.ui(ui, services, self.data.state()),
            View::Start | View::Train | View::Teach => {}
        }
    }

    fn site_at_hand(&self, view: View) -> Site {
        let in_groups =
            if view == View::Groups { self.groups.site(self.data.state()) } else { None };
        in_groups.unwrap_or(self.adjudicate.site())
    }

    pub fn find_more(&mut self, view: View) {
        self.search.find_more_like(self.site_at_hand(view), self.data.state());
    }

    pub fn key_habits(&self, view: View) -> KeyHabits {
        editors::for_layer(self.data.state(), self.site_at_hand(view).layer).key_habits()
    }

    pub fn is_typing(&self, view: View) -> bool {
        view == View::Adjudicate && self.adjudicate.is_typing()
            || view == View::Groups && self.groups.is_typing()
    }

    /// Returns whether the editor of the case at hand has used the key.
    pub fn offer_key(&mut self, view: View, press: &KeyPress, services: &mut Services) -> bool {
        view == View::Adjudicate && self.adjudicate.offer_key(press, services, self.data.state())
    }

    pub fn run(&mut self, view: View, command: CaseCommand, services: &mut Services) {
        if view == View::Groups {
            self.groups.run(command, services, self.data.state());
        } else {
            self.adjudicate.run(command, services, self.data.state());
        }
    }

    pub fn carry_out(&mut self, request: ProjectRequest, services: &mut Services) {
        let ProjectData { project, runs, .. } = &mut self.data;
        match request {
            ProjectRequest::Decide(intent, method) => self.decide(intent, method, services),
            ProjectRequest::AddRun(outcome) => project.add_run(runs.add(outcome)),
            ProjectRequest::DeleteRun(number) => {
                if let Some(at) = runs.readable.iter().position(|run| run.number == number) {
                    project.delete_run(runs.readable.remove(at));
                }
            }
            ProjectRequest::ChangeGuideline(change) => project.change_guideline(&change),
            ProjectRequest::ApplyRules(proposals) => self.apply_rules(&proposals, services),
            ProjectRequest::ChangeHits { preview, ticks, reason } => {
                let stamp = services.settings.stamp(Method::Rule);
                self.undoing = Some(services.jobs.start("Changing the hits", move |control| {
                    let reason_to_keep = reason.as_deref();
                    let pending =
                        ChangeHits { preview: &preview, ticks: &ticks, reason_to_keep, stamp }
                            .prepare(control)?;
                    control.check()?;
                    Ok(pending)
                }));
            }
            ProjectRequest::PostponeRuleProposals => self.offers_rule_proposals = false,
            ProjectRequest::RetryUnsaved => project.retry(),
            ProjectRequest::DiscardUnsaved => project.discard_unsaved(),
            ProjectRequest::OverruleClashes => {
                for clash in self.clashes.drain(..) {
                    project.overrule(&clash.edit);
                }
            }
            ProjectRequest::ForgetClashes => self.clashes.clear(),
            ProjectRequest::PostponeUnreadLayers => self.offers_unread_layers = false,
        }
    }

    fn decide(&mut self, intent: Intent, method: Method, services: &mut Services) {
        let stamp = services.settings.stamp(method);
        let edit = match (Decide { intents: std::slice::from_ref(&intent), stamp })
            .run(&mut self.data.project)
        {
            Ok(decided) => decided.edit,
            Err(refusal) => {
                services.status = status_text::of_refusal(&refusal);
                return;
            }
        };
        let state = self.data.state();
        services.status = status_text::of_intent(state, &intent, &edit);
        if is_a_decision(&intent) {
            // Deciding anew where a decision has clashed deals with that clash. A note stays listed.
            self.clashes.retain(|clash| {
                changes_a_note(&clash.edit) || !clash.edit.sites().eq(edit.sites())
            });
            if method == Method::Group {
                self.groups.move_on(services, state, &edit);
            } else if matches!(intent, Intent::ChooseSpans { site, .. } if site != self.adjudicate.site())
            {
                // Words that were marked with the mouse do not settle the case at hand.
                self.adjudicate.select(self.adjudicate.site(), services, state);
            } else {
                let took_a_tree =
                    matches!(intent, Intent::TakeCandidate { portion: Portion::Tree, .. });
                self.adjudicate.move_on(services, state, took_a_tree);
            }
        }
        self.last_edit = edit;
    }

    fn apply_rules(&mut self, proposals: &[RuleProposal], services: &mut Services) {
        let stamp = services.settings.stamp(Method::Rule);
        let decided = match apply_rules(&mut self.data.project, proposals, stamp) {
            Ok(decided) => decided,
            Err(refusal) => return services.show_error(refusal),
        };
        // The cases that were unticked are not to be proposed again straight away.
        self.offers_rule_proposals = false;
        services.status =
            format!("{} decided by the rules.", count(rules::case_count(proposals), "case"));
        let faulty = decided.trees_left_faulty(self.data.state());
        services.show_notice(Vec::from_iter(faulty.map(|line| format!("⚠ {line}"))));
        self.last_edit = decided.edit;
    }

    /// The case that was decided last, since a view moves on from it, and then the one at hand.
    pub fn sites_in_mind(&self, view: View) -> Vec<Site> {
        self.last_edit.sites().take(1).chain([self.site_at_hand(view)]).collect()
    }

    /// Starts an undo or a redo.
    pub fn reverse(&mut self, direction: Direction, services: &mut Services) {
        let Some(work) = self.data.project.reversal(direction) else { return };
        let name = if direction == Direction::Undo { "Undoing" } else { "Redoing" };
        self.undoing = Some(services.jobs.start(name, move |control| {
            let pending = work();
            control.check()?;
            Ok(pending)
        }));
    }

    pub fn finish_undo(&mut self, outcome: Result<PendingWrite>, services: &mut Services) {
        let refusal = "the project changed meanwhile, so that step was not taken";
        let taken = outcome.and_then(|pending| self.data.project.take(pending).context(refusal));
        let taken = match taken {
            Ok(taken) => taken,
            Err(error) => return services.show_error(error),
        };
        let state = self.data.state();
        services.status = status_text::of_undo(state, &taken);
        if let Some(site) = taken.edit().sites().next() {
            self.adjudicate.select(site, services, state);
            self.groups.select_group_of(state, site);
        }
    }

    /// Takes in what the store has done since the last frame.
    pub fn poll(&mut self, services: &mut Services) {
        self.data.look_for_unread_layers(services);
        self.data.keep_rule_proposals_fresh(services);
        let project = &mut self.data.project;
        let had_failed = project.failure().is_some();
        let all_news = project.take_news();
        if !had_failed && let Some(failure) = project.failure() {
            let (cause, changes) = (Cause::of_store(failure), project.unsaved().len());
            services.log.record(Event::CommitFailed { cause, changes });
        }
        for news in all_news {
            match news {
                News::Clash { edit, error } => {
                    services.log.record(Event::CommitClashed);
                    // Going back under the hands of someone who has typed on would misplace their keys.
                    if edit == self.last_edit
                        && let Some(site) = edit.sites().next()
                    {
                        self.adjudicate.select(site, services, self.data.state());
                    }
                    services.status.clear();
                    self.clashes.push(Clash { edit, error });
                }
                News::ChangedElsewhere { steps } => {
                    services.status =
                        format!("Took in {} from another program.", count(steps, "change"));
                }
                News::Outdated => self.is_outdated = true,
                News::Upgraded { backup } => {
                    services.log.record(Event::ProjectUpgraded);
                    services.show_notice(vec![status_text::of_upgrade(&backup)])
                }
                News::Trouble(error) => {
                    services.show_error(anyhow::Error::new(error).context("the project's file"))
                }
            }
        }
    }

    /// How many changes the user has made that cannot be stored as things are.
    pub fn stuck_changes(&self) -> usize {
        let project = &self.data.project;
        let held_up = if project.failure().is_some() { project.unsaved().len() } else { 0 };
        held_up + self.clashes.len()
    }
}

fn is_a_decision(intent: &Intent) -> bool {
    match intent {
        Intent::TakeCandidate { .. }
        | Intent::TakeGroupOption { .. }
        | Intent::Choose(_)
        | Intent::TypeLabel { .. }
        | Intent::ChooseHead { .. }
        | Intent::ChooseFeatures { .. }
        | Intent::ChooseSpans { .. }
        | Intent::NoSpans(_)
        | Intent::Confirm(_) => true,
        Intent::Reopen(_)
        | Intent::SetDebatable { .. }
        | Intent::ToggleAcceptable { .. }
        | Intent::SetNote { .. } => false,
    }
}

fn changes_a_note(edit: &Edit) -> bool {
    edit.changes.iter().any(|change| {
        let [before, after] =
            [&change.before, &change.after].map(|ruling| ruling.as_ref().map_or("", |it| &it.note));
        before != after
    })
}
