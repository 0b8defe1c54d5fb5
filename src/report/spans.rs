//! Agreement on spans as headline figures, tables and figures, for every front.

use std::cmp::Reverse;

use itertools::Itertools;

use super::agreement::{Headline, headline, headline_table};
use super::figure::{Bar, Bars, HeatMeasure, Heatmap};
use crate::agreement::{Counterpart, MOST_LABELS_IN_SIGHT, SpanBreakdown, SpanSelection};
use crate::corpus::{Corpus, Label};
use crate::json::SpanAgreement;
use crate::table::{Cell, Table};
use crate::words::{count, percent, score, shortened};

const WORDS_PER_CONFUSION: usize = 4;
/// A span may be a whole paragraph.
const MOST_CHARACTERS_QUOTED: usize = 30;
/// No screen or page has room for more. The most frequent are kept.
const MOST_LABELS_IN_HEATMAP: usize = 100;

pub fn headlines(agreement: &SpanAgreement) -> Vec<Headline> {
    let (scores, intervals) = (agreement.scores, agreement.intervals);
    let reason = Some("no text that two annotators saw has a span");
    let exact = "Spans that the other has with the same words and label.";
    let boundary = "Spans that the other has with the same words, whatever the label.";
    let overlap = "Spans that overlap one of the other's with the same label.";
    vec![
        headline("Exact F1", scores.span_f1, intervals.span_f1, exact, reason),
        headline("Boundary F1", scores.boundary_f1, intervals.boundary_f1, boundary, reason),
        headline("Overlap F1", scores.overlap_f1, intervals.overlap_f1, overlap, reason),
    ]
}

/// `entities: 1084 spans, 90 disagreements`.
pub fn extent(corpus: &Corpus, breakdown: &SpanBreakdown) -> String {
    let SpanAgreement { spans, disagreements, .. } = breakdown.agreement;
    let pooled = if corpus.annotators.len() > 2 { " over all pairs" } else { "" };
    let title = &corpus.layers[breakdown.layer].title;
    format!(
        "{title}: {}{pooled}, {}",
        count(spans as usize, "span"),
        count(disagreements, "disagreement")
    )
}

pub fn figures_table(corpus: &Corpus, breakdown: &SpanBreakdown) -> Table {
    headline_table(&extent(corpus, breakdown), &headlines(&breakdown.agreement))
}

/// Why spans have no match: its name, their number and what selects them.
pub fn kinds_of_difference(agreement: &SpanAgreement) -> [(&'static str, u64, SpanSelection); 3] {
    [
        ("Missed", agreement.missed, SpanSelection::Counterpart(Counterpart::NoSpan)),
        (
            "Other boundary",
            agreement.other_boundary,
            SpanSelection::Counterpart(Counterpart::OtherBoundary),
        ),
        ("Other label", agreement.other_label, SpanSelection::OtherLabel),
    ]
}

pub fn difference_table(agreement: &SpanAgreement) -> Table {
    let unmatched = (agreement.spans - agreement.matched) as usize;
    let rows = kinds_of_difference(agreement).map(|(name, spans, _)| {
        vec![
            Cell::text(name),
            Cell::number(spans),
            Cell::number(percent(spans as usize, unmatched)),
        ]
    });
    Table::new("Spans without a match", ["What the other did", "Spans", "Share"]).with_rows(rows)
}

/// The labels that were compared, the most frequent first, or of many labels the most disputed.
fn compared_labels(corpus: &Corpus, breakdown: &SpanBreakdown) -> Vec<Label> {
    let names = corpus.labels(breakdown.layer);
    let mut labels: Vec<Label> = (0..names.len()).map(Label::from_index).collect();
    labels.retain(|&label| breakdown.spans_with(label) > 0);
    labels.sort_by_cached_key(|&label| (Reverse(breakdown.spans_with(label)), names.name(label)));
    if labels.len() > MOST_LABELS_IN_SIGHT {
        let matched = |label| {
            let own = Counterpart::Label(label);
            breakdown.cell(own, own).map_or(0, |cell| cell.spans)
        };
        labels.sort_by_cached_key(|&label| Reverse(breakdown.spans_with(label) - matched(label)));
    }
    labels
}

/// Each label with its exact F1, the best first, or of many labels the most disputed.
pub fn f1_by_label(corpus: &Corpus, breakdown: &SpanBreakdown) -> Vec<(Label, f64)> {
    let f1_of = |label| (label, breakdown.agreement.f1[corpus.labels(breakdown.layer).name(label)]);
    let mut labels: Vec<_> = compared_labels(corpus, breakdown).into_iter().map(f1_of).collect();
    if labels.len() <= MOST_LABELS_IN_SIGHT {
        labels.sort_by(|a, b| b.1.total_cmp(&a.1));
    }
    labels
}

fn f1_title(corpus: &Corpus, breakdown: &SpanBreakdown) -> String {
    format!("Exact F1 between annotators: {}", corpus.layers[breakdown.layer].title)
}

pub fn f1_table(corpus: &Corpus, breakdown: &SpanBreakdown) -> Table {
    let rows = f1_by_label(corpus, breakdown).into_iter().map(|(label, f1)| {
        let name = corpus.labels(breakdown.layer).name(label);
        vec![
            Cell::text(name),
            Cell::number(score(Some(f1))),
            Cell::number(breakdown.spans_with(label)),
        ]
    });
    Table::new(f1_title(corpus, breakdown), ["Label", "F1", "Spans"]).with_rows(rows)
}

/// In the order of [`f1_by_label`].
pub fn f1_bars(corpus: &Corpus, breakdown: &SpanBreakdown) -> Bars {
    let bars = f1_by_label(corpus, breakdown).into_iter().map(|(label, value)| Bar {
        name: corpus.labels(breakdown.layer).name(label).to_owned(),
        value,
        caption: format!("{value:.2} (n={})", breakdown.spans_with(label)),
    });
    Bars { title: f1_title(corpus, breakdown), bars: bars.collect() }
}

/// The rows and columns of [`heatmap`].
pub fn heatmap_axis(corpus: &Corpus, breakdown: &SpanBreakdown) -> Vec<Counterpart> {
    let labels = compared_labels(corpus, breakdown).into_iter().take(MOST_LABELS_IN_HEATMAP);
    [Counterpart::NoSpan, Counterpart::OtherBoundary]
        .into_iter()
        .chain(labels.map(Counterpart::Label))
        .collect()
}

pub fn heatmap(corpus: &Corpus, breakdown: &SpanBreakdown) -> Heatmap {
    let (axis, layer) = (heatmap_axis(corpus, breakdown), &corpus.layers[breakdown.layer]);
    let title = format!("Confusions between annotators: {}", layer.title);
    let legend =
        "Spans with the row's label, for which the other annotator has the column's.".to_owned();
    let names = axis.iter().map(|it| it.name(&layer.labels).to_owned()).collect();
    Heatmap::new(title, legend, names, HeatMeasure::Tokens, |row, column| {
        breakdown.cell(axis[row], axis[column]).map_or(0.0, |cell| cell.spans as f64)
    })
}

/// Each kind of disagreement once, the one with the most cases first.
pub fn confusions(breakdown: &SpanBreakdown) -> Vec<(Label, Counterpart)> {
    let cells = breakdown.cells.iter();
    let confused = cells.filter(|&(&(own, theirs), _)| Counterpart::Label(own) < theirs);
    confused
        .sorted_by_key(|(_, cell)| Reverse(cell.clusters.len()))
        .map(|(&pair, _)| pair)
        .collect()
}

/// The first `most` of [`confusions`].
pub fn confusion_table(corpus: &Corpus, breakdown: &SpanBreakdown, most: usize) -> Table {
    let layer = &corpus.layers[breakdown.layer];
    let rows = confusions(breakdown).into_iter().take(most).map(|(own, theirs)| {
        let clusters = &breakdown.cells[&(own, theirs)].clusters;
        let words = clusters.iter().map(|&(id, it)| corpus.sentence(id).words(it).to_lowercase());
        let counted = words.sorted().dedup_with_count();
        let mut commonest = counted
            .sorted_by_key(|(times, words)| (Reverse(*times), words.len()))
            .take(WORDS_PER_CONFUSION)
            .map(|(times, words)| {
                format!("{} ({times})", shortened(&words, MOST_CHARACTERS_QUOTED))
            });
        vec![
            Cell::text(format!("{} / {}", layer.labels.name(own), theirs.name(&layer.labels))),
            Cell::number(clusters.len()),
            Cell::text(commonest.join(", ")),
        ]
    });
    Table::new(format!("Most confused: {}", layer.title), ["Labels", "Cases", "Commonest words"])
        .with_rows(rows)
}

/// It has no rows for a crowd.
pub fn pair_table(corpus: &Corpus, breakdown: &SpanBreakdown) -> Table {
    let rows = breakdown.pairs.iter().filter(|(_, pair)| pair.spans > 0).map(
        |(&[first, second], pair)| {
            vec![
                Cell::text(corpus.annotator(first)),
                Cell::text(corpus.annotator(second)),
                Cell::number(pair.spans),
                Cell::number(score(Some(pair.matched as f64 / pair.spans as f64))),
            ]
        },
    );
    let title = format!("{} by annotator pair", corpus.layers[breakdown.layer].title);
    Table::new(title, ["Annotator", "Against", "Spans", "Exact F1"]).with_rows(rows)
}
