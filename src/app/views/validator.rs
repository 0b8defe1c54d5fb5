//! The UD validator's errors, by test. They are a tab of the Check view.

use egui::{TextEdit, Ui};

use crate::adjudication::{Adjudication, Site};
use crate::app::command::Command;
use crate::app::derived::Derived;
use crate::app::file_purpose::FilePurpose;
use crate::app::project_data::ProjectData;
use crate::app::request::Request;
use crate::app::services::Services;
use crate::app::theme::{BODY, ROW, palette};
use crate::app::widgets::{
    command_button, concordance, derived_value, file_button, galley_within, hint, list_row,
    long_list, paint_in_row, primary, warning,
};
use crate::operations::open::Input;
use crate::operations::validate::{Validate, Validation, ValidatorError};
use crate::words::{count, shortened};

const MOST_CHARACTERS_OF_MESSAGE: usize = 60;

enum Line {
    Test { name: String, errors: usize },
    Error(ValidatorError),
}

#[derive(Default)]
pub struct ValidatorTab {
    typed_language: String,
    request: Option<Validate>,
    validation: Derived<u64, Validation>,
    /// The test whose errors are listed.
    unfolded: Option<String>,
    /// All that remain, in the order of the list.
    queue: Vec<ValidatorError>,
    /// The revision that `queue` is of.
    listed_at: Option<u64>,
    lines: Vec<Line>,
    visited: Option<ValidatorError>,
}

impl ValidatorTab {
    pub fn start(&mut self, request: Validate) {
        let typed_language = std::mem::take(&mut self.typed_language);
        *self = Self { typed_language, request: Some(request), ..Self::default() };
    }

    pub fn remaining(&self) -> Option<usize> {
        self.validation.value().map(|_| self.queue.len())
    }

    /// Goes to the error after the one that was visited last.
    pub fn visit_next(&mut self, services: &mut Services, state: &Adjudication) {
        self.list(state);
        let of_same_test =
            |it: &&ValidatorError| self.visited.as_ref().is_some_and(|last| last.test == it.test);
        let site: Option<Site> = self.visited.as_ref().map(|last| last.site);
        let next =
            self.queue.iter().filter(of_same_test).find(|it| Some(it.site) > site).or_else(|| {
                let after_test =
                    self.queue.iter().rposition(|it| of_same_test(&it)).map_or(0, |at| at + 1);
                self.queue.get(after_test).or(self.queue.first())
            });
        match next.cloned() {
            Some(error) => self.visit(error, services),
            None => services.run(Command::Validate),
        }
    }

    fn visit(&mut self, error: ValidatorError, services: &mut Services) {
        services.send(Request::GoTo(error.site, None));
        services.status = format!("{}: {}", error.test, error.message);
        self.visited = Some(error);
    }

    fn list(&mut self, state: &Adjudication) {
        if self.listed_at.replace(state.revision()) == Some(state.revision()) {
            return;
        }
        (self.queue, self.lines) = Default::default();
        let Some(validation) = self.validation.value() else { return };
        let tests = validation.remaining(state);
        if let [errors] = &tests[..] {
            self.unfolded = Some(errors[0].test.clone());
        }
        for errors in tests {
            let name = &errors[0].test;
            self.lines.push(Line::Test { name: name.clone(), errors: errors.len() });
            if self.unfolded.as_ref() == Some(name) {
                self.lines.extend(errors.iter().map(|&error| Line::Error(error.clone())));
            }
            self.queue.extend(errors.into_iter().cloned());
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, services: &mut Services, data: &ProjectData) {
        self.controls(ui, services);
        let (state, Some(request)) = (data.state(), self.request.clone()) else {
            hint(
                ui,
                "The official validator of Universal Dependencies checks the corpus as it would be exported.",
            );
            return;
        };
        let work = move |input: Input, control: &_| request.run(&input, control);
        if self.validation.update(
            services,
            "Validating",
            state.revision(),
            &Input::of_project(&data.project),
            work,
        ) {
            self.listed_at = None;
            if self.typed_language.is_empty() {
                self.typed_language =
                    self.validation.value().and_then(|it| it.language.clone()).unwrap_or_default();
            }
        }
        self.list(state);
        let Some(validation) = derived_value(ui, &self.validation) else { return };
        validation.warnings.iter().for_each(|text| warning(ui, text));
        let summary = match (self.queue.len(), &validation.language) {
            _ if self.validation.current().is_none() => "Validating again…".to_owned(),
            (0, Some(_)) => "The validator finds no error.".to_owned(),
            (0, None) => {
                "No error of the log is left. Validate a new export to be sure.".to_owned()
            }
            (errors, _) => format!(
                "{}. Click a test to list its errors, and an error to mend it.",
                count(errors, "error")
            ),
        };
        hint(ui, summary);
        self.errors(ui, services, state);
    }

    fn controls(&mut self, ui: &mut Ui, services: &mut Services) {
        ui.horizontal(|ui| {
            let label = ui.label("Language code");
            ui.add(TextEdit::singleline(&mut self.typed_language).desired_width(48.0))
                .labelled_by(label.id);
            if ui.add(primary(ui, "Run the validator")).clicked() {
                let language =
                    Some(self.typed_language.trim().to_owned()).filter(|it| !it.is_empty());
                self.start(Validate::by_installed_validator(language));
            }
            file_button(ui, services, "Open its log…", FilePurpose::ValidatorLog);
            if !self.queue.is_empty() {
                command_button(ui, services, "Next error", Command::NextError);
            }
        });
    }

    fn errors(&mut self, ui: &mut Ui, services: &mut Services, state: &Adjudication) {
        let mut clicked = None;
        long_list(ui, "validator", (self.lines.len(), ROW), None, |ui, at| {
            let response = match &self.lines[at] {
                Line::Test { name, errors } => {
                    let (text, ink) = (format!("{name} ({errors})"), palette(ui).accent);
                    let row =
                        list_row(ui, ROW, self.unfolded.as_ref() == Some(name), || text.clone());
                    let galley = galley_within(ui, text, BODY, ink, row.rect.width());
                    paint_in_row(ui, row.rect, row.rect.left() + 4.0, galley, ink);
                    row
                }
                Line::Error(error) => {
                    let caption = shortened(&error.message, MOST_CHARACTERS_OF_MESSAGE);
                    concordance::line(ui, state, error.site, &caption, false)
                        .on_hover_text(&error.message)
                }
            };
            if response.clicked() {
                clicked = Some(at);
            }
        });
        match clicked.map(|at| &self.lines[at]) {
            Some(Line::Test { name, .. }) => {
                let is_folded = self.unfolded.as_ref() != Some(name);
                (self.unfolded, self.listed_at) = (is_folded.then(|| name.clone()), None);
            }
            Some(Line::Error(error)) => self.visit(error.clone(), services),
            None => {}
        }
    }
}
