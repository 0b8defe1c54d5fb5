//! The tokens behind a bar or cell, in context.

use std::sync::Arc;

use egui::Ui;

use crate::adjudication::{Adjudication, Filter, Site};
use crate::agreement::{Breakdown, Examples, Factorization, Scheme, Selection};
use crate::app::desk::{Desk, Request};
use crate::app::jobs::Derived;
use crate::app::theme::ROW;
use crate::app::widgets::{close_button, concordance, hint, long_list, subheading};
use crate::words::count;

const WORDS: usize = 14;

#[derive(Default)]
pub struct ExamplesPanel {
    pub selection: Option<Selection>,
    examples: Derived<Selection, Examples>,
}

impl ExamplesPanel {
    /// Returns two labels that the user wants to see merged.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        desk: &mut Desk,
        state: &Adjudication,
        breakdown: &Arc<Breakdown>,
    ) -> Option<[String; 2]> {
        ui.set_min_height(ui.available_height());
        let (selection, input) =
            (self.selection?, (Arc::clone(breakdown), Arc::clone(&state.corpus)));
        let find = move |(breakdown, corpus): (Arc<Breakdown>, Arc<_>), _: &_| {
            Ok(breakdown.examples(&corpus, selection))
        };
        self.examples.update(&mut desk.jobs, "Finding examples", selection, &input, find);
        let examples = self.examples.show(ui)?;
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
        let layer = breakdown.scheme.layer();
        let sites = |at: usize| Site { token: examples.tokens[at], aspect: layer.into() };
        let are_labels =
            matches!(breakdown.scheme, Scheme::Tags(_) | Scheme::Arcs(Factorization::Label))
                && pair.iter().flatten().all(|name| state.vocabulary()[layer].get(name).is_some());
        let (mut merge, mut close) = (None, false);
        let left = |ui: &mut Ui| {
            subheading(ui, format!("{title}: {}", count(examples.tokens.len(), "token")));
            let Some(pair) = pair.filter(|_| !examples.tokens.is_empty()) else { return };
            if are_labels && ui.button("Adjudicate these").clicked() {
                let filter = Filter {
                    pair: Some(pair.clone()),
                    aspect: Some(layer.into()),
                    ..Filter::default()
                };
                desk.ask(Request::GoTo(sites(0), Some(filter)));
            }
            if ui.button("What if they were one label?").clicked() {
                merge = Some(pair);
            }
        };
        egui::Sides::new().show(ui, left, |ui| close = close_button(ui, "Close the examples"));
        let words: Vec<_> = examples
            .words
            .iter()
            .take(WORDS)
            .map(|(word, number)| format!("{word} ({number})"))
            .collect();
        if words.is_empty() {
            hint(ui, "These two labels were never given to the same token. Try a coloured cell.");
        } else {
            ui.add(
                egui::Label::new(
                    egui::RichText::new(format!("Words: {}", words.join(",  "))).weak(),
                )
                .truncate(),
            );
        }
        long_list(ui, selection, (examples.tokens.len(), ROW), None, |ui, at| {
            if concordance::line(
                ui,
                state,
                sites(at),
                &concordance::standing(state, sites(at)),
                false,
            )
            .clicked()
            {
                desk.ask(Request::GoTo(sites(at), None));
            }
        });
        self.selection = self.selection.filter(|_| !close);
        merge
    }
}
