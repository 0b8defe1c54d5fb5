//! A word in its context, on one line.

use egui::{Align2, Rect, Response, Ui, pos2};

use super::sentence::{Look, Word};
use super::{galley, galley_within, list_row, reading_order, runs_right_to_left};
use crate::adjudication::{Adjudication, Site, candidates};
use crate::app::theme::{BODY, GAP, LABEL, RADIUS, ROW, palette};
use crate::corpus::LayerKind;

const SPACE: f32 = 4.5;
/// No line or tooltip has room for more of a document.
const WORDS_AROUND: usize = 50;

/// What a list says of a site: its decision, or else its candidates.
pub fn standing(state: &Adjudication, site: Site) -> String {
    let flag = if state.is_debatable(site) { "⚑ " } else { "" };
    let name = |choice| state.short_name(site, choice);
    if state.is_in_conflict(site) {
        return format!("{flag}⚠ conflict");
    }
    if let Some(choice) = state.choice(site)
        && !state.is_open(site)
    {
        let sign = if state.is_decided_by_model(site) { "model:" } else { "✔" };
        return format!("{flag}{sign} {}", name(choice));
    }
    let mut names: Vec<_> =
        candidates(&state.corpus, site).into_iter().map(|c| name(c.choice)).collect();
    let offered = names.len();
    // Sorted, so that a list does not give away who chose what.
    names.sort();
    names.dedup();
    let heads = if names.len() < offered { " (head)" } else { "" };
    format!("{flag}{}{heads}", names.join(" / "))
}

/// A clickable line with `caption` at its end.
pub fn line(
    ui: &mut Ui,
    state: &Adjudication,
    site: Site,
    caption: &str,
    selected: bool,
) -> Response {
    let name =
        || format!("{} in sentence {}: {caption}", state.words_at(site), site.sentence.number());
    let response = list_row(ui, ROW, selected, name);
    let (rect, colours) = (response.rect.shrink2(egui::vec2(4.0, 0.0)), palette(ui));
    let has_short_names = state.layers()[site.layer].kind == LayerKind::Tag;
    let caption_width = (rect.width() * if has_short_names { 0.2 } else { 0.28 }).min(300.0);
    let number = (site.sentence.number()).to_string();
    ui.painter().text(rect.left_center(), Align2::LEFT_CENTER, number, LABEL, colours.quiet);
    let ink = if state.choice(site).is_some() && !state.is_decided_by_model(site) {
        colours.good
    } else {
        colours.text
    };
    let caption = galley_within(ui, caption, LABEL, ink, caption_width);
    let left = rect.right() - caption_width;
    ui.painter().galley(pos2(left, rect.center().y - caption.size().y / 2.0), caption, ink);
    let room = rect.with_min_x(rect.left() + 40.0).with_max_x(left - GAP);
    if state.layers()[site.layer].kind.labels_whole_text() {
        let text = galley_within(
            ui,
            state.corpus.sentence(site.sentence).text(),
            BODY,
            colours.text,
            room.width(),
        );
        ui.painter().galley(
            pos2(room.left(), room.center().y - text.size().y / 2.0),
            text,
            colours.text,
        );
    } else {
        paint_context(ui, room, state, site);
    }
    response.on_hover_ui(|ui| {
        let forms = &state.corpus.sentence(site.sentence).forms;
        let (tokens, is_whole_text) =
            (state.shown_tokens(site), state.layers()[site.layer].kind.labels_whole_text());
        let around = forms.iter().enumerate().skip(tokens.first().saturating_sub(WORDS_AROUND));
        let words = around.take(2 * WORDS_AROUND).map(|(at, text)| {
            let look = if tokens.has(at) && !is_whole_text { Look::Marked } else { Look::Plain };
            Word { text, look, ..Word::default() }
        });
        ui.set_width(ui.spacing().tooltip_width);
        super::sentence::show(ui, &words.collect::<Vec<_>>(), None, false);
    })
}

/// The word in the middle, and as many whole words on each side as fit. For an arc, the heads on
/// offer are underlined.
pub fn paint_context(ui: &Ui, rect: Rect, state: &Adjudication, site: Site) {
    let (forms, tokens) = (&state.corpus.sentence(site.sentence).forms, state.shown_tokens(site));
    let (painter, colours) = (ui.painter(), palette(ui));
    let word = galley_within(ui, state.words_at(site), BODY, colours.text, rect.width() * 0.4);
    let key = Rect::from_center_size(rect.center(), word.size());
    painter.rect_filled(key.expand2(egui::vec2(3.0, 1.0)), RADIUS, colours.disputed);
    painter.galley(key.min, word, colours.text);
    let heads: Vec<_> =
        candidates(&state.corpus, site).iter().filter_map(|c| c.choice.head()?.token()).collect();
    let mirrored = runs_right_to_left(forms);
    let first = tokens.first().saturating_sub(WORDS_AROUND);
    let near = &forms[first..forms.len().min(tokens.last() + WORDS_AROUND)];
    let mut order: Vec<usize> =
        reading_order(near, mirrored).into_iter().map(|at| first + at).collect();
    order.retain(|&at| at == tokens.first() || !tokens.has(at));
    if mirrored {
        order.reverse();
    }
    let (before, after) =
        order.split_at(order.iter().position(|&at| at == tokens.first()).unwrap_or(0));
    for (side, leftwards) in
        [(before.iter().rev().collect::<Vec<_>>(), true), (after.iter().skip(1).collect(), false)]
    {
        let mut edge = if leftwards { key.left() - 2.0 } else { key.right() + 2.0 };
        for &at in side {
            let ink = if heads.contains(&at) { colours.text } else { colours.quiet };
            let word = galley(ui, forms[at].as_str(), BODY, ink);
            let left = if leftwards { edge - SPACE - word.size().x } else { edge + SPACE };
            let place = Rect::from_min_size(pos2(left, key.top()), word.size());
            if place.left() < rect.left() + 14.0 || place.right() > rect.right() - 14.0 {
                let anchor = if leftwards { Align2::RIGHT_TOP } else { Align2::LEFT_TOP };
                painter.text(pos2(edge, key.top()), anchor, "…", BODY, colours.quiet);
                break;
            }
            if heads.contains(&at) {
                painter.hline(place.x_range(), place.bottom(), (1.5, colours.accent));
            }
            painter.galley(place.min, word, ink);
            edge = if leftwards { place.left() } else { place.right() };
        }
    }
}
