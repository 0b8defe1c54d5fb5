//! Annotators and models against the gold: tables, F1 bars and a heatmap, for every front.

use rustc_hash::FxHashMap;

use super::figure::{Bar, Bars, HeatMeasure, Heatmap};
use crate::corpus::{Corpus, Layer, LayerId, LayerKind};
use crate::json::LabelScore;
use crate::profiles::{ConfusionSide, GoldScores, ScoredSource};
use crate::table::{Cell, Table};
use crate::words::{listed, percent, plural_heading, score, shortened};

/// Lemmas are thousands, so figures and tables keep to the labels with the most mistakes.
const MOST_LABELS_SHOWN: usize = 40;
const MOST_CHARACTERS_OF_LABEL: usize = 24;
const MISTAKES_IN_A_ROW: usize = 2;

pub const NOTHING_SHARED: &str = "The gold has no label here that anyone can be compared with.";

pub fn scored_layers(corpus: &Corpus) -> Vec<LayerId> {
    let mut layers = corpus.layers_in_use();
    layers.retain(|&layer| layer != LayerId::TOKENISATION);
    layers
}

pub fn name_of(source: &ScoredSource) -> String {
    if source.is_excluded { format!("{} (excluded)", source.name) } else { source.name.clone() }
}

pub fn title(layer: &Layer, scores: &GoldScores) -> String {
    format!("Against {}: {}", listed(&scores.gold), layer.title)
}

/// What a reader must know of the figures on a layer of this kind.
pub fn note(layer: &Layer) -> &'static str {
    match layer.kind {
        LayerKind::Span => "A span is right only with the gold's words and label.",
        LayerKind::Arc => "An arc is right only with the gold's head and relation.",
        LayerKind::SeveralLabels => {
            "A text is right only with all of the gold's labels. F1 counts each label by itself."
        }
        _ => "Each is scored on the items that the gold has too. Macro F1 is the mean over labels.",
    }
}

/// A row for each of [`GoldScores::rows`].
pub fn table(layer: &Layer, scores: &GoldScores) -> Table {
    // With one label for each item, precision, recall and F1 all equal the accuracy.
    let counts_labels = matches!(layer.kind, LayerKind::Span | LayerKind::SeveralLabels);
    let items =
        plural_heading(if layer.kind == LayerKind::Span { "text" } else { layer.kind.item_noun() });
    let mut header = vec!["Name", "Role", &items];
    if counts_labels {
        header.extend(["All right", "Precision", "Recall", "F1"]);
    } else {
        header.push("Accuracy");
    }
    header.extend(["Macro F1", "Commonest mistakes"]);
    let rows = scores.rows().into_iter().map(|source| {
        let mut row = vec![
            Cell::text(name_of(source)),
            Cell::text(source.role.name()),
            Cell::number(source.items),
            Cell::number(percent(source.correct, source.items)),
        ];
        if counts_labels {
            row.extend(figures_of(&source.confusion.micro()));
        }
        let mistakes = source.confusion.mistakes().into_iter().take(MISTAKES_IN_A_ROW);
        let mistakes = mistakes.map(mistake_in_words);
        row.extend([figure(source.confusion.macro_f1()), Cell::text(listed(mistakes))]);
        row
    });
    Table::new(title(layer, scores), header).with_rows(rows)
}

fn mistake_in_words((gold, said, count): (&ConfusionSide, &ConfusionSide, usize)) -> String {
    let [expected, given] = [gold, said].map(|it| shortened(it.name(), MOST_CHARACTERS_OF_LABEL));
    match gold {
        ConfusionSide::Label(_) => format!("{given} for {expected} ({count})"),
        ConfusionSide::NoLabel(_) => format!("{given} where gold has {expected} ({count})"),
    }
}

fn figure(value: Option<f64>) -> Cell {
    Cell::number(if value.is_some() { score(value) } else { "–".to_owned() })
}

fn figures_of(label: &LabelScore) -> [Cell; 3] {
    [label.precision(), label.recall(), label.f1()].map(figure)
}

/// The gold's commonest first.
fn labels_shown(source: &ScoredSource) -> Vec<LabelScore> {
    let mut labels = source.confusion.by_label();
    if labels.len() > MOST_LABELS_SHOWN {
        labels.sort_by_key(|it| std::cmp::Reverse(it.gold + it.given - 2 * it.matched));
        labels.truncate(MOST_LABELS_SHOWN);
        labels.sort_by_key(|it| std::cmp::Reverse(it.gold));
    }
    labels
}

fn f1_title(layer: &Layer, source: &ScoredSource) -> String {
    format!("F1 of {} against gold: {}", source.name, layer.title)
}

pub fn label_table(layer: &Layer, source: &ScoredSource) -> Table {
    let rows = labels_shown(source).into_iter().map(|label| {
        let mut row = vec![Cell::text(&label.label), Cell::number(label.gold)];
        row.push(Cell::number(label.given));
        row.extend(figures_of(&label));
        row
    });
    let header = ["Label", "In gold", "Given", "Precision", "Recall", "F1"];
    Table::new(f1_title(layer, source), header).with_rows(rows)
}

/// The best first.
pub fn bars(layer: &Layer, source: &ScoredSource) -> Bars {
    let bar = |label: LabelScore| {
        let value = label.f1().unwrap_or_default();
        Bar { caption: format!("{value:.2} (n={})", label.gold), name: label.label, value }
    };
    let mut bars: Vec<Bar> = labels_shown(source).into_iter().map(bar).collect();
    bars.sort_by(|one, other| other.value.total_cmp(&one.value));
    Bars { title: f1_title(layer, source), bars }
}

pub fn heatmap(layer: &Layer, source: &ScoredSource) -> Heatmap {
    let shown = labels_shown(source);
    let is_cut_short = shown.len() < source.confusion.by_label().len();
    let mut axis: Vec<ConfusionSide> =
        shown.into_iter().map(|it| ConfusionSide::Label(it.label)).collect();
    for answer in source.confusion.cells().flat_map(|(gold, said, _)| [gold, said]) {
        if matches!(answer, ConfusionSide::NoLabel(_)) && !axis.contains(answer) {
            axis.push(answer.clone());
        }
    }
    let place = |answer: &ConfusionSide| axis.iter().position(|own| own == answer);
    let cells: FxHashMap<(usize, usize), usize> = (source.confusion.cells())
        .filter_map(|(gold, said, count)| Some(((place(gold)?, place(said)?), count)))
        .collect();
    let noun = match layer.kind {
        LayerKind::SeveralLabels => "label",
        kind => kind.item_noun(),
    };
    let mut legend = format!(
        "{} where the gold has the row's label, and {} the column's.",
        plural_heading(noun),
        source.name
    );
    if is_cut_short {
        legend += " Only the labels with the most mistakes are shown.";
    }
    let title = format!("Confusions of {} against gold: {}", source.name, layer.title);
    let names = axis.iter().map(|answer| answer.name().to_owned()).collect();
    Heatmap::new(title, legend, names, HeatMeasure::Tokens, |row, column| {
        cells.get(&(row, column)).map_or(0.0, |&count| count as f64)
    })
}

/// The heatmap's cells as a table, for where nothing can be drawn.
pub fn heatmap_table(layer: &Layer, source: &ScoredSource) -> Table {
    let heatmap = heatmap(layer, source);
    let rows = heatmap.labels.iter().enumerate().map(|(row, name)| {
        let cell = |column| match heatmap.is_blank(row, column) {
            true => Cell::number("·"),
            false => Cell::number(heatmap.text(row, column)),
        };
        [Cell::text(name)].into_iter().chain((0..heatmap.labels.len()).map(cell)).collect()
    });
    let header = ["Gold ↓"].into_iter().chain(heatmap.labels.iter().map(String::as_str));
    Table::new(&heatmap.title, header).with_rows(rows)
}
