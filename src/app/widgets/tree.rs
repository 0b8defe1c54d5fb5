//! Dependency arcs over a line of words.

use egui::{Color32, Pos2, Rangef, Rect, Shape, Stroke, Ui, pos2, vec2};
use itertools::chain;

use super::sentence::{MeasuredWord, ShownWord};
use super::{galley, reading_order, runs_right_to_left};
use crate::app::theme::{LABEL, RADIUS, palette};
use crate::corpus::Head;

/// From one level of arcs to the next. The least leaves room for a label.
const LEVEL_HEIGHTS: Rangef = Rangef { min: 18.0, max: 38.0 };
const WORD_GAP: f32 = 4.0;
const LABEL_PADDING: f32 = 4.0;
/// Between a label and the legs of its own arc.
const LABEL_INSET: f32 = 6.0;
/// Between the arrows that point at one word.
const ARROW_SPACING: f32 = 7.0;
const CORNER: f32 = 5.0;

#[derive(Debug, Clone)]
pub struct DrawnArc {
    pub dependent: usize,
    pub head: Head,
    pub label: String,
    pub colour: Color32,
    pub width: f32,
    /// Tells annotators apart without colour.
    pub dashed: bool,
}

/// Where an arc goes, from the start of the sentence.
#[derive(Debug, Clone)]
struct ArcRoute {
    from: Option<f32>,
    to: f32,
    label: Rangef,
    level: usize,
}

impl ArcRoute {
    fn extent(&self) -> Rangef {
        let from = self.from.unwrap_or(self.to);
        Rangef::new(from.min(self.to).min(self.label.min), from.max(self.to).max(self.label.max))
    }
}

/// The centre of each word, and each arc's route. Words move apart until every label fits inside
/// its arc, and an arc goes above all shorter ones that it meets, so no two labels overlap.
fn lay_out(
    widths: &[f32],
    order: &[usize],
    arcs: &[DrawnArc],
    label_widths: &[f32],
) -> (Vec<f32>, Vec<ArcRoute>) {
    let mut arriving = vec![Vec::new(); widths.len()];
    let mut touching = vec![Vec::new(); widths.len()];
    for (at, arc) in arcs.iter().enumerate() {
        arriving[arc.dependent].push(at);
        if let Some(head) = arc.head.token() {
            touching[head].push((arc.dependent, at));
            touching[arc.dependent].push((head, at));
        }
    }
    let reach = |word: usize| arriving[word].len().max(1) as f32 * ARROW_SPACING / 2.0 + 3.0;
    let (mut centres, mut edge) = (vec![f32::NAN; widths.len()], 0.0);
    for &word in order {
        let root_labels = arriving[word].iter().filter(|&&at| arcs[at].head == Head::ROOT);
        let width =
            root_labels.fold(widths[word], |width, &at| width.max(label_widths[at] + reach(word)));
        let fitting = touching[word].iter().map(|&(other, at)| {
            centres[other] + reach(other) + label_widths[at] + 2.0 * LABEL_INSET + reach(word)
        });
        // `max` passes over the NaN of a word that has no place yet.
        centres[word] = fitting.fold(edge + width / 2.0, f32::max);
        edge = centres[word] + width / 2.0 + WORD_GAP;
    }
    let head_x = |at: usize| centres[arcs[at].head.token().unwrap_or(arcs[at].dependent)];
    let route = |(at, arc): (usize, &DrawnArc)| {
        let rivals = &arriving[arc.dependent];
        let rank =
            rivals.iter().filter(|&&other| (head_x(other), other) < (head_x(at), at)).count();
        let to = centres[arc.dependent]
            + (rank as f32 - (rivals.len() - 1) as f32 / 2.0) * ARROW_SPACING;
        let head = arc.head.token().filter(|&head| head != arc.dependent);
        let from = head.map(|head| centres[head] + reach(head).copysign(to - centres[head]));
        // Near the dependent, so that the label of a long arc is in sight with its word.
        let half = label_widths[at] / 2.0;
        let middle = from
            .map_or(to, |from| to + ((from - to).abs() / 2.0).min(half + 40.0).copysign(from - to));
        ArcRoute { from, to, label: Rangef::new(middle - half, middle + half), level: 0 }
    };
    let mut routes: Vec<ArcRoute> = arcs.iter().enumerate().map(route).collect();
    let mut by_length: Vec<usize> = (0..routes.len()).collect();
    by_length.sort_by_key(|&at| (routes[at].from.is_none(), routes[at].extent().span() as u32));
    for (placed, &at) in by_length.iter().enumerate() {
        let met = by_length[..placed]
            .iter()
            .filter(|&&other| routes[other].extent().intersects(routes[at].extent()));
        routes[at].level = met.map(|&other| routes[other].level).max().unwrap_or(0) + 1;
    }
    (centres, routes)
}

/// Returns the word that was clicked. With `reveal`, scrolls to the selected word and its arcs.
/// The tree fills `height`, and is higher only if its labels need that.
pub fn show(
    ui: &mut Ui,
    words: &[ShownWord],
    arcs: &[DrawnArc],
    selected: Option<usize>,
    reveal: bool,
    height: f32,
) -> Option<usize> {
    let texts: Vec<&str> = words.iter().map(|word| word.text).collect();
    let mirrored = runs_right_to_left(&texts);
    let blocks: Vec<MeasuredWord> = words.iter().map(|word| MeasuredWord::of(ui, word)).collect();
    let labels: Vec<_> = arcs.iter().map(|arc| galley(ui, &arc.label, LABEL, arc.colour)).collect();
    let widths: Vec<f32> = blocks.iter().map(|block| block.size.x).collect();
    let label_widths: Vec<f32> =
        labels.iter().map(|label| label.size().x + 2.0 * LABEL_PADDING).collect();
    let (centres, routes) = lay_out(&widths, &reading_order(&texts, mirrored), arcs, &label_widths);

    let word_ends = centres.iter().zip(&widths).map(|(centre, width)| centre + width / 2.0);
    let width = word_ends
        .chain(routes.iter().map(|route| route.label.max))
        .fold(ui.available_width(), f32::max);
    let levels = routes.iter().map(|route| route.level).max().unwrap_or(0) as f32 + 0.8;
    let below = blocks.iter().map(|block| block.size.y).fold(0.0, f32::max) + 12.0;
    let level_height = LEVEL_HEIGHTS.clamp((height - below) / levels);
    let above = (level_height * levels).max(height - below);
    let (_, area) = ui.allocate_space(vec2(width, above + below));
    let base = area.top() + above;
    let x = |offset: f32| if mirrored { area.right() - offset } else { area.left() + offset };
    let y = |route: &ArcRoute| base - 4.0 - level_height * route.level as f32;

    if reveal && let Some(word) = selected {
        let own = arcs.iter().zip(&routes).filter(|(arc, _)| arc.dependent == word);
        let heads = own.filter_map(|(_, route)| route.from).map(x);
        let (low, high) = heads
            .fold((x(centres[word]), x(centres[word])), |(low, high), x| (low.min(x), high.max(x)));
        let slack = (ui.clip_rect().width() / 2.0 - widths[word] / 2.0 - 20.0).max(0.0);
        let middle = ((low + high) / 2.0).clamp(x(centres[word]) - slack, x(centres[word]) + slack);
        let point = Rect::from_center_size(pos2(middle, area.bottom()), vec2(1.0, 1.0));
        ui.scroll_to_rect(point, Some(egui::Align::Center));
    }
    for (arc, route) in arcs.iter().zip(&routes) {
        paint_arc(ui, arc, route.from.map(x), pos2(x(route.to), base), y(route));
    }
    let colours = palette(ui);
    for ((arc, route), label) in arcs.iter().zip(&routes).zip(labels) {
        let place = Rect::from_center_size(pos2(x(route.label.center()), y(route)), label.size());
        let fill = if selected == Some(arc.dependent) { colours.selected } else { colours.page };
        ui.painter().rect_filled(place.expand2(vec2(LABEL_PADDING - 1.0, 1.0)), RADIUS, fill);
        ui.painter().galley(place.min, label, arc.colour);
    }
    let mut clicked = None;
    for (at, block) in blocks.into_iter().enumerate() {
        let rect = Rect::from_min_size(pos2(x(centres[at]) - block.size.x / 2.0, base), block.size);
        if block.show(ui, rect, (at, &words[at]), selected == Some(at)) {
            clicked = Some(at);
        }
    }
    clicked
}

fn paint_arc(ui: &Ui, arc: &DrawnArc, from: Option<f32>, tip: Pos2, top: f32) {
    let shaft_end = tip - vec2(0.0, 6.0);
    let path = match from {
        None => vec![pos2(tip.x, top), shaft_end],
        Some(from) => {
            let turn = CORNER.copysign(tip.x - from);
            let corner = |x: f32, turn: f32| {
                [
                    pos2(x, top + CORNER),
                    pos2(x + 0.3 * turn, top + 0.3 * CORNER),
                    pos2(x + turn, top),
                ]
            };
            let down = corner(tip.x, -turn).into_iter().rev();
            chain!([pos2(from, tip.y)], corner(from, turn), down, [shaft_end]).collect()
        }
    };
    if !ui.is_rect_visible(Rect::from_points(&path).expand(4.0)) {
        return;
    }
    let stroke =
        Stroke::new(arc.width, arc.colour.gamma_multiply(if arc.width > 1.0 { 1.0 } else { 0.55 }));
    if arc.dashed {
        ui.painter().extend(Shape::dashed_line(&path, stroke, 6.0, 3.0));
    } else {
        ui.painter().line(path, stroke);
    }
    let arrow = vec![tip, tip + vec2(-3.5, -7.0), tip + vec2(3.5, -7.0)];
    ui.painter().add(Shape::convex_polygon(arrow, stroke.color, Stroke::NONE));
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::corpus::testing::seeded(200))]
        #[test]
        fn labels_never_overlap(given in prop::collection::vec((0..8usize, 0..=8u16, 10f32..120.0), 1..20)) {
            let arc = |&(dependent, head, _): &(usize, u16, f32)| DrawnArc {
                dependent, head: Head(head), label: String::new(), colour: Color32::RED, width: 1.0, dashed: false,
            };
            let (arcs, widths): (Vec<_>, Vec<_>) = given.iter().map(|given| (arc(given), given.2)).unzip();
            let (_, routes) = lay_out(&[20.0; 8], &[0, 1, 2, 3, 4, 5, 6, 7], &arcs, &widths);
            for (at, a) in routes.iter().enumerate() {
                prop_assert!(a.from.is_none_or(|from| a.label.span() <= (from - a.to).abs()));
                for b in &routes[..at] {
                    prop_assert!(a.level != b.level || !a.label.intersects(b.label));
                }
            }
        }
    }
}
