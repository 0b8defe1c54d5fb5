//! What speaks for each candidate. It is only ever shown: nothing here decides.

use egui::Ui;

use crate::adjudication::{Site, consistency, model_suggestions};
use crate::app::derived::Derived;
use crate::app::project_data::ProjectData;
use crate::app::services::Services;
use crate::app::theme::GAP;
use crate::app::widgets::{derived_value, in_display_order, wrapped};
use crate::estimation::Estimate;
use crate::suggestions::{self, COMMITTEE};
use crate::words::{count, listed};

const MAX_SHOWN: usize = 4;

#[derive(Default)]
pub struct EvidencePanel {
    /// By the site and the revision of the rulings.
    like_cases: Derived<(Site, u64), Vec<(String, usize)>>,
}

impl EvidencePanel {
    pub fn ui(&mut self, ui: &mut Ui, site: Site, services: &mut Services, data: &ProjectData) {
        models_among_sources(ui, site, data);
        crowd_model(ui, site, data);
        if site.is_tokenisation() {
            return;
        }
        let state = data.state();
        let find = move |state, _: &_| Ok(consistency::like_cases(&state, site));
        self.like_cases.update(services, "Counting", (site, state.revision()), state, find);
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            ui.weak("Like cases:");
            ui.label(self.like_cases(site, data));
            if suggestions::are_made_for(state, site.layer) {
                ui.add_space(GAP);
                ui.weak("From the words alone:")
                    .on_hover_text("Five models that were trained on the other sentences");
                ui.label(suggestion(site, data));
            }
        });
    }

    fn like_cases(&self, site: Site, data: &ProjectData) -> String {
        let decided = self.like_cases.current().unwrap_or_default();
        if !decided.is_empty() {
            return format!("decided {}.", tally(&decided));
        }
        match data.state().cases.group_of(site).map_or(0, |group| group.members.len() - 1) {
            0 => "none.".into(),
            others => format!("{}, none decided.", count(others, "other")),
        }
    }
}

fn models_among_sources(ui: &mut Ui, site: Site, data: &ProjectData) {
    let suggestions = model_suggestions::at(data.state(), site);
    if suggestions.is_empty() {
        return;
    }
    let each = suggestions
        .iter()
        .map(|it| format!("{} suggests {}", it.name, in_display_order(&it.value)));
    wrapped(ui, listed(each))
        .on_hover_text("A model's labels came with the files. It has no vote.");
}

/// For a case, and for an agreed word that the model doubts.
fn crowd_model(ui: &mut Ui, site: Site, data: &ProjectData) {
    let is_a_case = data.state().cases.get(site).is_some();
    let Some(estimates) = data.estimates.value() else {
        if is_a_case {
            ui.horizontal(|ui| derived_value(ui, &data.estimates));
        }
        return;
    };
    let Some(Estimate { choice, confidence }) = estimates.suggestion(site) else { return };
    if !is_a_case && data.state().standing(site).whole().as_ref() == Some(&choice) {
        return;
    }
    let calibration = match estimates.calibrated_against(site.layer) {
        Some(decisions) if confidence.is_calibrated => {
            format!("calibrated on {}", count(decisions, "decision"))
        }
        _ => "not calibrated".into(),
    };
    // Ordered as one line, the number would join words that run right to left.
    let choice = in_display_order(&estimates.state.describe(site, &choice));
    let text = format!("Merging model: {choice}, {} sure ({calibration})", confidence.in_percent());
    wrapped(ui, text).on_hover_ui(|ui| drop(ui.label(estimates.caveats().join("\n"))));
}

fn suggestion(site: Site, data: &ProjectData) -> String {
    let Some(suggestions) = data.suggestions.value() else {
        let Some(error) = data.suggestions.error() else { return "still learning…".into() };
        return format!("no suggestion, since: {error}.");
    };
    let Some(found) = suggestions.at(site) else { return "too little to learn from.".into() };
    let choice = data.state().describe(site, &found.choice);
    format!("{} of {COMMITTEE} models choose {choice}.", found.votes)
}

fn tally(counts: &[(String, usize)]) -> String {
    listed(counts.iter().take(MAX_SHOWN).map(|(name, times)| format!("{name}\u{a0}×{times}")))
}
