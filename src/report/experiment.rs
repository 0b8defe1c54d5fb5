//! Experiments as figures.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::figure::COST_LEGEND;
use super::{Curves, Figure, HeatMeasure, Heatmap, PlotPoint, Section, Series};
use crate::agreement::Confusion;
use crate::experiment::{
    ChangeCurve, Curve, Histogram, Metric, ModelConfusion, Outcome, Plan, Task,
};
use crate::learn::Cost;

/// A figure for each data set and metric: the mean over runs, in a band of one standard deviation.
pub fn curve_figures(plan: &Plan, curves: &[Curve]) -> Vec<Curves> {
    let systems = plan.systems();
    let mut figures: Vec<Curves> = Vec::new();
    for metric in [Metric::Accuracy, Metric::Las, Metric::Uas, Metric::SpanF1] {
        for curve in curves.iter().filter(|curve| curve.metric == metric) {
            let title = match metric {
                Metric::Accuracy => curve.data.clone(),
                _ => format!("{}, {}", curve.data, metric.name()),
            };
            let points = curve.points.iter().map(|point| {
                let (mean, band) = (100.0 * f64::from(point.mean), 100.0 * f64::from(point.sd));
                PlotPoint { x: point.x.into(), mean, low: mean - band, high: mean + band }
            });
            let style = systems.iter().position(|system| system.name == curve.system).unwrap_or(0);
            let series = Series::solid(curve.system.clone(), style, points);
            match figures.iter_mut().find(|figure| figure.title == title) {
                Some(figure) => figure.series.push(series),
                None => figures.push(Curves {
                    title,
                    x_label: plan.protocol.x_axis().into(),
                    y_label: format!("{} (%)", metric.name()),
                    series: vec![series],
                    has_zero_line: false,
                }),
            }
        }
    }
    figures
}

/// The metrics that `changes` has, in their order.
pub fn change_metrics(changes: &[ChangeCurve]) -> Vec<Metric> {
    changes.iter().map(|curve| curve.metric).dedup().collect()
}

/// A figure for each test set: the paired difference from the baseline, in its 95% interval.
pub fn change_figures(plan: &Plan, changes: &[ChangeCurve], metric: Metric) -> Vec<Curves> {
    let systems = plan.systems();
    let series = |curve: &ChangeCurve| {
        let points = curve.points.iter().map(|point| {
            let [low, high] = point.interval.unwrap_or([point.delta; 2]);
            let [mean, low, high] = [point.delta, low, high].map(|share| 100.0 * f64::from(share));
            PlotPoint { x: point.x.into(), mean, low, high }
        });
        let style = systems.iter().position(|system| system.name == curve.system).unwrap_or(0);
        Series::solid(format!("{} − {}", curve.system, curve.against), style, points)
    };
    let own: Vec<_> = changes.iter().filter(|curve| curve.metric == metric).collect();
    let better = if metric == Metric::WeightedError { "lower" } else { "higher" };
    let figures = own.chunk_by(|a, b| a.data == b.data).map(|curves| Curves {
        title: format!("Change in {}: {}", metric.name(), curves[0].data),
        x_label: plan.protocol.x_axis().into(),
        y_label: format!("points ({better} is better)"),
        series: curves.iter().copied().map(series).collect(),
        has_zero_line: true,
    });
    figures.collect()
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

pub fn model_heatmap(confusion: &ModelConfusion, task: Task) -> Heatmap {
    let mut cells = FxHashMap::default();
    for (gold, predicted, tokens) in &confusion.cells {
        cells.insert((gold.as_str(), predicted.as_str()), *tokens as f64);
    }
    let names = confusion.cells.iter().flat_map(|(gold, predicted, _)| [gold, predicted]);
    let labels = names.unique().cloned().collect_vec();
    let title = format!("Confusions of the model: {}", confusion.system);
    let legend = format!(
        "Test {} with the row's gold label, given the column's (first seed).",
        task.items()
    );
    Heatmap::new(title, legend, labels.clone(), HeatMeasure::Tokens, |row, column| {
        cells.get(&(labels[row].as_str(), labels[column].as_str())).copied().unwrap_or(0.0)
    })
}

/// Over a model's `labels`, to stand beside its heatmap.
pub fn annotator_heatmap(confusion: &Confusion, labels: &[String], task: Task) -> Heatmap {
    let legend = format!(
        "How many {} got the row's label from one and the column's from another.",
        task.items()
    );
    let categories: Vec<_> = labels.iter().map(|name| confusion.category(name)).collect();
    let title = "Confusions of the annotators".into();
    Heatmap::new(title, legend, labels.to_vec(), HeatMeasure::Tokens, |row, column| {
        categories[row].zip(categories[column]).map_or(0.0, |(a, b)| confusion.tokens(a, b))
    })
}

pub fn cost_heatmap(cost: &Cost) -> Heatmap {
    let (names, table) = (cost.names(), cost.table(cost.names()));
    let legend = COST_LEGEND.into();
    Heatmap::new("Cost γ".into(), legend, names.to_vec(), HeatMeasure::Gamma, |row, column| {
        table[row * names.len() + column].into()
    })
}

pub fn weight_histogram(histograms: &[Histogram]) -> Curves {
    let series = histograms.iter().enumerate().map(|(style, histogram)| {
        let total = histogram.counts.iter().sum::<u64>().max(1) as f64;
        let points = histogram.counts.iter().zip(0..).map(|(&count, bin)| {
            let middle = (f64::from(bin) + 0.5) * f64::from(histogram.bin_width);
            PlotPoint::without_band(middle, 100.0 * count as f64 / total)
        });
        let name =
            format!("{} (mean {:.2}, sd {:.2})", histogram.system, histogram.mean, histogram.sd);
        Series::solid(name, style, points)
    });
    Curves {
        title: "Sizes of the weights".into(),
        x_label: "absolute weight".into(),
        y_label: "share of non-zero weights (%)".into(),
        series: series.collect(),
        has_zero_line: false,
    }
}

impl Section {
    pub fn of_experiment(name: &str, outcome: &Outcome) -> Self {
        let verdicts = outcome.verdicts.iter().map(|verdict| verdict.text.clone());
        let (plan, changes) = (&outcome.plan, &outcome.change_curves);
        let metrics = change_metrics(changes).into_iter();
        let of_changes = metrics.flat_map(|metric| change_figures(plan, changes, metric));
        Self {
            title: format!("Experiment: {name}"),
            paragraphs: verdicts.chain(outcome.warnings.iter().cloned()).collect(),
            figures: of_changes
                .chain(curve_figures(plan, &outcome.curves))
                .map(Figure::Curves)
                .collect(),
            tables: outcome.tables(),
        }
    }
}
