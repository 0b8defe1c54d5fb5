//! The lessons' sweeps as figures and tables. `setting` is a place in a sweep's settings.

use std::ops::Range;

use super::{Curves, PlotPoint, Series};
use crate::table::{Cell, Table};
use crate::teaching::{Estimate, Sweep};

fn with_interval(Estimate { mean, interval: [low, high] }: Estimate) -> Cell {
    Cell::number(format!("{mean:.1} ({low:.1} to {high:.1})"))
}

fn change_with_interval(Estimate { mean, interval: [low, high] }: Estimate) -> Cell {
    Cell::number(format!("{mean:+.1} ({low:+.1} to {high:+.1})"))
}

/// The errors of each of `lines`, and an upright line where the slider stands.
fn series(sweep: &Sweep, setting: usize, lines: Range<usize>) -> Vec<Series> {
    let mut series = Vec::new();
    for style in lines {
        let line = &sweep.lines[style];
        let points = sweep.settings.iter().zip(&line.errors).map(|(&x, estimate)| {
            let [low, high] = estimate.interval;
            PlotPoint { x, mean: estimate.mean, low, high }
        });
        series.push(Series::solid(line.name.clone(), style, points));
    }
    let points = || series.iter().flat_map(|line| &line.points);
    let lowest = points().map(|point| point.low).fold(f64::INFINITY, f64::min);
    let highest = points().map(|point| point.high).fold(f64::NEG_INFINITY, f64::max);
    let x = sweep.settings[setting];
    let points = [lowest, highest].map(|y| PlotPoint::without_band(x, y)).to_vec();
    series.push(Series {
        name: "the slider".into(),
        style: sweep.lines.len(),
        dashed: true,
        points,
    });
    series
}

fn errors_title(sweep: &Sweep, at: &str) -> String {
    let Sweep { test_tokens, seeds, .. } = sweep;
    format!("Errors in {test_tokens} test tokens {at} ({seeds} seeds, 95% intervals)")
}

/// The dear confusion and all other errors, each on its own scale.
pub fn cost_figures(sweep: &Sweep, setting: usize) -> [Curves; 2] {
    [0, 1].map(|line| Curves {
        title: format!("Errors: {}", sweep.lines[line].name),
        x_label: "cost γ of the one confusion".into(),
        y_label: "tokens".into(),
        series: series(sweep, setting, line..line + 1),
        has_zero_line: false,
    })
}

pub fn cost_table(sweep: &Sweep, setting: usize) -> Table {
    let title = errors_title(sweep, &format!("at cost {}", sweep.settings[setting]));
    Table::new(title, ["kind", "errors", "change from cost 1"]).with_rows(sweep.lines.iter().map(
        |line| {
            let (errors, change) = (line.errors[setting], line.changes[setting]);
            vec![Cell::text(&line.name), with_interval(errors), change_with_interval(change)]
        },
    ))
}

pub fn noise_figure(sweep: &Sweep, setting: usize) -> Curves {
    Curves {
        title: "Errors as the simulated annotators get noisier".into(),
        x_label: "wrong tags of each simulated annotator (%)".into(),
        y_label: "tokens".into(),
        series: series(sweep, setting, 0..sweep.lines.len()),
        has_zero_line: false,
    }
}

pub fn noise_table(sweep: &Sweep, setting: usize) -> Table {
    let title = errors_title(sweep, &format!("at {}% noise", sweep.settings[setting]));
    let header = ["learns from", "training tokens", "errors", "change from majority"];
    Table::new(title, header).with_rows(sweep.lines.iter().map(|line| {
        vec![
            Cell::text(&line.name),
            Cell::number(format!("{:.0}", line.tokens_learnt[setting])),
            with_interval(line.errors[setting]),
            change_with_interval(line.changes[setting]),
        ]
    }))
}
