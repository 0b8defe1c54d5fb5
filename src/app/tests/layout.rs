//! How the views are laid out, judged from the shapes that they paint. Pictures would need a
//! graphics driver, which a machine that runs the tests need not have.

use egui::epaint::ClippedShape;
use egui::{Key, Rect, Shape, Vec2, vec2};
use egui_kittest::kittest::Queryable;

use super::Window;

const SIZES: [Vec2; 2] = [vec2(1024.0, 640.0), vec2(1920.0, 1080.0)];
/// Glyphs may stand this far outside their own box.
const TOLERANCE: f32 = 2.5;
const STATUS_BAR_HEIGHT: f32 = 28.0;

struct PaintedText {
    text: String,
    rect: Rect,
    clip: Rect,
}

fn collect_texts(shape: &Shape, clip: Rect, texts: &mut Vec<PaintedText>) {
    match shape {
        Shape::Vec(shapes) => shapes.iter().for_each(|shape| collect_texts(shape, clip, texts)),
        Shape::Text(text) if !text.galley.text().trim().is_empty() && text.angle == 0.0 => {
            // A label that wraps beside another starts in the middle of its first row.
            for row in &text.galley.rows {
                let rect =
                    row.visuals.mesh_bounds.translate(text.pos.to_vec2() + row.pos.to_vec2());
                if rect.intersects(clip) {
                    texts.push(PaintedText { text: text.galley.text().to_owned(), rect, clip });
                }
            }
        }
        _ => {}
    }
}

impl Window {
    fn resize(&mut self, size: Vec2) {
        self.harness.set_size(size);
        self.settle();
        self.settle();
    }

    fn painted_texts(&self) -> Vec<PaintedText> {
        let mut texts = Vec::new();
        for ClippedShape { clip_rect, shape, .. } in &self.harness.output().shapes {
            collect_texts(shape, *clip_rect, &mut texts);
        }
        texts
    }

    /// `scrolls_sideways` allows for a tree, which may be cut at the sides of its area.
    #[track_caller]
    fn assert_legible(&self, place: &str, scrolls_sideways: bool) {
        let texts = self.painted_texts();
        assert!(texts.len() > 10, "{place}: nothing was painted");
        for (at, one) in texts.iter().enumerate() {
            let is_cut = one.rect.left() < one.clip.left() - TOLERANCE
                || one.rect.right() > one.clip.right() + TOLERANCE;
            assert!(scrolls_sideways || !is_cut, "{place}: “{}” is cut off at the side", one.text);
            for other in &texts[at + 1..] {
                let shared =
                    one.rect.intersect(one.clip).intersect(other.rect.intersect(other.clip));
                let overlap = shared.width() > TOLERANCE && shared.height() > TOLERANCE;
                assert!(!overlap, "{place}: “{}” lies over “{}”", one.text, other.text);
            }
        }
    }

    /// Its word and the button of its first candidate.
    #[track_caller]
    fn assert_case_in_sight(&self, place: &str, size: Vec2) {
        let (state, site) = (self.state(), self.site());
        let candidates = crate::adjudication::ordered_candidates(
            &state.corpus,
            site,
            crate::adjudication::CandidateOrder::ByAnnotator,
        );
        let name = format!("1 {}", state.describe(site, &candidates[0].choice));
        let page = Rect::from_min_size(egui::Pos2::ZERO, size - vec2(0.0, STATUS_BAR_HEIGHT));
        let is_in_sight =
            self.harness.query_all_by_label_contains(&name).any(|it| page.contains_rect(it.rect()));
        assert!(is_in_sight, "{place}: the button “{name}” is out of sight");
        let word = state.word_at(site);
        let is_shown_large = |it: &PaintedText| {
            it.text == word && it.clip.contains_rect(it.rect) && it.rect.right() < 0.75 * size.x
        };
        assert!(
            self.painted_texts().iter().any(is_shown_large),
            "{place}: “{word}” is out of sight"
        );
    }
}

#[test]
fn the_main_views_are_legible_and_each_case_is_in_sight() {
    for (sample, has_trees) in
        [("Open the tweet sample", false), ("Open the treebank sample", true)]
    {
        let mut window = Window::new();
        // The tweets' newer emoji come from the system's fonts, which the harness does not load.
        window.harness.ctx.set_missing_glyph_policy(egui::MissingGlyphPolicy::Tofu);
        window.click(sample);
        for size in SIZES {
            window.resize(size);
            for key in [Key::F1, Key::F2, Key::F4, Key::F6] {
                window.press(key);
                window.assert_legible(&format!("{sample}, {key:?}, {size:?}"), false);
            }
            window.press(Key::F3);
            for _ in 0..12 {
                let place = format!("{sample}, {size:?}, {:?}", window.place());
                window.assert_legible(&place, has_trees);
                window.assert_case_in_sight(&place, size);
                window.press(Key::ArrowDown);
            }
        }
    }
}

#[test]
fn a_version_of_many_spans_stays_inside_the_panel() {
    let words = "Northumberland\tB-ADMINISTRATIVE_REGION\tI-ORGANISATION\n".repeat(5);
    let mut window = Window::on(&[("wide.tsv", &format!("Old\tO\tB-ORGANISATION\n{words}"))]);
    window.confirm_preview();
    window.resize(SIZES[0]);
    window.press(Key::F3);
    assert_eq!(window.state().open_count(), 1);
    window.assert_legible("a wide version", false);
}

#[test]
fn a_long_document_scrolls_to_its_case() {
    let filler = "word\tO\tO\n".repeat(900);
    let mut window = Window::on(&[(
        "long.tsv",
        &format!("Ada\tB-PER\tB-PER\n{filler}Oslo\tB-LOC\tO\n{filler}"),
    )]);
    window.confirm_preview();
    for size in SIZES {
        window.resize(size);
        window.press(Key::F2);
        window.assert_legible("agreement on spans", false);
        window.press(Key::F3);
        assert_eq!(window.place(), (1, "Oslo"));
        window.assert_legible("a long document", false);
        window.assert_case_in_sight("a long document", size);
    }
}
