//! Each annotator's tag, lemma and features together, where they disagree on more than one.

use egui::{Button, RichText, Ui};
use itertools::Itertools;

use super::case_at_hand::CaseAtHand;
use crate::adjudication::{Site, sites_of_word};
use crate::app::command::{CaseCommand, Extent};
use crate::app::services::Services;

pub fn show(ui: &mut Ui, case: CaseAtHand, services: &mut Services) {
    let state = case.state;
    let mut sites = sites_of_word(state, case.site);
    sites.retain(|&site| state.cases.get(site).is_some());
    if sites.iter().all(|&site| site == case.site) {
        return;
    }
    for (index, candidate) in case.candidates().iter().enumerate() {
        let Some(annotation) = case.sentence().annotation_by(candidate.annotators[0]) else {
            continue;
        };
        let value = |&site: &Site| {
            let vote = state.kind(site.layer).vote(case.sentence(), annotation, site)?;
            Some(state.short_name(site, &vote))
        };
        let values = sites.iter().filter_map(value).join(" · ");
        let key = RichText::new(format!("Shift+{}", index + 1))
            .monospace()
            .color(case.colour(ui, candidate));
        let button =
            Button::new((key, RichText::new("whole word:").weak(), &values)).gap(8.0).truncate();
        let response =
            ui.add(button).accessible_name(format!("Whole word {}: {values}", index + 1));
        if response.on_hover_text(&values).clicked() {
            services.run(CaseCommand::Take(Extent::Everything, index));
        }
    }
}
