//! The guideline: each layer's tagset with the labels outside it, and the rules.

use egui::{RichText, Ui};

use super::answer::{Reply, close_button, list_height};
use crate::adjudication::Adjudication;
use crate::adjudication::described_labels::{
    OutsideLabel, layers_that_take_a_tagset, outside_tagset,
};
use crate::adjudication::guideline::{BUILT_IN_NAMES, GuidelineChange, Rule, Tagset, built_in};
use crate::adjudication::queue::{Filter, SearchField, Status};
use crate::app::command::{Command, GuidelineCommand};
use crate::app::derived::Derived;
use crate::app::file_purpose::{FilePurpose, Output};
use crate::app::request::{ProjectRequest, Request};
use crate::app::services::Services;
use crate::app::theme::{GAP, palette};
use crate::app::widgets::{guideline_notes, hint, scroll_area, tabs, warning, wrapped};
use crate::corpus::LayerId;
use crate::operations::report::Report;
use crate::words::{count, time};

/// A tagset of thousands is searched, and not read through.
const MOST_LABELS_LISTED: usize = 200;
const MOST_OUTSIDE_LISTED: usize = 40;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Page {
    Tagset(LayerId),
    Rules,
}

pub struct GuidelineDialog {
    page: Page,
    search: String,
    outside: Derived<(LayerId, u64), Vec<OutsideLabel>>,
}

fn change(services: &mut Services, change: GuidelineChange) {
    services.ask_project(ProjectRequest::ChangeGuideline(change));
}

impl GuidelineDialog {
    /// Opens on the tagset of `layer`, or of the first layer that can have one.
    pub fn new(state: &Adjudication, layer: LayerId) -> Self {
        let layers = layers_that_take_a_tagset(&state.corpus);
        let shown = if layers.contains(&layer) { Some(layer) } else { layers.first().copied() };
        let page = shown.map_or(Page::Rules, Page::Tagset);
        Self { page, search: String::new(), outside: Derived::default() }
    }

    pub fn ui(&mut self, ui: &mut Ui, services: &mut Services, state: &Adjudication) -> Reply {
        ui.horizontal_wrapped(|ui| {
            ui.heading("Guideline");
            let layers = layers_that_take_a_tagset(&state.corpus).into_iter();
            let pages =
                layers.map(|layer| (Page::Tagset(layer), state.layers()[layer].title.to_string()));
            let rules = (Page::Rules, format!("Rules ({})", state.guideline().rules.len()));
            tabs(ui, &mut self.page, pages.chain([rules]));
        });
        let leads_elsewhere = match self.page {
            Page::Tagset(layer) => self.tagset_page(ui, services, state, layer),
            Page::Rules => rules_page(ui, services, state),
        };
        let answer = close_button(ui);
        if leads_elsewhere { Reply::Cancelled } else { answer }
    }

    /// Returns whether the user has asked for something that is shown elsewhere.
    fn tagset_page(
        &mut self,
        ui: &mut Ui,
        services: &mut Services,
        state: &Adjudication,
        layer: LayerId,
    ) -> bool {
        let mut leads_elsewhere = tagset_controls(ui, services, state, layer);
        let Some(tagset) = state.tagset(layer) else {
            hint(
                ui,
                "A tagset is a table with two columns, a label and its description: text, Excel or JSON. The descriptions are then shown beside each case, and labels outside it get a warning.",
            );
            return leads_elsewhere;
        };
        let find = move |state: Adjudication, _: &_| Ok(outside_tagset(&state, layer));
        let key = (layer, state.revision());
        self.outside.update(services, "Checking the labels", key, state, find);
        let field = egui::TextEdit::singleline(&mut self.search);
        ui.add(field.hint_text("Find a label or a description"))
            .accessible_name("Find in the tagset");
        page_area(ui, |ui| {
            if let Some(outside) = self.outside.current() {
                leads_elsewhere |= outside_labels(ui, services, &outside);
            }
            let search = self.search.trim().to_lowercase();
            let is_found = |text: &str| search.is_empty() || text.to_lowercase().contains(&search);
            let mut found =
                tagset.entries().filter(|(label, text)| is_found(label) || is_found(text));
            for (label, description) in found.by_ref().take(MOST_LABELS_LISTED) {
                guideline_notes::described_label(ui, label, Some(description));
            }
            if found.next().is_some() {
                hint(ui, "There are more. Type above to find them.");
            }
        });
        leads_elsewhere
    }
}

fn page_area(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    scroll_area(list_height(ui, 240.0)).auto_shrink(false).show(ui, contents);
}

/// Returns whether a file is to be chosen.
fn tagset_controls(
    ui: &mut Ui,
    services: &mut Services,
    state: &Adjudication,
    layer: LayerId,
) -> bool {
    let name = state.layers()[layer].name.to_string();
    let is_chosen = state.guideline().tagsets.contains_key(&name);
    let row = ui.horizontal_wrapped(|ui| {
        ui.label(match state.tagset(layer) {
            Some(tagset) if is_chosen => {
                format!("{}, {}.", tagset.name, count(tagset.labels().len(), "label"))
            }
            Some(tagset) => format!("The built-in {}, since it fits the labels.", tagset.name),
            None => "This layer has no tagset.".to_owned(),
        });
        let wants_a_file = ui.button("Load a tagset…").clicked();
        ui.menu_button("Use another", |ui| {
            let built_in =
                BUILT_IN_NAMES.map(|name| (format!("Built-in {name}"), built_in(name).cloned()));
            let others = [
                ("A built-in one if it fits".to_owned(), None),
                ("No tagset".to_owned(), Some(Tagset::default())),
            ];
            for (text, tagset) in built_in.into_iter().chain(others) {
                if ui.button(text).clicked() {
                    change(services, GuidelineChange::SetTagset { layer: name.clone(), tagset });
                }
            }
        });
        wants_a_file
    });
    if row.inner {
        services.choose_files(FilePurpose::Tagset(layer));
    }
    row.inner
}

/// Returns whether one was clicked.
fn outside_labels(ui: &mut Ui, services: &mut Services, outside: &[OutsideLabel]) -> bool {
    if outside.is_empty() {
        hint(ui, "The annotators used no label outside it.");
        return false;
    }
    let labels = count(outside.len(), "label");
    warning(ui, &format!("The annotators used {labels} outside it. Click one for its uses."));
    let mut was_clicked = false;
    ui.horizontal_wrapped(|ui| {
        for OutsideLabel { label, uses, first_use, .. } in outside.iter().take(MOST_OUTSIDE_LISTED)
        {
            if ui.button(format!("{label} ({uses})")).clicked() {
                let filter = Filter {
                    layer: Some(first_use.layer),
                    field: SearchField::Label,
                    search: label.clone(),
                    ..Filter::with_status(Status::EveryToken)
                };
                services.send(Request::GoTo(*first_use, Some(filter)));
                was_clicked = true;
            }
        }
    });
    ui.separator();
    was_clicked
}

/// Returns whether the user has asked for something that is shown elsewhere.
fn rules_page(ui: &mut Ui, services: &mut Services, state: &Adjudication) -> bool {
    let rules = &state.guideline().rules;
    if rules.is_empty() {
        hint(
            ui,
            "There are none yet. Decide a group in the Groups view, and press “Keep as a rule”. The rule is then proposed when new files arrive.",
        );
        return false;
    }
    let buttons = ["Export as an appendix…", "Cases that the rules fit…"];
    let [wants_appendix, wants_proposals] =
        ui.horizontal(|ui| buttons.map(|text| ui.button(text).clicked())).inner;
    if wants_appendix {
        services.write(Output::Report(Report::Appendix));
    }
    if wants_proposals {
        services.run(Command::Guideline(GuidelineCommand::ReviewProposals));
    }
    page_area(ui, |ui| {
        for (number, rule) in (1..).zip(rules) {
            ui.push_id(number, |ui| show_rule(ui, services, number, rule));
        }
    });
    wants_appendix || wants_proposals
}

fn show_rule(ui: &mut Ui, services: &mut Services, number: usize, rule: &Rule) {
    let title = RichText::new(format!("{number}. {}", rule.title())).color(palette(ui).accent);
    egui::Sides::new().shrink_left().wrap().show(
        ui,
        |ui| ui.label(title),
        |ui| {
            ui.add_space(GAP);
            let button =
                ui.button("Delete").on_hover_text("Its decisions stay, and Undo brings it back.");
            if button.accessible_name(format!("Delete rule {number}")).clicked() {
                change(services, GuidelineChange::DeleteRule(rule.scope.clone()));
            }
        },
    );
    wrapped(ui, &rule.reason);
    let exceptions = match rule.exceptions.len() {
        0 => String::new(),
        number => format!(" {}.", count(number, "exception")),
    };
    hint(
        ui,
        format!("Layer {}. Kept by {}, {}.{exceptions}", rule.scope.layer, rule.by, time(rule.at)),
    );
    ui.separator();
}
