//! The rulings that a merge found in conflict at the case at hand.

use egui::{Label, Ui};

use crate::adjudication::team::conflicts;
use crate::adjudication::{Decision, Intent, Site};
use crate::app::editors::CaseAtHand;
use crate::app::services::Services;

pub fn show(ui: &mut Ui, case: CaseAtHand, services: &mut Services) {
    let rivals = conflicts::rivals(case.state, case.site);
    for rival in &rivals {
        let value = conflicts::describe_value(case.state, case.site, rival);
        ui.horizontal(|ui| {
            if ui
                .button("Take")
                .accessible_name(format!("Take the ruling of {}", rival.stamp.by))
                .clicked()
            {
                services.decide(intent_to_take(case.site, rival));
            }
            ui.add(Label::new(format!("{value}: {}", rival.stamp.describe())).wrap());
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
