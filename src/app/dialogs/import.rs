//! Shows how files will be read, and lets every guess be corrected.

use std::sync::Arc;

use egui::{Grid, RichText, ScrollArea, Ui};

use super::answer::{Reply, buttons, list_height};
use super::{import_annotators, import_layers, import_table};
use crate::app::derived::Derived;
use crate::app::file_purpose::FilePurpose;
use crate::app::services::Services;
use crate::app::widgets::{
    choose, choose_or_none, derived_value, file_button, hint, problem, scroll_area, subheading,
    truncated, warning, wide_card,
};
use crate::formats::{
    Attributions, FileOptions, ImportError, ImportOptions, LabelSource, Preview, Setting,
    Settlement, TagMap,
};
use crate::operations::inspect::{ExampleItem, Inspection};
use crate::project::Files;
use crate::words::shortened;

const ENCODINGS: [&str; 16] = [
    "UTF-8",
    "UTF-16LE",
    "UTF-16BE",
    "windows-1252",
    "windows-1250",
    "windows-1251",
    "windows-1253",
    "windows-1254",
    "windows-1255",
    "windows-1256",
    "ISO-8859-2",
    "macintosh",
    "GBK",
    "Big5",
    "Shift_JIS",
    "EUC-KR",
];
const SEPARATORS: [(char, &str); 5] =
    [('\t', "Tab"), (',', "Comma"), (';', "Semicolon"), (' ', "Spaces"), ('|', "Bar")];
const ROWS: usize = 6;
const MAX_COLUMNS: usize = 40;

pub struct ImportDialog {
    pub files: Files,
    pub options: ImportOptions,
    shown: Option<usize>,
    /// By the number of files and the options.
    trial: Derived<(usize, ImportOptions), Inspection>,
    /// As last found, so that their fields stay while a name is typed.
    annotators: Vec<String>,
    /// As last found, so that a role that leaves nothing to compare can be taken back.
    sources: Vec<LabelSource>,
    /// As last found, so that a reading that fails can be taken back.
    readings: Attributions,
    /// The table whose reading was in question, so that another answer can be tried.
    question: Option<Arc<Settlement>>,
}

impl ImportDialog {
    pub fn new(files: Files, options: ImportOptions) -> Self {
        Self {
            files,
            options,
            shown: None,
            trial: Derived::default(),
            annotators: Vec::new(),
            sources: Vec::new(),
            readings: Attributions::default(),
            question: None,
        }
    }

    pub fn add_pre_annotation(&mut self, given: Files) {
        self.options.pre_annotation.extend(given.sources.iter().map(|source| source.name.clone()));
        self.files.add_pre_annotation(given);
    }

    pub fn ui(&mut self, ui: &mut Ui, services: &mut Services) -> Reply {
        ui.heading("Check how the files are read");
        let key = (self.files.sources.len(), self.options.clone());
        let options = key.1.clone();
        self.trial.update(services, "Reading", key, &self.files, move |files, control| {
            Ok(Inspection::of(&files, &options, control)?)
        });
        let Some(trial) = derived_value(ui, &self.trial) else { return buttons(ui, "Open", false) };
        self.outcome(ui, &trial);
        scroll_area(list_height(ui, 180.0)).show(ui, |ui| {
            let found = trial.outcome.as_ref().ok().map(|outcome| &outcome.import);
            let offered = match found {
                Some(import) => import_layers::offered_for(&import.corpus, &import.warnings),
                None if self.files.sources.len() == 1 && self.question.is_none() => {
                    vec![Setting::Review]
                }
                None => Vec::new(),
            };
            import_layers::choices(ui, &offered, &mut self.options);
            self.question
                .iter()
                .for_each(|close| import_table::choices(ui, close, &mut self.options));
            import_annotators::readings(ui, &self.readings, &mut self.options);
            wide_card(ui, |ui| self.file(ui, &trial.previews));
            trial.outcome.iter().for_each(|outcome| examples(ui, &outcome.examples));
            import_annotators::names(ui, &self.annotators, &mut self.options, services);
            import_annotators::roles(ui, &self.sources, &mut self.options);
            let has_untouched_work = found
                .is_some_and(|import| import.untouched.iter().any(|own| !own.stretches.is_empty()));
            import_annotators::pre_annotation(ui, has_untouched_work, &mut self.options, services);
            self.tags_and_words(ui, services);

            let guesses = || trial.previews.iter().flat_map(|file| &file.guesses);
            let is_guess = |line: &String| guesses().any(|guess| line.contains(guess));
            let warnings =
                found.iter().flat_map(|import| &import.warnings).map(ToString::to_string);
            warnings.filter(|line| !is_guess(line)).for_each(|line| warning(ui, &line));
        });
        buttons(ui, "Open", self.trial.current().is_some_and(|trial| trial.outcome.is_ok()))
    }

    fn outcome(&mut self, ui: &mut Ui, trial: &Inspection) {
        let mut tables = trial.previews.iter().filter_map(|preview| preview.table.as_ref());
        if let Some(close) = tables.find(|table| table.close_choices > 0) {
            self.question = Some(Arc::clone(close));
        }
        match &trial.outcome {
            Ok(outcome) => {
                subheading(ui, format!("✔ {}", outcome.summary));
                let corpus = &outcome.import.corpus;
                self.annotators =
                    if corpus.has_unnamed_raters { Vec::new() } else { corpus.annotators.clone() };
                self.sources.clone_from(&outcome.import.sources);
                if !outcome.import.readings.all.is_empty() {
                    self.readings.clone_from(&outcome.import.readings);
                }
            }
            Err(ImportError::UnclearAnnotators { readings, .. }) => {
                self.readings = Attributions { all: readings.clone(), taken: None };
                problem(
                    ui,
                    "The files' names can be read in several ways. Choose who the annotators are.",
                );
            }
            Err(ImportError::UnclearReading { .. }) => {
                problem(
                    ui,
                    "The table can be read in several ways, which give different figures. Choose one.",
                );
            }
            Err(error) => problem(ui, &shortened(&error.to_string(), 400)),
        }
    }

    fn file(&mut self, ui: &mut Ui, previews: &[Preview]) {
        let doubtful = previews.iter().position(|file| !file.guesses.is_empty());
        let shown = self.shown.get_or_insert(doubtful.unwrap_or(0));
        if previews.len() > 1 {
            choose(ui, "File", shown, previews.iter().map(|file| &file.file).enumerate());
        }
        let Some(preview) = previews.get(*shown) else { return };
        let before = self.options.files.get(&preview.file).cloned().unwrap_or_default();
        let mut own = before.clone();
        truncated(ui, format!("{} ({})", preview.file, preview.format));
        ui.horizontal_wrapped(|ui| {
            ui.weak("Encoding");
            let mut encoding = preview.encoding.as_str();
            let found = if ENCODINGS.contains(&encoding) { None } else { Some(encoding) };
            let offered = found.into_iter().chain(ENCODINGS).map(|name| (name, name));
            if choose(ui, "Encoding", &mut encoding, offered) {
                own.encoding = Some(encoding.to_owned());
            }
            let Some(reading) = preview.table.as_ref().map(|table| &table.reading) else { return };
            if let Some(mut separator) = reading.separator {
                ui.weak("Separator");
                if choose(ui, "Separator", &mut separator, SEPARATORS) {
                    own.separator = Some(separator);
                }
            }
            let mut header = reading.header_rows > 0;
            if preview.format == "table"
                && ui.checkbox(&mut header, "The first row is a header").changed()
            {
                own.header = Some(header);
            }
        });
        match &preview.table {
            Some(table) => import_table::table(ui, preview, table, &mut self.options),
            None => drop(ScrollArea::horizontal().show(ui, |ui| first_lines(ui, preview))),
        }
        for guess in &preview.guesses {
            hint(ui, format!("Guessed: {guess}"));
        }
        if previews.len() > 1
            && own != FileOptions::default()
            && ui.button("Read every file this way").clicked()
        {
            self.options.files =
                previews.iter().map(|file| (file.file.clone(), own.clone())).collect();
        }
        if own != before {
            self.options.files.insert(preview.file.clone(), own);
            self.options.forget_reading_of(&preview.file);
            self.question = None;
        }
    }

    fn tags_and_words(&mut self, ui: &mut Ui, services: &mut Services) {
        ui.horizontal_wrapped(|ui| {
            ui.weak("Tagset map");
            let mut map = self.options.map.as_ref().map(|map| map.name().to_owned());
            let own = map.clone().filter(|name| !TagMap::BUILT_IN.contains(&name.as_str()));
            let built_in = TagMap::BUILT_IN
                .iter()
                .map(|&name| (name.to_owned(), format!("{name} to universal")));
            let offered = built_in.chain(own.map(|name| (name.clone(), name)));
            if choose_or_none(ui, ["Tagset map", "None"], &mut map, offered) {
                self.options.map = map.and_then(|name| TagMap::built_in(&name));
            }
            file_button(ui, services, "From a file…", FilePurpose::TagMap);
            ui.checkbox(&mut self.options.placeholders, "Placeholders for URLs, users and numbers");
        });
    }
}

fn first_lines(ui: &mut Ui, preview: &Preview) {
    Grid::new("lines").striped(true).min_row_height(18.0).spacing([12.0, 3.0]).show(ui, |ui| {
        for row in preview.rows.iter().take(ROWS) {
            for cell in row.iter().take(MAX_COLUMNS) {
                ui.label(shortened(cell, if row.len() > 1 { 24 } else { 100 }));
            }
            ui.end_row();
        }
    });
    ui.add_space(6.0);
}

fn examples(ui: &mut Ui, examples: &[ExampleItem]) {
    ui.columns(examples.len().max(1), |columns| {
        for (ui, example) in columns.iter_mut().zip(examples) {
            wide_card(ui, |ui| {
                // Columns would stretch the lines to their full width.
                ui.vertical(|ui| ui.label(example.text.replace('\n', " ")));
                for (annotator, labels) in &example.votes {
                    ui.horizontal(|ui| {
                        ui.label(RichText::new(shortened(annotator, 16)).weak());
                        truncated(ui, labels);
                    });
                }
            });
        }
    });
}
