//! The rulings that a merge found in conflict at the case at hand.

use egui::Ui;

use crate::adjudication::team::conflicts;
use crate::adjudication::{Decision, Intent, Site};
use crate::app::editors::CaseAtHand;
use crate::app::services::Services;
use crate::app::widgets::wrapped;

pub fn show(ui: &mut Ui, case: CaseAtHand, services: &mut Services) {
    let rivals = conflicts::rivals(case.state, case.site);
    for rival in &rivals {
        let value = conflicts::describe_value(case.state, case.site, rival);
        ui.horizontal(|ui| {
            let name = format!("Take the ruling of {}", rival.stamp.by);
            if ui.button("Take").accessible_name(name).clicked() {
                services.decide(intent_to_take(case.site, rival));
            }
            wrapped(ui, format!("{value}: {}", rival.stamp.describe()));
        });
    }
    if !rivals.is_empty() {
        ui.separator();
    }
}

fn intent_to_take(site: Site, rival: &Decision) -> Intent {
    match rival.choice.clone() {
        Some(choice) => Intent::Choose(vec![(site, choice)]),
        None => Intent::ChooseFeatures {
            sites: vec![site],
            features: rival.single_features.clone().into_iter().collect(),
        },
    }
}
