//! A page to send to one annotator. It names nobody else, since an adjudicator may be an annotator
//! too, and leaves out the project's title, which is often made of names.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::escape::markup;
use super::page::{document, in_context};
use crate::adjudication::feedback::{self, Feedback, LayerFeedback};
use crate::adjudication::{Adjudication, Site};
use crate::agreement::UNNAMED_RATERS;
use crate::control::{Cancelled, Control};
use crate::corpus::HiddenNames;
use crate::corpus::{AnnotatorId, LayerId};
use crate::formats::file_stems;
use crate::table::{Cell, Table};
use crate::words::{count, listed, percent};

const CONFUSIONS: usize = 10;
const EXAMPLES_PER_CONFUSION: usize = 3;

#[derive(Debug, thiserror::Error)]
pub enum FeedbackError {
    #[error("no person has decided a case yet, so there is nothing to give feedback on")]
    NoDecisions,
    #[error("there is nobody to give feedback to, since {UNNAMED_RATERS}")]
    UnnamedRaters,
    #[error("the project has no annotator {name}, only {}", listed(.known))]
    UnknownAnnotator { name: String, known: Vec<String> },
    // It is not transparent, so that `Cancelled` is found among the causes.
    #[error("stopped")]
    Cancelled(#[from] Cancelled),
}

/// The name and the text of a file for each annotator, or for `only` the one of that name.
pub fn pages(
    state: &Adjudication,
    only: Option<&str>,
    control: &Control,
) -> Result<Vec<(String, String)>, FeedbackError> {
    if state.corpus.has_unnamed_raters {
        return Err(FeedbackError::UnnamedRaters);
    }
    let names = &state.corpus.annotators;
    if let Some(name) = only
        && !names.iter().any(|known| known == name)
    {
        return Err(FeedbackError::UnknownAnnotator {
            name: name.to_owned(),
            known: names.clone(),
        });
    }
    let all = feedback::of_annotators(state, control)?;
    if all.iter().flat_map(Feedback::values).all(|layer| layer.decided == 0) {
        return Err(FeedbackError::NoDecisions);
    }
    let mut pages = Vec::new();
    control.begin(names.len() as u64);
    for ((annotator, feedback), stem) in (0..).map(AnnotatorId).zip(&all).zip(file_stems(names)) {
        control.check()?;
        let name = state.corpus.annotator(annotator);
        if only.is_none_or(|only| only == name) {
            let hidden = HiddenNames::all_but(name, &state.whole_corpus.annotators);
            let page = Page { state, annotator, hidden, html: String::new() };
            pages.push((format!("{stem}.html"), page.finish(feedback)));
        }
        control.advance(1);
    }
    Ok(pages)
}

struct Page<'a> {
    state: &'a Adjudication,
    annotator: AnnotatorId,
    hidden: HiddenNames,
    html: String,
}

impl Page<'_> {
    fn element(&mut self, name: &str, text: &str) {
        self.html += &format!("<{name} dir=\"auto\">{}</{name}>\n", markup(text));
    }

    fn title_of(&self, layer: LayerId) -> String {
        self.hidden.remove_from(&self.state.layers()[layer].title)
    }

    fn finish(mut self, feedback: &Feedback) -> String {
        let title = format!("Feedback for {}", self.state.corpus.annotator(self.annotator));
        self.element("h1", &title);
        let decided: Vec<_> = feedback.iter().filter(|(_, it)| it.decided > 0).collect();
        if decided.is_empty() {
            self.element("p", "Nothing that you labelled has been decided by an adjudicator yet.");
            return document(&title, &self.html);
        }
        self.element(
            "p",
            "This page compares your labels with the adjudicators' decisions. They mostly decide where annotators \
            disagree, so these are the hard cases, and a share far below 100% is normal. The last column also \
            counts the items on which all who labelled them agree. Open cases, and those decided by a vote or a \
            model, are left out.",
        );
        let row = |&(&layer, it): &(&LayerId, &LayerFeedback)| {
            let share =
                |part, whole| Cell::number(format!("{} ({part} of {whole})", percent(part, whole)));
            vec![
                Cell::text(self.title_of(layer)),
                share(it.upheld, it.decided),
                Cell::number(it.acceptable),
                Cell::number(it.overruled()),
                share(it.upheld + it.agreed, it.decided + it.agreed),
            ]
        };
        let header = [
            "Layer",
            "Decided as you had it",
            "Yours is acceptable too",
            "Decided otherwise",
            "As you had it, with agreed items",
        ];
        let table = Table::new("Your agreement with the decisions", header)
            .with_rows(decided.iter().map(row));
        self.html += &table.to_html();
        for (&layer, feedback) in decided {
            self.layer(layer, feedback);
        }
        self.element("footer", concat!("Made by Adjudica ", env!("CARGO_PKG_VERSION"), "."));
        document(&title, &self.html)
    }

    fn layer(&mut self, layer: LayerId, feedback: &LayerFeedback) {
        let mut confusions = feedback.confusions();
        if confusions.is_empty() && feedback.noted.is_empty() {
            return;
        }
        self.element("h2", &self.title_of(layer));
        let rarer = confusions.split_off(confusions.len().min(CONFUSIONS)).len();
        if !confusions.is_empty() {
            let rows = confusions.iter().map(|(it, sites)| {
                vec![Cell::text(&it.own), Cell::text(&it.decided), Cell::number(sites.len())]
            });
            self.html += &Table::new("Your typical confusions", ["You chose", "Decided", "Cases"])
                .with_rows(rows)
                .to_html();
        }
        if rarer > 0 {
            let left_out = count(rarer, "rarer confusion");
            self.element("p", &format!("The table leaves out {left_out}."));
        }
        let mut shown = BTreeSet::new();
        for (mistaken, sites) in confusions {
            self.element(
                "h3",
                &format!("You chose {}, and the decision was {}", mistaken.own, mistaken.decided),
            );
            // A note explains a decision, so those with one come first.
            let examples =
                sites.iter().sorted_by_key(|site| feedback.noted.binary_search(site).is_err());
            for &site in examples.take(EXAMPLES_PER_CONFUSION) {
                shown.insert(site);
                self.example(site);
            }
        }
        let other_noted: Vec<Site> =
            feedback.noted.iter().copied().filter(|site| !shown.contains(site)).collect();
        if !other_noted.is_empty() {
            self.element(
                "h3",
                if shown.is_empty() { "Cases with a note" } else { "Other cases with a note" },
            );
            other_noted.into_iter().for_each(|site| self.example(site));
        }
    }

    fn example(&mut self, site: Site) {
        let (state, annotator) = (self.state, self.annotator);
        let sentence = state.corpus.sentence(site.sentence);
        let vote = sentence
            .annotation_by(annotator)
            .and_then(|own| state.kind(site.layer).vote(sentence, own, site));
        let (Some(vote), Some(decision), Some(ruling)) =
            (vote, state.persons_decision(site), state.ruling(site))
        else {
            return;
        };
        let context = in_context(state, site, |token| sentence.has_token(annotator, token));
        self.html += &format!("<section><p dir=\"auto\">{context}</p>");
        let names = [sentence.document.as_deref(), sentence.id.as_deref()].into_iter().flatten();
        let place: String =
            names.map(|name| format!(", {}", self.hidden.remove_from(name))).collect();
        let (own, decided) = (state.describe(site, &vote), state.describe(site, &decision));
        let verdict = if vote == decision {
            "Decided as you had it.".to_owned()
        } else if feedback::is_acceptable(state, site, &vote, &decision) {
            format!("Decided: {decided}. Yours is acceptable too.")
        } else {
            format!("Decided: {decided}.")
        };
        let flag = if ruling.debatable { " Flagged as debatable." } else { "" };
        self.element(
            "small",
            &format!("Sentence {}{place}. You: {own}. {verdict}{flag}", site.sentence.number()),
        );
        if !ruling.note.is_empty() {
            self.element("blockquote", &self.hidden.remove_from(&ruling.note));
        }
        self.html += "</section>\n";
    }
}
