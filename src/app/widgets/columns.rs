//! Rates along the corpus as columns, each as wide as its sentences, and each a link.

use std::ops::RangeInclusive;

use egui::{Align2, Rect, Sense, Ui, pos2, vec2};

use super::{name_button, tooltip_at_pointer};
use crate::agreement::along::Batch;
use crate::app::theme::{SMALL, palette};
use crate::corpus::SentenceId;
use crate::report::ticks;

const AXIS_WIDTH: f32 = 44.0;
const AXIS_HEIGHT: f32 = 18.0;
/// Room for the highest tick's number, and for half of the last one's.
const MARGIN: egui::Vec2 = vec2(20.0, 8.0);
/// Beyond this, columns are too thin to be controls of their own, and the pointer picks one.
const MOST_CONTROLS: usize = 200;

pub struct BatchPlot<'a> {
    pub parts: &'a [Batch],
    /// These get a background.
    pub stretches: Vec<RangeInclusive<SentenceId>>,
    /// The columns that overlap it are coloured, or all if there is none.
    pub selected: Option<RangeInclusive<SentenceId>>,
    pub describe: &'a dyn Fn(&Batch) -> String,
}

impl BatchPlot<'_> {
    /// Returns the part that was clicked.
    pub fn show(&self, ui: &mut Ui, height: f32) -> Option<&Batch> {
        let sentence_count = self.parts.last()?.sentences.end().number();
        let (whole, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::CLICK);
        name_button(&response, false, || "Disagreement along the corpus".to_owned());
        let plot = Rect::from_min_max(
            whole.min + vec2(AXIS_WIDTH, MARGIN.y),
            whole.max - vec2(MARGIN.x, AXIS_HEIGHT),
        );
        let x_of =
            |sentences: u32| plot.left() + plot.width() * sentences as f32 / sentence_count as f32;
        let strip_of = |sentences: &RangeInclusive<SentenceId>| {
            plot.with_min_x(x_of(sentences.start().0)).with_max_x(x_of(sentences.end().number()))
        };
        let colours = palette(ui);
        for stretch in &self.stretches {
            ui.painter().rect_filled(strip_of(stretch), 0, colours.disputed);
        }
        let highest_percent = self.paint_axes(ui, plot, sentence_count);

        let pointer = if ui.rect_contains_pointer(plot) { ui.pointer_hover_pos() } else { None };
        let (mut pointed, mut clicked, mut mesh) = (None, None, egui::Mesh::default());
        for (at, part) in self.parts.iter().enumerate() {
            let strip = strip_of(&part.sentences);
            let mut is_pointed = pointer.is_some_and(|pointer| strip.contains(pointer));
            if is_pointed {
                pointed = Some(part);
            }
            if self.parts.len() <= MOST_CONTROLS {
                let own = ui.interact(strip, response.id.with(("column", at)), Sense::click());
                name_button(&own, self.selected.as_ref() == Some(&part.sentences), || {
                    (self.describe)(part)
                });
                is_pointed |= own.has_focus();
                if own.clicked() {
                    clicked = Some(part);
                }
            }
            let Some(rate) = part.counts.rate() else { continue };
            // A part without disagreements keeps a line, which tells it from one without items.
            let height = (plot.height() * (100.0 * rate / highest_percent) as f32).max(1.5);
            let gap = if strip.width() > 4.0 { 1.0 } else { 0.0 };
            let column = Rect::from_min_max(
                pos2(strip.left() + gap, plot.bottom() - height),
                pos2((strip.right() - gap).max(strip.left() + 1.0), plot.bottom()),
            );
            let is_selected = self.selected.as_ref().is_none_or(|it| {
                it.start() <= part.sentences.end() && part.sentences.start() <= it.end()
            });
            let fill =
                if is_selected { colours.series(0) } else { colours.series(0).gamma_multiply(0.4) };
            mesh.add_colored_rect(column, if is_pointed { colours.warning } else { fill });
        }
        ui.painter().add(mesh);
        if let Some(part) = pointed {
            tooltip_at_pointer(ui, response.id, (self.describe)(part));
        }
        if response.clicked() { clicked.or(pointed) } else { clicked }
    }

    /// Returns the percentage at the top of the plot.
    fn paint_axes(&self, ui: &Ui, plot: Rect, sentence_count: u32) -> f64 {
        let (painter, colours) = (ui.painter(), palette(ui));
        let rates = self.parts.iter().filter_map(|part| part.counts.rate());
        let (percents, decimals) = ticks(0.0, 100.0 * rates.fold(0.01, f64::max).min(1.0));
        let highest = percents[percents.len() - 1];
        for percent in percents {
            let y = plot.bottom() - plot.height() * (percent / highest) as f32;
            painter.hline(plot.x_range(), y, (1.0, colours.line.gamma_multiply(0.6)));
            let text = format!("{percent:.decimals$}%");
            let place = pos2(plot.left() - 6.0, y);
            painter.text(place, Align2::RIGHT_CENTER, text, SMALL, colours.quiet);
        }
        let last = f64::from(sentence_count);
        for number in ticks(0.0, last).0.into_iter().filter(|&it| it <= last && it.fract() == 0.0) {
            let place =
                pos2(plot.left() + plot.width() * (number / last) as f32, plot.bottom() + 3.0);
            painter.text(place, Align2::CENTER_TOP, number.to_string(), SMALL, colours.quiet);
        }
        highest
    }
}
