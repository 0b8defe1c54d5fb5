//! The part of the import preview that is about who the annotators are, and what is their work.

use egui::{CollapsingHeader, Grid, TextEdit, Ui};

use crate::app::file_purpose::FilePurpose;
use crate::app::services::Services;
use crate::app::status_text::capitalised;
use crate::app::widgets::{choose, hint};
use crate::corpus::Role;
use crate::formats::{Attributions, ImportOptions, LabelSource};
use crate::words::{count, listed, shortened};

/// Attributions further down are too unlikely to be worth the room.
const MAX_READINGS: usize = 4;
/// Nobody names a crowd by hand.
const MAX_NAME_FIELDS: usize = 30;

pub fn readings(ui: &mut Ui, readings: &Attributions, options: &mut ImportOptions) {
    if readings.all.len() < 2 {
        return;
    }
    ui.weak("Who are the annotators?");
    let taken = options.annotators_from.or(readings.taken);
    for reading in readings.all.iter().take(MAX_READINGS) {
        let text = format!("{}: {}", capitalised(&reading.description()), reading.outcome());
        if ui.radio(taken == Some(reading.name), text).clicked() {
            options.annotators_from = Some(reading.name);
            options.annotator_names.clear();
        }
    }
}

pub fn names(ui: &mut Ui, found: &[String], options: &mut ImportOptions, services: &mut Services) {
    ui.horizontal_wrapped(|ui| {
        ui.weak("Annotators");
        for (at, found_name) in found.iter().enumerate().take(MAX_NAME_FIELDS) {
            let mut name = options.annotator_names.get(at).unwrap_or(found_name).clone();
            let field = ui.add(TextEdit::singleline(&mut name).desired_width(110.0));
            if field.accessible_name(format!("Name of annotator {}", at + 1)).changed() {
                if options.annotator_names.len() != found.len() {
                    options.annotator_names = found.to_vec();
                }
                options.annotator_names[at] = name;
            }
        }
        if found.len() > MAX_NAME_FIELDS {
            ui.label(format!("and {}", count(found.len() - MAX_NAME_FIELDS, "other")));
        }
        if ui.button("Add files…").clicked() {
            options.annotator_names.clear();
            services.choose_files(FilePurpose::AddToImport);
        }
    });
}

pub fn roles(ui: &mut Ui, sources: &[LabelSource], options: &mut ImportOptions) {
    if sources.is_empty() || sources.len() > MAX_NAME_FIELDS {
        return;
    }
    let has_others = sources.iter().any(|source| source.shown_role() != Role::Annotator);
    let title = "Roles: annotator, model, gold or result";
    CollapsingHeader::new(title).default_open(has_others).show(ui, |ui| {
        Grid::new("roles").show(ui, |ui| {
            for source in sources {
                let mut role =
                    options.roles.get(&source.name).copied().unwrap_or(source.shown_role());
                ui.label(shortened(&source.name, 30));
                let offered = Role::ALL.map(|role| (role, role.name()));
                if choose(ui, &format!("Role of {}", source.name), &mut role, offered) {
                    options.roles.insert(source.name.clone(), role);
                    // The names go by the annotators' places, which have changed.
                    options.annotator_names.clear();
                }
                ui.weak(role.effect());
                ui.end_row();
            }
        });
    });
}

pub fn pre_annotation(
    ui: &mut Ui,
    has_untouched_work: bool,
    options: &mut ImportOptions,
    services: &mut Services,
) {
    ui.horizontal_wrapped(|ui| {
        ui.weak("Pre-annotation");
        if ui.button("Choose the labels they corrected…").clicked() {
            options.annotator_names.clear();
            services.choose_files(FilePurpose::PreAnnotation);
        }
        if has_untouched_work || options.leave_out_untouched {
            ui.checkbox(&mut options.leave_out_untouched, "Leave out untouched work");
        }
    });
    if !options.pre_annotation.is_empty() {
        hint(ui, listed(&options.pre_annotation));
    }
}
