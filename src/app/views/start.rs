//! Start: open files, a sample or a recent project.

use egui::{Align2, Key, ScrollArea, TextEdit, Ui, vec2};

use crate::app::command::Command;
use crate::app::request::Request;
use crate::app::services::Services;
use crate::app::theme::{BODY, GAP, LABEL, SMALL, palette};
use crate::app::typed_paths::typed_paths;
use crate::app::widgets::{self, card, galley_within, hint, primary, subheading, titled_button};
use crate::project::DataFolder;
use crate::sample::{self, Sample};

const WIDTH: f32 = 820.0;

#[derive(Default)]
pub struct StartView {
    path: String,
}

impl StartView {
    pub fn ui(&mut self, ui: &mut Ui, services: &mut Services, folder: &DataFolder) {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            let margin = ((ui.available_width() - WIDTH) / 2.0).max(2.0 * GAP);
            let column = ui.available_rect_before_wrap().shrink2(vec2(margin, 0.0));
            ui.scope_builder(egui::UiBuilder::new().max_rect(column), |ui| {
                ui.add_space((ui.available_height() - 560.0).clamp(2.0 * GAP, 90.0));
                ui.label(egui::RichText::new("Adjudica").size(32.0));
                ui.weak("See where annotators disagree, settle it, and train a tagger or parser on every vote.");
                ui.add_space(GAP);
                card(ui).inner_margin(1.5 * GAP).show(ui, |ui| self.own_files(ui, services));
                samples(ui, services);
                recent(ui, services, folder);
            });
        });
    }

    fn own_files(&mut self, ui: &mut Ui, services: &mut Services) {
        ui.set_width(ui.available_width());
        subheading(ui, "Your annotations");
        ui.horizontal(|ui| {
            if ui.add(primary(ui, "Open files…")).clicked() {
                services.run(Command::Open);
            }
            let field = TextEdit::singleline(&mut self.path)
                .hint_text("or type a path, or several with ; between them");
            let field = ui
                .add(field.desired_width(ui.available_width() - 100.0))
                .accessible_name("Path to open");
            let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            let has_path = !self.path.trim().is_empty();
            if ui.add_enabled(has_path, egui::Button::new("Open path")).clicked()
                || entered && has_path
            {
                services.send(Request::Open(typed_paths(&self.path)));
            }
        });
        hint(
            ui,
            "Or drop them on this window: a file or folder per annotator, one table with a column each, an INCEpTION or Arborator-Grew zip, or a project. Your files are only read, never changed.",
        );
        ui.horizontal(|ui| {
            let label = ui.weak("Decisions are recorded under the name");
            ui.add(TextEdit::singleline(&mut services.settings.name).desired_width(150.0))
                .labelled_by(label.id);
        });
    }
}

fn samples(ui: &mut Ui, services: &mut Services) {
    let about = [
        "Two versions of tweets tagged for part of speech.",
        "Two versions of tweets with named entities and a sentiment.",
        "Two versions of sentences with lemmas, features and trees.",
    ];
    ui.columns(Sample::ALL.len(), |columns| {
        for ((ui, sample), about) in columns.iter_mut().zip(Sample::ALL).zip(about) {
            card(ui).inner_margin(1.5 * GAP).show(ui, |ui| {
                ui.set_width(ui.available_width());
                ui.vertical(|ui| {
                    subheading(ui, sample.title());
                    hint(ui, about);
                    titled_button(ui, services, Command::OpenSample(sample));
                });
            });
        }
    });
    hint(ui, sample::NOTICE);
}

fn recent(ui: &mut Ui, services: &mut Services, folder: &DataFolder) {
    ui.add_space(GAP);
    subheading(ui, "Recent projects");
    if services.settings.recent.is_empty() {
        hint(ui, "None yet. Whatever you open is kept here, with every decision.");
    }
    let colours = palette(ui);
    let mut clicked = None;
    for place in &services.settings.recent {
        let name = place.project.file_stem().unwrap_or_default().to_string_lossy();
        let response = widgets::list_row(ui, 42.0, false, || format!("Recent: {name}"));
        let rect = response.rect.shrink2(vec2(GAP, 4.0));
        let location = if folder.holds(&place.project) {
            "In your data folder. Save As gives it a place of your choice.".into()
        } else {
            place.project.display().to_string()
        };
        let width = rect.width() - 170.0;
        let (name, painter) = (galley_within(ui, name, BODY, colours.text, width), ui.painter());
        painter.galley(rect.min, name, colours.text);
        let location = galley_within(ui, location, SMALL, colours.quiet, width);
        painter.galley(rect.min + vec2(0.0, 19.0), location, colours.quiet);
        let progress = format!("{} of {} decided", place.decided, place.cases);
        painter.text(rect.right_center(), Align2::RIGHT_CENTER, progress, LABEL, colours.quiet);
        if response.clicked() {
            clicked = Some(place.project.clone());
        }
    }
    if let Some(project) = clicked {
        services.send(Request::Open(vec![project]));
    }
}

pub fn nothing_open(ui: &mut Ui, services: &mut Services) {
    let advice = "Open the files of two or more annotators, or try a sample.";
    widgets::empty_state(ui, "Nothing is open", advice, |ui| {
        for command in [Command::Open].into_iter().chain(Sample::ALL.map(Command::OpenSample)) {
            titled_button(ui, services, command);
        }
    });
}
