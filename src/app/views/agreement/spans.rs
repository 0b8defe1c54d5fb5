//! Agreement on one layer of spans: its figures, and the cases behind each.

use std::sync::Arc;

use egui::Ui;

use super::label_maps;
use crate::adjudication::queue::Filter;
use crate::adjudication::{Adjudication, Site};
use crate::agreement::{Counterpart, MOST_LABELS_IN_SIGHT, SpanBreakdown, SpanSelection};
use crate::app::derived::Derived;
use crate::app::request::Request;
use crate::app::services::Services;
use crate::app::widgets::{self, close_button, concordance, derived_value, hint, subheading};
use crate::corpus::{Corpus, Label, LayerId};
use crate::report::{Bars, Heatmap, spans};
use crate::table::Table;
use crate::words::{count, percent};

const MIN_FIGURE_HEIGHT: f32 = 260.0;
const CONFUSIONS: usize = 50;

/// Everything that is shown, made in one job.
pub struct Measured {
    pub breakdown: SpanBreakdown,
    bars: Bars,
    labels_of_bars: Vec<Label>,
    heatmap: Heatmap,
    heatmap_axis: Vec<Counterpart>,
    confusions: Table,
    pub pairs: Table,
}

impl Measured {
    fn of(corpus: &Corpus, breakdown: SpanBreakdown) -> Self {
        Self {
            bars: spans::f1_bars(corpus, &breakdown),
            labels_of_bars: spans::f1_by_label(corpus, &breakdown)
                .into_iter()
                .map(|(label, _)| label)
                .collect(),
            heatmap: spans::heatmap(corpus, &breakdown),
            heatmap_axis: spans::heatmap_axis(corpus, &breakdown),
            confusions: spans::confusion_table(corpus, &breakdown, CONFUSIONS),
            pairs: spans::pair_table(corpus, &breakdown),
            breakdown,
        }
    }
}

#[derive(Default)]
pub struct SpanFigures {
    pub measured: Derived<LayerId, Measured>,
    pub selection: Option<SpanSelection>,
    examples: Derived<(LayerId, SpanSelection), Vec<Site>>,
}

impl SpanFigures {
    /// Returns whether new figures have just come.
    pub fn measure(
        &mut self,
        services: &mut Services,
        state: &Adjudication,
        layer: LayerId,
    ) -> bool {
        let measure = move |corpus: Arc<Corpus>, control: &_| {
            Ok(Measured::of(&corpus, SpanBreakdown::of(&corpus, layer, control)?))
        };
        self.measured.update(services, "Measuring agreement", layer, &state.corpus, measure)
    }

    pub fn differences(&mut self, ui: &mut Ui, measured: &Measured) {
        let agreement = &measured.breakdown.agreement;
        ui.spacing_mut().item_spacing.y = 3.0;
        ui.label("Spans without a match");
        for (name, spans, selection) in spans::kinds_of_difference(agreement) {
            let share = percent(spans as usize, (agreement.spans - agreement.matched) as usize);
            if ui.link(format!("{name}: {spans} ({share})")).clicked() {
                self.selection = Some(selection);
            }
        }
    }

    pub fn figures(
        &mut self,
        ui: &mut Ui,
        services: &mut Services,
        measured: &Measured,
        height: f32,
    ) {
        let Measured { bars, labels_of_bars, heatmap, heatmap_axis, .. } = measured;
        let place = |wanted| heatmap_axis.iter().position(|&it| it == wanted);
        let (bar, cell) = match self.selection {
            Some(SpanSelection::Label(label)) => {
                (labels_of_bars.iter().position(|&it| it == label), None)
            }
            Some(SpanSelection::Cell(row, column)) => (None, place(row).zip(place(column))),
            _ => (None, None),
        };
        let bottom = ui.cursor().top() + height.max(MIN_FIGURE_HEIGHT) - 4.0;
        ui.horizontal_top(|ui| {
            let title = "Exact F1 by label";
            let advice = Some(widgets::bars::advice(bars.bars.len() > MOST_LABELS_IN_SIGHT));
            if let Some(at) =
                widgets::bars::beside_heatmap(ui, services, title, advice, bars, bottom, bar)
            {
                self.selection = Some(SpanSelection::Label(labels_of_bars[at]));
            }
            ui.vertical(|ui| {
                widgets::heatmap::title(ui, services, "Confusions between annotators", heatmap);
                let gesture = widgets::heatmap::show_with_rows_to_drag(
                    ui,
                    heatmap,
                    widgets::heatmap::height_down_to(ui, bottom),
                    1.0,
                    cell,
                    |row| matches!(heatmap_axis[row], Counterpart::Label(_)),
                );
                if let Some(rows) = gesture.rows_to_merge {
                    let labels = rows.map(|row| heatmap.labels[row].clone()).into();
                    services.send(Request::MapLabels(measured.breakdown.layer, labels));
                }
                if let Some((row, column)) = gesture.clicked {
                    self.selection =
                        Some(SpanSelection::Cell(heatmap_axis[row], heatmap_axis[column]));
                }
            });
        });
    }

    pub fn confusions(&mut self, ui: &mut Ui, services: &mut Services, measured: &Measured) {
        hint(
            ui,
            if measured.confusions.rows.is_empty() {
                "The annotators never disagree here."
            } else {
                "Click a row for its examples."
            },
        );
        if let Some(row) = widgets::table::show(ui, services, &measured.confusions, true) {
            let (own, theirs) = spans::confusions(&measured.breakdown)[row];
            self.selection = Some(SpanSelection::Cell(Counterpart::Label(own), theirs));
        }
    }

    pub fn examples(
        &mut self,
        ui: &mut Ui,
        services: &mut Services,
        state: &Adjudication,
        measured: &Arc<Measured>,
        selection: SpanSelection,
    ) {
        ui.set_min_height(ui.available_height());
        let layer = measured.breakdown.layer;
        let key = (layer, selection);
        self.examples.update(services, "Finding examples", key, measured, move |measured, _| {
            let clusters = measured.breakdown.examples(selection).into_iter();
            Ok(clusters
                .map(|(sentence, tokens)| Site::on_tokens(sentence, tokens, layer))
                .collect())
        });
        let Some(sites) = derived_value(ui, &self.examples) else { return };
        let name = |it: Counterpart| it.name(state.corpus.labels(layer)).to_owned();
        let (title, pair) = match selection {
            SpanSelection::Cell(row, column) if row == column => {
                (format!("Agreed on {}", name(row)), None)
            }
            SpanSelection::Cell(row, column) => {
                // The queue filters by labels, and another boundary is none.
                let is_filtered = ![row, column].contains(&Counterpart::OtherBoundary);
                let pair = [name(row), name(column)];
                (pair.join(" / "), is_filtered.then_some(pair))
            }
            SpanSelection::Label(label) => {
                (format!("{}, disagreements first", name(Counterpart::Label(label))), None)
            }
            SpanSelection::OtherLabel => ("Other label".to_owned(), None),
            SpanSelection::Counterpart(Counterpart::NoSpan) => ("Missed".to_owned(), None),
            SpanSelection::Counterpart(_) => ("Other boundary".to_owned(), None),
        };
        let left = |ui: &mut Ui| {
            subheading(ui, format!("{title}: {}", count(sites.len(), "place")));
            if let (Some(&first), Some(_)) = (sites.first(), &pair)
                && ui.button("Adjudicate these").clicked()
            {
                let filter = Filter { pair, layer: Some(layer), ..Filter::default() };
                services.send(Request::GoTo(first, Some(filter)));
            }
            if let SpanSelection::Cell(row @ Counterpart::Label(_), column @ Counterpart::Label(_)) =
                selection
                && row != column
                && ui.button(label_maps::MERGE_THESE).clicked()
            {
                services.send(Request::MapLabels(layer, vec![name(row), name(column)]));
            }
        };
        if egui::Sides::new().show(ui, left, |ui| close_button(ui, "Close the examples")).1 {
            self.selection = None;
        }
        if sites.is_empty() {
            hint(ui, "This never happened. Try a coloured cell.");
        }
        concordance::list(ui, services, state, selection, sites.len(), |at| sites[at]);
    }
}
