//! Groups: like disagreements as a concordance, decided together.

use egui::{Align2, Button, CentralPanel, Checkbox, Label, Panel, RichText, Ui, pos2, vec2};
use rustc_hash::FxHashSet;

use crate::adjudication::{Adjudication, Edit, Group, Intent, Method, Site, consistency, problems};
use crate::app::command::{CaseCommand, Command, Extent, View};
use crate::app::editors::{self, CaseAtHand, EntryOutcome, LabelEntry};
use crate::app::project_data::ProjectData;
use crate::app::request::{ProjectRequest, Request};
use crate::app::services::Services;
use crate::app::status_text;
use crate::app::theme::{BODY, LABEL, ROW, SMALL, palette};
use crate::app::widgets::{self, command_button, concordance, galley_within, hint, long_list};
use crate::corpus::{LayerId, LayerKind};
use crate::words::{count, listed};

const GROUP_ROW: f32 = 42.0;
const MAX_AGREED_SHOWN: usize = 4;

#[derive(Default)]
pub struct GroupsView {
    /// An index into all groups.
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

    pub fn current(&self) -> usize {
        self.current
    }

    pub fn is_typing(&self) -> bool {
        self.entry.is_some()
    }

    /// The member under the cursor.
    pub fn site(&self, state: &Adjudication) -> Option<Site> {
        Some(state.cases.groups.get(self.current)?.members[self.row])
    }

    fn select(&mut self, group: usize) {
        (self.current, self.row, self.entry, self.reveal) = (group, 0, None, true);
    }

    /// The current group's place in the list.
    fn place(&self) -> usize {
        self.listed.partition_point(|&group| group < self.current)
    }

    fn list_layer(&mut self, layer: Option<LayerId>, state: &Adjudication) {
        let groups = &state.cases.groups;
        self.layer = layer;
        self.listed = (0..groups.len())
            .filter(|&at| layer.is_none_or(|layer| groups[at].layer == layer))
            .collect();
    }

    pub fn select_group_of(&mut self, state: &Adjudication, site: Site) {
        let Some(group) = state.cases.get(site).and_then(|case| case.group) else { return };
        if self.layer.is_some_and(|layer| layer != site.layer) {
            self.list_layer(None, state);
        }
        self.select(group.index());
    }

    fn ticked(&self, state: &Adjudication, group: &Group) -> Vec<Site> {
        let members = group.members.iter().copied();
        members.filter(|site| state.is_open(*site) && !self.exceptions.contains(site)).collect()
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
        let group = &state.cases.groups[self.current];
        let site = group.members[self.row];
        match command {
            CaseCommand::Take(Extent::Value | Extent::Everything, index) => {
                self.send_for_ticked(services, state, |members| Intent::TakeGroupOption {
                    members,
                    index,
                });
            }
            CaseCommand::TypeLabel => {
                let case = CaseAtHand { state, site, order: services.settings.candidate_order() };
                self.entry = editors::for_layer(state, site.layer).label_entry(case);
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
            | CaseCommand::PickHead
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
        let ticked = self.ticked(state, &state.cases.groups[self.current]);
        if ticked.is_empty() {
            services.status = "No open case is ticked. Press → for the next group.".into();
            return;
        }
        services.send(Request::Project(ProjectRequest::Decide(intent(ticked), Method::Group)));
    }

    /// After a decision on the group at hand, which `edit` has made: on to the next open group.
    pub fn move_on(&mut self, services: &mut Services, state: &Adjudication, edit: &Edit) {
        if let Some(faulty) =
            problems::describe_faulty(&problems::sentences_left_faulty(state, edit))
        {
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
        let next =
            later.iter().chain(earlier).copied().find(|&group| state.open_by_group()[group] > 0);
        self.select(next.unwrap_or(self.current));
        // Back at a group's exceptions, these are the cases to decide.
        let members = &state.cases.groups[self.current].members;
        self.exceptions.retain(|site| members.binary_search(site).is_err());
    }

    pub fn ui(&mut self, ui: &mut Ui, services: &mut Services, data: &ProjectData) {
        let state = data.state();
        if state.cases.groups.is_empty() {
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
            .show(ui, |ui| self.list(ui, state, reveal));
        CentralPanel::no_frame().frame(widgets::page(ui)).show(ui, |ui| {
            if self.listed.is_empty() {
                return widgets::empty_state(ui, "No disagreements on this layer", "Choose another layer on the left.", |_| {});
            }
            let group = &state.cases.groups[self.current];
            widgets::card(ui).show(ui, |ui| self.choices(ui, services, data, group));
            hint(ui, "Read down the list and untick the exceptions (↑ ↓, Space). Enter opens one in its sentence.");
            long_list(ui, self.current, (group.members.len(), ROW), reveal.then_some(self.row), |ui, at| {
                ui.horizontal(|ui| self.member(ui, services, data, (at, group.members[at])));
            });
        });
        if self.reveal {
            ui.ctx().request_repaint();
        }
    }

    fn list(&mut self, ui: &mut Ui, state: &Adjudication, reveal: bool) {
        let mut layer = self.layer;
        if state.cases.layers.len() > 1 && widgets::choose_layer(ui, &mut layer, state) {
            self.list_layer(layer, state);
            let first_open = self.listed.iter().find(|&&group| state.open_by_group()[group] > 0);
            self.select(*first_open.or(self.listed.first()).unwrap_or(&self.current));
        }
        hint(ui, format!("{}, largest first (← →)", count(self.listed.len(), "group")));
        long_list(
            ui,
            "groups",
            (self.listed.len(), GROUP_ROW),
            reveal.then_some(self.place()),
            |ui, place| {
                let group = self.listed[place];
                if group_row(ui, state, group, group == self.current) {
                    self.select(group);
                }
            },
        );
    }

    fn choices(&mut self, ui: &mut Ui, services: &mut Services, data: &ProjectData, group: &Group) {
        ui.set_width(ui.available_width());
        let (state, colours) = (data.state(), palette(ui));
        let unticked = self
            .exceptions
            .iter()
            .filter(|&&site| group.members.binary_search(&site).is_ok() && state.is_open(site));
        let ticked =
            (state.open_by_group()[self.current] as usize).saturating_sub(unticked.count());
        ui.horizontal(|ui| {
            ui.heading(group.subject.chars().take(28).collect::<String>());
            let about =
                format!("{ticked} of {} ticked. {}", group.members.len(), evidence(data, group));
            ui.add(Label::new(RichText::new(about).weak()).truncate());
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
                let key = RichText::new((index + 1).to_string())
                    .size(17.0)
                    .monospace()
                    .color(colours.accent);
                let button = Button::new((key, RichText::new(option.as_str()).size(17.0)))
                    .gap(9.0)
                    .fill(colours.page);
                let button = ui.add_enabled(
                    ticked > 0,
                    button.stroke((1.5, colours.accent)).min_size(vec2(90.0, 34.0)),
                );
                if button
                    .accessible_name(format!("{} {option} for all ticked", index + 1))
                    .clicked()
                {
                    services.run(CaseCommand::Take(Extent::Value, index));
                }
            }
            command_button(ui, services, "Other label", CaseCommand::TypeLabel);
            command_button(ui, services, "Debatable", CaseCommand::Flag);
        });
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
        let is_open = state.is_open(site);
        let tick = ui.add_enabled(
            is_open,
            Checkbox::without_text(&mut (is_open && !self.exceptions.contains(&site))),
        );
        if tick.accessible_name(format!("Include case {} of the group", at + 1)).clicked() {
            self.toggle(site);
            self.row = at;
        }
        let mut caption = String::from(if state.is_debatable(site) { "⚑ " } else { "" });
        if !is_open && let Some(decision) = state.choice(site) {
            caption += &format!("✔ {}", consistency::option_name(state, site, decision));
        } else if let Some(suggestion) =
            data.suggestions.value().and_then(|suggestions| suggestions.at(site))
        {
            caption +=
                &format!("models: {}", consistency::option_name(state, site, suggestion.choice));
        }
        let line = concordance::line(ui, state, site, &caption, at == self.row);
        if line.double_clicked() {
            services.send(Request::GoTo(site, None));
        } else if line.clicked() {
            self.row = at;
        }
    }
}

/// What the annotators agreed on for the group's word, if its members share one.
fn evidence(data: &ProjectData, group: &Group) -> String {
    let shares_a_word = matches!(
        data.state().layers()[group.layer].kind,
        LayerKind::Tag | LayerKind::Text | LayerKind::Span
    );
    let agreed = data.agreed_names(group.members[0]).unwrap_or_default();
    if !shares_a_word || agreed.is_empty() {
        return String::new();
    }
    format!(
        "Where all agreed: {}.",
        listed(
            agreed.iter().take(MAX_AGREED_SHOWN).map(|(name, times)| format!("{name} ×{times}"))
        )
    )
}

/// Returns whether it was clicked.
fn group_row(ui: &mut Ui, state: &Adjudication, index: usize, is_selected: bool) -> bool {
    let (group, open, colours) =
        (&state.cases.groups[index], state.open_by_group()[index] as usize, palette(ui));
    let response = widgets::list_row(ui, GROUP_ROW, is_selected, || {
        format!("Group {}, {open} open", group.title())
    });
    let rect = response.rect.shrink2(vec2(6.0, 4.0));
    let (size, ink) = match group.members.len() {
        size if open == 0 => (format!("✔ {size}"), colours.good),
        size if open < size => (format!("{open} of {size}"), colours.warning),
        size => (size.to_string(), colours.text),
    };
    let mut taken =
        ui.painter().text(rect.right_top() - vec2(4.0, 0.0), Align2::RIGHT_TOP, size, BODY, ink);
    if state.cases.layers.len() > 1 {
        let layer = galley_within(
            ui,
            state.layers()[group.layer].title.as_str(),
            SMALL,
            colours.quiet,
            rect.width() * 0.3,
        );
        taken.set_left(taken.left() - 8.0 - layer.size().x);
        ui.painter().galley(taken.min + vec2(0.0, 2.0), layer, colours.quiet);
    }
    let subject = galley_within(
        ui,
        group.subject.as_str(),
        BODY,
        colours.text,
        taken.left() - rect.left() - 8.0,
    );
    ui.painter().galley(rect.min, subject, colours.text);
    let options = galley_within(ui, group.options.join(" / "), LABEL, colours.quiet, rect.width());
    ui.painter().galley(pos2(rect.left(), rect.top() + 18.0), options, colours.quiet);
    response.clicked()
}
