//! Agreement: headline figures, F1 bars, the heatmap and tables, each a link to its examples.

mod along;
mod annotators;
mod examples;
mod gold;
mod headlines;
mod heatmap_options;
mod label_maps;
mod scheme_tabs;
mod spans;

use std::sync::Arc;

use egui::{CentralPanel, Panel, Rect, ScrollArea, Ui, vec2};

use crate::adjudication::Adjudication;
use crate::agreement::{Breakdown, Scheme, Selection, SpanSelection};
use crate::app::derived::Derived;
use crate::app::services::Services;
use crate::app::theme::GAP;
use crate::app::widgets::heatmap::Gesture;
use crate::app::widgets::{self, derived_value, hint, tabs};
use crate::corpus::LayerId;
use crate::report::agreement::{
    annotator_matrix, bias_table, confusion_table, extent_of, f1_table,
};
use crate::report::{self, Bars, Heatmap, HeatmapOptions};
use crate::table::Table;
use along::Compared;
use scheme_tabs::SchemeTabs;

const MIN_FIGURE_HEIGHT: f32 = 300.0;
const CONFUSIONS: usize = 50;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Figures,
    Confusions,
    Annotators,
    Pairs,
    Gold,
    Along,
}

/// The chosen tab, and those tabs that are alike for every kind of layer.
#[derive(Default)]
struct Tabs {
    chosen: Tab,
    annotators: annotators::AnnotatorsPanel,
    gold: gold::GoldPanel,
    along: along::AlongTab,
}

impl Tabs {
    fn resume(&mut self, earlier: &Self) {
        (self.chosen, self.annotators.order) = (earlier.chosen, earlier.annotators.order);
    }

    /// The plot and its cases need the room.
    fn leave_room_for_headlines(&self) -> bool {
        !matches!(self.chosen, Tab::Along | Tab::Gold)
    }

    fn row(&mut self, ui: &mut Ui, state: &Adjudication, title_of_pairs: &str, extent: String) {
        let mut offered = vec![(Tab::Figures, "Figures"), (Tab::Confusions, "Confusions")];
        if !state.corpus.has_unnamed_raters {
            offered.extend([(Tab::Annotators, "Annotators"), (Tab::Pairs, title_of_pairs)]);
        }
        if state.corpus.has_gold() {
            offered.push((Tab::Gold, gold::TAB_TITLE));
        }
        offered.push((Tab::Along, along::TAB_TITLE));
        // A change of roles may have taken the tab away.
        if offered.iter().all(|&(tab, _)| tab != self.chosen) {
            self.chosen = Tab::Figures;
        }
        tabs(ui, &mut self.chosen, offered);
        ui.separator();
        ui.add(egui::Label::new(egui::RichText::new(extent).weak()).extend());
    }

    fn point_out_stretch(&mut self, ui: &mut Ui, state: &Adjudication) {
        if self.chosen != Tab::Along && self.along.notice(ui, state) {
            self.chosen = Tab::Along;
        }
    }
}

#[derive(Default)]
pub struct AgreementView {
    scheme_tabs: Option<SchemeTabs>,
    merges: Vec<Vec<String>>,
    tabs: Tabs,
    /// Layers of spans keep their own place.
    tabs_of_spans: Tabs,
    options: HeatmapOptions,
    /// The heatmap's zoom, as a power of two.
    zoom: f32,
    /// Counts the breakdowns that have come, as the key of what is derived from them.
    generation: u64,
    breakdown: Derived<(Scheme, Vec<Vec<String>>), Breakdown>,
    figures: Derived<(u64, HeatmapOptions), (Bars, Heatmap)>,
    tables: Derived<(u64, u64), [Table; 4]>,
    headlines: headlines::Headlines,
    examples: examples::ExamplesPanel,
    had_examples: bool,
    spans: spans::SpanFigures,
}

impl AgreementView {
    /// Shows what `earlier` showed, after the project has been changed and opened again.
    pub fn resume(&mut self, earlier: &Self, state: &Adjudication) {
        self.tabs.resume(&earlier.tabs);
        self.tabs_of_spans.resume(&earlier.tabs_of_spans);
        let mut tabs = SchemeTabs::new(state);
        if let Some(layer) = earlier.scheme_tabs.as_ref().and_then(SchemeTabs::chosen_layer) {
            tabs.choose_layer(layer);
        }
        self.scheme_tabs = Some(tabs);
    }

    pub fn ui(&mut self, ui: &mut Ui, services: &mut Services, state: &Adjudication) {
        let scheme_tabs = self.scheme_tabs.get_or_insert_with(|| SchemeTabs::new(state));
        if let Some(layer) = scheme_tabs.chosen_span_layer() {
            return self.page_of_spans(ui, services, state, layer);
        }
        let Some(scheme) = scheme_tabs.chosen() else {
            let advice = "These trees have neither relations nor tags. Their heads can still be adjudicated.";
            return drop(widgets::page(ui).show(ui, |ui| {
                self.headlines.trees(ui, services, state);
                hint(ui, advice);
            }));
        };
        let (merges, key) = (self.merges.clone(), (scheme.clone(), self.merges.clone()));
        let chosen_scheme = scheme.clone();
        let measure = move |corpus: Arc<_>, control: &_| {
            Ok(Breakdown::of(&corpus, scheme, &merges, control)?)
        };
        if self.breakdown.update(services, "Measuring agreement", key, &state.corpus, measure) {
            self.generation += 1;
            (self.figures, self.tables, self.examples, self.tabs.along) = Default::default();
        }
        if std::mem::take(&mut self.examples.asks_where) {
            self.tabs.chosen = Tab::Along;
        }
        let has_examples = self.examples.selection.is_some();
        if let Some(breakdown) = self.breakdown.value()
            && has_examples
        {
            examples_panel(ui).show(ui, |ui| {
                if let Some(pair) = self.examples.ui(ui, services, state, &breakdown, &self.merges)
                {
                    self.merge(pair);
                }
            });
        }
        scrolling_page(ui, |ui, bottom, viewport| {
            self.schemes(ui, services, state);
            let Some(breakdown) = derived_value(ui, &self.breakdown) else { return };
            // The last figures must not stand under another layer's tab.
            if breakdown.scheme != chosen_scheme {
                ui.weak("Working…");
                return;
            }
            let layer = breakdown.scheme.layer();
            self.tabs.along.measure(services, state, Compared::Categories(Arc::clone(&breakdown)));
            match breakdown.scheme {
                _ if !self.tabs.leave_room_for_headlines() => {}
                Scheme::Labels(_) | Scheme::Feature(..) | Scheme::YesOrNo(..) => {
                    headlines::categories(ui, services, &breakdown)
                }
                Scheme::Arcs(_) => self.headlines.trees(ui, services, state),
            }
            self.toolbar(ui, services, state, &breakdown);
            self.tabs.point_out_stretch(ui, state);
            let mut height = bottom - viewport.top() - ui.cursor().top();
            // Where the examples leave too little room, the figures get it and the headlines scroll away.
            if has_examples && height < MIN_FIGURE_HEIGHT && self.tabs.chosen == Tab::Figures {
                height = viewport.height();
                ui.set_min_height(height + 2.0 * GAP);
                if !self.had_examples {
                    let figures = ui.cursor().translate(vec2(0.0, GAP));
                    let corner = figures.with_max_y(figures.top()).with_max_x(figures.left());
                    ui.scroll_to_rect(corner, Some(egui::Align::Min));
                }
            }
            match self.tabs.chosen {
                Tab::Figures
                    if let Some(tabs) = &mut self.scheme_tabs
                        && tabs.shows_whole_values(state) =>
                {
                    tabs.part_table(ui, services, state)
                }
                Tab::Figures => self.figures(ui, services, state, &breakdown, height),
                Tab::Annotators => self.tabs.annotators.ui(ui, services, state, layer, height),
                Tab::Gold => self.tabs.gold.ui(ui, services, state, layer, height),
                Tab::Along => {
                    if let Some(
                        Selection::Cell(one, other) | Selection::DirectedCell(_, one, other),
                    ) = self.examples.selection.take()
                    {
                        let confusion = &breakdown.confusion;
                        self.tabs.along.show_cell(confusion.name(one), confusion.name(other));
                    }
                    self.tabs.along.ui(ui, services, state, height);
                }
                Tab::Confusions | Tab::Pairs => self.tables(ui, services, state, &breakdown),
            }
        });
        self.had_examples = has_examples;
    }

    fn page_of_spans(
        &mut self,
        ui: &mut Ui,
        services: &mut Services,
        state: &Adjudication,
        layer: LayerId,
    ) {
        if self.spans.measure(services, state, layer) {
            (self.spans.selection, self.tabs_of_spans.along) = Default::default();
        }
        if let (Some(measured), Some(selection)) =
            (self.spans.measured.current(), self.spans.selection)
        {
            examples_panel(ui)
                .show(ui, |ui| self.spans.examples(ui, services, state, &measured, selection));
        }
        scrolling_page(ui, |ui, bottom, viewport| {
            self.schemes(ui, services, state);
            let (spans, tabs) = (&mut self.spans, &mut self.tabs_of_spans);
            let Some(measured) = derived_value(ui, &spans.measured) else { return };
            if measured.breakdown.layer != layer {
                ui.weak("Working…");
                return;
            }
            tabs.along.measure(services, state, Compared::Spans(layer));
            let extent = report::spans::extent(&state.corpus, &measured.breakdown);
            // The examples need the room more than the headlines do.
            if spans.selection.is_none() && tabs.leave_room_for_headlines() {
                let figures = report::spans::headlines(&measured.breakdown.agreement);
                headlines::cards(ui, services, &extent, &figures, |ui| {
                    spans.differences(ui, &measured)
                });
            }
            ui.horizontal_wrapped(|ui| {
                tabs.row(ui, state, "Pairs", extent);
                label_maps::buttons(ui, services, state, layer);
            });
            tabs.point_out_stretch(ui, state);
            let height = bottom - viewport.top() - ui.cursor().top();
            match tabs.chosen {
                Tab::Figures => spans.figures(ui, services, &measured, height),
                Tab::Along => {
                    if let Some(SpanSelection::Cell(row, column)) = spans.selection.take() {
                        let labels = state.corpus.labels(layer);
                        tabs.along.show_cell(row.name(labels), column.name(labels));
                    }
                    tabs.along.ui(ui, services, state, height);
                }
                Tab::Confusions => spans.confusions(ui, services, &measured),
                Tab::Annotators => tabs.annotators.ui(ui, services, state, layer, height),
                Tab::Gold => tabs.gold.ui(ui, services, state, layer, height),
                Tab::Pairs if measured.pairs.rows.is_empty() => {}
                Tab::Pairs => {
                    widgets::table::show(ui, services, &measured.pairs, false);
                }
            }
        });
    }

    #[cfg(feature = "bench")]
    pub fn shows_figures(&self) -> bool {
        self.figures.value().is_some() || self.spans.measured.value().is_some()
    }

    /// Each name is a label, or the joined name of an earlier merge.
    fn merge(&mut self, names: [String; 2]) {
        let mut merged = Vec::new();
        for name in names {
            match self.merges.iter().position(|group| group.join("+") == name) {
                Some(at) => merged.extend(self.merges.remove(at)),
                None => merged.push(name),
            }
        }
        self.merges.push(merged);
    }

    fn layer_tabs(&mut self, ui: &mut Ui, state: &Adjudication) {
        if self.scheme_tabs.as_mut().is_some_and(|tabs| tabs.layer_tabs(ui, state)) {
            self.merges.clear();
        }
    }

    fn schemes(&mut self, ui: &mut Ui, services: &mut Services, state: &Adjudication) {
        let has_tall_tabs = self.scheme_tabs.as_ref().is_some_and(SchemeTabs::has_tall_tabs);
        ui.horizontal_wrapped(|ui| {
            ui.heading("Agreement");
            if !has_tall_tabs {
                self.layer_tabs(ui, state);
            }
            self.headlines.about(ui, services, state);
        });
        if has_tall_tabs {
            ui.horizontal_wrapped(|ui| self.layer_tabs(ui, state));
        }
        if self.scheme_tabs.as_mut().is_some_and(|tabs| tabs.part_tabs(ui, services, state)) {
            self.merges.clear();
        }
    }

    fn toolbar(
        &mut self,
        ui: &mut Ui,
        services: &mut Services,
        state: &Adjudication,
        breakdown: &Breakdown,
    ) {
        ui.horizontal_wrapped(|ui| {
            self.tabs.row(ui, state, "Pairs and biases", extent_of(breakdown));
            label_maps::buttons(ui, services, state, breakdown.scheme.layer());
            self.merges.retain(|group| {
                let name = group.join("+");
                let button =
                    egui::Button::new(format!("What if {name} were one label  ×")).selected(true);
                !ui.add(button).accessible_name(format!("Unmerge {name}")).clicked()
            });
        });
        if let Scheme::Arcs(factorization) = breakdown.scheme {
            hint(ui, format!("{}: {}", factorization.name(), factorization.explanation()));
        }
    }

    fn figures(
        &mut self,
        ui: &mut Ui,
        services: &mut Services,
        state: &Adjudication,
        breakdown: &Arc<Breakdown>,
        height: f32,
    ) {
        let (options, input) = (self.options, (Arc::clone(breakdown), Arc::clone(&state.corpus)));
        let key = (self.generation, options);
        self.figures.update(services, "Drawing", key, &input, move |(breakdown, corpus), _| {
            let bars = Bars::f1(&breakdown, options.min_tokens);
            Ok((bars, Heatmap::of_annotators(&breakdown, &corpus.annotators, options)))
        });
        let Some(figures) = derived_value(ui, &self.figures) else { return };
        let (bars, heatmap) = &*figures;
        let (confusion, height) = (&breakdown.confusion, height.max(MIN_FIGURE_HEIGHT));
        let (bar, cell) = match self.examples.selection {
            Some(Selection::Category(one)) => {
                (bars.bars.iter().position(|bar| bar.name == confusion.name(one)), None)
            }
            Some(Selection::Cell(a, b) | Selection::DirectedCell(_, a, b)) => {
                (None, heatmap.cell(confusion.name(a), confusion.name(b)))
            }
            None => (None, None),
        };
        let bottom = ui.cursor().top() + height - 4.0;
        ui.horizontal_top(|ui| {
            let (title, advice) =
                ("F1 by label", Some(widgets::bars::advice(breakdown.has_many_labels())));
            if let Some(at) =
                widgets::bars::beside_heatmap(ui, services, title, advice, bars, bottom, bar)
            {
                self.examples.selection =
                    confusion.category(&bars.bars[at].name).map(Selection::Category);
            }
            ui.vertical(|ui| {
                widgets::heatmap::title(ui, services, "Confusions between annotators", heatmap);
                heatmap_options::show(
                    ui,
                    services,
                    state,
                    breakdown,
                    &mut self.options,
                    &mut self.zoom,
                );
                let can_merge = label_maps::has_labels_as_rows(&breakdown.scheme);
                let Gesture { clicked, rows_to_merge } = widgets::heatmap::show_with_rows_to_drag(
                    ui,
                    heatmap,
                    widgets::heatmap::height_down_to(ui, bottom),
                    self.zoom.exp2(),
                    cell,
                    |_| can_merge,
                );
                if let Some(rows) = rows_to_merge {
                    let rows = rows.map(|row| heatmap.labels[row].as_str());
                    let scheme = &breakdown.scheme;
                    services.send(label_maps::request_to_merge(scheme, rows, &self.merges));
                }
                let category = |at: usize| confusion.category(&heatmap.labels[at]);
                if let Some((a, b)) =
                    clicked.and_then(|(row, column)| category(row).zip(category(column)))
                {
                    let directed = options.directed.map(|pair| Selection::DirectedCell(pair, a, b));
                    self.examples.selection = directed.or(Some(Selection::Cell(a, b)));
                }
            });
        });
    }

    fn tables(
        &mut self,
        ui: &mut Ui,
        services: &mut Services,
        state: &Adjudication,
        breakdown: &Arc<Breakdown>,
    ) {
        let (key, input) =
            ((self.generation, state.revision()), (Arc::clone(breakdown), state.clone()));
        self.tables.update(services, "Counting", key, &input, |(breakdown, state), _| {
            Ok([
                confusion_table(&state, &breakdown, CONFUSIONS),
                f1_table(&breakdown),
                annotator_matrix(&state.corpus, &breakdown),
                bias_table(&state, breakdown.scheme.layer()),
            ])
        });
        let Some(tables) = derived_value(ui, &self.tables) else { return };
        let [confusions, f1, matrix, bias] = &*tables;
        if self.tabs.chosen == Tab::Pairs {
            widgets::table::show(ui, services, matrix, false);
            widgets::table::show(ui, services, bias, false);
            hint(
                ui,
                "“Uses more” counts how much more often than the reference an annotator chose a label. Rows against the decisions come as you adjudicate.",
            );
            return;
        }
        hint(
            ui,
            match (confusions.rows.is_empty(), state.rulings().iter().next()) {
                (true, _) => "The annotators never disagree here.",
                (_, None) => {
                    "Click a row for its examples. As you adjudicate, each gets its share of debatable cases and of slips."
                }
                (_, Some(_)) => {
                    "Click a row for its examples. A slip is a case decided and not flagged as debatable."
                }
            },
        );
        if let Some(row) = widgets::table::show(ui, services, confusions, true) {
            self.examples.selection =
                breakdown.confusion.confused().get(row).map(|&(a, b, _)| Selection::Cell(a, b));
        }
        if let Some(row) = widgets::table::show(ui, services, f1, true) {
            self.examples.selection = breakdown.by_f1(0).get(row).copied().map(Selection::Category);
        }
    }
}

fn examples_panel(ui: &Ui) -> Panel {
    let height = (ui.available_height() * 0.34).max(180.0);
    let panel = Panel::bottom("examples").resizable(true).default_size(height).min_size(150.0);
    panel.frame(widgets::side(ui))
}

/// `content` is given the bottom of the page and the part that is in sight.
fn scrolling_page(ui: &mut Ui, content: impl FnOnce(&mut Ui, f32, Rect)) {
    CentralPanel::no_frame().frame(widgets::page(ui)).show(ui, |ui| {
        let bottom = ui.available_rect_before_wrap().bottom();
        let area = ScrollArea::vertical().auto_shrink(false);
        area.show_viewport(ui, |ui, viewport| content(ui, bottom, viewport));
    });
}
