//! Groups: like disagreements as a concordance, decided together.

use egui::{Align2, Button, CentralPanel, Checkbox, Label, Panel, RichText, Ui, pos2, vec2};
use rustc_hash::FxHashSet;

use crate::adjudication::{Adjudication, Choice, Group, Method, Site};
use crate::app::command::{Command, Part, View};
use crate::app::desk::{Desk, Request};
use crate::app::session::Work;
use crate::app::theme::{BODY, LABEL, ROW, palette};
use crate::app::widgets::label_picker::{LabelPicker, Picked};
use crate::app::widgets::{self, command_button, concordance, galley_within, hint, long_list};
use crate::corpus::Layer;
use crate::project::Project;
use crate::words::{count, listed};

#[derive(Default)]
pub struct GroupsView {
    pub current: usize,
    row: usize,
    /// Unticked: left open when their group is decided.
    exceptions: FxHashSet<Site>,
    picker: Option<LabelPicker>,
    reveal: bool,
}

impl GroupsView {
    pub fn new(state: &Adjudication, current: usize) -> Self {
        Self {
            current: current.min(state.cases.groups.len().saturating_sub(1)),
            reveal: true,
            ..Self::default()
        }
    }

    pub fn is_typing(&self) -> bool {
        self.picker.is_some()
    }

    pub fn layer(&self, state: &Adjudication) -> Option<Layer> {
        state.cases.groups.get(self.current)?.aspect.layer()
    }

    fn select(&mut self, group: usize) {
        (self.current, self.row, self.picker, self.reveal) = (group, 0, None, true);
    }

    pub fn select_group_of(&mut self, state: &Adjudication, site: Site) {
        if let Some(group) = state.cases.get(site).and_then(|case| case.group) {
            self.select(group.index());
        }
    }

    fn ticked(&self, state: &Adjudication, group: &Group) -> Vec<Site> {
        state.open_members(group, |site| self.exceptions.contains(&site))
    }

    fn toggle(&mut self, site: Site) {
        if !self.exceptions.remove(&site) {
            self.exceptions.insert(site);
        }
    }

    pub fn run(&mut self, command: Command, desk: &mut Desk, project: &mut Project) {
        let state = project.state();
        let Some(group) = state.cases.groups.get(self.current) else { return };
        let site = group.members[self.row];
        match command {
            Command::Take(Part::Whole, option) if option < group.options.len() => {
                let (choices, name) = (
                    state.group_option(&self.ticked(state, group), option),
                    group.options[option].to_string(),
                );
                self.decide(choices, &name, desk, project);
            }
            Command::TypeLabel => self.picker = Some(LabelPicker::default()),
            Command::Flag => {
                let sites = self.ticked(state, group);
                let debatable = !sites.iter().all(|&site| state.is_debatable(site));
                let done = format!(
                    "{} {}.",
                    if debatable { "Flagged" } else { "Unflagged" },
                    count(sites.len(), "case")
                );
                desk.commit(
                    project,
                    &state.set_debatable(&sites, debatable, &desk.stamp(Method::Group)),
                    done,
                );
            }
            Command::Reopen => drop(desk.commit(
                project,
                &state.reopen(site, &desk.stamp(Method::Single)),
                "Taken back.".into(),
            )),
            Command::Tick => self.toggle(site),
            Command::Up => (self.row, self.reveal) = (self.row.saturating_sub(1), true),
            Command::Down => {
                (self.row, self.reveal) = ((self.row + 1).min(group.members.len() - 1), true)
            }
            Command::Left => self.select(self.current.saturating_sub(1)),
            Command::Right => self.select((self.current + 1).min(state.cases.groups.len() - 1)),
            Command::Confirm => desk.ask(Request::GoTo(site, None)),
            Command::Note => {
                desk.requests.extend([Request::GoTo(site, None), Request::Run(Command::Note)])
            }
            _ => {}
        }
    }

    fn decide(
        &mut self,
        choices: Vec<(Site, Choice)>,
        name: &str,
        desk: &mut Desk,
        project: &mut Project,
    ) {
        if choices.is_empty() {
            return desk.status = "No open case is ticked. Press → for the next group.".into();
        }
        let done = format!("{}: {name}.", count(choices.len(), "case"));
        let edit = project.state().decide(choices, &desk.stamp(Method::Group));
        if !desk.commit(project, &edit, done) {
            return;
        }
        let state = project.state();
        if let Some(broken) = state.describe_broken_trees(&edit) {
            desk.tell(vec![format!(
                "⚠ {broken} Undo it, or find them under “Faulty trees” in the Adjudicate view."
            )]);
        }
        let open = state.open_by_group();
        let next =
            (self.current + 1..open.len()).chain(0..=self.current).find(|&group| open[group] > 0);
        self.select(next.unwrap_or(self.current));
        // Back at a group's exceptions, these are the cases to decide.
        let members = &state.cases.groups[self.current].members;
        self.exceptions.retain(|site| members.binary_search(site).is_err());
    }

    pub fn ui(&mut self, ui: &mut Ui, desk: &mut Desk, work: &mut Work) {
        let cases = work.project.state().cases.clone();
        let Some(group) = cases.groups.get(self.current) else {
            return widgets::empty_state(
                ui,
                "No disagreements to group",
                "The annotators chose the same labels. You can still read and correct them.",
                |ui| {
                    command_button(ui, desk, "Go to Adjudicate", Command::Show(View::Adjudicate));
                },
            );
        };
        work.keep_suggestions_fresh(desk);
        let reveal = std::mem::take(&mut self.reveal);
        let width = (ui.available_width() * 0.25).clamp(240.0, 420.0);
        Panel::left("groups").resizable(false).exact_size(width).frame(widgets::side(ui)).show(
            ui,
            |ui| {
                self.list(ui, work.project.state(), reveal);
            },
        );
        CentralPanel::no_frame().frame(widgets::page(ui)).show(ui, |ui| {
            widgets::card(ui).show(ui, |ui| self.choices(ui, desk, work, group));
            hint(ui, "Read down the list and untick the exceptions (↑ ↓, Space). Enter opens one in its sentence.");
            long_list(ui, self.current, (group.members.len(), ROW), reveal.then_some(self.row), |ui, at| {
                ui.horizontal(|ui| self.member(ui, desk, work, (at, group.members[at])));
            });
        });
        if self.reveal {
            ui.ctx().request_repaint();
        }
    }

    fn list(&mut self, ui: &mut Ui, state: &Adjudication, reveal: bool) {
        let (groups, colours) = (&state.cases.groups, palette(ui));
        hint(ui, format!("{}, largest first (← →)", count(groups.len(), "group")));
        long_list(ui, "groups", (groups.len(), 42.0), reveal.then_some(self.current), |ui, at| {
            let (group, open) = (&groups[at], state.open_by_group()[at] as usize);
            let response = widgets::list_row(ui, 42.0, at == self.current, || {
                format!("Group {}, {open} open", group.title())
            });
            let rect = response.rect.shrink2(vec2(6.0, 4.0));
            let (size, ink) = match group.members.len() {
                size if open == 0 => (format!("✔ {size}"), colours.good),
                size if open < size => (format!("{open} of {size}"), colours.warning),
                size => (size.to_string(), colours.text),
            };
            let size = ui.painter().text(
                rect.right_top() - vec2(4.0, 0.0),
                Align2::RIGHT_TOP,
                size,
                BODY,
                ink,
            );
            let subject = galley_within(
                ui,
                group.subject.as_str(),
                BODY,
                colours.text,
                size.left() - rect.left() - 8.0,
            );
            ui.painter().galley(rect.min, subject, colours.text);
            let options =
                galley_within(ui, group.options.join(" / "), LABEL, colours.quiet, rect.width());
            ui.painter().galley(pos2(rect.left(), rect.top() + 18.0), options, colours.quiet);
            if response.clicked() {
                self.select(at);
            }
        });
    }

    fn choices(&mut self, ui: &mut Ui, desk: &mut Desk, work: &mut Work, group: &Group) {
        ui.set_width(ui.available_width());
        let (state, colours) = (work.project.state(), palette(ui));
        let unticked = self
            .exceptions
            .iter()
            .filter(|&&site| group.members.binary_search(&site).is_ok() && state.is_open(site));
        let ticked =
            (state.open_by_group()[self.current] as usize).saturating_sub(unticked.count());
        let site = group.members[0];
        let agreed = work
            .lexicon
            .agreed(&state.corpus, site)
            .into_iter()
            .take(4)
            .filter(|_| group.aspect != Layer::Arc.into());
        let agreed = listed(
            agreed
                .map(|(label, times)| format!("{} ×{times}", state.label_name(site, Some(label)))),
        );
        ui.horizontal(|ui| {
            ui.heading(group.subject.chars().take(28).collect::<String>());
            let evidence = if agreed.is_empty() {
                String::new()
            } else {
                format!("Where all agreed: {agreed}.")
            };
            ui.add(
                Label::new(
                    RichText::new(format!(
                        "{ticked} of {} ticked. {evidence}",
                        group.members.len()
                    ))
                    .weak(),
                )
                .truncate(),
            );
        });
        if let (Some(picker), Some(layer)) = (&mut self.picker, group.aspect.layer()) {
            match picker.ui(ui, state, layer) {
                Picked::NotYet => {}
                Picked::Cancelled => self.picker = None,
                Picked::Label(name) => match work.project.typed_label(layer, &name) {
                    Ok(label) => {
                        let ticked = self.ticked(work.project.state(), group).into_iter();
                        self.decide(
                            ticked.map(|site| (site, Choice::of_label(layer, label))).collect(),
                            &name,
                            desk,
                            &mut work.project,
                        );
                    }
                    Err(error) => desk.status = format!("⚠ {error}"),
                },
            }
            return;
        }
        ui.horizontal_wrapped(|ui| {
            for (number, option) in group.options.iter().enumerate() {
                let key = RichText::new((number + 1).to_string())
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
                    .accessible_name(format!("{} {option} for all ticked", number + 1))
                    .clicked()
                {
                    desk.run(Command::Take(Part::Whole, number));
                }
            }
            command_button(ui, desk, "Other label", Command::TypeLabel);
            command_button(ui, desk, "Debatable", Command::Flag);
        });
    }

    fn member(&mut self, ui: &mut Ui, desk: &mut Desk, work: &Work, (at, site): (usize, Site)) {
        let state = work.project.state();
        let is_open = state.is_open(site);
        let tick = ui.add_enabled(
            is_open,
            Checkbox::without_text(&mut (is_open && !self.exceptions.contains(&site))),
        );
        if tick.accessible_name(format!("Include case {} of the group", at + 1)).clicked() {
            self.toggle(site);
            self.row = at;
        }
        let flag = if state.is_debatable(site) { "⚑ " } else { "" };
        let suggested = work.suggestions.value().and_then(|suggestions| suggestions.at(site));
        let caption = match (state.choice(site).filter(|_| !is_open), suggested) {
            (Some(choice), _) => format!("{flag}✔ {}", state.option_name(site, choice)),
            (None, Some(suggestion)) => {
                format!("{flag}models: {}", state.option_name(site, suggestion.choice))
            }
            (None, None) => flag.to_owned(),
        };
        let line = concordance::line(ui, state, site, &caption, at == self.row);
        if line.double_clicked() {
            desk.ask(Request::GoTo(site, None));
        } else if line.clicked() {
            self.row = at;
        }
    }
}
