//! Figures as self-contained SVG, on white, for papers and the report.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::colours::{self, Rgb};
use super::escape::markup;
use super::figure::ticks;
use super::{Bars, Curves, Figure, Heatmap};

const FONT: f64 = 12.0;
const MARGIN: f64 = 16.0;
const TOP: f64 = 44.0;
const INK: Rgb = [28, 31, 36];
const GRID: Rgb = [222, 225, 230];

impl Figure {
    pub fn to_svg(&self) -> String {
        let mut canvas = Canvas::default();
        let [width, height] = match self {
            Self::Bars(bars) => canvas.bars(bars),
            Self::Heatmap(heatmap) => canvas.heatmap(heatmap),
            Self::Curves(curves) => canvas.curves(curves),
        };
        let width = width.max(1.25 * text_width(self.title()) + 2.0 * MARGIN).ceil();
        let (title, body) = (markup(self.title()), canvas.0);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height:.0}\" \
             viewBox=\"0 0 {width} {height:.0}\" role=\"img\" font-family=\"Helvetica, Arial, sans-serif\" \
             font-size=\"{FONT}\"><title>{title}</title><rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\
             <text x=\"{MARGIN}\" y=\"26\" font-size=\"14\" font-weight=\"bold\">{title}</text>\n{body}</svg>\n"
        )
    }
}

/// Generous, since the reader's font is unknown.
fn text_width(text: &str) -> f64 {
    let capitals = text.chars().filter(|c| c.is_uppercase()).count();
    FONT * (0.56 * text.width() as f64 + 0.2 * capitals as f64)
}

fn widest<'a>(texts: impl IntoIterator<Item = &'a String>) -> f64 {
    texts.into_iter().map(|text| text_width(text)).fold(0.0, f64::max)
}

fn hex([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

#[derive(Default)]
struct Canvas(String);

impl Canvas {
    fn rect(&mut self, [x, y]: [f64; 2], [width, height]: [f64; 2], fill: Rgb) {
        let fill = hex(fill);
        self.0 += &format!(
            "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" fill=\"{fill}\"/>\n"
        );
    }

    /// Centred vertically on `y`; `attributes` are added as they are.
    fn text(&mut self, [x, y]: [f64; 2], anchor: &str, fill: Rgb, attributes: &str, text: &str) {
        let (fill, text) = (hex(fill), markup(text));
        self.0 += &format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" dy=\"4\" text-anchor=\"{anchor}\" fill=\"{fill}\" {attributes}>{text}</text>\n"
        );
    }

    fn upright_text(&mut self, at: [f64; 2], anchor: &str, text: &str) {
        let turn = format!("transform=\"rotate(-90 {:.1} {:.1})\"", at[0], at[1]);
        self.text(at, anchor, INK, &turn, text);
    }

    fn shape(
        &mut self,
        element: &str,
        points: impl IntoIterator<Item = [f64; 2]>,
        attributes: &str,
    ) {
        let points = points.into_iter().map(|[x, y]| format!("{x:.1},{y:.1}")).join(" ");
        self.0 += &format!("<{element} points=\"{points}\" {attributes}/>\n");
    }

    /// A line with a marker on each point: a polygon with more corners for each style.
    fn line(&mut self, points: &[[f64; 2]], style: usize, dashed: bool) {
        let colour = hex(colours::series(style, false));
        let dashes = if dashed { "5 4" } else { "none" };
        let stroke = format!(
            "fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.8\" stroke-dasharray=\"{dashes}\""
        );
        self.shape("polyline", points.iter().copied(), &stroke);
        let (corners, turn) =
            [(12, 0.0), (4, 0.5), (3, 0.0), (4, 0.0), (3, 0.5), (5, 0.0)][style % 6];
        for [x, y] in points {
            let angles = (0..corners)
                .map(|n| (f64::from(n) + turn) / f64::from(corners) * std::f64::consts::TAU);
            let outline = angles.map(|a| [x + 3.6 * a.sin(), y - 3.6 * a.cos()]);
            self.shape("polygon", outline, &format!("fill=\"{colour}\""));
        }
    }

    fn bars(&mut self, bars: &Bars) -> [f64; 2] {
        const LENGTH: f64 = 300.0;
        const ROW: f64 = 22.0;
        let left = MARGIN + widest(bars.bars.iter().map(|bar| &bar.name)) + 8.0;
        for (bar, y) in bars.bars.iter().zip((0..).map(|row| TOP + ROW * f64::from(row))) {
            self.text([left - 8.0, y + 8.0], "end", INK, "", &bar.name);
            self.rect([left, y], [LENGTH, 16.0], colours::heat(0.0, false));
            self.rect([left, y], [LENGTH * bar.value, 16.0], colours::series(0, false));
            self.text([left + LENGTH + 8.0, y + 8.0], "start", INK, "", &bar.caption);
        }
        let captions = widest(bars.bars.iter().map(|bar| &bar.caption));
        [left + LENGTH + captions + 2.0 * MARGIN, TOP + ROW * bars.bars.len() as f64 + MARGIN]
    }

    fn heatmap(&mut self, heatmap: &Heatmap) -> [f64; 2] {
        const CELL: [f64; 2] = [38.0, 24.0];
        let (size, labels) = (heatmap.labels.len(), widest(&heatmap.labels) + 8.0);
        let corner = |row: usize, column: usize| {
            [MARGIN + labels + CELL[0] * column as f64, TOP + labels + CELL[1] * row as f64]
        };
        for (row, label) in heatmap.labels.iter().enumerate() {
            let [x, y] = corner(row, row);
            self.text([MARGIN + labels - 6.0, y + CELL[1] / 2.0], "end", INK, "", label);
            self.upright_text([x + CELL[0] / 2.0, TOP + labels - 6.0], "start", label);
            let whole_row = [CELL[0] * size as f64 - 1.0, CELL[1] - 1.0];
            self.rect(corner(row, 0), whole_row, colours::heat(0.0, false));
            for column in
                (0..size).filter(|&column| column == row || !heatmap.is_blank(row, column))
            {
                let ([x, y], (fill, ink)) =
                    (corner(row, column), heatmap.colours(row, column, false));
                self.rect([x, y], CELL.map(|side| side - 1.0), fill);
                let centre = [x + CELL[0] / 2.0, y + CELL[1] / 2.0];
                self.text(centre, "middle", ink, "font-size=\"11\"", &heatmap.text(row, column));
            }
        }
        let [right, bottom] = corner(size, size);
        self.text([MARGIN, bottom + MARGIN], "start", INK, "", &heatmap.legend);
        [right.max(text_width(&heatmap.legend)) + MARGIN, bottom + 2.0 * MARGIN]
    }

    fn curves(&mut self, curves: &Curves) -> [f64; 2] {
        const SIZE: [f64; 2] = [400.0, 240.0];
        const LEFT: f64 = 68.0;
        let points = || curves.series.iter().flat_map(|series| &series.points);
        let span = |values: Vec<f64>| {
            let low = values.iter().copied().reduce(f64::min).unwrap_or(0.0);
            ticks(low, values.into_iter().fold(low, f64::max))
        };
        let (xs, x_decimals) = span(points().map(|point| point.x).collect());
        let zero = if curves.has_zero_line { Some(0.0) } else { None };
        let (ys, y_decimals) =
            span(points().flat_map(|point| [point.low, point.high]).chain(zero).collect());
        let share =
            |value: f64, ticks: &[f64]| (value - ticks[0]) / (ticks[ticks.len() - 1] - ticks[0]);
        let place = |x, y| [LEFT + SIZE[0] * share(x, &xs), TOP + SIZE[1] * (1.0 - share(y, &ys))];
        for &tick in &ys {
            let [x, y] = place(xs[0], tick);
            self.rect([x, y - 0.5], [SIZE[0], 1.0], GRID);
            self.text([x - 6.0, y], "end", INK, "", &format!("{tick:.y_decimals$}"));
        }
        if curves.has_zero_line {
            let [x, y] = place(xs[0], 0.0);
            self.rect([x, y - 0.75], [SIZE[0], 1.5], INK);
        }
        for &tick in &xs {
            let [x, y] = place(tick, ys[0]);
            self.text([x, y + 14.0], "middle", INK, "", &format!("{tick:.x_decimals$}"));
        }
        self.text([LEFT + SIZE[0] / 2.0, TOP + SIZE[1] + 34.0], "middle", INK, "", &curves.x_label);
        self.upright_text([MARGIN + 2.0, TOP + SIZE[1] / 2.0], "middle", &curves.y_label);
        let key = LEFT + SIZE[0] + MARGIN;
        for (series, y) in
            curves.series.iter().zip((0..).map(|row| TOP + 8.0 + 20.0 * f64::from(row)))
        {
            let lows = series.points.iter().map(|point| place(point.x, point.low));
            let band =
                lows.chain(series.points.iter().rev().map(|point| place(point.x, point.high)));
            let colour = hex(colours::series(series.style, false));
            self.shape("polygon", band, &format!("fill=\"{colour}\" fill-opacity=\"0.14\""));
            // One point has no band to fill, so its interval is a bar.
            if let [only] = &series.points[..] {
                let ends = [place(only.x, only.low), place(only.x, only.high)];
                self.shape("polyline", ends, &format!("stroke=\"{colour}\""));
            }
            let means: Vec<_> =
                series.points.iter().map(|point| place(point.x, point.mean)).collect();
            self.line(&means, series.style, series.dashed);
            self.line(&[[key, y], [key + 22.0, y]], series.style, series.dashed);
            self.text([key + 32.0, y], "start", INK, "", &series.name);
        }
        let height = (SIZE[1] + 36.0).max(20.0 * curves.series.len() as f64);
        [key + 32.0 + widest(curves.series.iter().map(|s| &s.name)) + MARGIN, TOP + height + MARGIN]
    }
}
