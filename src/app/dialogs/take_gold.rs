//! Shows what the gold would decide, before it is taken as decisions.

use egui::{Ui, vec2};

use super::answer::{Answer, buttons, close_button, list_height};
use crate::adjudication::curation::gold_as_decisions;
use crate::adjudication::{Adjudication, Site, Stamp};
use crate::app::derived::Derived;
use crate::app::services::Services;
use crate::app::theme::ROW;
use crate::app::widgets::{concordance, derived_value, hint, long_list};
use crate::words::count;

struct Preview {
    /// Each with the gold's value in words.
    decisions: Vec<(Site, String)>,
    /// How many of them are at no case.
    corrections: usize,
    open_count: usize,
}

impl Preview {
    fn of(mut state: Adjudication) -> Self {
        let edit = gold_as_decisions(&mut state, &Stamp::default());
        state.apply(&edit);
        let described = |site| Some((site, state.describe(site, &state.choice(site)?)));
        Self {
            decisions: edit.sites().filter_map(described).collect(),
            corrections: edit.sites().filter(|&site| state.cases.get(site).is_none()).count(),
            open_count: state.open_count(),
        }
    }
}

#[derive(Default)]
pub struct TakeGoldDialog(Derived<u64, Preview>);

impl TakeGoldDialog {
    pub fn ui(&mut self, ui: &mut Ui, services: &mut Services, state: &Adjudication) -> Answer {
        ui.heading("Take the gold as decisions");
        let (jobs, revision) = (&mut services.jobs, state.revision());
        self.0.update(jobs, "Counting", revision, state, |state, _| Ok(Preview::of(state)));
        let Some(preview) = derived_value(ui, &self.0) else { return close_button(ui) };
        let Preview { decisions, corrections, open_count } = &*preview;
        if decisions.is_empty() {
            ui.label("The gold has nothing to add to what is agreed or decided already.");
            return close_button(ui);
        }
        ui.label(format!(
            "The gold decides {} and corrects {} that nobody disputed; {open_count} will stay open.",
            count(decisions.len() - corrections, "case"),
            count(*corrections, "value"),
        ));
        hint(
            ui,
            "What you have decided, flagged or noted stays as it is. One undo takes it all back.",
        );
        let height = list_height(ui, 240.0).min(ROW * decisions.len() as f32);
        ui.allocate_ui(vec2(ui.available_width(), height), |ui| {
            long_list(ui, "gold", (decisions.len(), ROW), None, |ui, at| {
                concordance::line(ui, state, decisions[at].0, &decisions[at].1, false);
            });
        });
        buttons(ui, &format!("Take {}", count(decisions.len(), "decision")), true)
    }
}
