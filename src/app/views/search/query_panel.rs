//! What to search for, how to group the hits, and what to set at them.

use egui::{Key, TextEdit, Ui};
use itertools::Itertools;

use crate::adjudication::guideline::{GuidelineChange, KeptChange, Searched};
use crate::adjudication::{Adjudication, Site};
use crate::app::derived::Derived;
use crate::app::request::ProjectRequest;
use crate::app::services::Services;
use crate::app::widgets::{
    choose, choose_or_none, close_button, hint, primary, subheading, wrapped,
};
use crate::corpus::LayerId;
use crate::search::form::{self, Comparison, Condition, Whose};
use crate::search::{Search, field_names, kept};
use crate::words::count;

const WHOSE: [(Whose, &str); 6] = [
    (Whose::Word, "The word"),
    (Whose::Previous, "The word before"),
    (Whose::Next, "The word after"),
    (Whose::Head, "Its head"),
    (Whose::Dependent, "A dependent"),
    (Whose::NoDependent, "No dependent"),
];
const COMPARISONS: [(Comparison, &str); 7] = [
    (Comparison::Is, "is"),
    (Comparison::IsInAnyCase, "is, in any case"),
    (Comparison::IsNot, "is not"),
    (Comparison::StartsWith, "starts with"),
    (Comparison::EndsWith, "ends with"),
    (Comparison::Contains, "contains"),
    (Comparison::IsAbsent, "is absent"),
];
const ROOM_FOR_CLOSE_BUTTON: f32 = 44.0;

#[derive(Clone, PartialEq)]
pub struct Query {
    pub search: Search,
    pub group_by: Option<String>,
    pub assignments: Vec<String>,
}

pub struct QueryPanel {
    /// Empty once the request has been written by other means, since it would not tell the truth.
    conditions: Vec<Condition>,
    search: Search,
    group_by: Option<String>,
    /// `X.upos`, and its new value.
    settings: Vec<(String, String)>,
    fields: Derived<u64, Vec<String>>,
    places_of_kept: Derived<u64, Vec<anyhow::Result<usize>>>,
}

impl Default for QueryPanel {
    fn default() -> Self {
        Self {
            conditions: vec![Condition::default()],
            search: Search::default(),
            group_by: None,
            settings: Vec::new(),
            fields: Derived::default(),
            places_of_kept: Derived::default(),
        }
    }
}

impl QueryPanel {
    pub fn query(&self) -> Query {
        let filled = self.settings.iter().filter(|(_, value)| !value.trim().is_empty());
        Query {
            search: self.search.clone(),
            group_by: self.group_by.clone(),
            assignments: filled.map(|(place, value)| format!("{place}={value}")).collect(),
        }
    }

    pub fn describe(&mut self, site: Site, state: &Adjudication) {
        self.conditions = form::conditions_like(state, site);
        let request = form::request_for(&self.conditions, state.layers());
        (self.search, self.group_by) = (Search { request, searched: Searched::Standing }, None);
        self.settings.clear();
    }

    pub fn narrow(&mut self, request: &str, filter: &str) {
        self.search.request = format!("{}\n{filter}", request.trim_end());
        self.conditions.clear();
        self.group_by = None;
    }

    fn take_up(&mut self, kept: &KeptChange) {
        let settings = kept.assignments.iter().filter_map(|it| it.split_once('='));
        self.settings = settings.map(|(place, value)| (place.into(), value.into())).collect();
        (self.search, self.group_by) = (kept::search_of(kept), None);
        self.conditions.clear();
    }

    /// Returns whether to search now. `nodes` are those of the last search.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        services: &mut Services,
        state: &Adjudication,
        nodes: &[String],
    ) -> bool {
        let list = |state: Adjudication, _: &_| Ok(field_names(state.layers()));
        self.fields.update(services, "Listing fields", state.revision(), state, list);
        let fields = self.fields.value().unwrap_or_default();
        let mut is_sent = false;
        ui.horizontal(|ui| {
            subheading(ui, "Find in");
            let mut options = vec![
                (Searched::Standing, "What stands"),
                (Searched::Differences, "Where annotators differ"),
            ];
            if !services.settings.blind {
                let names = state.whole_corpus.annotators.iter();
                options
                    .extend(names.map(|name| (Searched::Annotator(name.clone()), name.as_str())));
            }
            is_sent |= choose(ui, "Whose labels", &mut self.search.searched, options)
                && !self.search.request.is_empty();
        });
        is_sent |= self.form(ui, state, &fields);
        // Its id is fixed, since typing takes away the form above it.
        let request = TextEdit::multiline(&mut self.search.request)
            .id(egui::Id::unique("request"))
            .code_editor()
            .lock_focus(false)
            .return_key(egui::KeyboardShortcut::new(egui::Modifiers::SHIFT, Key::Enter))
            .desired_rows(3)
            .desired_width(f32::INFINITY)
            .hint_text("pattern { V [upos=VERB]; V -[obj]-> O }");
        let request = ui.add(request).accessible_name("Request");
        if request.changed() {
            self.conditions.clear();
        }
        if request.has_focus() && ui.input(|it| it.key_pressed(Key::Enter) && !it.modifiers.shift) {
            request.surrender_focus();
            is_sent = true;
        }
        let places = places(state, nodes, &fields);
        ui.horizontal(|ui| {
            is_sent |= ui.add(primary(ui, "Find")).clicked();
            if !places.is_empty() || self.group_by.is_some() {
                let options = places.iter().map(|place| (place.clone(), format!("By {place}")));
                is_sent |= choose_or_none(
                    ui,
                    ["Group the hits", "Not grouped"],
                    &mut self.group_by,
                    options,
                );
            }
        });
        if !places.is_empty() || !self.settings.is_empty() {
            is_sent |= self.change(ui, state, nodes, &places);
        }
        is_sent | self.kept_changes(ui, services, state)
    }

    fn form(&mut self, ui: &mut Ui, state: &Adjudication, fields: &[String]) -> bool {
        let (before, mut is_sent, mut removed) = (self.conditions.clone(), false, None);
        let whose =
            &WHOSE[..if state.cases.layers.contains(&LayerId::ARC) { WHOSE.len() } else { 3 }];
        for (number, condition) in (1..).zip(&mut self.conditions) {
            ui.horizontal_wrapped(|ui| {
                choose(
                    ui,
                    &format!("Word of condition {number}"),
                    &mut condition.whose,
                    whose.iter().copied(),
                );
                let options = fields.iter().map(|field| (field.clone(), field));
                choose(ui, &format!("Field of condition {number}"), &mut condition.field, options);
                choose(
                    ui,
                    &format!("Test of condition {number}"),
                    &mut condition.comparison,
                    COMPARISONS,
                );
            });
            ui.horizontal(|ui| {
                let takes_a_value = condition.comparison != Comparison::IsAbsent;
                let name = format!("Value of condition {number}");
                is_sent |= ui
                    .add_enabled_ui(takes_a_value, |ui| {
                        value_field(ui, &mut condition.value, &name, "anything")
                    })
                    .inner;
                if close_button(ui, format!("Remove condition {number}")) {
                    removed = Some(number - 1);
                }
            });
        }
        if let Some(at) = removed {
            self.conditions.remove(at);
        }
        let text = if self.conditions.is_empty() {
            "Start again with the form"
        } else {
            "Add a condition"
        };
        if ui.button(text).clicked() {
            self.conditions.push(Condition::default());
        }
        if self.conditions != before {
            self.search.request = form::request_for(&self.conditions, state.layers());
        }
        is_sent
    }

    fn change(
        &mut self,
        ui: &mut Ui,
        state: &Adjudication,
        nodes: &[String],
        places: &[String],
    ) -> bool {
        ui.separator();
        subheading(ui, "Change the hits");
        let mut settable =
            places.iter().filter(|place| !place.ends_with(".form")).cloned().collect_vec();
        if state.cases.layers.contains(&LayerId::ARC) {
            settable.extend(nodes.iter().map(|node| format!("{node}.head")));
        }
        let (mut is_sent, mut removed) = (false, None);
        for (number, (place, value)) in (1..).zip(&mut self.settings) {
            ui.horizontal(|ui| {
                // A kept change may set a feature that no word has yet.
                let options = settable.iter().cloned().chain([place.clone()]).unique();
                choose(
                    ui,
                    &format!("Field to set {number}"),
                    place,
                    options.map(|it| (it.clone(), it)),
                );
                let example =
                    if place.ends_with(".head") { "a node, or 0" } else { "its new value" };
                is_sent |= value_field(ui, value, &format!("New value {number}"), example);
                if close_button(ui, format!("Remove setting {number}")) {
                    removed = Some(number - 1);
                }
            });
        }
        if let Some(at) = removed {
            self.settings.remove(at);
            is_sent = true;
        }
        ui.horizontal(|ui| {
            if ui.button("Set a field").clicked() {
                self.settings.push((settable.first().cloned().unwrap_or_default(), String::new()));
            }
            is_sent |= !self.settings.is_empty() && ui.button("Preview").clicked();
        });
        if !self.settings.is_empty() {
            hint(ui, "_ takes a feature or a span away. X.form copies that field.");
        }
        is_sent
    }

    fn kept_changes(&mut self, ui: &mut Ui, services: &mut Services, state: &Adjudication) -> bool {
        if state.guideline().kept_changes.is_empty() {
            return false;
        }
        let work = |state, control: &_| Ok(kept::places_to_change(&state, control)?);
        self.places_of_kept.update(
            services,
            "Matching kept changes",
            state.revision(),
            state,
            work,
        );
        let (places, mut is_sent) = (self.places_of_kept.current().unwrap_or_default(), false);
        ui.separator();
        subheading(ui, "Kept changes");
        for (number, kept) in (1..).zip(&state.guideline().kept_changes) {
            wrapped(ui, format!("{number}. {}", kept.reason));
            hint(ui, kept.title());
            ui.horizontal(|ui| {
                if ui
                    .button("Review")
                    .accessible_name(format!("Review kept change {number}"))
                    .clicked()
                {
                    self.take_up(kept);
                    is_sent = true;
                }
                if ui
                    .button("Delete")
                    .accessible_name(format!("Delete kept change {number}"))
                    .clicked()
                {
                    let change = GuidelineChange::ForgetChange(kept.title());
                    services.ask_project(ProjectRequest::ChangeGuideline(change));
                }
                ui.weak(match places.get(number - 1) {
                    Some(Ok(places)) => format!("{} to change", count(*places, "place")),
                    Some(Err(_)) => "no longer fits the project".into(),
                    None => String::new(),
                });
            });
        }
        is_sent
    }
}

/// `X.lemma` and the like, for every node and field.
fn places(state: &Adjudication, nodes: &[String], fields: &[String]) -> Vec<String> {
    let layers = state.layers();
    let of_texts =
        layers.with_labels().filter(|&it| nodes.is_empty() && layers[it].kind.labels_whole_text());
    let of_texts = of_texts.map(|layer| ("meta", layers[layer].name.as_str()));
    let of_words = nodes.iter().cartesian_product(fields).map(|(node, field)| (&**node, &**field));
    of_words.chain(of_texts).map(|(owner, field)| form::place(owner, field)).collect()
}

/// Returns whether Enter was pressed in it.
fn value_field(ui: &mut Ui, value: &mut String, name: &str, example: &str) -> bool {
    let width = ui.available_width() - ROOM_FOR_CLOSE_BUTTON;
    let field = ui.add(TextEdit::singleline(value).hint_text(example).desired_width(width));
    field.accessible_name(name).lost_focus() && ui.input(|input| input.key_pressed(Key::Enter))
}
