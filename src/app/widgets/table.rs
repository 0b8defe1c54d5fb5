//! A table of results, which can be saved.

use std::sync::Arc;

use egui::{Align, Align2, Label, Layout, Rect, RichText, ScrollArea, Sense, Ui, UiBuilder, vec2};

use super::{galley, hint, name_button, saveable_title};
use crate::app::file_purpose::Output;
use crate::app::services::Services;
use crate::app::theme::{BODY, GAP, RADIUS, ROW, palette};
use crate::table::Table;

const MAX_COLUMN_WIDTH: f32 = 520.0;
const MAX_ROWS: usize = 200;

/// With `links`, rows can be clicked; returns the one that was.
pub fn show(ui: &mut Ui, services: &mut Services, table: &Table, links: bool) -> Option<usize> {
    saveable_title(ui, services, &table.title, || Output::Table(Arc::new(table.clone())));
    let (colours, rows) = (palette(ui), &table.rows[..table.rows.len().min(MAX_ROWS)]);
    let width_of = |text: &str| {
        galley(ui, text, BODY, colours.text).size().x.min(MAX_COLUMN_WIDTH) + 2.0 * GAP + 1.0
    };
    let columns: Vec<(f32, bool)> = (table.header.iter().enumerate())
        .map(|(at, title)| {
            let cells =
                rows.iter().filter_map(|row| row.get(at)).map(|cell| width_of(cell.as_str()));
            (cells.fold(width_of(title), f32::max), table.is_numeric(at))
        })
        .collect();
    let width: f32 = columns.iter().map(|column| column.0).sum();
    let mut clicked = None;
    ScrollArea::horizontal().id_salt(&table.title).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let (header, _) = ui.allocate_exact_size(vec2(width, ROW), Sense::hover());
        ui.painter().hline(header.x_range(), header.bottom(), (1.0, colours.line));
        cells(ui, header, &columns, table.header.iter().map(|title| RichText::new(title).weak()));
        for (at, row) in rows.iter().enumerate() {
            let sense = if links { Sense::click() } else { Sense::hover() };
            let (rect, response) = ui.allocate_exact_size(vec2(width, ROW), sense);
            if !ui.is_rect_visible(rect) {
                continue;
            }
            if links {
                name_button(&response, false, || {
                    format!("Examples of {}", row.first().map_or("", |cell| cell.as_str()))
                });
                if response.clicked() {
                    clicked = Some(at);
                }
            }
            if links && response.contains_pointer() {
                ui.painter().rect_filled(rect, RADIUS, colours.button);
            } else if at % 2 == 1 {
                ui.painter().rect_filled(rect, RADIUS, colours.card);
            }
            cells(ui, rect, &columns, row.iter().map(|cell| RichText::new(cell.as_str())));
        }
        ui.add_space(GAP);
    });
    if rows.len() < table.rows.len() {
        hint(
            ui,
            format!("The first {MAX_ROWS} of {} rows. Save the table for all.", table.rows.len()),
        );
    }
    ui.add_space(GAP);
    clicked
}

fn cells(ui: &mut Ui, row: Rect, columns: &[(f32, bool)], texts: impl Iterator<Item = RichText>) {
    let mut left = row.left_center();
    for (&(width, numeric), text) in columns.iter().zip(texts) {
        let rect = Align2::LEFT_CENTER.anchor_size(left, vec2(width, ROW)).shrink2(vec2(GAP, 0.0));
        let layout = if numeric {
            Layout::right_to_left(Align::Center)
        } else {
            Layout::left_to_right(Align::Center)
        };
        if ui.is_rect_visible(rect) {
            ui.new_child(UiBuilder::new().max_rect(rect).layout(layout))
                .add(Label::new(text).truncate());
        }
        left.x += width;
    }
}
