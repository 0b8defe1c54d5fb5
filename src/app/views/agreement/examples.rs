//! The tokens behind a bar or cell, in context.

use std::sync::Arc;

use egui::Ui;
use itertools::Itertools;

use super::label_maps;
use crate::adjudication::kinds::features::item_name;
use crate::adjudication::queue::Filter;
use crate::adjudication::{Adjudication, Site};
use crate::agreement::{Breakdown, Examples, Factorization, Scheme, Selection};
use crate::app::derived::Derived;
use crate::app::request::Request;
use crate::app::services::Services;
use crate::app::widgets::{close_button, concordance, derived_value, hint, subheading, truncated};
use crate::corpus::features::FeatureValue;
use crate::corpus::{Label, Layer};
use crate::words::count;

const WORDS: usize = 14;

#[derive(Default)]
pub struct ExamplesPanel {
    pub selection: Option<Selection>,
    /// The user has asked where in the corpus the selected cell's cases lie.
    pub asks_where: bool,
    examples: Derived<Selection, Examples>,
}

impl ExamplesPanel {
    /// Returns two labels that the user wants to see merged.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        services: &mut Services,
        state: &Adjudication,
        breakdown: &Arc<Breakdown>,
        what_ifs: &[Vec<String>],
    ) -> Option<[String; 2]> {
        ui.set_min_height(ui.available_height());
        let (selection, input) =
            (self.selection?, (Arc::clone(breakdown), Arc::clone(&state.corpus)));
        let find = move |(breakdown, corpus): (Arc<Breakdown>, Arc<_>), _: &_| {
            Ok(breakdown.examples(&corpus, selection))
        };
        self.examples.update(services, "Finding examples", selection, &input, find);
        let examples = derived_value(ui, &self.examples)?;
        let name = |category| breakdown.confusion.name(category).to_owned();
        let (title, pair) = match selection {
            Selection::Category(one) => (format!("{}, disagreements first", name(one)), None),
            Selection::Cell(a, b) | Selection::DirectedCell(_, a, b) if a == b => {
                (format!("Agreed on {}", name(a)), None)
            }
            Selection::Cell(a, b) | Selection::DirectedCell(_, a, b) => {
                (format!("{} / {}", name(a), name(b)), Some([name(a), name(b)]))
            }
        };
        let (layer, item_noun) = (breakdown.scheme.layer(), breakdown.kind.item_noun());
        let sites = |at: usize| Site::of(&state.corpus, examples.tokens[at], layer);
        let (mut merge, mut close) = (None, false);
        let left = |ui: &mut Ui| {
            subheading(ui, format!("{title}: {}", count(examples.tokens.len(), item_noun)));
            let Some(pair) = pair else { return };
            if examples.tokens.is_empty() {
                return;
            }
            if let Some(filter) = filter_for(state, &breakdown.scheme, &pair)
                && ui.button("Adjudicate these").clicked()
            {
                services.send(Request::GoTo(sites(0), Some(filter)));
            }
            self.asks_where |= ui.button("Where in the corpus?").clicked();
            if ui.button("What if they were one label?").clicked() {
                merge = Some(pair.clone());
            }
            if label_maps::has_labels_as_rows(&breakdown.scheme)
                && ui.button(label_maps::MERGE_THESE).clicked()
            {
                let rows = pair.each_ref().map(String::as_str);
                services.send(label_maps::request_to_merge(&breakdown.scheme, rows, what_ifs));
            }
        };
        egui::Sides::new().show(ui, left, |ui| close = close_button(ui, "Close the examples"));
        let words = examples.words.iter().take(WORDS);
        let words = words.map(|(word, number)| format!("{word} ({number})")).join(",  ");
        if examples.tokens.is_empty() {
            hint(
                ui,
                format!(
                    "These two labels were never given to the same {item_noun}. Try a coloured cell."
                ),
            );
        } else if !words.is_empty() {
            truncated(ui, egui::RichText::new(format!("Words: {words}")).weak());
        }
        concordance::list(ui, services, state, selection, examples.tokens.len(), sites);
        if close {
            self.selection = None;
        }
        merge
    }
}

/// The name of the label that people are shown as `category`, if there is one.
fn label_name(layer: &Layer, category: &str) -> Option<String> {
    let mut labels = (0..layer.labels.len()).map(Label::from_index);
    let label = labels.find(|&label| layer.label_in_words(label) == category)?;
    Some(layer.labels.name(label).to_owned())
}

/// The queue of the cases in which the two categories meet, if a queue can tell those.
fn filter_for(state: &Adjudication, scheme: &Scheme, categories: &[String; 2]) -> Option<Filter> {
    let layer = scheme.layer();
    // Categories that were merged in a what-if are no labels.
    let pair = match scheme {
        Scheme::Feature(_, name) if !categories.iter().any(|it| it.contains('+')) => {
            categories.each_ref().map(|value| item_name(name, &FeatureValue::from_words(value)))
        }
        Scheme::YesOrNo(..) => categories.clone(),
        Scheme::Labels(_) | Scheme::Arcs(Factorization::Label) => {
            let [first, second] =
                categories.each_ref().map(|it| label_name(&state.layers()[layer], it));
            [first?, second?]
        }
        _ => return None,
    };
    let filter = Filter { pair: Some(pair), layer: Some(layer), ..Filter::default() };
    state.cases.layers.contains(&layer).then_some(filter)
}
