//! The open cases that rules fit, to be read before they are decided.

use egui::{Checkbox, RichText, Ui, vec2};
use rustc_hash::FxHashSet;

use super::answer::{Reply, buttons, close_button, list_height};
use crate::adjudication::rules::{self, RuleProposal};
use crate::adjudication::{Adjudication, Site};
use crate::app::project_data::ProjectData;
use crate::app::request::ProjectRequest;
use crate::app::services::Services;
use crate::app::theme::{ROW, palette};
use crate::app::widgets::{concordance, derived_value, hint, long_list, truncated};
use crate::words::count;

#[derive(Default)]
pub struct RuleProposalsDialog {
    unticked: FxHashSet<Site>,
}

impl RuleProposalsDialog {
    pub fn ui(&mut self, ui: &mut Ui, services: &mut Services, data: &ProjectData) -> Reply {
        ui.heading("What the rules propose");
        let proposals = if data.state().guideline().rules.is_empty() {
            Some(Default::default())
        } else {
            derived_value(ui, &data.rule_proposals)
        };
        let Some(proposals) = proposals else { return close_button(ui) };
        let Some(summary) = rules::describe_proposals(&proposals) else {
            ui.label("No rule of the guideline fits an open case.");
            return close_button(ui);
        };
        hint(
            ui,
            format!("{summary} Untick those that are to stay open. One undo takes it all back."),
        );
        let rows = proposals.len() + rules::case_count(&proposals);
        let height = list_height(ui, 200.0).min(ROW * rows as f32);
        ui.allocate_ui(vec2(ui.available_width(), height), |ui| {
            long_list(ui, "proposals", (rows, ROW), None, |ui, row| {
                ui.horizontal(|ui| self.row(ui, data.state(), &proposals, row));
            });
        });
        let ticked_count = rules::case_count(&proposals).saturating_sub(self.unticked.len());
        let is_ready = ticked_count > 0 && data.rule_proposals.current().is_some();
        let answer = buttons(ui, &format!("Decide {}", count(ticked_count, "case")), is_ready);
        if answer == Reply::Confirmed {
            let mut ticked = proposals.to_vec();
            ticked
                .iter_mut()
                .for_each(|proposal| proposal.sites.retain(|site| !self.unticked.contains(site)));
            services.ask_project(ProjectRequest::ApplyRules(ticked));
        }
        answer
    }

    /// Each rule has a row of its own, and then one for each case.
    fn row(
        &mut self,
        ui: &mut Ui,
        state: &Adjudication,
        proposals: &[RuleProposal],
        mut row: usize,
    ) {
        ui.set_min_height(ROW);
        for RuleProposal { number, rule, sites } in proposals {
            if row == 0 {
                self.tick(ui, sites, format!("Apply rule {number}"));
                let title = RichText::new(format!("{number}. {}", rule.title()));
                truncated(ui, title.color(palette(ui).accent));
                truncated(ui, RichText::new(&rule.reason).weak());
                return;
            }
            if let Some(&site) = sites.get(row - 1) {
                ui.add_space(ROW);
                self.tick(ui, &[site], format!("Apply rule {number} to its case {row}"));
                concordance::line(ui, state, site, rule.verdict.name(), false);
                return;
            }
            row -= 1 + sites.len();
        }
    }

    fn tick(&mut self, ui: &mut Ui, sites: &[Site], name: String) {
        let mut is_ticked = sites.iter().any(|site| !self.unticked.contains(site));
        if !ui.add(Checkbox::without_text(&mut is_ticked)).accessible_name(name).changed() {
            return;
        }
        for &site in sites {
            if is_ticked {
                self.unticked.remove(&site);
            } else {
                self.unticked.insert(site);
            }
        }
    }
}
