//! The plan's data and losses.

use std::path::Path;

use egui::Ui;

use super::method;
use super::plan_files::{file_name, name_of, sample_of};
use crate::app::file_purpose::{FilePurpose, PlanSlot};
use crate::app::project_data::ProjectData;
use crate::app::services::Services;
use crate::app::widgets::encoder_choice::EncoderChoice;
use crate::app::widgets::{
    choose, close_button, file_button, hint, subheading, truncated, wrapped,
};
use crate::corpus::Corpus;
use crate::experiment::{BUILT_IN_AGREEMENT, BUILT_IN_CREDIT, Loss, Plan, Protocol, Task};
use crate::project::EXTENSION;

/// A heading with a menu of ready choices and of files; returns the ready choice that was made.
fn sources(
    ui: &mut Ui,
    services: &mut Services,
    (title, slot): (&str, PlanSlot),
    ready: Vec<(&str, Vec<String>)>,
) -> Option<Vec<String>> {
    let mut chosen = None;
    let menu = |ui: &mut Ui| {
        file_button(ui, services, "Files…", FilePurpose::PlanFiles(slot));
        for (text, names) in ready {
            if ui.button(text).clicked() {
                chosen = Some(names);
            }
        }
    };
    let verb = if slot == PlanSlot::Agreement { "Change" } else { "Add" };
    egui::Sides::new().show(
        ui,
        |ui| subheading(ui, title),
        |ui| {
            ui.add_space(6.0);
            ui.menu_button(verb, menu).response.accessible_name(format!("{verb}: {title}"))
        },
    );
    chosen
}

fn files(ui: &mut Ui, names: &mut Vec<String>, project: Option<&String>) {
    names.retain(|name| {
        let shown = if Some(name) == project { "This project".into() } else { file_name(name) };
        let row = ui.horizontal(|ui| {
            let removed = close_button(ui, format!("Remove {shown}"));
            truncated(ui, &shown);
            removed
        });
        !row.inner
    });
}

/// Edits `plan`, which is the view's own until it is run.
pub fn show(
    ui: &mut Ui,
    services: &mut Services,
    plan: &mut Plan,
    encoder: &mut EncoderChoice,
    data: Option<&ProjectData>,
) {
    let project = data.map(|data| name_of(data.project.path()));
    if let (Some(data), Some(name)) = (data, &project)
        && plan.train.contains(name)
    {
        layer(ui, plan, &data.state().corpus);
    }
    labelled_data(ui, services, plan, project.as_ref());
    losses(ui, plan);
    if plan.losses.iter().any(|loss| loss.weighting().is_some()) {
        agreement(ui, services, plan, project.as_ref());
    }
    method::ui(ui, services, plan, encoder);
}

/// Drawn only where the project has more than one layer that the task could learn.
fn layer(ui: &mut Ui, plan: &mut Plan, corpus: &Corpus) {
    let layers = plan.task.named_layers_in(corpus);
    if layers.len() < 2 {
        return;
    }
    let names = layers.iter().map(|&layer| corpus.layers[layer].name.as_str());
    ui.horizontal(|ui| {
        ui.label("Learn");
        let offered = names.map(|name| (Some(name.to_owned()), name));
        choose(ui, "Layer to learn", &mut plan.layer_name, offered);
    });
}

fn labelled_data(ui: &mut Ui, services: &mut Services, plan: &mut Plan, project: Option<&String>) {
    let (sample, is_folded) = (sample_of(plan.task), plan.protocol == Protocol::CrossValidation);
    for (slot, part, names) in [
        (("Training data", PlanSlot::Train), "train", &mut plan.train),
        (("Test data", PlanSlot::Test), "test", &mut plan.test),
    ] {
        let own = project.map(|name| ("This project", vec![name.clone()]));
        let ready =
            own.into_iter().chain([("The built-in sample", vec![sample.file(part)])]).collect();
        if let Some(more) = sources(ui, services, slot, ready) {
            names.retain(|name| !more.contains(name));
            names.extend(more);
            if part == "test" && is_folded {
                plan.protocol = Protocol::TestSets;
            }
        }
        if part == "test" && is_folded {
            hint(
                ui,
                format!(
                    "{} held-out folds of the training data. Add a file to test on that instead.",
                    plan.folds
                ),
            );
        } else {
            files(ui, names, project);
        }
    }
    if plan.losses.contains(&Loss::Votes) {
        hint(
            ui,
            "Open cases are learnt from their votes, and by the baseline from their majority.",
        );
    } else if plan.majority
        || project.is_some_and(|name| plan.train.contains(name) || plan.test.contains(name))
    {
        ui.checkbox(&mut plan.majority, "Learn open cases from their majority");
        if !plan.majority {
            hint(ui, "Open cases are not learnt. Tick this or “votes” to learn from them.");
        }
    }
}

fn agreement(ui: &mut Ui, services: &mut Services, plan: &mut Plan, project: Option<&String>) {
    let own = project.map(|name| ("This project's annotators", vec![name.clone()]));
    let preset = (plan.task == Task::Tagger)
        .then(|| ("500 real tweets (built-in counts)", vec![BUILT_IN_AGREEMENT.to_owned()]));
    let sample = (
        "The built-in sample's two passes",
        ["pass-a", "pass-b"].map(|part| sample_of(plan.task).file(part)).to_vec(),
    );
    let ready: Vec<_> = own.into_iter().chain(preset).chain([sample]).collect();
    let current =
        ready.iter().find(|choice| choice.1 == plan.agreement).map(|choice| choice.0.to_owned());
    if let Some(names) = sources(ui, services, ("Agreement from", PlanSlot::Agreement), ready) {
        plan.agreement = names;
    }
    if plan.agreement.is_empty() && plan.task != Task::Tagger {
        hint(ui, "None yet. Choose doubly annotated data.");
    } else if plan.agreement.is_empty() || plan.agreement == [BUILT_IN_AGREEMENT] {
        hint(ui, format!("From {BUILT_IN_CREDIT}."));
    } else {
        let files = plan.agreement.iter().map(|name| file_name(name));
        wrapped(ui, current.unwrap_or_else(|| crate::words::listed(files)));
    }
    let is_project = |name| Path::new(name).extension().is_some_and(|own| own == EXTENSION);
    if plan.agreement.iter().any(is_project) {
        ui.checkbox(&mut plan.debatable_only, "Only cases flagged debatable");
    } else {
        plan.debatable_only = false;
    }
}

fn losses(ui: &mut Ui, plan: &mut Plan) {
    subheading(ui, "Losses");
    ui.horizontal_wrapped(|ui| {
        for &loss in Loss::all(plan.task) {
            // No built-in hierarchy has the labels of spans or texts.
            let needs_hierarchy = matches!(loss, Loss::Category | Loss::Tree);
            let lacks_one = plan.task.learns_named_layer() && plan.hierarchy.is_none();
            if needs_hierarchy && lacks_one && !plan.losses.contains(&loss) {
                continue;
            }
            let mut chosen = loss == Loss::Baseline || plan.losses.contains(&loss);
            let tick = ui
                .add_enabled(loss != Loss::Baseline, egui::Checkbox::new(&mut chosen, loss.name()));
            let help = loss.explanation();
            if tick.on_hover_text(help).on_disabled_hover_text(help).changed() {
                let mut losses = plan.losses.clone();
                losses.retain(|&other| other != loss);
                if chosen {
                    losses.push(loss);
                }
                // The control stays last, and keeps the loss that it was the control of.
                losses.sort_by_key(|&own| (own != Loss::Baseline, own == Loss::Shuffled));
                plan.set_losses(losses);
            }
        }
    });
    if let Some(loss) = plan.first_weighted() {
        hint(ui, format!("{}: {}", loss.name(), loss.explanation()));
    }
}
