//! The plan's learner, protocol and downstream tasks.

use egui::{DragValue, Grid, Ui, emath::Numeric};
use itertools::Itertools;

use super::plan_files::file_name;
use crate::app::file_purpose::{DownstreamFile, FilePurpose, Output, PlanSlot};
use crate::app::services::Services;
use crate::app::widgets::encoder_choice::EncoderChoice;
use crate::app::widgets::{checkbox_for_item, choose, close_button, file_button, hint, subheading};
use crate::experiment::{
    Downstream, Learner, Loss, Plan, Preset, Protocol, SpanTask, TagColumn, Task, ranges,
};
use crate::learn::tagger::{FeatureSet, Hierarchy, Regularizer, Weighs};

fn number<N: Numeric>(
    ui: &mut Ui,
    (name, help): (&str, &str),
    value: &mut N,
    range: std::ops::RangeInclusive<N>,
    speed: f64,
) {
    let label = ui.label(name).on_hover_text(help);
    let field = DragValue::new(value).range(range).clamp_existing_to_range(false).speed(speed);
    ui.add(field).labelled_by(label.id).on_hover_text(help);
    ui.end_row();
}

fn list<T: PartialEq + Clone, S: AsRef<str>>(
    ui: &mut Ui,
    name: &str,
    value: &mut T,
    options: impl IntoIterator<Item = (T, S)>,
) -> bool {
    ui.label(name);
    let changed = choose(ui, name, value, options);
    ui.end_row();
    changed
}

pub fn ui(ui: &mut Ui, services: &mut Services, plan: &mut Plan, encoder: &mut EncoderChoice) {
    subheading(ui, "Method");
    // An encoder that the learner refuses stays in sight, so that it can be taken away.
    if plan.takes_encoder() || plan.encoder.is_some() || encoder.is_pending() {
        encoder.ui(ui, &mut services.jobs, &mut plan.encoder);
    }
    Grid::new("method").min_col_width(84.0).show(ui, |ui| {
        let mut preset = plan.preset();
        let presets = Preset::ALL.map(|preset| (Some(preset), preset.title()));
        let own = preset.is_none().then_some((None, "Your own"));
        if list(ui, "Settings", &mut preset, presets.into_iter().chain(own)) {
            preset.into_iter().for_each(|preset| plan.apply(preset));
        }
        let protocols = Protocol::ALL.map(|protocol| (protocol, protocol.title()));
        list(ui, "Protocol", &mut plan.protocol, protocols);
        number(
            ui,
            ("Seeds", "Runs of each learner. A verdict needs several."),
            &mut plan.seeds,
            ranges::SEEDS,
            0.1,
        );
        number(
            ui,
            ("Epochs", "Passes over the training data."),
            &mut plan.epochs,
            ranges::EPOCHS,
            0.1,
        );
        if plan.protocol == Protocol::CrossValidation {
            number(ui, ("Folds", "Each is held out in turn."), &mut plan.folds, ranges::FOLDS, 0.1);
        }
    });
    if plan.protocol != Protocol::TestSets {
        ui.checkbox(&mut plan.bootstrap, "Sample with replacement");
    }
    ui.collapsing("Learner", |ui| learner(ui, plan));
    ui.collapsing("Weighting", |ui| weighting(ui, services, plan));
    if plan.task == Task::Tagger {
        ui.collapsing("Chunking and NER", |ui| downstream(ui, services, plan));
    }
}

fn learner(ui: &mut Ui, plan: &mut Plan) {
    let is_tagger = plan.task == Task::Tagger;
    let tags_words = is_tagger || plan.task == Task::Spans;
    Grid::new("learner").show(ui, |ui| {
        let kinds = [(Learner::Perceptron, "Perceptron"), (Learner::Svm, "SVM")];
        if is_tagger && list(ui, "Kind", &mut plan.learner, kinds) {
            let usual = Plan::with_learner(plan.task, plan.learner);
            (plan.epochs, plan.seeds, plan.regularizers, plan.weighs) =
                (usual.epochs, usual.seeds, usual.regularizers, usual.weighs);
        }
        if is_tagger {
            let columns = [(None, "Main tags"), (Some(TagColumn::FineTag), "XPOS")];
            list(ui, "Tags", &mut plan.layer, columns);
        }
        if plan.learner == Learner::Svm {
            return number(
                ui,
                ("C", "Higher fits the training data more closely."),
                &mut plan.svm_c,
                ranges::SVM_C,
                0.005,
            );
        }
        if tags_words {
            let sets = [(FeatureSet::Rich, "Rich"), (FeatureSet::Plain, "Plain")];
            list(ui, "Features", &mut plan.features, sets);
        }
        number(
            ui,
            ("Margin", "By how much, times the cost γ, the right answer must win."),
            &mut plan.margin,
            ranges::MARGIN,
            0.2,
        );
    });
    if plan.task == Task::Parser {
        ui.checkbox(&mut plan.predicted_pos, "Parse with predicted tags");
    } else if tags_words && plan.learner == Learner::Perceptron {
        regularizers(ui, plan);
    }
}

fn regularizers(ui: &mut Ui, plan: &mut Plan) {
    hint(ui, "Regularizers; every loss runs with each:");
    ui.horizontal_wrapped(|ui| {
        for regularizer in Regularizer::ALL {
            checkbox_for_item(ui, &mut plan.regularizers, regularizer, regularizer.name())
                .on_hover_text(regularizer.explanation());
        }
    });
    Grid::new("regularizers").show(ui, |ui| {
        if let Some(published) = plan.regularizers.iter().find_map(|own| own.published_rate()) {
            let mut rate = plan.rate.unwrap_or(published);
            number(
                ui,
                ("Deletion rate", "Until you change it, each uses its paper's."),
                &mut rate,
                ranges::RATE,
                0.001,
            );
            if rate != published || plan.rate.is_some() {
                plan.rate = Some(rate);
            }
        }
        if plan.regularizers.contains(&Regularizer::Linf) {
            number(ui, ("Largest weight", "Where L∞ clips."), &mut plan.clip, ranges::CLIP, 0.1);
        }
    });
}

fn weighting(ui: &mut Ui, services: &mut Services, plan: &mut Plan) {
    Grid::new("weighting").show(ui, |ui| {
        number(
            ui,
            ("Strength", "0 is the baseline, 1 is the cost γ as estimated."),
            &mut plan.strength,
            ranges::STRENGTH,
            0.01,
        );
        if plan.task == Task::Parser {
            return;
        }
        if plan.learner == Learner::Perceptron && plan.task != Task::Classifier {
            let parts = [
                (Weighs::Both, "Updates and margin"),
                (Weighs::Updates, "Updates"),
                (Weighs::Margin, "Margin"),
            ];
            list(ui, "Cost γ scales", &mut plan.weighs, parts);
        }
        let built_in = Hierarchy::BUILT_IN.iter().map(|own| own.0.to_owned());
        let own = plan.hierarchy.clone().filter(|name| !built_in.clone().contains(name));
        let named = built_in.chain(own).map(|name| (Some(name.clone()), file_name(&name)));
        let offered = [(None, "The one that fits".to_owned())].into_iter().chain(named);
        list(ui, "Hierarchy", &mut plan.hierarchy, offered);
        if plan.losses.contains(&Loss::Category) {
            number(
                ui,
                ("In a category", "δ: the cost of an error inside a category."),
                &mut plan.delta,
                ranges::DELTA,
                0.01,
            );
        }
        if plan.losses.contains(&Loss::Tree) {
            number(
                ui,
                ("Tree scale", "The cost of one step up and down the tree."),
                &mut plan.tree_scale,
                ranges::TREE_SCALE,
                0.01,
            );
        }
    });
    if plan.task != Task::Parser {
        ui.menu_button("Your own hierarchy", |ui| {
            for (name, text) in Hierarchy::BUILT_IN {
                if ui.button(format!("Save a copy of {name} to edit…")).clicked() {
                    services.write(Output::Hierarchy { name, text });
                }
            }
            file_button(ui, services, "Use a file…", FilePurpose::PlanFiles(PlanSlot::Hierarchy));
        });
    }
    if !plan.gamma.is_empty() && ui.button("Forget the edited costs").clicked() {
        plan.gamma.clear();
    }
}

fn downstream(ui: &mut Ui, services: &mut Services, plan: &mut Plan) {
    hint(
        ui,
        "A CRF is fed each tagger's tags. It runs with the protocol “Test sets”, once it has both files.",
    );
    let mut removed = None;
    for (at, task) in plan.downstream.iter_mut().enumerate() {
        ui.push_id(at, |ui| {
            ui.horizontal(|ui| {
                let kinds = [(SpanTask::Chunking, "Chunking"), (SpanTask::Ner, "NER")];
                choose(ui, "Downstream task", &mut task.task, kinds);
                if close_button(ui, format!("Remove task {}", at + 1)) {
                    removed = Some(at);
                }
            });
            let mut file = |title: &str, name: &str, file| {
                let name = if name.is_empty() { "choose…".into() } else { file_name(name) };
                if ui.add(egui::Button::new(format!("{title}: {name}")).truncate()).clicked() {
                    services.choose_files(FilePurpose::PlanFiles(PlanSlot::Downstream(at, file)));
                }
            };
            file("Training", &task.train, DownstreamFile::Train);
            file("Test", &task.test, DownstreamFile::Test);
            if task.task == SpanTask::Ner {
                file("Clusters", task.clusters.as_deref().unwrap_or(""), DownstreamFile::Clusters);
            }
            ui.checkbox(&mut task.given_tags, "Train on the file's own tags");
        });
    }
    removed.into_iter().for_each(|at| drop(plan.downstream.remove(at)));
    if ui.button("Add a task").clicked() {
        let (train, test) = Default::default();
        plan.downstream.push(Downstream {
            task: SpanTask::Chunking,
            train,
            test,
            clusters: None,
            given_tags: false,
        });
    }
}
