//! Figures as data. The window and the SVG writer draw the same values.

use itertools::Itertools;

use super::colours::{self, Rgb};
use crate::agreement::{Breakdown, Category, Ordering, Scheme};
use crate::corpus::AnnotatorId;
use crate::learn::Weighting;
use crate::words::plural_heading;

/// No screen or page shows more.
const MAX_CATEGORIES: usize = 300;
pub(super) const COST_LEGEND: &str =
    "The cost of predicting the column's label for the row's. Blank is 1; a right answer costs 0.";

#[derive(Debug, Clone, PartialEq)]
pub enum Figure {
    Bars(Bars),
    Heatmap(Heatmap),
    Curves(Curves),
}

impl Figure {
    pub fn title(&self) -> &str {
        match self {
            Self::Bars(bars) => &bars.title,
            Self::Heatmap(heatmap) => &heatmap.title,
            Self::Curves(curves) => &curves.title,
        }
    }
}

/// Values from 0 to 1.
#[derive(Debug, Clone, PartialEq)]
pub struct Bars {
    pub title: String,
    pub bars: Vec<Bar>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Bar {
    pub name: String,
    pub value: f64,
    /// The value and its count, as shown beside the bar.
    pub caption: String,
}

impl Bars {
    pub fn f1(breakdown: &Breakdown, min_tokens: u64) -> Self {
        let confusion = &breakdown.confusion;
        // Among many labels the best are rare ones that nobody disputes.
        let shown = if breakdown.has_many_labels() {
            breakdown.by_disagreements(min_tokens)
        } else {
            breakdown.by_f1(min_tokens)
        };
        let bars = shown.into_iter().take(MAX_CATEGORIES).map(|category| Bar {
            name: confusion.name(category).to_owned(),
            value: confusion.f1(category),
            caption: format!("{:.2} (n={})", confusion.f1(category), breakdown.size(category)),
        });
        Self { title: format!("F1 between annotators: {}", breakdown.title), bars: bars.collect() }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum HeatMeasure {
    #[default]
    Tokens,
    RowShare,
    Joint,
    Gamma,
}

impl HeatMeasure {
    pub const ALL: [Self; 4] = [Self::Tokens, Self::RowShare, Self::Joint, Self::Gamma];

    /// `item_noun` is what the counts are of.
    pub fn name(self, item_noun: &str) -> String {
        match self {
            Self::Tokens => plural_heading(item_noun),
            Self::RowShare => "Row share".into(),
            Self::Joint => "Joint probability".into(),
            Self::Gamma => "Cost γ".into(),
        }
    }

    fn format(self, value: f64) -> String {
        match self {
            Self::Tokens if value > 0.0 && value < 0.5 => "<1".to_owned(),
            Self::Tokens => format!("{value:.0}"),
            Self::RowShare if value < 0.095 => format!("{:.1}%", 100.0 * value),
            Self::RowShare => format!("{:.0}%", 100.0 * value),
            Self::Joint => format!("{value:.4}").trim_start_matches('0').to_owned(),
            Self::Gamma => format!("{value:.2}"),
        }
    }

    /// The value of a pair that is never confused.
    fn neutral(self) -> f64 {
        f64::from(self == Self::Gamma)
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct HeatmapOptions {
    pub measure: HeatMeasure,
    /// `None` is whichever suits the labels.
    pub ordering: Option<Ordering>,
    /// The most confused are kept in the order of disagreement, and else the most frequent.
    pub most_labels: Option<usize>,
    pub min_tokens: u64,
    /// Token counts of one annotator (rows) against another (columns), in place of `measure`.
    pub directed: Option<[AnnotatorId; 2]>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Heatmap {
    pub title: String,
    /// What rows, columns and cells mean.
    pub legend: String,
    pub labels: Vec<String>,
    measure: HeatMeasure,
    values: Vec<f64>,
    /// The largest distance from neutral off the diagonal, so that the diagonal drowns nothing.
    scale: f64,
}

impl Heatmap {
    pub fn new(
        title: String,
        legend: String,
        mut labels: Vec<String>,
        measure: HeatMeasure,
        value: impl Fn(usize, usize) -> f64,
    ) -> Self {
        labels.truncate(MAX_CATEGORIES);
        let cells = || (0..labels.len()).cartesian_product(0..labels.len());
        let shown = |(row, column): (usize, usize)| {
            // A learner's table has 1 here, for two different arcs of one category.
            if measure == HeatMeasure::Gamma && row == column { 0.0 } else { value(row, column) }
        };
        let values: Vec<f64> = cells().map(shown).collect();
        let off_diagonal = cells().zip(&values).filter(|((row, column), _)| row != column);
        let scale =
            off_diagonal.map(|(_, value)| (value - measure.neutral()).abs()).fold(0.0, f64::max);
        Self { title, legend, labels, measure, values, scale }
    }

    pub fn of_annotators(
        breakdown: &Breakdown,
        annotators: &[String],
        options: HeatmapOptions,
    ) -> Self {
        let mut heatmap = Self::of_confusions(breakdown, annotators, options);
        if breakdown.lists_only_confused() {
            heatmap.legend += " Only the commonest confusions are shown.";
        }
        heatmap
    }

    fn of_confusions(
        breakdown: &Breakdown,
        annotators: &[String],
        options: HeatmapOptions,
    ) -> Self {
        let confusion = &breakdown.confusion;
        let (ordering, most) = (
            options.ordering.unwrap_or(breakdown.usual_ordering()),
            options.most_labels.unwrap_or(MAX_CATEGORIES),
        );
        let min_tokens =
            if ordering == Ordering::Disagreement { 0 } else { breakdown.min_tokens_for(most) };
        let mut shown = breakdown.ordered(ordering, min_tokens.max(options.min_tokens));
        shown.truncate(most);
        let labels = shown.iter().map(|&category| confusion.name(category).to_owned()).collect();
        let title = format!("Confusions between annotators: {}", breakdown.title);
        let of = |legend, measure, value: &dyn Fn(Category, Category) -> f64| {
            Self::new(title, legend, labels, measure, |row, column| {
                value(shown[row], shown[column])
            })
        };
        let (item, items) =
            (breakdown.kind.item_noun(), plural_heading(breakdown.kind.item_noun()));
        if let Some(pair) = options.directed {
            let [rows, columns] = pair.map(|who| &annotators[who.index()]);
            let counts = breakdown.directed(pair);
            let legend =
                format!("{items} that {rows} gave the row's label and {columns} the column's.");
            return of(legend, HeatMeasure::Tokens, &|a, b| {
                counts.get(&(a, b)).map_or(0.0, |&n| n as f64)
            });
        }
        let weighting = match breakdown.scheme {
            Scheme::Labels(_) | Scheme::Feature(..) | Scheme::YesOrNo(..) => Weighting::RowShare,
            Scheme::Arcs(_) => Weighting::PairShare,
        };
        let legend = match options.measure {
            HeatMeasure::Tokens if annotators.len() > 2 => &format!(
                "{items} where one said the row's label and another the column's; each {item} is shared among its pairs of annotators."
            ),
            HeatMeasure::Tokens => {
                &format!("{items} where one said the row's label and the other the column's.")
            }
            HeatMeasure::RowShare => {
                "When one says the row's label, how often another says the column's."
            }
            HeatMeasure::Joint => {
                "The chance that one says the row's label and another the column's."
            }
            HeatMeasure::Gamma => COST_LEGEND,
        };
        of(legend.into(), options.measure, &|a, b| match options.measure {
            HeatMeasure::Tokens => confusion.tokens(a, b),
            HeatMeasure::RowShare => confusion.row_share(a, b),
            HeatMeasure::Joint => confusion.joint(a, b),
            HeatMeasure::Gamma => weighting.gamma(confusion, a, b),
        })
    }

    /// The row and column of two labels, if both are shown.
    pub fn cell(&self, row: &str, column: &str) -> Option<(usize, usize)> {
        let at = |name| self.labels.iter().position(|label| label == name);
        at(row).zip(at(column))
    }

    pub fn value(&self, row: usize, column: usize) -> f64 {
        self.values[row * self.labels.len() + column]
    }

    pub fn text(&self, row: usize, column: usize) -> String {
        self.measure.format(self.value(row, column))
    }

    /// Whether the cell has nothing to show.
    pub fn is_blank(&self, row: usize, column: usize) -> bool {
        let unseen = if self.measure == HeatMeasure::Gamma { 0.005 } else { 0.0 };
        (self.value(row, column) - self.measure.neutral()).abs() <= unseen
    }

    /// Fill and text colour. The square root keeps small confusions visible.
    pub fn colours(&self, row: usize, column: usize, dark: bool) -> (Rgb, Rgb) {
        let distance = (self.value(row, column) - self.measure.neutral()).abs();
        let level = if self.is_blank(row, column) {
            0.0
        } else {
            0.1 + 0.9 * (distance / self.scale).sqrt()
        };
        let fill = if row == column { colours::diagonal(dark) } else { colours::heat(level, dark) };
        (fill, colours::text_on(fill))
    }
}

/// Scores in percent against epochs or the share of training data.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Curves {
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    pub series: Vec<Series>,
    /// The values are differences, so zero is drawn and always in sight.
    pub has_zero_line: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Series {
    pub name: String,
    /// Picks the colour, and the marker that says the same without colour.
    pub style: usize,
    pub dashed: bool,
    pub points: Vec<PlotPoint>,
}

impl Series {
    pub fn solid(name: String, style: usize, points: impl Iterator<Item = PlotPoint>) -> Self {
        Self { name, style, dashed: false, points: points.collect() }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PlotPoint {
    pub x: f64,
    pub mean: f64,
    pub low: f64,
    pub high: f64,
}

impl PlotPoint {
    pub fn without_band(x: f64, y: f64) -> Self {
        Self { x, mean: y, low: y, high: y }
    }
}

/// Two or more round values that span `low` to `high`, and how many decimals they need.
pub fn ticks(low: f64, high: f64) -> (Vec<f64>, usize) {
    let rough = ((high - low) / 7.0).max(0.01);
    let unit = 10f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0]
        .into_iter()
        .map(|n| n * unit)
        .find(|&step| step >= rough)
        .unwrap_or(10.0 * unit);
    let first = (low / step).floor() as i64;
    let ticks = (first..=((high / step).ceil() as i64).max(first + 1)).map(|n| n as f64 * step);
    (ticks.collect(), (-step.log10().floor()).max(0.0) as usize)
}
