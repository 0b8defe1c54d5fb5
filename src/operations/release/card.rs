//! The data card of a release: a README that Hugging Face reads too.

use anyhow::Result;
use itertools::{Itertools, chain};
use serde_json::json;

use super::options::ReleaseOptions;
use crate::adjudication::Adjudication;
use crate::adjudication::provenance::{self, Provenance};
use crate::control::Control;
use crate::corpus::{Corpus, Scale, Sentence};
use crate::formats::{Dataset, Format, texts_in};
use crate::json::{Coefficients, Figures, Interval, Summary};
use crate::words::{count, interval, score};

/// By this a card is told from a README of the user's own.
pub const MARK: &str = "<!-- Written by adjudica release. -->";

pub struct Card<'a> {
    pub state: &'a Adjudication,
    /// The adjudicated corpus, with the names that may be published.
    pub released: &'a Corpus,
    pub dataset: &'a Dataset<'a>,
    pub options: &'a ReleaseOptions,
    pub format: Format,
    /// Those that are not empty.
    pub splits: &'a [(&'static str, Vec<Sentence>)],
}

fn table<const COLUMNS: usize>(
    header: [&str; COLUMNS],
    rows: impl IntoIterator<Item = [String; COLUMNS]>,
) -> String {
    let line = |cells: [String; COLUMNS]| {
        let mut cells =
            cells.iter().map(|it| it.replace('|', "\\|").replace(char::is_control, " "));
        format!("| {} |", cells.join(" | "))
    };
    let head = [header.map(String::from), header.map(|_| "---".to_owned())];
    chain!(head, rows).map(line).join("\n")
}

impl Card<'_> {
    pub fn text(&self, control: &Control) -> Result<String> {
        let sections = [
            MARK.to_owned(),
            "# Adjudicated corpus".to_owned(),
            self.people(),
            "## Splits".to_owned(),
            self.splits(),
            "## Where the labels come from".to_owned(),
            self.provenance(),
            "## Agreement before adjudication".to_owned(),
            self.agreement(&Summary::of(&self.state.corpus, control)?),
            "## Labels".to_owned(),
            self.labels(),
            "## Files".to_owned(),
            self.files(),
        ];
        Ok(format!("{}{}\n", self.front_matter(), sections.join("\n\n")))
    }

    /// JSON is YAML too.
    fn front_matter(&self) -> String {
        if !matches!(self.format, Format::Jsonl | Format::Csv) {
            return String::new();
        }
        let file = |(name, _): &(&str, _)| {
            let split = if *name == "dev" { "validation" } else { name };
            json!({"split": split, "path": format!("{name}.{}", self.format.extension())})
        };
        let mut config = json!({"config_name": "default", "data_files": self.splits.iter().map(file).collect_vec()});
        if self.format == Format::Csv {
            // Otherwise the word “null” would be read as a missing value.
            config["keep_default_na"] = false.into();
            return format!("---\nconfigs: [{config}]\n---\n\n");
        }
        let info = json!({"features": self.dataset.features()});
        format!("---\nconfigs: [{config}]\ndataset_info: {info}\n---\n\n")
    }

    fn people(&self) -> String {
        let (corpus, adjudicators) = (self.released, provenance::adjudicators(self.state));
        let mut text = if corpus.has_unnamed_raters {
            format!(
                "Each item has up to {}, by unnamed raters.",
                count(corpus.annotators.len(), "vote")
            )
        } else if self.options.disclosure.names {
            format!("Annotated by {}.", corpus.annotators.join(", "))
        } else {
            format!(
                "Labelled by {}, under pseudonyms.",
                count(corpus.annotators.len(), "annotator")
            )
        };
        if !corpus.excluded_annotators.is_empty() {
            let excluded = count(corpus.excluded_annotators.len(), "further annotator");
            text += &format!(" The work of {excluded} was excluded.");
        }
        if self.options.disclosure.names && !adjudicators.is_empty() {
            text += &format!(" Adjudicated by {}.", adjudicators.iter().join(", "));
        }
        if !self.dataset.has_texts {
            text += " The texts are not included: `id` is each text's id at its source.";
        }
        text + &format!(" Made with Adjudica {}.", env!("CARGO_PKG_VERSION"))
    }

    fn splits(&self) -> String {
        let row = |(name, sentences): &(&str, Vec<Sentence>)| {
            let documents = sentences.iter().filter_map(|it| it.document.as_ref()).unique().count();
            let tokens = sentences.iter().filter(|it| !it.lacks_text()).map(Sentence::len).sum();
            let [items, tokens, documents] =
                [texts_in(sentences).count(), tokens, documents].map(|it| it.to_string());
            [format!("`{name}.{}`", self.format.extension()), items, tokens, documents]
        };
        let (splitting, noun) = (self.options.splitting, self.released.sentence_noun());
        format!(
            "{}\n\nDrawn as {} with seed {}. Identical texts are in one split{}.",
            table(
                ["file", &format!("{noun}s"), "tokens", "documents"],
                self.splits.iter().map(row)
            ),
            splitting.shares,
            splitting.seed,
            if splitting.keeps_documents {
                ", and so is each document if there are several"
            } else {
                ""
            }
        )
    }

    fn provenance(&self) -> String {
        let header = [
            "layer",
            "annotators agreed",
            "one annotator's",
            "decided by a person",
            "by a vote",
            "by a rule",
            "by a model",
            "undecided",
        ];
        let row = |&layer: &_| {
            let Provenance { agreed, one_annotator, person, vote, rule, model, open } =
                Provenance::of(self.state, layer);
            let counts = [0, agreed, one_annotator, person, vote, rule, model, open];
            let mut row = counts.map(|it| it.to_string());
            row[0] = self.released.layers[layer].name.to_string();
            row
        };
        table(header, self.dataset.layers.iter().map(row))
            + "\n\nSpans that overlap count as one. What is undecided has no label in the gold data."
    }

    fn agreement(&self, summary: &Summary) -> String {
        let mut rows = Vec::new();
        for own in &summary.layers {
            let Some(layer) = self.state.layers().with_name(&own.name) else { continue };
            let (items, figures) = headline_figures(&own.figures);
            for (name, value, range) in figures.into_iter().filter(|it| it.1.is_some()) {
                let layer = self.released.layers[layer].name.to_string();
                rows.push([layer, items.to_string(), name.into(), score(value), interval(range)]);
            }
        }
        if rows.is_empty() {
            return "No item was labelled twice.".to_owned();
        }
        table(["layer", "items", "measure", "value", "95% interval"], rows)
    }

    fn labels(&self) -> String {
        let mut rows = Vec::new();
        for &id in &self.dataset.layers {
            let layer = &self.released.layers[id];
            if !layer.kind.has_closed_label_set() && !layer.kind.labels_whole_text() {
                continue;
            }
            let in_sentence = |sentence: &Sentence| -> Vec<_> {
                match sentence.gold().spans(id) {
                    Some(column) => column.spans().iter().map(|span| span.label).collect(),
                    None if sentence.continues_previous() && layer.kind.labels_whole_text() => {
                        Vec::new()
                    }
                    None => sentence.gold().given_labels(id).collect(),
                }
            };
            let values = self.released.sentences.iter().flat_map(in_sentence);
            let counts = values.flat_map(|it| layer.kind.labels_in(layer.labels.name(it))).counts();
            let by_count =
                counts.iter().sorted_by_key(|&(name, count)| (std::cmp::Reverse(count), name));
            let mut text = by_count.map(|(name, count)| format!("{name} ({count})")).join(", ");
            if let Some(scale) = Scale::of(layer).filter(|scale| !scale.is_numeric) {
                text += &format!(". Means count from 1 along {}", scale.labels.join(" < "));
            }
            rows.push([layer.name.to_string(), text]);
        }
        table(["layer", "labels in the gold data"], rows)
    }

    fn files(&self) -> String {
        let unit = if self.dataset.counts_characters {
            "characters for spans, and else tokens"
        } else {
            "tokens"
        };
        format!(
            "- `votes-LAYER.csv` has a row for each item and a column for each annotator. An empty cell is no vote. An arc is \
             `head:relation`, and `O` says that the annotator has no span with just these edges.\n\
             - `soft-labels-LAYER.jsonl` has the same items, with the `labels` that were given, their `shares` of the \
             `votes`, the `mean` of ratings, and whether the item was flagged as `debatable`.\n\n\
             `id` is the same in all files. `start` and `end` count {unit}, from 0, and `end` is not included. \
             Cells are not guarded against being run as formulas, so import them into a spreadsheet as text."
        )
    }
}

type Figure = (&'static str, Option<f64>, Option<Interval>);

/// With the number of items.
fn headline_figures(figures: &Figures) -> (usize, Vec<Figure>) {
    const RAW: &str = "raw agreement";
    const KAPPA: &str = "Cohen's κ";
    const ALPHA: &str = "Krippendorff's α";
    match figures {
        Figures::Labels(own) | Figures::Features { whole_bundles: own, .. } => {
            let Coefficients { items, scores, intervals, .. } = own;
            let raw = (RAW, scores.raw, intervals.raw);
            (
                *items,
                vec![
                    raw,
                    (KAPPA, scores.kappa, intervals.kappa),
                    (ALPHA, scores.alpha, intervals.alpha),
                ],
            )
        }
        Figures::WholeText(own) => {
            let (scores, intervals) = (&own.scores, &own.intervals);
            let figures = vec![
                (RAW, scores.nominal.raw, intervals.nominal.raw),
                (KAPPA, scores.nominal.kappa, intervals.nominal.kappa),
                (ALPHA, scores.nominal.alpha, intervals.nominal.alpha),
                ("ordinal α", scores.ordered.alpha_ordinal, intervals.ordered.alpha_ordinal),
                ("interval α", scores.ordered.alpha_interval, intervals.ordered.alpha_interval),
            ];
            (own.items, figures)
        }
        Figures::Arcs { items, scores, intervals, .. } => {
            (*items, vec![("UAS", scores.uas, intervals.uas), ("LAS", scores.las, intervals.las)])
        }
        Figures::Spans(own) => {
            (own.items, vec![("span F1", own.scores.span_f1, own.intervals.span_f1)])
        }
        Figures::Tokenisation { items, raw, .. } => (*items, vec![(RAW, Some(*raw), None)]),
    }
}
