//! The preview of merging by a model.

use std::sync::Arc;

use egui::{Slider, Ui};

use super::answer::{Answer, buttons, close_button, list_height};
use crate::adjudication::Adjudication;
use crate::app::derived::Derived;
use crate::app::services::Services;
use crate::app::theme::ROW;
use crate::app::widgets::{concordance, derived_value, hint, long_list, progress, tabs};
use crate::merging::{Estimates, Model, Proposal};
use crate::words::count;

/// What the dialog needs besides its list and its notes.
const HEIGHT_OF_CONTROLS: f32 = 270.0;
const HEIGHT_OF_A_NOTE: f32 = 24.0;

#[derive(Default)]
pub struct MergeDialog {
    model: Model,
    min_percent: u8,
    /// By the model and the revision of the rulings.
    estimates: Derived<(Model, u64), Estimates>,
    previews: Derived<(Model, u64, u8), Preview>,
}

struct Preview {
    proposal: Arc<Proposal>,
    /// Indices into the proposal's decisions.
    least_certain_first: Vec<usize>,
    notes: Vec<String>,
}

impl Preview {
    fn of(proposal: Proposal) -> Self {
        let mut least_certain_first: Vec<usize> = (0..proposal.decisions.len()).collect();
        let probability = |index: usize| proposal.decisions[index].1.confidence.probability;
        least_certain_first.sort_by(|&one, &other| probability(one).total_cmp(&probability(other)));
        let notes = [proposal.remarks(), proposal.estimates.caveats()].concat();
        Self { proposal: Arc::new(proposal), least_certain_first, notes }
    }
}

impl MergeDialog {
    /// `None` while what is shown is not yet that of the controls.
    pub fn proposal(&self) -> Option<Arc<Proposal>> {
        self.estimates.current()?;
        Some(Arc::clone(&self.previews.current()?.proposal))
    }

    pub fn ui(&mut self, ui: &mut Ui, services: &mut Services, state: &Adjudication) -> Answer {
        ui.heading("Merge by model");
        self.controls(ui);
        let (model, min_percent) = (self.model, self.min_percent);
        self.estimates.update(
            &mut services.jobs,
            "Fitting",
            (model, state.revision()),
            state,
            move |state, control| Ok(Estimates::fit(&state, model, control)?),
        );
        if let Some(estimates) = self.estimates.current() {
            let key = (model, state.revision(), min_percent);
            self.previews.update(
                &mut services.jobs,
                "Merging",
                key,
                &estimates,
                move |estimates, _| {
                    Ok(Preview::of(Proposal::new(estimates, f32::from(min_percent) / 100.0)))
                },
            );
        }
        let Some(preview) =
            derived_value(ui, &self.estimates).and_then(|_| derived_value(ui, &self.previews))
        else {
            if let Some(done) = self.estimates.progress() {
                progress(ui, "Fitting the model", done);
            }
            return close_button(ui);
        };
        preview.ui(ui);
        let Proposal { decisions, withdrawn, .. } = &*preview.proposal;
        let changes_anything = !decisions.is_empty() || !withdrawn.is_empty();
        buttons(
            ui,
            &format!("Decide {}", count(decisions.len(), "case")),
            changes_anything && self.proposal().is_some(),
        )
    }

    fn controls(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            tabs(
                ui,
                &mut self.model,
                [
                    (Model::Full, "Annotators and words"),
                    (Model::DawidSkene, "Annotators only (Dawid–Skene)"),
                ],
            );
            ui.separator();
            ui.spacing_mut().slider_width = 160.0;
            let label = ui.label("Least confidence");
            ui.add(Slider::new(&mut self.min_percent, 0..=99).suffix("%")).labelled_by(label.id);
        });
    }
}

impl Preview {
    fn ui(&self, ui: &mut Ui) {
        let Proposal { estimates, decisions, open_count, .. } = &*self.proposal;
        ui.label(format!(
            "The model decides {}; {open_count} will stay open. No person's decision changes, and one undo takes it all back.",
            count(decisions.len(), "case")
        ));
        for note in &self.notes {
            hint(ui, note);
        }
        // The height does not follow the list, so that the slider stays under the pointer.
        let height =
            list_height(ui, HEIGHT_OF_CONTROLS + HEIGHT_OF_A_NOTE * self.notes.len() as f32);
        ui.allocate_ui(egui::vec2(ui.available_width(), height), |ui| {
            long_list(ui, "decisions", (decisions.len(), ROW), None, |ui, at| {
                let (site, suggestion) = decisions[self.least_certain_first[at]].clone();
                let (state, confidence) = (&estimates.state, suggestion.confidence.in_percent());
                let caption = format!("{confidence} {}", state.describe(site, &suggestion.choice));
                concordance::line(ui, state, site, &caption, false);
            });
        });
        hint(
            ui,
            "The least certain come first. Afterwards, Edit → Audit the model's decisions tells you how many are wrong.",
        );
    }
}
