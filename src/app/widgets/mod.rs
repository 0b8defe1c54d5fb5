//! Pieces that several views draw. Small ones are here; each larger one has a file.

pub mod bars;
pub mod columns;
pub mod concordance;
pub mod curves;
pub mod encoder_choice;
pub mod guideline_notes;
pub mod heatmap;

pub mod running_text;
pub mod sentence;
pub mod table;
pub mod tree;

use std::sync::Arc;

use egui::{
    Button, Color32, FontId, Frame, Galley, Label, Rect, Response, RichText, Role, ScrollArea,
    Stroke, Ui, WidgetInfo, WidgetText,
};
use itertools::Itertools;

use super::command::Command;
use super::derived::Derived;
use crate::adjudication::Adjudication;
use crate::app::file_purpose::{FilePurpose, Output};
use crate::app::services::Services;
use crate::control::is_cancelled;
use crate::corpus::LayerId;
use crate::words::shortened;

use super::theme::{GAP, RADIUS, palette};

pub fn card(ui: &Ui) -> Frame {
    let colours = palette(ui);
    Frame::new()
        .fill(colours.card)
        .stroke(Stroke::new(1.0, colours.line))
        .corner_radius(RADIUS)
        .inner_margin(GAP)
}

pub fn wide_card<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) {
    card(ui).show(ui, |ui| {
        ui.set_width(ui.available_width());
        contents(ui)
    });
}

/// It grows to `height` even where there is less room, and then scrolls.
pub fn scroll_area(height: f32) -> ScrollArea {
    ScrollArea::vertical().max_height(height).min_scrolled_height(height)
}

/// The frame of a panel beside the page.
pub fn side(ui: &Ui) -> Frame {
    Frame::new().fill(palette(ui).side).inner_margin(GAP)
}

pub fn page(ui: &Ui) -> Frame {
    Frame::new().fill(palette(ui).page).inner_margin(1.5 * GAP)
}

pub fn wrapped(ui: &mut Ui, text: impl Into<WidgetText>) -> Response {
    ui.add(Label::new(text).wrap())
}

pub fn truncated(ui: &mut Ui, text: impl Into<WidgetText>) -> Response {
    ui.add(Label::new(text).truncate())
}

/// Wrapped text that can be copied.
pub fn copyable(ui: &mut Ui, text: impl Into<WidgetText>) {
    ui.add(Label::new(text).wrap().selectable(true));
}

pub fn subheading(ui: &mut Ui, text: impl Into<String>) -> Response {
    ui.label(RichText::new(text).size(16.0).color(palette(ui).accent))
}

pub fn hint(ui: &mut Ui, text: impl Into<String>) -> Response {
    wrapped(ui, RichText::new(text).size(13.0).weak())
}

pub fn warning(ui: &mut Ui, text: &str) {
    wrapped(ui, RichText::new(format!("⚠ {text}")).color(palette(ui).warning));
}

pub fn problem(ui: &mut Ui, text: &str) {
    copyable(ui, RichText::new(format!("✖ {text}")).color(palette(ui).bad));
}

/// The button that a view or dialog is mainly about.
pub fn primary(ui: &Ui, text: impl Into<String>) -> Button<'static> {
    let colours = palette(ui);
    Button::new(RichText::new(text).color(colours.page))
        .fill(colours.accent)
        .min_size(egui::vec2(88.0, 26.0))
}

/// Runs `command`, and shows its key so that the key gets learnt.
pub fn command_button(
    ui: &mut Ui,
    services: &mut Services,
    text: &str,
    command: impl Into<Command>,
) {
    let command: Command = command.into();
    let button = Button::new(text).shortcut_text(command.keys_text(ui.ctx()));
    if ui.add(button).accessible_name(text).on_hover_text(command.title()).clicked() {
        services.run(command);
    }
}

pub fn titled_button(ui: &mut Ui, services: &mut Services, command: Command) {
    if ui.button(command.title()).clicked() {
        services.run(command);
    }
}

pub fn file_button(ui: &mut Ui, services: &mut Services, text: &str, purpose: FilePurpose) {
    if ui.button(text).clicked() {
        services.choose_files(purpose);
    }
}

pub fn close_button(ui: &mut Ui, name: impl Into<String>) -> bool {
    let name = name.into();
    ui.add(Button::new("×").frame_when_inactive(false))
        .accessible_name(&name)
        .on_hover_text(name)
        .clicked()
}

/// Says why there is nothing here, and what to do next.
pub fn empty_state(ui: &mut Ui, title: &str, advice: &str, actions: impl FnOnce(&mut Ui)) {
    ui.vertical_centered(|ui| {
        ui.add_space((ui.available_height() * 0.25).min(140.0));
        ui.set_max_width(ui.available_width().min(520.0));
        ui.heading(title);
        ui.weak(advice);
        ui.add_space(GAP);
        actions(ui);
    });
}

/// A drop-down list; returns whether the choice changed.
pub fn choose<T: PartialEq + Clone, S: AsRef<str>>(
    ui: &mut Ui,
    name: &str,
    value: &mut T,
    options: impl IntoIterator<Item = (T, S)>,
) -> bool {
    let options: Vec<_> = options.into_iter().collect();
    let chosen =
        options.iter().find(|option| option.0 == *value).map_or(name, |option| option.1.as_ref());
    let before = value.clone();
    let list = egui::ComboBox::from_id_salt(name)
        .selected_text(shortened(chosen, MOST_CHARACTERS_OF_CHOICE))
        .width(60.0)
        .height(420.0);
    let shown = list.show_ui(ui, |ui| {
        // The longest fixed list, a column's roles, then fits the smallest window.
        ui.spacing_mut().item_spacing.y = 0.0;
        for (option, text) in &options {
            ui.selectable_value(value, option.clone(), text.as_ref());
        }
    });
    shown.response.accessible_name(name).on_hover_text(name);
    *value != before
}

/// As [`choose`], with a first option for no value that is called `none`.
pub fn choose_or_none<T: PartialEq + Clone, S: AsRef<str>>(
    ui: &mut Ui,
    [name, none]: [&str; 2],
    value: &mut Option<T>,
    options: impl IntoIterator<Item = (T, S)>,
) -> bool {
    let others = options.into_iter().map(|(option, text)| (Some(option), text.as_ref().to_owned()));
    choose(ui, name, value, [(None, none.to_owned())].into_iter().chain(others))
}

/// A pair of feature bundles, or a file's path, would push the other controls out of sight.
const MOST_CHARACTERS_OF_CHOICE: usize = 28;

/// A drop-down list of the layers that are switched on; returns whether the choice changed.
pub fn choose_layer(ui: &mut Ui, layer: &mut Option<LayerId>, state: &Adjudication) -> bool {
    let layers = state.cases.layers.iter().map(|&id| (id, state.layers()[id].title.as_str()));
    choose_or_none(ui, ["Which layer", "All layers"], layer, layers)
}

pub fn progress(ui: &mut Ui, name: &str, done: f32) {
    let colours = palette(ui);
    ui.scope(|ui| {
        ui.visuals_mut().extreme_bg_color = colours.line;
        let fill = if done > 0.0 { colours.accent } else { colours.line };
        ui.add(egui::ProgressBar::new(done).desired_width(90.0).desired_height(8.0).fill(fill))
            .accessible_name(name);
    });
}

/// The value; without one, draws why: still at work, cancelled or failed.
pub fn derived_value<K: PartialEq, V: Send + 'static>(
    ui: &mut Ui,
    derived: &Derived<K, V>,
) -> Option<Arc<V>> {
    if let Some(error) = derived.error() {
        if !is_cancelled(error) {
            problem(ui, &format!("{error:#}"));
        } else if ui.button("Cancelled. Start again").clicked() {
            derived.start_again();
        }
    } else if derived.value().is_none() {
        ui.weak("Working…");
    }
    derived.value()
}

/// Choices side by side; returns whether the choice changed.
pub fn tabs<T: PartialEq, S: AsRef<str>>(
    ui: &mut Ui,
    value: &mut T,
    options: impl IntoIterator<Item = (T, S)>,
) -> bool {
    let mut changed = false;
    for (option, text) in options {
        changed |= ui.selectable_value(value, option, text.as_ref()).changed();
    }
    changed
}

/// A box that puts `item` at the end of `list`, or takes it out.
pub fn checkbox_for_item<T: PartialEq>(
    ui: &mut Ui,
    list: &mut Vec<T>,
    item: T,
    text: &str,
) -> Response {
    let mut is_listed = list.contains(&item);
    let response = ui.checkbox(&mut is_listed, text);
    if response.changed() {
        list.retain(|other| *other != item);
        if is_listed {
            list.push(item);
        }
    }
    response
}

/// A title with a button that saves what stands under it.
pub fn saveable_title(
    ui: &mut Ui,
    services: &mut Services,
    title: &str,
    output: impl FnOnce() -> Output,
) {
    egui::Sides::new().shrink_left().wrap().show(
        ui,
        |ui| subheading(ui, title),
        |ui| {
            if ui.small_button("Save…").accessible_name(format!("Save {title}")).clicked() {
                services.write(output());
            }
        },
    );
}

/// A tooltip for a part of a widget that paints itself.
pub fn tooltip_at_pointer(ui: &Ui, id: egui::Id, text: String) {
    let anchor = egui::PopupAnchor::Pointer;
    let tooltip = egui::Tooltip::always_open(ui.ctx().clone(), ui.layer_id(), id, anchor);
    tooltip.gap(14.0).show(|ui| ui.add(Label::new(text).extend()));
}

/// Called before a text field is drawn, so that it gets the keys of this very frame.
pub fn keep_focus(ui: &Ui, id: egui::Id) {
    if !ui.memory(|memory| memory.has_focus(id)) {
        ui.memory_mut(|memory| memory.request_focus(id));
    }
}

/// Selects all the `text` of the field with that `id`.
pub fn select_all(ui: &Ui, id: egui::Id, text: &str) {
    let mut state = egui::TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
    let [start, end] = [0, text.chars().count()].map(egui::text::CCursor::new);
    state.cursor.set_char_range(Some(egui::text::CCursorRange::two(start, end)));
    state.store(ui.ctx(), id);
}

/// Paints `galley` from `left` on, in the middle of the height of `row`.
pub fn paint_in_row(ui: &Ui, row: Rect, left: f32, galley: Arc<Galley>, colour: Color32) {
    ui.painter().galley(egui::pos2(left, row.center().y - galley.size().y / 2.0), galley, colour);
}

pub fn galley(ui: &Ui, text: impl Into<String>, font: FontId, colour: Color32) -> Arc<Galley> {
    ui.painter().layout_no_wrap(in_display_order(&text.into()), font, colour)
}

/// One line, ending in an ellipsis where it would be wider than `width`.
pub fn galley_within(
    ui: &Ui,
    text: impl Into<String>,
    font: FontId,
    colour: Color32,
    width: f32,
) -> Arc<Galley> {
    let mut text: String = text.into();
    // egui cuts a line on the right, which is where one that runs right to left starts.
    if !text.is_ascii() && runs_right_to_left([&text]) {
        let fits = |text: &str| galley(ui, text, font.clone(), colour).size().x <= width;
        if !fits(&text) {
            let ends: Vec<usize> = text.char_indices().map(|(end, _)| end).collect();
            let fitting = ends.partition_point(|&end| fits(&format!("{} …", &text[..end])));
            text = format!("{} …", &text[..ends[fitting.saturating_sub(1)]]);
        }
    }
    let mut job = egui::text::LayoutJob::simple_singleline(in_display_order(&text), font, colour);
    job.wrap = egui::text::TextWrapping::truncate_at_width(width);
    ui.painter().layout_job(job)
}

/// Names a widget that paints itself, for screen readers and tests.
pub fn name_button(response: &Response, selected: bool, name: impl Fn() -> String) {
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, selected, name()));
}

/// A clickable row of a list, with its background painted.
pub fn list_row(ui: &mut Ui, height: f32, selected: bool, name: impl Fn() -> String) -> Response {
    let (rect, response) =
        ui.allocate_exact_size(egui::vec2(ui.available_width(), height), egui::Sense::click());
    name_button(&response, selected, name);
    if selected || response.hovered() || response.has_focus() {
        highlight_row(ui, rect, selected);
    }
    response
}

/// The background of a row that is `selected`, or else pointed at.
fn highlight_row(ui: &Ui, row: Rect, selected: bool) {
    let fill = if selected { palette(ui).selected } else { palette(ui).button };
    ui.painter().rect_filled(row, RADIUS, fill);
}

/// Draws only the rows in sight, and brings `reveal` into it.
pub fn long_list(
    ui: &mut Ui,
    name: impl egui::AsIdSalt,
    (rows, height): (usize, f32),
    reveal: Option<usize>,
    mut row: impl FnMut(&mut Ui, usize),
) {
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let area = ScrollArea::vertical().id_salt(name).auto_shrink(false);
        area.show_rows(ui, height, rows, |ui, visible| {
            if let Some(at) = reveal {
                let top = ui.cursor().top() + (at as f32 - visible.start as f32) * height;
                let with_neighbours = egui::Rangef::new(top - height, top + 2.0 * height);
                let sight = Rect::from_x_y_ranges(ui.max_rect().x_range(), with_neighbours);
                ui.scroll_to_rect(sight, None);
            }
            for at in visible {
                ui.push_id(at, |ui| row(ui, at));
            }
        });
    });
}

/// egui shapes each word in its own direction, but sets the words from the left. So a line with
/// several words that run right to left must have them in the order in which they are seen.
pub fn in_display_order(line: &str) -> String {
    if line.is_ascii() || !line.contains(' ') || line.contains('\n') {
        return line.to_owned();
    }
    let bidi = unicode_bidi::ParagraphBidiInfo::new(line, None);
    if !bidi.has_rtl() {
        return line.to_owned();
    }
    let (levels, runs) = bidi.visual_runs(0..line.len());
    let in_order = |run: std::ops::Range<usize>| match levels[run.start].is_rtl() {
        true => line[run].rsplit(' ').join(" "),
        false => line[run].to_owned(),
    };
    runs.into_iter().map(in_order).collect()
}

/// Whether most of the words that have a direction run right to left.
pub fn runs_right_to_left(words: impl IntoIterator<Item = impl AsRef<str>>) -> bool {
    let votes = words.into_iter().take(50).map(|word| {
        match unicode_bidi::get_base_direction(word.as_ref()) {
            unicode_bidi::Direction::Rtl => 1,
            unicode_bidi::Direction::Ltr => -1,
            unicode_bidi::Direction::Mixed => 0,
        }
    });
    votes.sum::<i32>() > 0
}

/// The words' indices as the eye meets them from where the sentence starts: a run of words in the
/// other direction, such as a Latin name in Arabic, is turned round.
pub fn reading_order(words: &[impl AsRef<str>], right_to_left: bool) -> Vec<usize> {
    use unicode_bidi::Direction::{Ltr, Rtl};
    let against = |at: &usize| {
        unicode_bidi::get_base_direction(words[*at].as_ref())
            == if right_to_left { Ltr } else { Rtl }
    };
    let mut order: Vec<usize> = (0..words.len()).collect();
    order.chunk_by_mut(|a, b| against(a) && against(b)).for_each(<[usize]>::reverse);
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_latin_name_in_a_hebrew_sentence_keeps_its_own_direction() {
        let words = ["@dana", "אני", "גרה", "ליד", "New", "York", "עכשיו", "."];
        assert!(runs_right_to_left(words));
        assert_eq!(reading_order(&words, true), [0, 1, 2, 3, 5, 4, 6, 7]);
        assert!(!runs_right_to_left(["我", "喜欢", "tea"]));
    }
}
