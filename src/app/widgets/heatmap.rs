//! The heatmap of tags, factorizations, costs and models' confusions alike.

use std::sync::Arc;

use egui::epaint::TextShape;
use egui::{Align2, FontId, Rect, ScrollArea, Sense, StrokeKind, Ui, Vec2, pos2, vec2};
use itertools::Itertools;

use super::{galley, galley_within, hint, name_button, saveable_title, tooltip_at_pointer};
use crate::app::file_purpose::Output;
use crate::app::services::Services;
use crate::app::theme::{LABEL, colour, palette};
use crate::report::{Figure, Heatmap, colours};

/// Below this the labels could not be read, so the map scrolls.
const MIN_CELL: Vec2 = vec2(17.0, 15.0);
const MAX_FITTED_CELL: Vec2 = vec2(72.0, 48.0);
const MAX_LABEL_WIDTH: f32 = 130.0;

pub type HeatCell = (usize, usize);

/// What the user has done to a heatmap in this frame.
#[derive(Default)]
pub struct Gesture {
    pub clicked: Option<HeatCell>,
    /// The row that another was dropped on, and that other.
    pub rows_to_merge: Option<[usize; 2]>,
}

/// A title with a button that saves the heatmap.
pub fn title(ui: &mut Ui, services: &mut Services, text: &str, heatmap: &Heatmap) {
    saveable_title(ui, services, text, || {
        Output::Figure(Arc::new(Figure::Heatmap(heatmap.clone())))
    });
}

/// The height at which a heatmap and its legend end at `bottom`.
pub fn height_down_to(ui: &Ui, bottom: f32) -> f32 {
    bottom - ui.cursor().top() - 22.0
}

/// Fits `height`. The labels stay in sight while the cells scroll.
pub fn show(
    ui: &mut Ui,
    heatmap: &Heatmap,
    height: f32,
    selected: Option<HeatCell>,
) -> Option<HeatCell> {
    show_with_rows_to_drag(ui, heatmap, height, 1.0, selected, |_| false).clicked
}

/// As [`show`] at a `zoom` of 1. The name of a row that `can_merge` can be dragged onto another
/// such row.
pub fn show_with_rows_to_drag(
    ui: &mut Ui,
    heatmap: &Heatmap,
    height: f32,
    zoom: f32,
    selected: Option<HeatCell>,
    can_merge: impl Fn(usize) -> bool,
) -> Gesture {
    hint(ui, &heatmap.legend);
    let (size, colours) = (heatmap.labels.len(), palette(ui));
    if size == 0 {
        hint(ui, "No label is frequent enough to be shown.");
        return Gesture::default();
    }
    let label = |name| galley_within(ui, name, LABEL, colours.text, MAX_LABEL_WIDTH);
    let labels: Vec<_> = heatmap.labels.iter().map(label).collect();
    let widest = labels.iter().map(|label| label.size().x).fold(0.0, f32::max) + 8.0;
    let width = ((ui.available_width() - widest - 12.0) / size as f32)
        .clamp(MIN_CELL.x, MAX_FITTED_CELL.x)
        * zoom;
    let upright = widest - 6.0 > width;
    let margin = vec2(widest, if upright { widest } else { 20.0 });
    let fitted_height = (height - margin.y - 12.0) / size as f32;
    let cell = vec2(width, fitted_height.clamp(MIN_CELL.y, MAX_FITTED_CELL.y) * zoom).floor();
    let area = ScrollArea::both()
        .id_salt(&heatmap.title)
        .max_height(height)
        .min_scrolled_height(height)
        .auto_shrink([false, true]);
    let shown = area.show_viewport(ui, |ui, viewport| {
        let (whole, response) = ui.allocate_exact_size(margin + cell * size as f32, Sense::CLICK);
        name_button(&response, false, || heatmap.title.clone());
        let sight = viewport.translate(whole.min.to_vec2()).intersect(whole);
        let body = Rect::from_min_max(sight.min + margin, sight.max);
        let place = |(row, column): HeatCell| {
            let corner = whole.min + margin + cell * vec2(column as f32, row as f32);
            Rect::from_min_size(corner, cell - Vec2::splat(1.0))
        };
        let cell_at = |point: egui::Pos2| {
            let steps = (point - whole.min - margin) / cell;
            ((steps.y as usize).min(size - 1), (steps.x as usize).min(size - 1))
        };
        let (first, last) = (cell_at(body.min), cell_at(body.max));
        let painter = ui.painter().with_clip_rect(body.intersect(ui.clip_rect()));
        painter.rect_filled(body, 0, colour(colours::heat(0.0, colours.dark)));
        // A thousand rectangles are drawn much faster as one mesh, which goes under the numbers.
        let (place_of_fills, mut fills) = (painter.add(egui::Shape::Noop), egui::Mesh::default());
        let mut clicked = None;
        for at in (first.0..=last.0).cartesian_product(first.1..=last.1) {
            if at.0 == at.1 || !heatmap.is_blank(at.0, at.1) {
                let (fill, ink) = heatmap.colours(at.0, at.1, colours.dark);
                fills.add_colored_rect(place(at), colour(fill));
                paint_number(ui, &painter, &heatmap.text(at.0, at.1), colour(ink), place(at));
                let own =
                    ui.interact(place(at).intersect(body), response.id.with(at), Sense::click());
                name_button(&own, selected == Some(at), || describe(heatmap, at));
                if own.clicked() {
                    clicked = Some(at);
                }
            }
        }
        painter.set(place_of_fills, fills);
        let pointed =
            if ui.rect_contains_pointer(body) { ui.pointer_hover_pos().map(cell_at) } else { None };
        for (at, width) in [(pointed, 1.0), (selected, 2.5)] {
            if let Some(at) = at {
                painter.rect_stroke(place(at), 0, (width, colours.accent), StrokeKind::Inside);
            }
        }
        let rows =
            ui.painter().with_clip_rect(sight.with_min_y(body.top()).intersect(ui.clip_rect()));
        let columns =
            ui.painter().with_clip_rect(sight.with_min_x(body.left()).intersect(ui.clip_rect()));
        for (at, label) in labels.iter().enumerate() {
            let (middle, extent) = (place((at, at)).center(), label.size());
            let ink = |is_pointed: bool| if is_pointed { colours.accent } else { colours.text };
            let corner = pos2(body.left() - 6.0 - extent.x, middle.y - extent.y / 2.0);
            let ink_of_row = ink(pointed.is_some_and(|p| p.0 == at));
            rows.galley_with_override_text_color(corner, label.clone(), ink_of_row);
            let (corner, angle) = match upright {
                true => (
                    pos2(middle.x - extent.y / 2.0, body.top() - 4.0),
                    -std::f32::consts::FRAC_PI_2,
                ),
                false => (pos2(middle.x - extent.x / 2.0, body.top() - 18.0), 0.0),
            };
            let text = TextShape::new(corner, label.clone(), colours.text).with_angle(angle);
            columns.add(text.with_override_text_color(ink(pointed.is_some_and(|p| p.1 == at))));
        }
        let (mut rows_to_merge, mut is_dragging) = (None, false);
        let band = |row: usize| place((row, 0)).with_min_x(sight.left()).with_max_x(sight.right());
        let under_pointer =
            ui.pointer_latest_pos().filter(|&it| sight.with_min_y(body.top()).contains(it));
        for row in (first.0..=last.0).filter(|&row| can_merge(row)) {
            let handle = band(row).with_max_x(body.left());
            let handle = ui.interact(handle, response.id.with(("row", row)), Sense::DRAG);
            name_button(&handle, false, || format!("Row {}", heatmap.labels[row]));
            // Once a drop has opened a dialog, the row under it must keep quiet.
            if ui.rect_contains_pointer(handle.rect) {
                (handle.clone().on_hover_cursor(egui::CursorIcon::Grab))
                    .on_hover_text("Drag it onto another row to merge the two labels.");
            }
            let target =
                under_pointer.map(|it| cell_at(it).0).filter(|&it| it != row && can_merge(it));
            if handle.dragged() {
                is_dragging = true;
                for (row, width) in [(row, 1.0)].into_iter().chain(target.map(|it| (it, 2.5))) {
                    rows.rect_stroke(band(row), 0, (width, colours.accent), StrokeKind::Inside);
                }
            }
            if handle.drag_stopped() {
                rows_to_merge = target.map(|target| [target, row]);
            }
        }
        if let Some(at) = pointed.filter(|_| !is_dragging) {
            tooltip_at_pointer(ui, response.id, describe(heatmap, at));
        }
        let clicked = if response.clicked() { clicked.or(pointed) } else { clicked };
        Gesture { clicked, rows_to_merge }
    });
    shown.inner
}

fn describe(heatmap: &Heatmap, (row, column): HeatCell) -> String {
    format!("{} / {}: {}", heatmap.labels[row], heatmap.labels[column], heatmap.text(row, column))
}

fn paint_number(ui: &Ui, painter: &egui::Painter, number: &str, ink: egui::Color32, rect: Rect) {
    let largest = (rect.height() * 0.45).clamp(11.0, 16.0).round();
    let sized = |size| galley(ui, number, FontId::proportional(size), ink);
    if let Some(text) =
        [largest, 10.0, 8.5].into_iter().map(sized).find(|text| text.size().x <= rect.width())
    {
        let place = Align2::CENTER_CENTER.align_size_within_rect(text.size(), rect);
        painter.galley(place.min, text, ink);
    }
}
