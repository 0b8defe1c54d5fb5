//! A word in its context, on one line.

use std::sync::Arc;

use egui::{Align2, Galley, Rect, Response, Ui, pos2, vec2};
use itertools::Itertools;

use super::sentence::{Look, ShownWord};
use super::{
    galley, galley_within, list_row, long_list, paint_in_row, reading_order, runs_right_to_left,
};
use crate::adjudication::{
    Adjudication, CandidateOrder, Site, candidates, groups, is_crowd, ordered_candidates,
};
use crate::app::request::Request;
use crate::app::services::Services;
use crate::app::theme::{BODY, GAP, LABEL, RADIUS, ROW, SMALL, palette};
use crate::corpus::{LayerId, LayerKind};

const SPACE: f32 = 4.5;
/// No line or tooltip has room for more of a document.
const WORDS_AROUND: usize = 50;
/// The room for `…` and a space.
const ELLIPSIS_WIDTH: f32 = 18.0;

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
        return format!("{flag}{sign} {}", name(&choice));
    }
    if is_crowd(&state.corpus) {
        let by_votes = ordered_candidates(&state.corpus, site, CandidateOrder::ByAnnotator);
        let mut names =
            by_votes.iter().map(|it| format!("{} {}", name(&it.choice), it.share_in_words()));
        return format!("{flag}{}", names.join(" / "));
    }
    let offered = candidates(&state.corpus, site);
    // Sorted, so that a list does not give away who chose what.
    let names = offered.iter().map(|it| name(&it.choice)).sorted().dedup().collect_vec();
    let heads = if names.len() < offered.len() { " (head)" } else { "" };
    format!("{flag}{}{heads}", names.join(" / "))
}

/// A line for each of `count` sites, which says how it stands and leads to it.
pub fn list(
    ui: &mut Ui,
    services: &mut Services,
    state: &Adjudication,
    name: impl egui::AsIdSalt,
    count: usize,
    site_at: impl Fn(usize) -> Site,
) {
    long_list(ui, name, (count, ROW), None, |ui, at| {
        link(ui, services, state, site_at(at), &standing(state, site_at(at)));
    });
}

/// A line that leads to its site in the Adjudicate view.
pub fn link(ui: &mut Ui, services: &mut Services, state: &Adjudication, site: Site, caption: &str) {
    if line(ui, state, site, caption, false).clicked() {
        services.send(Request::GoTo(site, None));
    }
}

/// A clickable line with `caption` at its end.
pub fn line(
    ui: &mut Ui,
    state: &Adjudication,
    site: Site,
    caption: &str,
    selected: bool,
) -> Response {
    example_line(ui, state, site, caption, selected, Example::default())
}

#[derive(Clone, Copy, Default)]
pub struct Example<'a> {
    /// The tokens of its context that are marked as being like the case's.
    pub matching: &'a [usize],
    /// Its sentence is not the project's, and so has no number.
    pub is_of_reference: bool,
    pub has_long_caption: bool,
}

pub fn example_line(
    ui: &mut Ui,
    state: &Adjudication,
    site: Site,
    caption: &str,
    selected: bool,
    Example { matching, is_of_reference, has_long_caption }: Example,
) -> Response {
    let number = if is_of_reference { "ref.".into() } else { site.sentence.number().to_string() };
    let name = || format!("{} in sentence {number}: {caption}", state.words_at(site));
    let response = list_row(ui, ROW, selected, name);
    let (rect, colours) = (response.rect.shrink2(vec2(4.0, 0.0)), palette(ui));
    let (sentence, kind) = (state.corpus.sentence(site.sentence), state.layers()[site.layer].kind);
    let share = if has_long_caption {
        0.38
    } else if kind == LayerKind::Tag {
        0.2
    } else {
        0.28
    };
    let caption_width = (rect.width() * share).min(340.0);

    ui.painter().text(rect.left_center(), Align2::LEFT_CENTER, number, LABEL, colours.quiet);
    let ink = if state.choice(site).is_some() && !state.is_decided_by_model(site) {
        colours.good
    } else {
        colours.text
    };
    let caption = galley_within(ui, caption, LABEL, ink, caption_width);
    let left = rect.right() - caption_width;
    paint_in_row(ui, rect, left, caption, ink);
    let room = rect.with_min_x(rect.left() + 40.0).with_max_x(left - GAP);
    if kind.labels_whole_text() && matching.is_empty() {
        let text = galley_within(ui, sentence.text(), BODY, colours.text, room.width());
        paint_in_row(ui, room, room.left(), text, colours.text);
    } else {
        paint_context(ui, room, state, site, matching);
    }
    response.on_hover_ui(|ui| {
        let tokens = state.shown_tokens(site);
        let around =
            sentence.forms.iter().enumerate().skip(tokens.first().saturating_sub(WORDS_AROUND));
        let words = around.take(2 * WORDS_AROUND).map(|(at, text)| {
            let is_marked = tokens.has(at) && !kind.labels_whole_text();
            let look = if is_marked { Look::Marked } else { Look::Plain };
            ShownWord { text, look, ..ShownWord::default() }
        });
        ui.set_width(ui.spacing().tooltip_width);
        super::sentence::show(ui, &words.collect::<Vec<_>>(), None, false);
    })
}

#[derive(PartialEq)]
enum PieceLook {
    /// The words of the site, as one piece.
    Key,
    /// With the numbers of the group's options that attach to it, if the heads differ.
    Head(String),
    /// The same as in the case that the line is an example for.
    Matching,
    Context,
}

struct Piece {
    token: usize,
    role: PieceLook,
}

/// The site's words and its heads, and as many of the words around them as fit. Where a head is far
/// off, words between are left out.
fn paint_context(ui: &Ui, rect: Rect, state: &Adjudication, site: Site, matching: &[usize]) {
    let (forms, colours, painter) =
        (&state.corpus.sentence(site.sentence).forms, palette(ui), ui.painter());
    let pieces = pieces_from_the_left(state, site, matching);
    let galley_of = |piece: &Piece| match piece.role {
        PieceLook::Key => {
            galley_within(ui, state.words_at(site), BODY, colours.text, rect.width() * 0.4)
        }
        PieceLook::Head(_) | PieceLook::Matching => {
            galley_within(ui, forms[piece.token].as_str(), BODY, colours.text, rect.width() * 0.2)
        }
        PieceLook::Context => galley(ui, forms[piece.token].as_str(), BODY, colours.quiet),
    };
    let numbers_of = |piece: &Piece| match &piece.role {
        PieceLook::Head(numbers) if !numbers.is_empty() => {
            Some(galley(ui, numbers, SMALL, colours.accent))
        }
        _ => None,
    };
    let width_of = |at: usize| {
        galley_of(&pieces[at]).size().x
            + numbers_of(&pieces[at]).map_or(0.0, |it| it.size().x)
            + SPACE
    };
    let key = pieces.iter().position(|piece| piece.role == PieceLook::Key);
    // A whole text has no key word, so its matching words take that place.
    let is_needed = |piece: &Piece| match piece.role {
        PieceLook::Key | PieceLook::Head(_) => true,
        PieceLook::Matching => key.is_none(),
        PieceLook::Context => false,
    };
    let needed: Vec<usize> = pieces.iter().positions(is_needed).collect();
    let key = key.or(needed.first().copied()).unwrap_or(0);
    let (places, ellipses) = arrange(pieces.len(), &needed, key, rect.width(), width_of);
    let top = |galley: &Arc<Galley>| rect.center().y - galley.size().y / 2.0;
    for (at, left) in places {
        let word = galley_of(&pieces[at]);
        let place = Rect::from_min_size(pos2(rect.left() + left, top(&word)), word.size());
        match pieces[at].role {
            PieceLook::Key => {
                painter.rect_filled(place.expand2(vec2(2.0, 1.0)), RADIUS, colours.disputed);
            }
            PieceLook::Head(_) => {
                painter.hline(place.x_range(), place.bottom(), (1.5, colours.accent));
            }
            PieceLook::Matching | PieceLook::Context => {}
        }
        if matching.contains(&pieces[at].token) {
            painter.rect_filled(place.expand2(vec2(2.0, 0.0)), RADIUS, colours.selected);
        }
        if let Some(numbers) = numbers_of(&pieces[at]) {
            painter.galley(place.right_top() - vec2(0.0, 3.0), numbers, colours.accent);
        }
        painter.galley(place.min, word, colours.text);
    }
    for left in ellipses {
        let place = pos2(rect.left() + left, rect.center().y);
        painter.text(place, Align2::LEFT_CENTER, "…", BODY, colours.quiet);
    }
}

fn pieces_from_the_left(state: &Adjudication, site: Site, matching: &[usize]) -> Vec<Piece> {
    let forms = &state.corpus.sentence(site.sentence).forms;
    let is_whole_text = state.layers()[site.layer].kind.labels_whole_text();
    let tokens = if is_whole_text { 0..0 } else { state.shown_tokens(site).indices() };
    let mut heads = Vec::new();
    if site.layer == LayerId::ARC {
        heads.extend(groups::options(&state.corpus, site).iter().map(|(_, choice)| choice.head()));
    }
    let heads_differ = heads.iter().any(|&head| head != heads[0]);
    let head_tokens: Vec<Option<usize>> =
        heads.iter().map(|head| head.and_then(|head| head.token())).collect();
    let needed =
        head_tokens.iter().flatten().copied().chain(tokens.clone()).chain(matching.iter().copied());
    let first = needed.clone().min().unwrap_or(0).saturating_sub(WORDS_AROUND);
    let near = &forms[first..forms.len().min(needed.max().unwrap_or(0) + WORDS_AROUND)];
    let is_mirrored = runs_right_to_left(forms);
    let mut order = reading_order(near, is_mirrored);
    if is_mirrored {
        order.reverse();
    }
    let piece = |token: usize| {
        let options = (1..).zip(&head_tokens).filter(|&(_, &head)| head == Some(token));
        let numbers: Vec<String> = options.map(|(number, _)| format!("{number}")).collect();
        let role = match token {
            _ if tokens.contains(&token) && token > tokens.start => return None,
            _ if tokens.contains(&token) => PieceLook::Key,
            _ if numbers.is_empty() && matching.contains(&token) => PieceLook::Matching,
            _ if numbers.is_empty() => PieceLook::Context,
            _ => PieceLook::Head(if heads_differ { numbers.join(",") } else { String::new() }),
        };
        Some(Piece { token, role })
    };
    order.into_iter().filter_map(|at| piece(first + at)).collect()
}

/// Which of `count` pieces are shown and where each starts, and where each ellipsis starts. The
/// `needed` ones are always shown, and the `key` stays in the middle as far as they allow.
fn arrange(
    count: usize,
    needed: &[usize],
    key: usize,
    width: f32,
    width_of: impl Fn(usize) -> f32,
) -> (Vec<(usize, f32)>, Vec<f32>) {
    let room_of = |is_on_that_side: &dyn Fn(usize) -> bool| -> f32 {
        let others = needed.iter().filter(|&&at| is_on_that_side(at));
        ELLIPSIS_WIDTH + others.map(|&at| width_of(at) + ELLIPSIS_WIDTH).sum::<f32>()
    };
    let (needed_left, needed_right) = (room_of(&|at| at < key), room_of(&|at| at > key));
    let key_left =
        ((width - width_of(key)) / 2.0).min(width - width_of(key) - needed_right).max(needed_left);
    let mut free = [key_left - needed_left, width - key_left - width_of(key) - needed_right];
    let distance = |at: usize| needed.iter().map(|&other| other.abs_diff(at)).min().unwrap_or(0);
    let mut by_distance: Vec<usize> = (0..count).filter(|at| !needed.contains(at)).collect();
    by_distance.sort_by_key(|&at| (distance(at), at.abs_diff(key)));
    let mut is_shown: Vec<bool> = (0..count).map(|at| needed.contains(&at)).collect();
    for at in by_distance {
        let touches_shown =
            [at.wrapping_sub(1), at + 1].iter().any(|&other| is_shown.get(other) == Some(&true));
        let free = &mut free[usize::from(at > key)];
        if touches_shown && width_of(at) <= *free {
            *free -= width_of(at);
            is_shown[at] = true;
        }
    }
    let (mut places, mut ellipses, mut left) = (Vec::new(), Vec::new(), 0.0);
    for at in 0..count {
        if is_shown[at] {
            places.push((at, left));
            left += width_of(at);
        } else if at == 0 || is_shown[at - 1] {
            ellipses.push(left);
            left += ELLIPSIS_WIDTH;
        }
    }
    let shift = key_left - places.iter().find(|&&(at, _)| at == key).map_or(0.0, |&(_, left)| left);
    (
        places.into_iter().map(|(at, left)| (at, left + shift)).collect(),
        ellipses.into_iter().map(|left| left + shift).collect(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn heads_far_from_their_word_are_inside_the_line() {
        for needed in [[0, 40, 79], [10, 11, 70], [2, 77, 79]] {
            let (places, ellipses) = arrange(80, &needed, needed[1], 400.0, |_| 50.0);
            assert!(needed.iter().all(|at| places.iter().any(|(shown, _)| shown == at)));
            assert!(places.iter().all(|&(_, left)| (0.0..=350.0).contains(&left)), "{places:?}");
            assert!(!ellipses.is_empty());
        }
    }
}
