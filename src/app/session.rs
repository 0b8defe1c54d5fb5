//! An open project, and the views that belong to it.

use std::sync::Arc;

use anyhow::Result;

use super::command::{Command, View};
use super::desk::Desk;
use super::jobs::Derived;
use super::settings::Place;
use super::views::adjudicate::AdjudicateView;
use super::views::agreement::AgreementView;
use super::views::check::CheckView;
use super::views::groups::GroupsView;
use crate::adjudication::{Edit, Lexicon};
use crate::project::{Kept, Project};
use crate::suggestions::Suggestions;
use crate::words::count;

/// The suggesting models learn anew after this many edits.
const EDITS_PER_TRAINING: u64 = 50;

/// All that is read in the background before a project is shown.
pub struct Opened {
    pub project: Project,
    lexicon: Lexicon,
    runs: Vec<Kept>,
    pub told: Vec<String>,
}

impl Opened {
    pub fn new(project: Project, told: Vec<String>) -> Result<Self> {
        Ok(Self {
            lexicon: Lexicon::of(&project.state().corpus),
            runs: project.experiments()?,
            project,
            told,
        })
    }
}

/// What the views of a project share.
pub struct Work {
    pub project: Project,
    pub lexicon: Arc<Lexicon>,
    pub suggestions: Derived<u64, Suggestions>,
    pub runs: Vec<Kept>,
}

impl Work {
    /// Called by the views that show suggestions, so that no other pays for them.
    pub fn keep_suggestions_fresh(&mut self, desk: &mut Desk) {
        let state = self.project.state();
        let (name, key) = ("Learning suggestions", state.revision() / EDITS_PER_TRAINING);
        self.suggestions.update(&mut desk.jobs, name, key, state, |state, control| {
            Suggestions::train(&state, control)
        });
    }
}

pub struct Session {
    pub work: Work,
    pub agreement: AgreementView,
    pub adjudicate: AdjudicateView,
    pub groups: GroupsView,
    pub check: CheckView,
}

impl Session {
    pub fn new(opened: Opened, place: &Place) -> Self {
        let state = opened.project.state();
        Self {
            agreement: AgreementView::default(),
            adjudicate: AdjudicateView::new(state, place.site, place.filter.clone()),
            groups: GroupsView::new(state, place.group),
            check: CheckView::default(),
            work: Work {
                project: opened.project,
                lexicon: Arc::new(opened.lexicon),
                suggestions: Derived::default(),
                runs: opened.runs,
            },
        }
    }

    pub fn place(&self, view: View) -> Place {
        let state = self.work.project.state();
        Place {
            project: self.work.project.path().to_owned(),
            view,
            site: Some(self.adjudicate.site),
            filter: self.adjudicate.filter.clone(),
            group: self.groups.current,
            decided: state.cases.all.len() - state.open_count(),
            cases: state.cases.all.len(),
        }
    }

    /// Undo or redo, and then a look at what changed.
    pub fn travel(&mut self, desk: &mut Desk, command: Command) {
        let project = &mut self.work.project;
        let (step, done) = if command == Command::Undo {
            (project.undo(), "Undone")
        } else {
            (project.redo(), "Redone")
        };
        let Some(Edit(changes)) = desk.stored(step).flatten() else { return };
        let Some(site) = changes.first().map(|change| change.site) else { return };
        let state = project.state();
        desk.status = match changes.len() {
            1 => format!("{done}: “{}”.", state.corpus.form(site.token)),
            several => format!("{done}: {}.", count(several, "case")),
        };
        self.adjudicate.select(site);
        self.groups.select_group_of(state, site);
    }
}
