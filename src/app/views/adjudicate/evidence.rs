//! What speaks for each candidate: the adviser, the models among the sources, and like cases.

use egui::{RichText, Ui};

use crate::adjudication::{Intent, Site, consistency, intents_to_choose, model_suggestions};
use crate::adviser::Advice;
use crate::app::command::CaseCommand;
use crate::app::derived::Derived;
use crate::app::project_data::ProjectData;
use crate::app::request::Request;
use crate::app::services::Services;
use crate::app::theme::{GAP, palette};
use crate::app::widgets::{
    command_button, derived_value, in_display_order, truncated, warning, wrapped,
};
use crate::estimation::Estimate;
use crate::words::{count, listed};

const MAX_SHOWN: usize = 4;

#[derive(Default)]
pub struct EvidencePanel {
    /// By the site and the revision of the rulings.
    like_cases: Derived<(Site, u64), Vec<(String, usize)>>,
    /// As it was last drawn, so that a key takes nothing that the user has not seen.
    suggestion_in_sight: Option<(Site, Intent)>,
}

impl EvidencePanel {
    pub fn take_suggestion(&self, at_hand: Site, services: &mut Services) {
        match &self.suggestion_in_sight {
            Some((site, intent)) if *site == at_hand => services.decide(intent.clone()),
            _ => services.status = "There is no suggestion to take here.".into(),
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, site: Site, services: &mut Services, data: &ProjectData) {
        models_among_sources(ui, site, data);
        self.suggestion_in_sight = None;
        let (state, advice) = (data.state(), data.advice_to_show(services));
        if let Some(advice) = &advice {
            self.suggestion(ui, site, advice, services);
            advice.material.missing_encoder.iter().for_each(|missing| warning(ui, missing));
        } else if !services.settings.blind && state.cases.get(site).is_some() {
            ui.horizontal(|ui| derived_value(ui, &data.advice));
        }
        let find = move |state, _: &_| Ok(consistency::like_cases(&state, site));
        self.like_cases.update(services, "Counting", (site, state.revision()), state, find);
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            if !site.is_tokenisation() {
                ui.weak("Like cases:");
                ui.label(self.like_cases(site, data));
                ui.add_space(GAP);
            }
            advice.iter().for_each(|advice| what_was_learnt(ui, advice, services));
        });
    }

    fn suggestion(&mut self, ui: &mut Ui, site: Site, advice: &Advice, services: &mut Services) {
        let estimates = &advice.estimates;
        let Some(Estimate { choice, confidence }) = estimates.hint(site) else { return };
        let calibration = match estimates.calibrated_against(site.layer) {
            Some(sample) if confidence.is_calibrated => {
                format!("calibrated on {}", count(sample, "random case"))
            }
            _ => "not calibrated".into(),
        };
        // Ordered as one line, the number would join words that run right to left.
        let value = in_display_order(&estimates.state.describe(site, &choice));
        let percent = confidence.in_percent();
        let text = if estimates.state.cases.get(site).is_some() {
            format!("Adviser: {value}, {percent} sure ({calibration})")
        } else {
            format!("The adviser doubts this: {value} is {percent} likely ({calibration})")
        };
        ui.horizontal(|ui| {
            command_button(ui, services, "Take", CaseCommand::TakeSuggestion);
            truncated(ui, text).on_hover_ui(|ui| drop(ui.label(estimates.caveats().join("\n"))));
        });
        self.suggestion_in_sight = intents_to_choose(&estimates.state, [(site, choice)])
            .into_iter()
            .next()
            .map(|intent| (site, intent));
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

fn what_was_learnt(ui: &mut Ui, advice: &Advice, services: &mut Services) {
    let Some(learnt) = advice.describe_learning() else { return };
    if advice.changed.is_empty() {
        ui.weak(learnt);
    } else if ui
        .link(RichText::new(learnt).color(palette(ui).accent))
        .on_hover_text("Skim them, and accept them by the group")
        .clicked()
    {
        services.send(Request::SkimChangedSuggestions);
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

pub fn tally(counts: &[(String, usize)]) -> String {
    let each = counts.iter().take(MAX_SHOWN);
    listed(each.map(|(name, times)| format!("{}\u{a0}×{times}", in_display_order(name))))
}
