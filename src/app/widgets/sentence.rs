//! A sentence as wrapped text, with labels under its words.

use egui::{Color32, Rect, Sense, Stroke, StrokeKind, Ui, Vec2, pos2, vec2};
use itertools::Itertools;

use super::{galley_within, name_button, reading_order, runs_right_to_left};
use crate::app::theme::{LABEL, Palette, RADIUS, WORD, palette};

const PADDING: Vec2 = vec2(5.0, 4.0);
const SPACING: Vec2 = vec2(3.0, 8.0);
const MAX_WORD_WIDTH: f32 = 420.0;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Look {
    #[default]
    Plain,
    /// Wants attention.
    Marked,
    /// Not in the picked tokenisation.
    Faded,
}

#[derive(Debug, Clone, Default)]
pub struct ShownWord<'a> {
    pub text: &'a str,
    pub captions: Vec<(String, Color32)>,
    pub look: Look,
}

/// A word, measured.
pub struct MeasuredWord {
    galleys: Vec<std::sync::Arc<egui::Galley>>,
    pub size: Vec2,
}

impl MeasuredWord {
    pub fn of(ui: &Ui, word: &ShownWord) -> Self {
        let colours = palette(ui);
        let ink = if word.look == Look::Faded { colours.line } else { colours.text };
        let line = |text: &str, font, ink| galley_within(ui, text, font, ink, MAX_WORD_WIDTH);
        let mut galleys = vec![line(word.text, WORD, ink)];
        galleys.extend(word.captions.iter().map(|(text, ink)| line(text, LABEL, *ink)));
        let sizes = galleys.iter().map(|galley| galley.size());
        let size = sizes.fold(Vec2::ZERO, |all, own| vec2(all.x.max(own.x), all.y + own.y));
        Self { galleys, size: size + 2.0 * PADDING }
    }

    /// Paints the word at `rect`, and returns whether it was clicked.
    pub fn show(
        self,
        ui: &Ui,
        rect: Rect,
        (at, word): (usize, &ShownWord),
        selected: bool,
    ) -> bool {
        if !ui.is_rect_visible(rect) {
            return false;
        }
        let response = ui.interact(rect, ui.scope_id().with(("word", at)), Sense::click());
        name_button(&response, selected, || {
            let captions = word.captions.iter().map(|(text, _)| text).join(", ");
            format!("Word {}, {}: {captions}", at + 1, word.text)
        });
        let colours = palette(ui);
        let (fill, stroke) = backdrop(colours, word.look, selected, response.hovered());
        ui.painter().rect(rect, RADIUS, fill, stroke, StrokeKind::Inside);
        let mut top = rect.top() + PADDING.y;
        for galley in self.galleys {
            let corner = pos2(rect.center().x - galley.size().x / 2.0, top);
            top += galley.size().y;
            ui.painter().galley(corner, galley, colours.text);
        }
        response.clicked()
    }
}

fn backdrop(colours: Palette, look: Look, selected: bool, hovered: bool) -> (Color32, Stroke) {
    match look {
        _ if selected => (colours.selected, Stroke::new(2.0, colours.accent)),
        Look::Marked => (colours.disputed, Stroke::new(1.0, colours.warning.gamma_multiply(0.4))),
        _ if hovered => (colours.button, Stroke::NONE),
        _ => (Color32::TRANSPARENT, Stroke::NONE),
    }
}

/// Returns the word that was clicked.
pub fn show(
    ui: &mut Ui,
    words: &[ShownWord],
    selected: Option<usize>,
    reveal: bool,
) -> Option<usize> {
    let texts: Vec<&str> = words.iter().map(|word| word.text).collect();
    let (mirrored, width, origin) =
        (runs_right_to_left(&texts), ui.available_width(), ui.cursor().min);
    let (mut cursor, mut line_height, mut clicked) = (Vec2::ZERO, 0f32, None);
    for at in reading_order(&texts, mirrored) {
        let block = MeasuredWord::of(ui, &words[at]);
        if cursor.x > 0.0 && cursor.x + block.size.x > width {
            cursor = vec2(0.0, cursor.y + std::mem::take(&mut line_height) + SPACING.y);
        }
        let x = if mirrored { width - cursor.x - block.size.x } else { cursor.x };
        let rect = Rect::from_min_size(origin + vec2(x, cursor.y), block.size);
        (cursor.x, line_height) =
            (cursor.x + block.size.x + SPACING.x, line_height.max(block.size.y));
        if reveal && selected == Some(at) {
            ui.scroll_to_rect(rect.expand(SPACING.y), None);
        }
        if block.show(ui, rect, (at, &words[at]), selected == Some(at)) {
            clicked = Some(at);
        }
    }
    ui.allocate_space(vec2(width, cursor.y + line_height));
    clicked
}
