//! Experiments as figures.

use rustc_hash::FxHashMap;

use super::{Curves, Figure, Heatmap, Measure, Point, Section, Series};
use crate::agreement::Confusion;
use crate::experiment::{Curve, Histogram, Metric, ModelConfusion, Outcome, Plan};
use crate::learn::Cost;

/// A figure for each data set and metric: the mean over runs, in a band of one standard deviation.
pub fn curve_figures(plan: &Plan, curves: &[Curve]) -> Vec<Curves> {
    let systems = plan.systems();
    let mut figures: Vec<Curves> = Vec::new();
    for metric in [Metric::Accuracy, Metric::Las, Metric::Uas] {
        for curve in curves.iter().filter(|curve| curve.metric == metric) {
            let title = match metric {
                Metric::Accuracy => curve.data.clone(),
                _ => format!("{}, {}", curve.data, metric.name()),
            };
            let points = curve.points.iter().map(|point| {
                let (mean, band) = (100.0 * f64::from(point.mean), 100.0 * f64::from(point.sd));
                Point { x: point.x.into(), mean, low: mean - band, high: mean + band }
            });
            let style = systems.iter().position(|system| system.name == curve.system).unwrap_or(0);
            let series = Series {
                name: curve.system.clone(),
                style,
                dashed: false,
                points: points.collect(),
            };
            match figures.iter_mut().find(|figure| figure.title == title) {
                Some(figure) => figure.series.push(series),
                None => figures.push(Curves {
                    title,
                    x_label: plan.protocol.x_axis().into(),
                    y_label: format!("{} (%)", metric.name()),
                    series: vec![series],
                }),
            }
        }
    }
    figures
}

/// Adds an earlier run's curves, dashed, to the figures that show the same thing.
pub fn overlay(figures: &mut [Curves], name: &str, earlier: &Outcome) {
    for other in curve_figures(&earlier.plan, &earlier.curves) {
        let same = |own: &&mut Curves| {
            (&own.title, &own.x_label, &own.y_label)
                == (&other.title, &other.x_label, &other.y_label)
        };
        if let Some(figure) = figures.iter_mut().find(same) {
            for series in other.series {
                let (name, style) = (format!("{name}: {}", series.name), figure.series.len());
                figure.series.push(Series { name, style, dashed: true, ..series });
            }
        }
    }
}

pub fn model_heatmap(confusion: &ModelConfusion) -> Heatmap {
    let mut cells = FxHashMap::default();
    let mut labels = Vec::new();
    for (gold, predicted, tokens) in &confusion.cells {
        cells.insert((gold.as_str(), predicted.as_str()), *tokens as f64);
        for name in [gold, predicted] {
            if !labels.contains(name) {
                labels.push(name.clone());
            }
        }
    }
    let title = format!("Confusions of the model: {}", confusion.system);
    let legend = "Test tokens with the row's gold label, given the column's (first seed).".into();
    Heatmap::new(title, legend, labels.clone(), Measure::Tokens, |row, column| {
        cells.get(&(labels[row].as_str(), labels[column].as_str())).copied().unwrap_or(0.0)
    })
}

/// Over a model's `labels`, to stand beside its heatmap.
pub fn annotator_heatmap(confusion: &Confusion, labels: &[String]) -> Heatmap {
    let legend = "Tokens given the row's label by one and the column's by another.".into();
    let categories: Vec<_> = labels.iter().map(|name| confusion.category(name)).collect();
    Heatmap::new(
        "Confusions of the annotators".into(),
        legend,
        labels.to_vec(),
        Measure::Tokens,
        |row, column| {
            categories[row].zip(categories[column]).map_or(0.0, |(a, b)| confusion.tokens(a, b))
        },
    )
}

pub fn cost_heatmap(cost: &Cost) -> Heatmap {
    let (names, table) = (cost.names(), cost.table(cost.names()));
    let legend = "The cost of predicting the column's label for the row's; blank is 1.".into();
    Heatmap::new("Cost γ".into(), legend, names.to_vec(), Measure::Gamma, |row, column| {
        if row == column { 1.0 } else { table[row * names.len() + column].into() }
    })
}

pub fn weight_histogram(histograms: &[Histogram]) -> Curves {
    let series = histograms.iter().enumerate().map(|(style, histogram)| {
        let total = histogram.counts.iter().sum::<u64>().max(1) as f64;
        let points = histogram.counts.iter().zip(0..).map(|(&count, bin)| {
            let share = 100.0 * count as f64 / total;
            Point {
                x: (f64::from(bin) + 0.5) * f64::from(histogram.bin_width),
                mean: share,
                low: share,
                high: share,
            }
        });
        let name =
            format!("{} (mean {:.2}, sd {:.2})", histogram.system, histogram.mean, histogram.sd);
        Series { name, style, dashed: false, points: points.collect() }
    });
    Curves {
        title: "Sizes of the weights".into(),
        x_label: "absolute weight".into(),
        y_label: "share of non-zero weights (%)".into(),
        series: series.collect(),
    }
}

impl Section {
    pub fn of_experiment(name: &str, outcome: &Outcome) -> Self {
        let verdicts = outcome.verdicts.iter().map(|verdict| verdict.text.clone());
        Self {
            title: format!("Experiment: {name}"),
            paragraphs: verdicts.chain(outcome.warnings.iter().cloned()).collect(),
            figures: curve_figures(&outcome.plan, &outcome.curves)
                .into_iter()
                .map(Figure::Curves)
                .collect(),
            tables: outcome.tables(),
        }
    }
}
