//! Which site is at hand, and how commands move from one to the next.

use egui::{CentralPanel, Key, Panel, ScrollArea, Ui};

use super::case_panel::CasePanel;
use super::evidence::EvidencePanel;
use super::examples::PrecedentsPanel;
use super::heading;
use super::queue_panel::QueuePanel;
use super::surroundings::{self, Neighbour};
use crate::adjudication::queue::Filter;
use crate::adjudication::result::main_token_layer;
use crate::adjudication::{Adjudication, Intent, Site, problems};
use crate::app::command::CaseCommand;
use crate::app::editors::{CaseAtHand, SentenceArea};
use crate::app::keyboard::KeyPress;
use crate::app::project_data::ProjectData;
use crate::app::request::ProjectRequest;
use crate::app::services::Services;
use crate::app::widgets::{self, warning};
use crate::corpus::SentenceId;

/// What the case under the sentence needs at the least.
const CASE_HEIGHT: f32 = 190.0;
const MIN_SENTENCE_HEIGHT: f32 = 120.0;

pub struct AdjudicateView {
    site: Site,
    queue: QueuePanel,
    case: CasePanel,
    evidence: EvidencePanel,
    examples: PrecedentsPanel,
    /// The site is to be scrolled into sight.
    reveal: bool,
    last_drawn_pass: u64,
}

impl AdjudicateView {
    pub fn new(state: &Adjudication, site: Option<Site>, filter: Filter) -> Self {
        let first_open =
            || state.cases.all.iter().map(|case| case.site).find(|&site| state.is_open(site));
        let (first_sentence, layer) = (SentenceId(0), main_token_layer(state));
        let site =
            site.or_else(first_open).or_else(|| state.site_for_token(first_sentence, 0, layer));
        let site = site.unwrap_or(Site::on_token(first_sentence, 0, layer));
        Self {
            site,
            queue: QueuePanel::new(state, filter),
            case: CasePanel::new(state, site),
            evidence: EvidencePanel::default(),
            examples: PrecedentsPanel::default(),
            reveal: true,
            last_drawn_pass: 0,
        }
    }

    pub fn site(&self) -> Site {
        self.site
    }

    pub fn filter(&self) -> &Filter {
        self.queue.filter()
    }

    pub fn is_typing(&self) -> bool {
        self.case.is_typing() || self.queue.is_about_to_search()
    }

    pub fn awaits_its_queue(&self) -> bool {
        self.queue.is_awaited()
    }

    pub fn start_search(&mut self) {
        self.queue.start_search();
    }

    pub fn start_audit(&mut self, state: &Adjudication) {
        self.queue.start_audit(state);
    }

    /// The request that stores the note being written, if there is one.
    pub fn finish_note(&mut self) -> Option<ProjectRequest> {
        self.case.finish_note(self.site)
    }

    fn case_at_hand<'a>(&self, services: &Services, state: &'a Adjudication) -> CaseAtHand<'a> {
        CaseAtHand { state, site: self.site, order: services.settings.candidate_order() }
    }

    /// A note that is being written is sent off first.
    pub fn select(&mut self, site: Site, services: &mut Services, state: &Adjudication) {
        if let Some(request) = self.finish_note() {
            services.ask_project(request);
        }
        (self.site, self.case, self.reveal) = (site, CasePanel::new(state, site), true);
        self.queue.find_position(site);
        self.examples.end_visit();
    }

    /// The case stays the one whose examples are listed, and Esc leads back to it.
    fn visit_example(&mut self, example: Site, services: &mut Services, state: &Adjudication) {
        let case = self.examples.case_left().unwrap_or(self.site);
        self.select(example, services, state);
        self.queue.find_position(case);
        self.examples.visit(case, example);
    }

    pub fn go_to(
        &mut self,
        site: Site,
        filter: Option<Filter>,
        services: &mut Services,
        state: &Adjudication,
    ) {
        if let Some(filter) = filter {
            self.queue.set_filter(filter);
        }
        self.select(site, services, state);
    }

    /// Stays on the same layer, unless that is about the whole sentence.
    fn select_token(
        &mut self,
        sentence: SentenceId,
        token: usize,
        services: &mut Services,
        state: &Adjudication,
    ) {
        let layer =
            if self.site.is_tokenisation() { main_token_layer(state) } else { self.site.layer };
        if let Some(site) = state.site_for_token(sentence, token, layer) {
            self.select(site, services, state);
        }
    }

    fn select_sentence(&mut self, step: i32, services: &mut Services, state: &Adjudication) {
        let last = state.corpus.sentences.len() as u32 - 1;
        let sentence = SentenceId(self.site.sentence.0.saturating_add_signed(step).min(last));
        match state.cases.in_sentence(sentence).first() {
            Some(case) => self.select(case.site, services, state),
            None => self.select_token(sentence, 0, services, state),
        }
    }

    pub fn offer_key(
        &mut self,
        press: &KeyPress,
        services: &mut Services,
        state: &Adjudication,
    ) -> bool {
        let was_used =
            self.case.editor.offer_key(press, self.case_at_hand(services, state), services);
        self.reveal |= was_used;
        if !was_used
            && press.key == Key::Escape
            && let Some(case) = self.examples.case_left()
        {
            self.select(case, services, state);
            return true;
        }
        was_used
    }

    pub fn run(&mut self, command: CaseCommand, services: &mut Services, state: &Adjudication) {
        let case = self.case_at_hand(services, state);
        match command {
            CaseCommand::Take(extent, index) => self.case.take(extent, index, case, services),
            CaseCommand::TakeEverythingNext => self.case.take_everything_next(services),
            CaseCommand::TypeLabel => self.case.start_label(case),
            CaseCommand::PickHead
            | CaseCommand::TakeNoSpan
            | CaseCommand::EditSpans
            | CaseCommand::AddSpan
            | CaseCommand::MoveEdge { .. } => {
                self.case.editor.run(command, case, services);
                self.reveal = true;
            }
            CaseCommand::Note => self.case.start_note(case),
            CaseCommand::TakeSuggestion => self.evidence.take_suggestion(self.site, services),
            CaseCommand::Confirm => services.decide(Intent::Confirm(self.site)),
            CaseCommand::Reopen => services.decide(Intent::Reopen(self.site)),
            CaseCommand::Flag => {
                let debatable = !state.is_debatable(self.site);
                services.decide(Intent::SetDebatable { sites: vec![self.site], debatable });
            }
            CaseCommand::Up | CaseCommand::Down => {
                if let Some(site) = self.queue.step(self.site, command == CaseCommand::Down, state)
                {
                    self.select(site, services, state);
                }
            }
            CaseCommand::Left | CaseCommand::Right => {
                if let Some(token) = case.token_beside_site(command == CaseCommand::Right) {
                    self.select_token(self.site.sentence, token, services, state);
                }
            }
            CaseCommand::PreviousSentence => self.select_sentence(-1, services, state),
            CaseCommand::NextSentence => self.select_sentence(1, services, state),
            CaseCommand::NextLayer => {
                let sites = heading::sites_of_token(case);
                let next = sites.iter().position(|&site| site == self.site).map_or(0, |at| at + 1);
                if let Some(&site) = sites.get(next).or(sites.first()) {
                    self.select(site, services, state);
                }
            }
            CaseCommand::NextExample => {
                if let Some(example) = self.examples.next(self.site) {
                    self.visit_example(example, services, state);
                }
            }
            CaseCommand::Tick => {}
        }
    }

    /// After a decision on the site at hand: on to the next open case of the queue.
    pub fn move_on(
        &mut self,
        services: &mut Services,
        state: &Adjudication,
        decided_whole_sentence: bool,
    ) {
        self.case = CasePanel::new(state, self.site);
        if self.examples.case_left().is_some() {
            return;
        }
        // Half an arc stays in sight, and so does a token that was corrected off the queue.
        if !decided_whole_sentence
            && (state.is_open(self.site) || !self.queue.is_at(self.site, state))
        {
            return;
        }
        let next_open = self.queue.next_open(self.site, state);
        let problems = problems::in_sentence(state, self.site.sentence);
        let would_leave_the_sentence =
            next_open.is_none_or(|next| next.sentence != self.site.sentence);
        if would_leave_the_sentence
            && problems.iter().any(|problem| problem.layer == self.site.layer)
        {
            let what =
                if state.layers()[self.site.layer].kind.lies_on_spans() { "spans" } else { "tree" };
            services.status += &format!(" Mend the {what}, or press ↓ to go on.");
            return;
        }
        match next_open.or_else(|| self.queue.step(self.site, true, state)) {
            Some(site) => self.select(site, services, state),
            None => services.status += " Nothing in the queue is open.",
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, services: &mut Services, data: &ProjectData) {
        let (state, pass) = (data.state(), ui.ctx().cumulative_pass_nr());
        let was_just_entered = std::mem::replace(&mut self.last_drawn_pass, pass) + 1 != pass;
        if was_just_entered {
            self.queue.refresh(state);
            self.reveal = true;
        }
        if let Some(site) = self.queue.keep_current(self.site, services, data) {
            self.reveal = true;
            if site != self.site {
                self.select(site, services, state);
            }
        }
        let reveal = std::mem::take(&mut self.reveal);
        let width = (ui.available_width() * 0.27).clamp(270.0, 440.0);
        let panel =
            Panel::right("queue").resizable(false).exact_size(width).frame(widgets::side(ui));
        if let Some(site) =
            panel.show(ui, |ui| self.queue.ui(ui, self.site, reveal, services, state)).inner
        {
            self.select(site, services, state);
        }
        CentralPanel::no_frame().frame(widgets::page(ui)).show(ui, |ui| {
            if let Some(site) = heading::show(ui, self.case_at_hand(services, state), services) {
                self.select(site, services, state);
            }
            self.visit_banner(ui, services, state);
            self.sentence_ui(ui, reveal, services, state);
            let bottom = ui.available_rect_before_wrap().bottom();
            let area = ScrollArea::vertical().id_salt("case").auto_shrink(false);
            area.show_viewport(ui, |ui, viewport| {
                let case = self.case_at_hand(services, state);
                widgets::wide_card(ui, |ui| self.case.ui(ui, case, services));
                surroundings::annotators_comments(ui, case);
                self.evidence.ui(ui, self.site, services, data);
                let free_height = bottom - viewport.top() - ui.cursor().top();
                if let Some(example) = self.examples.ui(ui, self.site, free_height, services, data)
                {
                    self.visit_example(example, services, state);
                }
            });
        });
        if self.reveal {
            ui.ctx().request_repaint();
        }
    }

    fn visit_banner(&mut self, ui: &mut Ui, services: &mut Services, state: &Adjudication) {
        let Some(case) = self.examples.case_left() else { return };
        ui.horizontal(|ui| {
            if ui.add(widgets::primary(ui, "Back to the case")).on_hover_text("Esc").clicked() {
                self.select(case, services, state);
            }
            let number = case.sentence.number();
            let text =
                format!("This is an example for the case in sentence {number}. Esc goes back.");
            widgets::hint(ui, text);
        });
    }

    fn sentence_ui(
        &mut self,
        ui: &mut Ui,
        reveal: bool,
        services: &mut Services,
        state: &Adjudication,
    ) {
        let (case, editor) = (self.case_at_hand(services, state), &mut self.case.editor);
        for problem in problems::describe_sentence(state, self.site.sentence) {
            warning(ui, &problem);
        }
        surroundings::neighbouring_sentence(ui, case, Neighbour::Before);
        let clicked_in_overview = editor.overview_ui(ui, case);
        if editor.scrolls_sideways() {
            surroundings::neighbouring_sentence(ui, case, Neighbour::After);
        }
        surroundings::translations(ui, case);
        let max_height = (ui.available_height() - CASE_HEIGHT).max(MIN_SENTENCE_HEIGHT);
        let area = ScrollArea::new([editor.scrolls_sideways(), true])
            .id_salt(("sentence", editor.scrolls_sideways()));
        let area =
            area.max_height(max_height).min_scrolled_height(max_height).auto_shrink([false, true]);
        let shown = area.show(ui, |ui| {
            let usual_height = editor.usual_sentence_height(max_height);
            let clicked =
                editor.sentence_ui(ui, case, SentenceArea { height: usual_height, reveal });
            if !editor.scrolls_sideways() {
                surroundings::neighbouring_sentence(ui, case, Neighbour::After);
            }
            ui.expand_to_include_y(ui.min_rect().top() + usual_height);
            clicked
        });
        if let Some(token) = shown.inner.or(clicked_in_overview)
            && !editor.offer_click(token, case, services)
        {
            self.select_token(self.site.sentence, token, services, state);
        }
    }
}
