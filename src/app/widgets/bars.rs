//! Horizontal bars, each with its name and caption, each a link.

use std::sync::Arc;

use egui::{Align, Layout, Rect, Sense, Ui, UiBuilder, pos2, vec2};
use egui_plot::{Bar, BarChart, Plot, PlotBounds};

use super::{galley, galley_within, highlight_row, hint, name_button, saveable_title, scroll_area};
use crate::app::file_purpose::Output;
use crate::app::services::Services;
use crate::app::theme::{GAP, LABEL, palette};
use crate::report::{Bars, Figure};

/// The line above the bars, which says how they are ordered where that is not plain to see.
pub fn advice(are_most_disputed_first: bool) -> &'static str {
    if are_most_disputed_first {
        "Most disagreements first. Click for examples."
    } else {
        "Click a bar or a cell for its examples."
    }
}

/// The left part of a row that has a heatmap on its right. Returns the bar that was clicked.
pub fn beside_heatmap(
    ui: &mut Ui,
    services: &mut Services,
    title: &str,
    advice: Option<&str>,
    bars: &Bars,
    bottom: f32,
    selected: Option<usize>,
) -> Option<usize> {
    let size = vec2((ui.available_width() * 0.35).min(560.0), 0.0);
    let column = ui.allocate_ui_with_layout(size, Layout::top_down(Align::Min), |ui| {
        saveable_title(ui, services, title, || {
            Output::Figure(Arc::new(Figure::Bars(bars.clone())))
        });
        if let Some(advice) = advice {
            hint(ui, advice);
        }
        show(ui, bars, bottom - ui.cursor().top(), selected)
    });
    ui.add_space(GAP);
    column.inner
}

/// Fills `height`, and scrolls when the bars would get too thin. Returns the bar that was clicked.
fn show(ui: &mut Ui, bars: &Bars, height: f32, selected: Option<usize>) -> Option<usize> {
    let (colours, count) = (palette(ui), bars.bars.len());
    let row = (height / count.max(1) as f32).clamp(20.0, 48.0).floor();
    let name = |text| galley_within(ui, text, LABEL, colours.text, 110.0);
    let names: Vec<_> = bars.bars.iter().map(|bar| name(&bar.name)).collect();
    let captions: Vec<_> =
        bars.bars.iter().map(|bar| galley(ui, &bar.caption, LABEL, colours.quiet)).collect();
    let [left, right] = [&names, &captions]
        .map(|texts| texts.iter().map(|t| t.size().x).fold(0.0, f32::max) + 1.5 * GAP);
    let mut clicked = None;
    scroll_area(height).id_salt(&bars.title).show(ui, |ui| {
        let (_, area) = ui.allocate_space(vec2(ui.available_width(), row * count as f32));
        let plotted = area.with_min_x(area.left() + left).with_max_x(area.right() - right);
        let line = |at: usize| {
            Rect::from_min_size(area.min + vec2(0.0, row * at as f32), vec2(area.width(), row))
        };
        for (at, (name, caption)) in names.into_iter().zip(captions).enumerate() {
            if selected == Some(at) || ui.rect_contains_pointer(line(at)) {
                highlight_row(ui, line(at), selected == Some(at));
            }
            let top = line(at).center().y - name.size().y / 2.0;
            ui.painter().galley(
                pos2(plotted.left() - GAP - name.size().x, top),
                name,
                colours.text,
            );
            ui.painter().galley(pos2(plotted.right() + GAP, top), caption, colours.quiet);
        }
        plot(&mut ui.new_child(UiBuilder::new().max_rect(plotted)), bars);
        for (at, bar) in
            bars.bars.iter().enumerate().filter(|&(at, _)| ui.is_rect_visible(line(at)))
        {
            let response = ui.interact(line(at), ui.scope_id().with(at), Sense::click());
            name_button(&response, selected == Some(at), || {
                format!("{}: F1 {}", bar.name, bar.caption)
            });
            if response.clicked() {
                clicked = Some(at);
            }
        }
    });
    clicked
}

fn plot(ui: &mut Ui, bars: &Bars) {
    let colours = palette(ui);
    let chart = |value: fn(f64) -> f64, fill| {
        let drawn = bars.bars.iter().zip(0..).map(|(bar, at)| {
            Bar::new(-f64::from(at), value(bar.value))
                .width(0.62)
                .fill(fill)
                .stroke(egui::Stroke::NONE)
        });
        BarChart::new("F1", drawn.collect()).horizontal().allow_hover(false)
    };
    let size = ui.available_size();
    let plot = Plot::new(&bars.title)
        .width(size.x)
        .height(size.y)
        .min_size(vec2(1.0, 1.0))
        .sense(Sense::hover());
    let bare =
        plot.show_axes(false).show_grid(false).show_background(false).show_x(false).show_y(false);
    bare.allow_zoom(false).allow_scroll(false).allow_drag(false).show(ui, |plot| {
        let lowest = 0.5 - bars.bars.len() as f64;
        plot.set_plot_bounds(PlotBounds::from_min_max([0.0, lowest], [1.0, 0.5]));
        plot.bar_chart(chart(|_| 1.0, colours.card));
        plot.bar_chart(chart(|value| value, colours.series(0)));
    });
}
