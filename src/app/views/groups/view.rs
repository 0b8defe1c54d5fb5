//! The list of groups, the group at hand, and what commands do to them.

use std::sync::Arc;

use egui::{Button, CentralPanel, Checkbox, Panel, RichText, Ui, vec2};
use rustc_hash::FxHashSet;

use super::listing::{AdvisersGroups, Listing};
use super::rows::{self, GROUP_ROW, evidence, group_row};
use crate::adjudication::{Adjudication, Edit, Group, Intent, Method, Site, problems};
use crate::app::command::{CaseCommand, Command, Extent, GuidelineCommand, View};
use crate::app::editors::{self, CaseAtHand, EntryOutcome, LabelEntry};
use crate::app::jobs::{Job, finished};
use crate::app::project_data::ProjectData;
use crate::app::request::{ProjectRequest, Request};
use crate::app::services::Services;
use crate::app::status_text;
use crate::app::theme::{ROW, palette};
use crate::app::widgets::{
    self, command_button, concordance, guideline_notes, hint, long_list, truncated,
};
use crate::corpus::LayerId;
use crate::estimation::ImpactGroups;
use crate::words::count;

#[derive(Default)]
pub struct GroupsView {
    listing: Listing,
    /// Until it is done no group is listed, so that no key decides one that is about to go.
    ranking: Option<Job<Listing>>,
    /// An index into all groups of the listing.
    current: usize,
    layer: Option<LayerId>,
    /// The indices of the groups of `layer`, or of all.
    listed: Vec<usize>,
    row: usize,
    /// Unticked: left open when their group is decided.
    exceptions: FxHashSet<Site>,
    entry: Option<LabelEntry>,
    reveal: bool,
}

impl GroupsView {
    pub fn new(state: &Adjudication, current: usize) -> Self {
        let group_count = state.cases.groups.len();
        Self {
            current: current.min(group_count.saturating_sub(1)),
            listed: (0..group_count).collect(),
            reveal: true,
            ..Self::default()
        }
    }

    /// Among the groups by size, which are the same in every session.
    pub fn current(&self) -> usize {
        if matches!(self.listing, Listing::BySize) { self.current } else { 0 }
    }

    pub fn is_typing(&self) -> bool {
        self.entry.is_some()
    }

    /// The member under the cursor.
    pub fn site(&self, state: &Adjudication) -> Option<Site> {
        if self.listed.is_empty() {
            return None;
        }
        Some(self.listing.group(state, self.current).members[self.row])
    }

    fn select(&mut self, group: usize) {
        (self.current, self.row, self.entry, self.reveal) = (group, 0, None, true);
    }

    /// The current group's place in the list.
    fn place(&self) -> usize {
        self.listed.partition_point(|&group| group < self.current)
    }

    fn list_layer(&mut self, layer: Option<LayerId>, state: &Adjudication) {
        self.layer = layer;
        self.listed = (0..self.listing.group_count(state)).collect();
        self.listed.retain(|&group| {
            layer.is_none_or(|layer| self.listing.group(state, group).layer == layer)
        });
    }

    fn has_waiting(&self, state: &Adjudication, group: usize) -> bool {
        self.listing.waiting_count(state, group) > 0
    }

    fn select_first_waiting(&mut self, state: &Adjudication) {
        let first = self.listed.iter().find(|&&group| self.has_waiting(state, group));
        self.select(*first.or(self.listed.first()).unwrap_or(&0));
    }

    fn show_listing(&mut self, listing: Listing, state: &Adjudication) {
        (self.listing, self.ranking) = (listing, None);
        self.exceptions.clear();
        self.list_layer(self.layer, state);
        self.select_first_waiting(state);
    }

    pub fn show_changed_suggestions(&mut self, services: &mut Services, data: &ProjectData) {
        self.ask_the_adviser(AdvisersGroups::Changed, services, data);
    }

    fn ask_the_adviser(
        &mut self,
        which: AdvisersGroups,
        services: &mut Services,
        data: &ProjectData,
    ) {
        self.show_listing(Listing::ByAdviser(which, Arc::default()), data.state());
        let source = data.advice_source();
        self.ranking = Some(services.jobs.start("Ranking groups", move |control| {
            let advice = source.up_to_date(control)?;
            let groups = match which {
                AdvisersGroups::ByImpact => ImpactGroups::of(&advice.estimates),
                AdvisersGroups::Changed => advice.changes_in_groups(),
            };
            Ok(Listing::ByAdviser(which, Arc::new(groups)))
        }));
    }

    pub fn select_group_of(&mut self, state: &Adjudication, site: Site) {
        let Some(group) = self.listing.group_of(state, site) else { return };
        if self.layer.is_some_and(|layer| layer != site.layer) {
            self.list_layer(None, state);
        }
        self.select(group);
    }

    fn ticked(&self, state: &Adjudication, group: &Group) -> Vec<Site> {
        let members = group.members.iter().copied();
        members
            .filter(|site| self.listing.is_waiting(state, *site) && !self.exceptions.contains(site))
            .collect()
    }

    fn toggle(&mut self, site: Site) {
        if !self.exceptions.remove(&site) {
            self.exceptions.insert(site);
        }
    }

    pub fn run(&mut self, command: CaseCommand, services: &mut Services, state: &Adjudication) {
        if self.listed.is_empty() {
            return;
        }
        let listing = self.listing.clone();
        let group = listing.group(state, self.current);
        let site = group.members[self.row];
        match command {
            CaseCommand::Take(Extent::Value | Extent::Everything, index) => {
                match listing.intent_to_take(self.current, self.ticked(state, group), index) {
                    Ok(intent) => self.send_for_ticked(services, state, |_| intent),
                    Err(refusal) => services.status = status_text::of_refusal(&refusal),
                }
            }
            CaseCommand::TypeLabel => {
                let case = CaseAtHand { state, site, order: services.settings.candidate_order() };
                let entry = editors::for_layer(state, site.layer).label_entry(case);
                self.entry = entry.map(|entry| entry.with_tagset(state, site.layer));
            }
            CaseCommand::Flag => self.send_for_ticked(services, state, |sites| {
                let debatable = !sites.iter().all(|&site| state.is_debatable(site));
                Intent::SetDebatable { sites, debatable }
            }),
            CaseCommand::TakeNoSpan => self.send_for_ticked(services, state, Intent::NoSpans),
            CaseCommand::Reopen => services.decide(Intent::Reopen(site)),
            CaseCommand::Tick => self.toggle(site),
            CaseCommand::Up => (self.row, self.reveal) = (self.row.saturating_sub(1), true),
            CaseCommand::Down => {
                (self.row, self.reveal) = ((self.row + 1).min(group.members.len() - 1), true)
            }
            CaseCommand::Left => self.select(self.listed[self.place().saturating_sub(1)]),
            CaseCommand::Right => {
                self.select(self.listed[(self.place() + 1).min(self.listed.len() - 1)])
            }
            CaseCommand::Confirm => services.send(Request::GoTo(site, None)),
            CaseCommand::Note => {
                services.send(Request::GoTo(site, None));
                services.run(CaseCommand::Note);
            }
            CaseCommand::Take(Extent::HeadOrFeature | Extent::Relation, _)
            | CaseCommand::TakeEverythingNext
            | CaseCommand::TakeSuggestion
            | CaseCommand::PickHead
            | CaseCommand::NextExample
            | CaseCommand::EditSpans
            | CaseCommand::AddSpan
            | CaseCommand::MoveEdge { .. }
            | CaseCommand::PreviousSentence
            | CaseCommand::NextSentence
            | CaseCommand::NextLayer => {}
        }
    }

    fn send_for_ticked(
        &self,
        services: &mut Services,
        state: &Adjudication,
        intent: impl FnOnce(Vec<Site>) -> Intent,
    ) {
        let ticked = self.ticked(state, self.listing.group(state, self.current));
        if ticked.is_empty() {
            services.status = "No open case is ticked. Press → for the next group.".into();
            return;
        }
        services.ask_project(ProjectRequest::Decide(intent(ticked), Method::Group));
    }

    /// After a decision on the group at hand, which `edit` has made: on to the next open group.
    pub fn move_on(&mut self, services: &mut Services, state: &Adjudication, edit: &Edit) {
        if let Some(faulty) = problems::describe_faulty(state, edit) {
            services.show_notice(vec![format!(
                "⚠ {faulty} Undo it, or find them under “Faulty trees” in the Adjudicate view."
            )]);
        }
        self.entry = None;
        // One feature of several leaves the group at hand unfinished.
        if edit.sites().any(|site| state.is_open(site)) {
            return;
        }
        let (earlier, later) = self.listed.split_at((self.place() + 1).min(self.listed.len()));
        let next = later.iter().chain(earlier).find(|&&group| self.has_waiting(state, group));
        self.select(*next.unwrap_or(&self.current));
        // Back at a group's exceptions, these are the cases to decide.
        let members = &self.listing.group(state, self.current).members;
        self.exceptions.retain(|site| members.binary_search(site).is_err());
    }

    pub fn ui(&mut self, ui: &mut Ui, services: &mut Services, data: &ProjectData) {
        let state = data.state();
        match finished(&mut self.ranking) {
            Some(Ok(listing)) => self.show_listing(listing, state),
            Some(Err(error)) => {
                self.show_listing(Listing::BySize, state);
                services.show_error(error);
            }
            None => {}
        }
        if services.settings.blind && self.listing.of_adviser().is_some() {
            self.show_listing(Listing::BySize, state);
        }
        if state.cases.all.is_empty() {
            let advice =
                "The annotators chose the same labels. You can still read and correct them.";
            return widgets::empty_state(ui, "No disagreements to group", advice, |ui| {
                command_button(ui, services, "Go to Adjudicate", Command::Show(View::Adjudicate));
            });
        }
        let reveal = std::mem::take(&mut self.reveal);
        let width = (ui.available_width() * 0.25).clamp(240.0, 420.0);
        Panel::left("groups")
            .resizable(false)
            .exact_size(width)
            .frame(widgets::side(ui))
            .show(ui, |ui| self.list(ui, services, data, reveal));
        CentralPanel::no_frame()
            .frame(widgets::page(ui))
            .show(ui, |ui| self.group_at_hand(ui, services, data, reveal));
        if self.reveal {
            ui.ctx().request_repaint();
        }
    }

    fn group_at_hand(
        &mut self,
        ui: &mut Ui,
        services: &mut Services,
        data: &ProjectData,
        reveal: bool,
    ) {
        let (state, listing) = (data.state(), self.listing.clone());
        if self.ranking.is_some() {
            let advice = "The adviser estimates where the errors are.";
            return widgets::empty_state(ui, "Ranking the groups…", advice, |_| {});
        }
        if self.listed.is_empty() {
            let advice = match listing.of_adviser() {
                Some(AdvisersGroups::Changed) => {
                    "Your decisions have changed no suggestion here yet."
                }
                _ => "Choose another layer or order on the left.",
            };
            return widgets::empty_state(ui, "No groups here", advice, |_| {});
        }
        let group = listing.group(state, self.current);
        widgets::wide_card(ui, |ui| self.choices(ui, services, data, group));
        let is_by_model = state.is_decided_by_model(group.members[self.row]);
        hint(
            ui,
            match listing.of_adviser() {
                None if is_by_model => {
                    "A model has decided this. To correct its decisions by the group, choose By impact."
                }
                Some(AdvisersGroups::Changed) => {
                    "Untick the exceptions (↑ ↓, Space). Then 1 accepts the new suggestion, and 2 takes the earlier one."
                }
                _ => {
                    "Read down the list and untick the exceptions (↑ ↓, Space). Enter opens one in its sentence."
                }
            },
        );
        long_list(
            ui,
            self.current,
            (group.members.len(), ROW),
            reveal.then_some(self.row),
            |ui, at| {
                ui.horizontal(|ui| self.member(ui, services, data, (at, group.members[at])));
            },
        );
    }

    fn listings(&mut self, ui: &mut Ui, services: &mut Services, data: &ProjectData) {
        let shown = self.listing.of_adviser();
        if ui.selectable_label(shown.is_none(), "By size").clicked() {
            self.show_listing(Listing::BySize, data.state());
        }
        if services.settings.blind {
            return;
        }
        for (which, title, advice) in [
            (
                AdvisersGroups::ByImpact,
                "By impact",
                "The most expected errors first, with agreed words and the model's decisions",
            ),
            (
                AdvisersGroups::Changed,
                "Changed",
                "The adviser's suggestions that your decisions have changed",
            ),
        ] {
            if ui.selectable_label(shown == Some(which), title).on_hover_text(advice).clicked()
                && shown != Some(which)
            {
                self.ask_the_adviser(which, services, data);
            }
        }
        let advice = "Rank again, learning from your decisions";
        if let Some(which) = shown
            && ui.button("⟳").accessible_name("Rank again").on_hover_text(advice).clicked()
        {
            self.ask_the_adviser(which, services, data);
        }
    }

    fn list(&mut self, ui: &mut Ui, services: &mut Services, data: &ProjectData, reveal: bool) {
        let state = data.state();
        ui.horizontal_wrapped(|ui| self.listings(ui, services, data));
        let mut layer = self.layer;
        if state.cases.layers.len() > 1 && widgets::choose_layer(ui, &mut layer, state) {
            self.list_layer(layer, state);
            self.select_first_waiting(state);
        }
        let order = if self.listing.of_adviser() == Some(AdvisersGroups::ByImpact) {
            "by the errors that the adviser expects; not calibrated"
        } else {
            "largest first"
        };
        if self.ranking.is_none() {
            hint(ui, format!("{}, {order} (← →)", count(self.listed.len(), "group")));
        }
        let revealed = reveal.then_some(self.place());
        long_list(ui, "groups", (self.listed.len(), GROUP_ROW), revealed, |ui, place| {
            let group = self.listed[place];
            if group_row(ui, state, &self.listing, group, group == self.current) {
                self.select(group);
            }
        });
    }

    fn choices(&mut self, ui: &mut Ui, services: &mut Services, data: &ProjectData, group: &Group) {
        let (state, colours) = (data.state(), palette(ui));
        let unticked = self.exceptions.iter().filter(|&&site| {
            group.members.binary_search(&site).is_ok() && self.listing.is_waiting(state, site)
        });
        let ticked =
            self.listing.waiting_count(state, self.current).saturating_sub(unticked.count());
        ui.horizontal(|ui| {
            ui.heading(widgets::in_display_order(&crate::words::shortened(&group.subject, 28)));
            let mut about = format!("{ticked} of {} ticked. ", group.members.len());
            if self.listing.of_adviser() != Some(AdvisersGroups::Changed) {
                about += &evidence(data, group);
            }
            truncated(ui, RichText::new(about).weak());
        });
        if let Some(entry) = &mut self.entry {
            match entry.ui(ui) {
                EntryOutcome::NotYet => {}
                EntryOutcome::Cancelled => self.entry = None,
                EntryOutcome::Entered(typed) => self.enter(&typed, services, state, group),
            }
            return;
        }
        ui.horizontal_wrapped(|ui| {
            for (index, option) in group.options.iter().enumerate() {
                let key = RichText::new((index + 1).to_string()).size(17.0).monospace();
                let text = RichText::new(widgets::in_display_order(option)).size(17.0);
                let button = Button::new((key.color(colours.accent), text))
                    .gap(9.0)
                    .fill(colours.page)
                    .stroke((1.5, colours.accent))
                    .min_size(vec2(90.0, 34.0));
                let name = format!("{} {option} for all ticked", index + 1);
                if ui.add_enabled(ticked > 0, button).accessible_name(name).clicked() {
                    services.run(CaseCommand::Take(Extent::Value, index));
                }
            }
            command_button(ui, services, "Other label", CaseCommand::TypeLabel);
            command_button(ui, services, "Debatable", CaseCommand::Flag);
            let is_of_changes = self.listing.of_adviser() == Some(AdvisersGroups::Changed);
            if state.open_count() < state.case_count() && !is_of_changes {
                // The view moves on from a group that is decided, so the rule is mostly about the one before.
                let is_untouched =
                    self.listing.waiting_count(state, self.current) == group.members.len();
                let text = if is_untouched { "Keep last as a rule" } else { "Keep as a rule" };
                command_button(ui, services, text, Command::Guideline(GuidelineCommand::KeepRule));
            }
        });
        guideline_notes::of_group(ui, state, group);
    }

    fn enter(&self, typed: &str, services: &mut Services, state: &Adjudication, group: &Group) {
        let Some(entry) = &self.entry else { return };
        match entry.intent(state, self.ticked(state, group), typed) {
            Ok(intent) => self.send_for_ticked(services, state, |_| intent),
            Err(refusal) => services.status = status_text::of_refusal(&refusal),
        }
    }

    fn member(
        &mut self,
        ui: &mut Ui,
        services: &mut Services,
        data: &ProjectData,
        (at, site): (usize, Site),
    ) {
        let state = data.state();
        let is_open = self.listing.is_waiting(state, site);
        let mut is_ticked = is_open && !self.exceptions.contains(&site);
        let tick = ui.add_enabled(is_open, Checkbox::without_text(&mut is_ticked));
        if tick.accessible_name(format!("Include case {} of the group", at + 1)).clicked() {
            self.toggle(site);
            self.row = at;
        }
        let caption =
            rows::caption(state, data.advice_to_show(services).as_deref(), &self.listing, site);
        let line = concordance::line(ui, state, site, &caption, at == self.row);
        if line.double_clicked() {
            services.send(Request::GoTo(site, None));
        } else if line.clicked() {
            self.row = at;
        }
    }
}
