//! Adjudicate: one sentence, one case, one key.

mod actions;
mod case_panel;
mod evidence;
mod queue_panel;
mod sentence_panel;

use egui::{CentralPanel, Panel, ScrollArea, Ui};

use crate::adjudication::{Adjudication, Aspect, Filter, Site};
use crate::app::desk::Desk;
use crate::app::jobs::Derived;
use crate::app::session::Work;
use crate::app::widgets::{self, label_picker::LabelPicker};
use crate::corpus::{Head, SentenceId, TokenId};

/// The pair filter offers the pairs of this many of the largest groups.
const GROUPS_FOR_PAIRS: usize = 400;

/// What is being entered for the site, if more than one key is needed.
#[derive(Default)]
enum Entry {
    #[default]
    Nothing,
    Label(LabelPicker),
    Note(String),
    /// The head under the cursor, and the digits of its number typed so far.
    Head(Head, usize),
}

pub struct AdjudicateView {
    pub site: Site,
    pub filter: Filter,
    /// What the pair filter offers.
    pairs: Vec<[String; 2]>,
    /// Worked out when the filter changes or the view is entered, and not on each decision, so
    /// that decided cases keep their place.
    queue: Derived<(Filter, u64), Vec<Site>>,
    queue_revision: u64,
    /// The site's place in the queue, or that of the last site that had one.
    position: usize,
    last_pass: u64,
    entry: Entry,
    reveal: bool,
    focus_search: bool,
    /// The filter was changed, so the view goes to the first case that it lets through.
    jump: bool,
    like_cases: Derived<(Site, u64), Vec<(String, usize)>>,
}

impl AdjudicateView {
    pub fn new(state: &Adjudication, site: Option<Site>, filter: Filter) -> Self {
        let mut cases = state.cases.all.iter().map(|case| case.site);
        let first_token = state.main_site(TokenId::new(SentenceId(0), 0));
        let site =
            site.filter(|&site| state.contains(site) && state.cases.aspects.contains(&site.aspect));
        Self {
            site: site.or_else(|| cases.find(|&site| state.is_open(site))).unwrap_or(first_token),
            filter,
            pairs: state.common_pairs(GROUPS_FOR_PAIRS),
            queue: Derived::default(),
            queue_revision: 0,
            position: 0,
            last_pass: 0,
            entry: Entry::Nothing,
            reveal: true,
            focus_search: false,
            jump: false,
            like_cases: Derived::default(),
        }
    }

    pub fn is_typing(&self) -> bool {
        matches!(self.entry, Entry::Label(_) | Entry::Note(_)) || self.focus_search
    }

    pub fn is_on_arcs(&self) -> bool {
        self.site.aspect == Aspect::Arc
    }

    pub fn select(&mut self, site: Site) {
        (self.site, self.entry, self.reveal) = (site, Entry::Nothing, true);
        self.find_position();
    }

    pub fn go_to(&mut self, site: Site, filter: Option<Filter>) {
        self.filter = filter.unwrap_or_else(|| self.filter.clone());
        self.select(site);
    }

    fn find_position(&mut self) {
        let queue = self.queue.value().unwrap_or_default();
        if queue.get(self.position) != Some(&self.site) {
            let own = queue.iter().position(|&site| site == self.site);
            self.position = own.unwrap_or(self.position.min(queue.len().saturating_sub(1)));
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, desk: &mut Desk, work: &mut Work) {
        work.keep_suggestions_fresh(desk);
        let pass = ui.ctx().cumulative_pass_nr();
        if std::mem::replace(&mut self.last_pass, pass) + 1 != pass {
            (self.queue_revision, self.reveal) = (work.project.state().revision(), true);
        }
        self.update_queue(desk, work);
        let reveal = std::mem::take(&mut self.reveal);
        let width = (ui.available_width() * 0.27).clamp(270.0, 440.0);
        Panel::right("queue").resizable(false).exact_size(width).frame(widgets::side(ui)).show(
            ui,
            |ui| {
                self.queue_panel(ui, desk, work, reveal);
            },
        );
        CentralPanel::no_frame().frame(widgets::page(ui)).show(ui, |ui| {
            self.sentence_panel(ui, desk, &mut work.project, reveal);
            ScrollArea::vertical().id_salt("case").auto_shrink(false).show(ui, |ui| {
                widgets::card(ui).show(ui, |ui| self.case_panel(ui, desk, &mut work.project));
                self.evidence(ui, desk, work);
            });
        });
        if self.reveal {
            ui.ctx().request_repaint();
        }
    }

    fn update_queue(&mut self, desk: &mut Desk, work: &Work) {
        let (state, filter, lexicon) =
            (work.project.state(), self.filter.clone(), work.lexicon.clone());
        let build = move |state: Adjudication, _: &_| {
            state
                .queue(&filter, &lexicon)
                .map_err(|_| anyhow::anyhow!("That is not a regular expression yet."))
        };
        if self.queue.update(
            &mut desk.jobs,
            "Filtering",
            (self.filter.clone(), self.queue_revision),
            state,
            build,
        ) {
            let queue = self.queue.value().unwrap_or_default();
            let first = queue.iter().find(|&&site| state.is_open(site)).or(queue.first());
            if let Some(&site) = first.filter(|_| std::mem::take(&mut self.jump)) {
                self.select(site);
            }
            self.find_position();
            self.reveal = true;
        }
    }
}
