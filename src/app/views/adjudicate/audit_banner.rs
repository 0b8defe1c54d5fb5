//! The error rate of the model's decisions, above the queue of an audit.

use egui::Ui;

use crate::adjudication::Adjudication;
use crate::adjudication::audit::Audit;
use crate::app::command::Command;
use crate::app::derived::Derived;
use crate::app::services::Services;
use crate::app::widgets::{command_button, derived_value, hint, wide_card, wrapped};
use crate::corpus::LayerId;

#[derive(Default)]
pub struct AuditBanner(Derived<(Option<LayerId>, u64), Audit>);

impl AuditBanner {
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        layer: Option<LayerId>,
        services: &mut Services,
        state: &Adjudication,
    ) {
        self.0.update(services, "Counting", (layer, state.revision()), state, move |state, _| {
            Ok(Audit::of(&state, layer))
        });
        wide_card(ui, |ui| {
            let Some(audit) = derived_value(ui, &self.0) else { return };
            wrapped(ui, audit.describe());
            if audit.decisions == 0 {
                command_button(ui, services, "Merge by model…", Command::VoteByModel);
            } else if !audit.unchecked.is_empty() {
                hint(
                    ui,
                    "Enter confirms, a number corrects. Skip none: checks after a skipped case do not count.",
                );
            }
        });
    }
}
