//! A text as it was written, wrapped, with a labelled line under each span.

use std::sync::Arc;

use egui::{Color32, FontId, Galley, Rect, Sense, Shape, Stroke, Ui, pos2, vec2};

use super::{galley_within, name_button, reading_order, runs_right_to_left};
use crate::app::theme::{GAP, LABEL, palette};
use crate::corpus::{Sentence, TokenRange};

const ROW_HEIGHT: f32 = 20.0;
const LINE_SPACING: f32 = 6.0;
/// A caption may push short words this far apart, and no further.
const CAPTION_WIDTH: f32 = 170.0;
/// A space, as a share of the font's size.
const SPACE_WIDTH: f32 = 0.3;

/// A line under some tokens, with its caption.
pub struct Underline {
    pub tokens: TokenRange,
    /// From 0, downwards.
    pub row: usize,
    pub caption: String,
    pub colour: Color32,
    pub is_dashed: bool,
}

pub struct RunningText<'a> {
    pub sentence: &'a Sentence,
    pub font: FontId,
    pub underlines: Vec<Underline>,
    /// Painted behind their tokens, in this order.
    pub backgrounds: Vec<(TokenRange, Color32)>,
    /// These tokens are scrolled into sight.
    pub reveal: Option<TokenRange>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Pointing {
    Clicked(usize),
    /// Reported on every frame of a drag.
    Dragging(TokenRange),
}

impl Pointing {
    pub fn clicked(self) -> Option<usize> {
        if let Self::Clicked(token) = self { Some(token) } else { None }
    }
}

/// Where a token stands, with the room that its captions need.
#[derive(Clone, Copy)]
struct Slot {
    rect: Rect,
    line: usize,
}

impl RunningText<'_> {
    pub fn show(&self, ui: &mut Ui) -> Option<Pointing> {
        let (ink, width) = (palette(ui).text, ui.available_width() - GAP);
        let word = |form: &_| galley_within(ui, str::to_owned(form), self.font.clone(), ink, width);
        let words: Vec<_> = self.sentence.forms.iter().map(|form| word(form.as_str())).collect();
        let caption = |it: &Underline| {
            let width_of_words: f32 =
                words[it.tokens.indices()].iter().map(|word| word.size().x).sum();
            let room = width_of_words.clamp(CAPTION_WIDTH, width.max(CAPTION_WIDTH));
            galley_within(ui, &it.caption, LABEL, it.colour, room)
        };
        let captions: Vec<_> = self.underlines.iter().map(caption).collect();
        let (slots, height) = self.lay_out(ui, &words, &captions);
        ui.allocate_space(vec2(width, height));
        if let Some(tokens) = self.reveal {
            let rows =
                self.underlines.iter().filter(|it| it.tokens.overlaps(tokens)).map(|it| it.row + 1);
            let first = slots[tokens.first()].rect;
            let with_rows =
                first.with_max_y(first.bottom() + ROW_HEIGHT * rows.max().unwrap_or(0) as f32);
            ui.scroll_to_rect(with_rows, Some(egui::Align::Center));
        }
        for &(tokens, fill) in &self.backgrounds {
            for rect in stretches(&slots, tokens) {
                ui.painter().rect_filled(rect.expand2(vec2(1.5, 0.0)), 3, fill);
            }
        }
        for (underline, caption) in self.underlines.iter().zip(captions) {
            paint_underline(ui, underline, &stretches(&slots, underline.tokens), caption);
        }
        let mut pointing = None;
        for (token, word) in words.into_iter().enumerate() {
            let rect = slots[token].rect;
            if !ui.is_rect_visible(rect) {
                continue;
            }
            ui.painter().galley(pos2(rect.center().x - word.size().x / 2.0, rect.top()), word, ink);
            let id = ui.scope_id().with(("word of the text", token));
            let response = ui.interact(rect, id, Sense::CLICK | Sense::DRAG);
            name_button(&response, false, || {
                format!("{}, word {} of the text", self.sentence.forms[token], token + 1)
            });
            if response.clicked() {
                pointing = Some(Pointing::Clicked(token));
            } else if response.dragged()
                && let Some(pointer) = response.interact_pointer_pos()
            {
                let distance = |other: &usize| slots[*other].rect.distance_sq_to_pos(pointer);
                let nearest = (0..slots.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
                let other_end = TokenRange::of_token(nearest.unwrap_or(token));
                pointing =
                    Some(Pointing::Dragging(TokenRange::of_token(token).joined_with(other_end)));
            }
        }
        pointing
    }

    /// Returns each token's slot, and the height of all.
    fn lay_out(
        &self,
        ui: &Ui,
        words: &[Arc<Galley>],
        captions: &[Arc<Galley>],
    ) -> (Vec<Slot>, f32) {
        let mut widths: Vec<f32> = words.iter().map(|word| word.size().x).collect();
        let mut rows = vec![0; words.len()];
        for (underline, caption) in self.underlines.iter().zip(captions) {
            let tokens = underline.tokens.indices();
            let lacking = caption.size().x + 2.0 - widths[tokens.clone()].iter().sum::<f32>();
            for token in tokens.clone() {
                widths[token] += lacking.max(0.0) / tokens.len() as f32;
                rows[token] = rows[token].max(underline.row + 1);
            }
        }
        let word_height = words.iter().map(|word| word.size().y).fold(0.0, f32::max);
        let (is_mirrored, origin) =
            (runs_right_to_left(&self.sentence.forms), ui.cursor().min + vec2(2.0, 0.0));
        let width = ui.available_width() - 2.0 * GAP;
        let mut slots = vec![Slot { rect: Rect::NOTHING, line: 0 }; words.len()];
        let (mut left, mut top, mut line, mut rows_of_line) = (0.0, 0.0, 0, 0);
        let mut previous = None;
        for token in reading_order(&self.sentence.forms, is_mirrored) {
            let space = self.space_between(previous, token);
            if previous.is_some() && !space.is_empty() {
                left += SPACE_WIDTH * self.font.size;
            }
            if previous.is_some() && (space.contains('\n') || left + widths[token] > width) {
                top += word_height + ROW_HEIGHT * rows_of_line as f32 + LINE_SPACING;
                (left, line, rows_of_line) = (0.0, line + 1, 0);
            }
            let x = if is_mirrored { width - left - widths[token] } else { left };
            let rect = Rect::from_min_size(origin + vec2(x, top), vec2(widths[token], word_height));
            slots[token] = Slot { rect, line };
            (left, rows_of_line, previous) =
                (left + widths[token], rows_of_line.max(rows[token]), Some(token));
        }
        (slots, top + word_height + ROW_HEIGHT * rows_of_line as f32)
    }

    /// In a run of words that goes against the text's direction, `previous` is the later token.
    fn space_between(&self, previous: Option<usize>, token: usize) -> &str {
        let Some(written) = &self.sentence.written else { return " " };
        match previous {
            Some(previous) if previous == token + 1 => written.space_before(previous),
            Some(previous) => written.space_before((previous + 1).min(token)),
            None => "",
        }
    }
}

/// One rectangle for each line that the tokens are on.
fn stretches(slots: &[Slot], tokens: TokenRange) -> Vec<Rect> {
    let mut own = slots[tokens.indices()].to_vec();
    own.sort_by_key(|slot| slot.line);
    let lines = own.chunk_by(|one, next| one.line == next.line);
    lines.map(|line| line.iter().fold(Rect::NOTHING, |all, slot| all.union(slot.rect))).collect()
}

/// The caption goes under the widest stretch.
fn paint_underline(ui: &Ui, underline: &Underline, stretches: &[Rect], caption: Arc<Galley>) {
    let height_of = |rect: &Rect| rect.bottom() + 2.0 + ROW_HEIGHT * underline.row as f32;
    for rect in stretches {
        let ends =
            [pos2(rect.left() + 1.0, height_of(rect)), pos2(rect.right() - 1.0, height_of(rect))];
        if underline.is_dashed {
            let stroke = Stroke::new(1.0, underline.colour);
            ui.painter().extend(Shape::dashed_line(&ends, stroke, 3.0, 3.0));
        } else {
            ui.painter().line_segment(ends, Stroke::new(3.0, underline.colour));
        }
    }
    if let Some(widest) = stretches.iter().max_by(|a, b| a.width().total_cmp(&b.width())) {
        let corner = pos2(widest.center().x - caption.size().x / 2.0, height_of(widest) + 1.5);
        ui.painter().galley(corner, caption, underline.colour);
    }
}
