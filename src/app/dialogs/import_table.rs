//! The part of the import preview that shows a table, with a menu over each column.

use egui::{Grid, RichText, ScrollArea, TextEdit, Ui};

use crate::app::status_text::capitalised;
use crate::app::widgets::{choose, hint};
use crate::corpus::Role;
use crate::formats::reading::{Column, RowMeaning};
use crate::formats::{Holds, ImportOptions, Preview, Reading, Settlement};
use crate::words::{count, shortened};

const ROWS: usize = 4;
const MOST_COLUMNS: usize = 60;
const FIELD_WIDTH: f32 = 120.0;
const KINDS_OF_ROW: [RowMeaning; 6] = [
    RowMeaning::Texts,
    RowMeaning::Tokens,
    RowMeaning::Answers,
    RowMeaning::Raters,
    RowMeaning::Sentences,
    RowMeaning::Items,
];

/// The ways to read the table, if it is in doubt.
pub fn choices(ui: &mut Ui, close: &Settlement, options: &mut ImportOptions) {
    ui.weak("How is the table laid out?");
    for choice in close.choices.iter().take(close.close_choices) {
        let reading = Reading { files: close.reading.files.clone(), ..choice.reading.clone() };
        if ui.radio(options.readings.contains(&reading), capitalised(&choice.words)).clicked() {
            options.give_reading(reading);
        }
    }
}

pub fn table(ui: &mut Ui, preview: &Preview, settlement: &Settlement, options: &mut ImportOptions) {
    // The preview lags behind what is being typed.
    let given = options.readings.iter().find(|it| {
        it.names_file(&preview.file) && it.columns.len() == settlement.reading.columns.len()
    });
    let before = given.unwrap_or(&settlement.reading).clone();
    let mut reading = before.clone();
    ui.horizontal(|ui| {
        ui.weak("Each row is");
        let mut rows = reading.rows;
        if choose(ui, "What a row is", &mut rows, KINDS_OF_ROW.map(|rows| (rows, rows.in_words())))
        {
            reading.set_rows(rows);
        }
    });
    let shown: Vec<usize> = (0..reading.columns.len())
        .filter(|&at| !reading.is_opened(at))
        .take(MOST_COLUMNS)
        .collect();
    ScrollArea::horizontal().show(ui, |ui| {
        Grid::new("rows").striped(true).min_row_height(18.0).spacing([10.0, 3.0]).show(ui, |ui| {
            ui.weak("Holds");
            shown.iter().for_each(|&at| menu(ui, &mut reading, at));
            ui.end_row();
            let has_question = |column: &Column| {
                column.holds.has_votes()
                    && column.holds.standard_layer().is_none()
                    && column.holds != Holds::Head
            };
            fields(ui, "Question", &mut reading, &shown, |column| {
                has_question(column).then_some(&mut column.layer)
            });
            let has_owner =
                |column: &Column| column.has_annotators_votes() && !column.by.is_empty();
            let has_owners = reading.columns.iter().any(has_owner);
            fields(ui, "Annotator", &mut reading, &shown, |column| {
                (has_owners && column.has_annotators_votes()).then_some(&mut column.by)
            });
            ui.label("");
            for column in shown.iter().map(|&at| &reading.columns[at]) {
                let heading = ui.label(RichText::new(shortened(&column.path(), 22)).strong());
                heading.on_hover_text(
                    format!("{}\n{}", column.path(), capitalised(&column.why)).trim(),
                );
            }
            ui.end_row();
            for row in preview.rows.iter().take(ROWS) {
                ui.label("");
                for &at in &shown {
                    let cell = row.get(at).map_or(String::new(), |cell| cell.replace('\n', " "));
                    let text = RichText::new(shortened(&cell, 22));
                    let is_ignored = reading.columns[at].holds == Holds::Ignore;
                    ui.label(if is_ignored { text.weak() } else { text });
                }
                ui.end_row();
            }
        });
        ui.add_space(10.0);
    });
    if reading.columns.len() > MOST_COLUMNS {
        let columns = count(reading.columns.len(), "column");
        hint(ui, format!("The first {MOST_COLUMNS} of {columns} are shown."));
    }
    if reading != before {
        options.give_reading(reading);
    }
}

fn menu(ui: &mut Ui, reading: &mut Reading, at: usize) {
    let mut meaning = (reading.columns[at].holds, reading.columns[at].role);
    let words = |(holds, role): (Holds, Role)| match role {
        Role::Annotator
            if matches!(holds, Holds::Label | Holds::Tag) && holds == reading.holds_labels() =>
        {
            "Annotator's labels"
        }
        Role::Annotator => holds.in_words(),
        Role::Gold => "Gold labels",
        Role::Model => "A model's labels",
        Role::Result => "Result of the votes",
    };
    let offered: Vec<_> =
        reading.meanings_offered(at).into_iter().map(|it| (it, words(it))).collect();
    if choose(ui, &format!("What column {} holds", at + 1), &mut meaning, offered) {
        reading.set(at, meaning.0, meaning.1);
    }
}

/// A row of text fields, unless no column has one.
fn fields(
    ui: &mut Ui,
    name: &str,
    reading: &mut Reading,
    shown: &[usize],
    field: impl Fn(&mut Column) -> Option<&mut String>,
) {
    if !shown.iter().any(|&at| field(&mut reading.columns[at]).is_some()) {
        return;
    }
    ui.weak(name);
    for &at in shown {
        let Some(text) = field(&mut reading.columns[at]) else {
            ui.label("");
            continue;
        };
        let edit = TextEdit::singleline(text).id_salt((name, at));
        ui.add_sized([FIELD_WIDTH, 20.0], edit)
            .accessible_name(format!("{name} of column {}", at + 1));
    }
    ui.end_row();
}
