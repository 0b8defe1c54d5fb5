//! Asks for the reason with which a group's decision is kept as a rule.

use egui::{Key, TextEdit, Ui};
use itertools::Itertools;

use super::answer::{Reply, buttons, close_button};
use crate::adjudication::guideline::GuidelineChange;
use crate::adjudication::rules::{NoRule, RuleDraft};
use crate::adjudication::{Adjudication, Method, Site};
use crate::app::derived::Derived;
use crate::app::request::ProjectRequest;
use crate::app::services::Services;
use crate::app::status_text::capitalised;
use crate::app::widgets::{derived_value, hint, keep_focus, subheading, warning};
use crate::words::count;

pub struct KeepRuleDialog {
    /// A case of each group that the user may mean, the likeliest first.
    sites: Vec<Site>,
    drafts: Derived<(), Vec<Result<RuleDraft, NoRule>>>,
    chosen: usize,
    reason: String,
    /// `None` until the user has said.
    excepts_open_cases: Option<bool>,
    frames_to_focus: u8,
}

impl KeepRuleDialog {
    pub fn new(sites: Vec<Site>) -> Self {
        Self {
            sites,
            drafts: Derived::default(),
            chosen: 0,
            reason: String::new(),
            excepts_open_cases: None,
            frames_to_focus: 3,
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, services: &mut Services, state: &Adjudication) -> Reply {
        ui.heading("Keep as a rule");
        let input = (state.clone(), self.sites.clone());
        self.drafts.update(services, "Counting", (), &input, |(state, sites), _| {
            let groups = sites.iter().filter_map(|&site| state.cases.group_of(site));
            Ok(groups.map(|group| RuleDraft::of(&state, group)).dedup().collect())
        });
        let drafts = derived_value(ui, &self.drafts);
        let possible: Vec<&RuleDraft> =
            drafts.iter().flat_map(|drafts| drafts.iter().flatten()).collect();
        if let (Some(drafts), None) = (&drafts, possible.first()) {
            match drafts.first() {
                Some(Err(refusal)) => {
                    warning(ui, &format!("{}.", capitalised(&refusal.to_string())))
                }
                _ => warning(ui, "This case is in no group."),
            }
            hint(
                ui,
                "Decide a group in the Groups view first. The rule then says how most of its cases were decided.",
            );
            return close_button(ui);
        }
        self.choose_among(ui, &possible);
        let entered = self.reason_field(ui);
        let Some(&draft) = possible.get(self.chosen) else { return close_button(ui) };
        let mut excepts_open_cases = self.excepts_open_cases.unwrap_or(draft.was_decided_together);
        let text = format!(
            "Never propose it for the {} of this group",
            count(draft.open_cases.len(), "open case")
        );
        if !draft.open_cases.is_empty() && ui.checkbox(&mut excepts_open_cases, text).changed() {
            self.excepts_open_cases = Some(excepts_open_cases);
        }
        if let Some(place) = state.guideline().place_of_rule(&draft.scope) {
            let reason = &state.guideline().rules[place].reason;
            warning(ui, &format!("It replaces rule {}: {reason}", place + 1));
        }
        hint(
            ui,
            "When new files bring such cases, the rule is proposed. It never decides by itself.",
        );

        let has_reason = !self.reason.trim().is_empty();
        let answer = match buttons(ui, "Keep the rule", has_reason) {
            Reply::NotYet if entered && has_reason => Reply::Confirmed,
            other => other,
        };
        if answer == Reply::Confirmed {
            let stamp = services.settings.stamp(Method::Rule);
            let rule = draft.clone().into_rule(&self.reason, excepts_open_cases, &stamp);
            services.status = format!("Kept the rule “{}”.", rule.title());
            let change = GuidelineChange::KeepRule(Box::new(rule));
            services.ask_project(ProjectRequest::ChangeGuideline(change));
        }
        answer
    }

    fn choose_among(&mut self, ui: &mut Ui, drafts: &[&RuleDraft]) {
        for (at, draft) in drafts.iter().enumerate() {
            let title = format!("{} → {}", draft.scope.title(), draft.verdict.name());
            if drafts.len() == 1 {
                subheading(ui, title);
            } else {
                ui.radio_value(&mut self.chosen, at, title);
            }
            let cases = count(draft.decided_so, "case");
            hint(ui, format!("{cases} decided so, {} otherwise.", draft.decided_otherwise));
        }
    }

    /// Returns whether Enter was pressed in it.
    fn reason_field(&mut self, ui: &mut Ui) -> bool {
        let id = egui::Id::unique("reason for the rule");
        // A menu that has just closed can still take the focus back for a frame or two.
        if self.frames_to_focus > 0 {
            self.frames_to_focus -= 1;
            keep_focus(ui, id);
            ui.ctx().request_repaint();
        }
        let field = TextEdit::multiline(&mut self.reason)
            .id(id)
            .desired_rows(2)
            .desired_width(f32::INFINITY);
        let field =
            field.hint_text("The reason, as the annotators are to read it").return_key(None);
        let response = ui.add(field).accessible_name("Reason");
        response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter))
    }
}
