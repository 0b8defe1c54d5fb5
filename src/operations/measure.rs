//! Measuring agreement: every headline figure at once, or the tables of one layer.

use anyhow::Result;

use super::measure_along::MeasureAlong;
use super::open::Input;
use crate::adjudication::Adjudication;
use crate::adjudication::queue::{self, Status};
use crate::agreement::{Breakdown, Factorization, Scheme, SpanBreakdown, UNNAMED_RATERS};
use crate::control::{Cancelled, Control};
use crate::corpus::{Corpus, LayerId};
use crate::json::{Attachment, Measurement, Summary, TreeAlpha};
use crate::profiles::GoldScores;
use crate::report::agreement::*;
use crate::report::{gold, spans};
use crate::table::{Cell, Table};

const CONFUSIONS: usize = 10;
const MOST_SOURCES_SCORED: usize = 12;

pub fn figures(input: &Input, along: &MeasureAlong, control: &Control) -> Result<Measurement> {
    Ok(Measurement {
        along: along.listed(&input.corpus, control)?,
        summary: Summary::of(&input.corpus, control)?,
        unread: input.origin.unread.clone(),
    })
}

pub fn why_undefined(corpus: &Corpus, summary: &Summary) -> impl Iterator<Item = String> {
    let tags = summary.tags.iter().filter_map(|tags| Some(("κ", tags.undefined?)));
    let trees = summary.trees.iter().filter_map(|trees| Some(("α plain", trees.alpha.undefined?)));
    let is_untold = summary.tags.is_none() && !Scheme::all_in(corpus).is_empty();
    let unnamed = (is_untold && corpus.has_unnamed_raters).then_some(("κ", UNNAMED_RATERS));
    tags.chain(unnamed).chain(trees).map(|(name, reason)| format!("{name} is undefined: {reason}"))
}

pub enum Measure {
    Attachment,
    Spans(LayerId),
    Categories(Scheme),
    AgainstGold(LayerId),
    TreeAlpha,
}

impl Measure {
    /// All that the corpus has, but for [`Self::TreeAlpha`].
    pub fn quick_ones(corpus: &Corpus) -> Vec<Self> {
        let mut all = Vec::from_iter(corpus.has_trees().then_some(Self::Attachment));
        all.extend(corpus.span_layers().map(Self::Spans));
        let is_main = |scheme: &Scheme| {
            matches!(scheme, Scheme::Labels(_) | Scheme::Arcs(Factorization::Label))
        };
        all.extend(Scheme::all_in(corpus).into_iter().filter(is_main).map(Self::Categories));
        if corpus.has_gold() && corpus.others.is_some() {
            all.extend(gold::scored_layers(corpus).into_iter().map(Self::AgainstGold));
        }
        all
    }

    pub fn tables(self, state: &Adjudication, control: &Control) -> Result<Vec<Table>, Cancelled> {
        let corpus = &state.corpus;
        Ok(match self {
            Self::Attachment => vec![attachment_table(&Attachment::of(corpus, control)?)],
            Self::TreeAlpha => vec![tree_alpha_table(&TreeAlpha::of(corpus, control)?)],
            Self::Spans(layer) => {
                tables_of_spans(corpus, &SpanBreakdown::of(corpus, layer, control)?)
            }
            Self::Categories(scheme) => {
                tables_of_categories(state, &Breakdown::of(corpus, scheme, &[], control)?, control)?
            }
            Self::AgainstGold(layer) => {
                let mut table =
                    gold::table(&state.layers()[layer], &GoldScores::of(state, layer, control)?);
                if table.rows.len() > MOST_SOURCES_SCORED {
                    table.rows.truncate(MOST_SOURCES_SCORED);
                    table.title += " (the first rows; adjudica score lists all)";
                }
                if table.rows.is_empty() { Vec::new() } else { vec![table] }
            }
        })
    }
}

fn tables_of_categories(
    state: &Adjudication,
    breakdown: &Breakdown,
    control: &Control,
) -> Result<Vec<Table>, Cancelled> {
    let (corpus, mut tables) = (&state.corpus, Vec::new());
    if let Scheme::Labels(_) = breakdown.scheme {
        tables.push(headline_table(&extent_of(breakdown), &category_headlines(breakdown)));
    }
    if breakdown.agreement.disagreements == 0 {
        return Ok(tables);
    }
    if breakdown.kind.has_closed_label_set() {
        tables.push(f1_table(breakdown));
    } else if breakdown.kind.parts().is_some() {
        tables.push(part_table(corpus, breakdown.scheme.layer(), control)?);
    }
    tables.push(confusion_table(state, breakdown, CONFUSIONS));
    if !corpus.has_unnamed_raters && corpus.annotators.len() > 2 {
        tables.push(annotator_matrix(corpus, breakdown));
    }
    Ok(tables)
}

fn tables_of_spans(corpus: &Corpus, breakdown: &SpanBreakdown) -> Vec<Table> {
    let mut tables = vec![spans::figures_table(corpus, breakdown)];
    if breakdown.agreement.disagreements > 0 {
        tables.push(spans::difference_table(&breakdown.agreement));
        tables.push(spans::f1_table(corpus, breakdown));
        tables.push(spans::confusion_table(corpus, breakdown, CONFUSIONS));
        tables.extend((breakdown.pairs.len() > 1).then(|| spans::pair_table(corpus, breakdown)));
    }
    tables
}

pub fn left_out_table(state: &Adjudication) -> Table {
    let sites = queue::with_status(state, Status::LeftOut, None);
    let rows = sites.into_iter().map(|site| {
        let sentence = state.corpus.sentence(site.sentence);
        let what = match &sentence.annotations[..] {
            [only] => format!("all of it: only {} has it", state.corpus.annotator(only.annotator)),
            [] => "all of it: only excluded annotators have it".to_owned(),
            _ => format!("token {}, “{}”", site.first_token() + 1, state.word_at(site)),
        };
        vec![Cell::number(site.sentence.number()), Cell::text(what), Cell::text(sentence.text())]
    });
    Table::new("Left out of the figures", ["Sentence", "What", "Text"]).with_rows(rows)
}
