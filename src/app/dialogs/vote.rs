//! Shows what a vote would decide, by majority, by a model or by the gold, before it is stored.

use super::answer::{Reply, buttons, close_button, list_height};
use crate::adjudication::Adjudication;
use crate::app::derived::Derived;
use crate::app::services::Services;
use crate::app::theme::ROW;
use crate::app::widgets::{concordance, derived_value, hint, long_list, progress, tabs};
use crate::estimation::{CrowdModel, Reach};
use crate::operations::vote::{Vote, VotePreview};
use crate::words::count;
use egui::{Checkbox, Slider, Ui};
use std::sync::Arc;

/// What the dialog needs besides its list and its notes.
const HEIGHT_OF_CONTROLS: f32 = 300.0;
const HEIGHT_OF_A_NOTE: f32 = 24.0;

pub struct VoteDialog {
    vote: Vote,
    /// By the vote and the revision of the rulings.
    previews: Derived<(Vote, u64), ShownVote>,
}

struct ShownVote {
    preview: Arc<VotePreview>,
    /// Indices into its decisions.
    least_certain_first: Vec<usize>,
    /// How many of them are at no case.
    corrections: usize,
}

impl VoteDialog {
    pub fn new(vote: Vote) -> Self {
        Self { vote, previews: Derived::default() }
    }

    /// `None` while what is shown is not yet that of the controls.
    pub fn preview(&self) -> Option<Arc<VotePreview>> {
        Some(Arc::clone(&self.previews.current()?.preview))
    }

    pub fn ui(&mut self, ui: &mut Ui, services: &mut Services, state: &Adjudication) -> Reply {
        ui.heading(match self.vote {
            Vote::Majority => "Merge by majority vote",
            Vote::Gold => "Take the gold as decisions",
            Vote::Model { .. } => "Merge by model",
        });
        if let Vote::Model { model, min_confidence, reach } = &mut self.vote {
            model_controls(ui, model, min_confidence, reach);
        }
        let (vote, earlier) = (self.vote, self.previews.value());
        let key = (vote, state.revision());
        self.previews.update(services, "Counting votes", key, state, move |state, control| {
            let earlier = earlier.as_ref().map(|it| &*it.preview);
            Ok(ShownVote::of(vote.preview(state, earlier, control)?))
        });
        if let Some(done) = self.previews.progress() {
            progress(ui, "Fitting the model", done);
            return close_button(ui);
        }
        let Some(shown) = derived_value(ui, &self.previews) else { return close_button(ui) };
        let preview = &shown.preview;
        if preview.decisions.is_empty() && preview.of_model.is_none() {
            ui.label(match (preview.vote, state.corpus.annotators.len()) {
                (Vote::Gold, _) => "The gold has nothing to add to what is agreed or decided already.",
                (_, 2) => "A vote needs three annotators or more. With two, the Groups view is the quick way.",
                _ => "No open case has a majority. Decide the rest in the Groups or Adjudicate view.",
            });
            return close_button(ui);
        }
        shown.ui(ui);
        let confirm = match preview.vote {
            Vote::Gold => format!("Take {}", count(preview.decisions.len(), "decision")),
            _ if shown.corrections > 0 => {
                format!("Decide {}", count(preview.decisions.len(), "place"))
            }
            Vote::Majority | Vote::Model { .. } => {
                format!("Decide {}", count(preview.decisions.len(), "case"))
            }
        };
        buttons(ui, &confirm, preview.changes_anything() && self.preview().is_some())
    }
}

fn model_controls(
    ui: &mut Ui,
    model: &mut CrowdModel,
    min_confidence: &mut f32,
    reach: &mut Reach,
) {
    ui.horizontal(|ui| {
        let models = [
            (CrowdModel::Full, "The adviser"),
            (CrowdModel::DawidSkene, "Annotators only (Dawid–Skene)"),
        ];
        tabs(ui, model, models);
        ui.separator();
        ui.spacing_mut().slider_width = 160.0;
        let (label, mut percent) =
            (ui.label("Least confidence"), (100.0 * *min_confidence).round() as u8);
        ui.add(Slider::new(&mut percent, 0..=99).suffix("%")).labelled_by(label.id);
        *min_confidence = f32::from(percent) / 100.0;
    });
    let is_the_adviser = *model == CrowdModel::Full;
    let mut also_agreed = is_the_adviser && *reach == Reach::AlsoAgreed;
    ui.add_enabled(
        is_the_adviser,
        Checkbox::new(&mut also_agreed, "Also change what all annotators agreed on"),
    );
    *reach = if also_agreed { Reach::AlsoAgreed } else { Reach::Cases };
}

impl ShownVote {
    fn of(preview: VotePreview) -> Self {
        let VotePreview { state, decisions, .. } = &preview;
        let mut least_certain_first: Vec<usize> = (0..decisions.len()).collect();
        let probability = |at: usize| decisions[at].confidence.map_or(1.0, |it| it.probability);
        least_certain_first.sort_by(|&one, &other| probability(one).total_cmp(&probability(other)));
        let corrections = decisions.iter().filter(|it| state.cases.get(it.site).is_none()).count();
        Self { preview: Arc::new(preview), least_certain_first, corrections }
    }

    fn ui(&self, ui: &mut Ui) {
        let VotePreview { vote, state, decisions, open_count, notes, of_model, .. } =
            &*self.preview;
        let cases = count(decisions.len() - self.corrections, "case");
        ui.label(match vote {
            Vote::Majority => format!("More than half of the annotators agree on {cases}; {open_count} will stay open. One undo takes it all back."),
            Vote::Gold => format!("The gold decides {cases} and corrects {} that nobody disputed; {open_count} will stay open.", count(self.corrections, "value")),
            Vote::Model { .. } => format!("The model decides {cases}; {open_count} will stay open. No person's decision changes, and one undo takes it all back."),
        });
        if *vote == Vote::Gold {
            hint(
                ui,
                "What you have decided, flagged or noted stays as it is. One undo takes it all back.",
            );
        }
        for note in notes {
            hint(ui, note);
        }
        let mut height =
            list_height(ui, HEIGHT_OF_CONTROLS + HEIGHT_OF_A_NOTE * notes.len() as f32);
        // A model's height does not follow its list, so that the slider stays under the pointer.
        if of_model.is_none() {
            height = height.min(ROW * decisions.len() as f32);
        }
        ui.allocate_ui(egui::vec2(ui.available_width(), height), |ui| {
            long_list(ui, "decisions", (decisions.len(), ROW), None, |ui, at| {
                let decision = &decisions[self.least_certain_first[at]];
                let confidence = decision.confidence.map(|it| it.in_percent() + " ");
                let caption = confidence.unwrap_or_default()
                    + &state.describe(decision.site, &decision.choice);
                concordance::line(ui, state, decision.site, &caption, false);
            });
        });
        if of_model.is_some() {
            hint(
                ui,
                "The least certain come first. Afterwards, Edit → Audit the model's decisions tells you how many are wrong.",
            );
        }
    }
}
