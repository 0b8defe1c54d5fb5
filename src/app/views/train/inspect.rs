//! What the models get wrong: their confusions beside the annotators', and where they differ.

use std::sync::Arc;

use egui::Ui;

use super::plan_files::training_beside;
use crate::app::derived::Derived;
use crate::app::project_data::ProjectData;
use crate::app::services::Services;
use crate::app::theme::palette;
use crate::app::widgets::sentence::{self, Look, ShownWord};
use crate::app::widgets::{self, card, choose, derived_value, hint, wrapped};
use crate::experiment::{Example, Loss, Outcome, Plan, Task};
use crate::report::Heatmap;
use crate::report::experiment::{annotator_heatmap, model_heatmap};
use crate::words::count;

const EXAMPLES_PER_PAGE: usize = 10;

#[derive(Default)]
pub struct Inspector {
    system: usize,
    /// The model's, then the annotators' if their data is still at hand.
    heatmaps: Derived<usize, Vec<Heatmap>>,
    comparison: usize,
    page: usize,
}

impl Inspector {
    pub fn confusions(
        &mut self,
        ui: &mut Ui,
        services: &mut Services,
        outcome: &Arc<Outcome>,
        data: Option<&ProjectData>,
        height: f32,
    ) {
        let systems = outcome.confusions.iter().map(|own| &own.system);
        choose(ui, "Model", &mut self.system, systems.enumerate());
        let (system, input) = (self.system, (outcome.clone(), training_beside(data)));
        self.heatmaps.update(
            services,
            "Counting confusions",
            system,
            &input,
            move |(outcome, train), control| {
                let loss = if outcome.plan.task == Task::Parser { Loss::Label } else { Loss::Cm };
                let mut plan =
                    Plan { downstream: Vec::new(), debatable_only: false, ..outcome.plan.clone() };
                // With `votes` the inputs are read as they were for the run.
                plan.losses.retain(|&loss| loss == Loss::Votes);
                if plan.agreement.is_empty() && !plan.losses.is_empty() {
                    plan.agreement.clone_from(&plan.train);
                }
                plan.losses.push(loss);
                let model = model_heatmap(&outcome.confusions[system], plan.task);
                let prepared = train.prepare(&plan, control).experiment.ok();
                let annotators = prepared.and_then(|experiment| {
                    Some(annotator_heatmap(experiment.confusion(loss)?, &model.labels, plan.task))
                });
                Ok([model].into_iter().chain(annotators).collect())
            },
        );
        let Some(heatmaps) = derived_value(ui, &self.heatmaps) else { return };
        let side_by_side = if ui.available_width() > 600.0 { 2 } else { 1 };
        for row in heatmaps.chunks(side_by_side) {
            ui.columns(row.len(), |cells| {
                for (ui, heatmap) in cells.iter_mut().zip(row) {
                    ui.vertical(|ui| {
                        widgets::heatmap::title(ui, services, &heatmap.title, heatmap);
                        widgets::heatmap::show(ui, heatmap, height - 110.0, None);
                    });
                }
            });
        }
        if heatmaps.len() < 2 {
            hint(
                ui,
                "The annotators' confusions are not shown: this run's agreement data could not be read.",
            );
        }
    }
}

pub fn differences(ui: &mut Ui, inspector: &mut Inspector, outcome: &Outcome) {
    let names =
        outcome.differences.iter().map(|own| format!("{} against {}", own.system, own.against));
    let own = &outcome.differences[inspector.comparison];
    let is_classifier = outcome.plan.task == Task::Classifier;
    let (whole, item) = if is_classifier { ("text", "text") } else { ("sentence", "token") };
    let pages = own.examples.len().div_ceil(EXAMPLES_PER_PAGE);
    ui.horizontal(|ui| {
        if pages > 1 {
            let offered = (0..pages).map(|page| (page, format!("Page {} of {pages}", page + 1)));
            choose(ui, "Page", &mut inspector.page, offered);
        }
        if choose(ui, "Comparison", &mut inspector.comparison, names.enumerate()) {
            inspector.page = 0;
        }
    });
    hint(
        ui,
        format!(
            "With the first seed they differ on {}. Only {} is right on {}, only {} on {}.",
            count(own.sentences, whole),
            own.system,
            count(own.fixed, item),
            own.against,
            own.broken,
        ),
    );
    let from_page = own.examples.iter().enumerate().skip(inspector.page * EXAMPLES_PER_PAGE);
    for (at, example) in from_page.take(EXAMPLES_PER_PAGE) {
        card(ui).show(ui, |ui| {
            hint(ui, format!("{}, {whole} {}", example.test, example.sentence + 1));
            let words = words(ui, example, [&own.against, &own.system]);
            if let (true, [text]) = (is_classifier, &words[..]) {
                wrapped(ui, text.text);
                ui.horizontal_wrapped(|ui| {
                    for (caption, colour) in &text.captions {
                        ui.colored_label(*colour, caption);
                    }
                });
            } else {
                ui.push_id(at, |ui| sentence::show(ui, &words, None, false));
            }
        });
    }
}

fn words<'a>(ui: &Ui, example: &'a Example, names: [&str; 2]) -> Vec<ShownWord<'a>> {
    let colours = palette(ui);
    let word = |(at, text): (usize, &'a String)| {
        let Some(token) = example.tokens.iter().find(|token| token.token == at) else {
            return ShownWord { text, ..ShownWord::default() };
        };
        let mut captions = vec![(format!("gold: {}", token.gold), colours.text)];
        for (name, answer) in names.into_iter().zip([&token.baseline, &token.weighted]) {
            let is_right = *answer == token.gold;
            let (sign, ink) = if is_right { ("✔", colours.good) } else { ("✖", colours.bad) };
            captions.push((format!("{sign} {name}: {answer}"), ink));
        }
        ShownWord { text, captions, look: Look::Marked }
    };
    example.words.iter().enumerate().map(word).collect()
}
