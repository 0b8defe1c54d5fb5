//! Curves with their bands, a plot for each figure.

use std::sync::Arc;

use egui::{RichText, Ui};
use egui_plot::{
    AxisHints, FilledArea, GridInput, GridMark, HLine, Line, LineStyle, MarkerShape, Plot,
    PlotPoints, Points,
};
use itertools::Itertools;

use super::saveable_title;
use crate::app::file_purpose::Output;
use crate::app::services::Services;
use crate::app::theme::palette;
use crate::report::{Curves, Figure, PlotPoint, ticks};

const MARKERS: [(MarkerShape, &str); 5] = [
    (MarkerShape::Circle, "●"),
    (MarkerShape::Square, "■"),
    (MarkerShape::Up, "▲"),
    (MarkerShape::Diamond, "◆"),
    (MarkerShape::Down, "▼"),
];
const MIN_WIDTH: f32 = 290.0;

/// One key for all, then the plots in as many columns as fit, aiming at `height` in all.
pub fn grid(ui: &mut Ui, services: &mut Services, figures: &[Curves], height: f32) {
    key(ui, figures);
    let fitting = ((ui.available_width() / MIN_WIDTH) as usize).clamp(1, figures.len().max(1));
    let rows = figures.len().div_ceil(fitting).max(1);
    let columns = figures.len().div_ceil(rows).max(1);
    let each = (height / rows as f32 - 36.0).clamp(150.0, 460.0);
    for row in figures.chunks(columns) {
        ui.columns(columns, |cells| {
            for (ui, figure) in cells.iter_mut().zip(row) {
                saveable_title(ui, services, &figure.title, || {
                    Output::Figure(Arc::new(Figure::Curves(figure.clone())))
                });
                plot(ui, figure, each);
            }
        });
    }
}

fn key(ui: &mut Ui, figures: &[Curves]) {
    let all_series = figures.iter().flat_map(|figure| &figure.series);
    ui.horizontal_wrapped(|ui| {
        for series in all_series.unique_by(|&series| &series.name) {
            let line = if series.dashed { "╌" } else { "─" };
            let (_, marker) = MARKERS[series.style % MARKERS.len()];
            let text = RichText::new(format!("{line}{marker}{line} {}", series.name));
            ui.add(egui::Label::new(text.color(palette(ui).series(series.style))).extend());
        }
    });
}

/// The same ticks as the saved figure has; the plot's own come only in powers of ten.
fn round_marks(input: GridInput) -> Vec<GridMark> {
    let (ticks, _) = ticks(input.bounds.0, input.bounds.1);
    let step_size = ticks[1] - ticks[0];
    let inside = ticks.into_iter().filter(|tick| (input.bounds.0..=input.bounds.1).contains(tick));
    inside.map(|value| GridMark { value, step_size }).collect()
}

fn tick_text(mark: GridMark, range: &std::ops::RangeInclusive<f64>) -> String {
    let (_, decimals) = ticks(*range.start(), *range.end());
    format!("{:.decimals$}", mark.value)
}

fn plot(ui: &mut Ui, figure: &Curves, height: f32) {
    let colours = palette(ui);
    let plot = Plot::new(&figure.title).height(height);
    let plot = plot.x_grid_spacer(round_marks).y_grid_spacer(round_marks).grid_spacing(1.0..=2.0);
    let [x, y] = [
        (AxisHints::new_x(), &figure.x_label),
        (AxisHints::new_y().min_thickness(30.0), &figure.y_label),
    ]
    .map(|(axis, label)| vec![axis.label(label).label_spacing(1.0..=2.0).formatter(tick_text)]);
    let plot = plot.custom_x_axes(x).custom_y_axes(y).grid_color(colours.line.gamma_multiply(0.6));
    let plot = if figure.has_zero_line { plot.include_y(0.0) } else { plot };
    let shown = plot.allow_scroll(false).allow_drag(false).show(ui, |plot| {
        if figure.has_zero_line {
            plot.hline(HLine::new("no change", 0.0).color(colours.text).width(1.2));
        }
        for series in &figure.series {
            let colour = colours.series(series.style);
            let column =
                |part: fn(&PlotPoint) -> f64| series.points.iter().map(part).collect::<Vec<_>>();
            if series.points.len() > 1 {
                let band =
                    FilledArea::new("", &column(|p| p.x), &column(|p| p.low), &column(|p| p.high));
                plot.add(band.fill_color(colour.gamma_multiply(0.15)).allow_hover(false));
            }
            if let [only] = &series.points[..] {
                let ends = vec![[only.x, only.low], [only.x, only.high]];
                plot.line(Line::new("", ends).color(colour).allow_hover(false));
            }
            let means =
                || series.points.iter().map(|point| [point.x, point.mean]).collect::<PlotPoints>();
            let style = if series.dashed { LineStyle::dashed_dense() } else { LineStyle::Solid };
            plot.line(Line::new(&series.name, means()).color(colour).width(1.8).style(style));
            let marker = MARKERS[series.style % MARKERS.len()].0;
            plot.points(Points::new(&series.name, means()).color(colour).shape(marker).radius(3.2));
        }
    });
    shown.response.accessible_name(format!("Curves: {}", figure.title));
}
