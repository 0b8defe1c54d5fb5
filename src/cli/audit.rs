//! `adjudica audit`.

use std::path::PathBuf;

use anyhow::Result;
use serde::Serialize;

use super::output::{print_json, print_line, print_table};
use super::place::Place;
use super::progress::with_progress;
use super::values;
use crate::adjudication::audit::Audit;
use crate::adjudication::{Adjudication, Site};
use crate::project::Project;
use crate::table::{Cell, Table};

/// So many words on each side let most cases be judged from the list.
const CONTEXT_WORDS: usize = 5;

#[derive(Debug, clap::Args)]
pub struct Args {
    project: PathBuf,
    /// Only the model's decisions on this layer
    #[arg(long, value_name = "NAME")]
    layer: Option<String>,
    /// How many decisions to list for checking
    #[arg(long, value_name = "N", default_value_t = 20)]
    next: usize,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct ToCheck<'a> {
    #[serde(flatten)]
    place: Place,
    layer: &'a str,
    word: String,
    value: Option<String>,
}

#[derive(Serialize)]
struct Outcome<'a> {
    decisions: usize,
    checked: usize,
    errors: usize,
    error_rate: Option<f64>,
    interval: Option<[f64; 2]>,
    unchecked: usize,
    errors_left: Option<[usize; 2]>,
    next: Vec<ToCheck<'a>>,
}

pub fn run(args: Args) -> Result<()> {
    let project = with_progress("Reading", |control| Project::open(&args.project, control))?;
    let layer =
        args.layer.as_deref().map(|name| values::layer_named(&project, name)).transpose()?;
    let state = project.state();
    let audit = Audit::of(state, layer);
    let next = &audit.unchecked[..args.next.min(audit.unchecked.len())];
    if args.json {
        return print_json(&Outcome {
            decisions: audit.decisions,
            checked: audit.sample_size,
            errors: audit.errors_in_sample,
            error_rate: audit.error_rate(),
            interval: audit.interval(),
            unchecked: audit.unchecked.len(),
            errors_left: audit.errors_left(),
            next: next.iter().map(|&site| to_check(state, site)).collect(),
        });
    }
    print_line(audit.describe())?;
    if next.is_empty() {
        return Ok(());
    }
    let rows = next.iter().map(|&site| {
        let listed = to_check(state, site);
        vec![
            Cell::number(listed.place.sentence),
            Cell::number(listed.place.token),
            Cell::text(listed.layer),
            Cell::text(listed.value.unwrap_or_default()),
            Cell::text(in_context(state, site)),
        ]
    });
    let title = "\nCheck these in order: give each its right value with `decide`, also where the model has it";
    print_table(&Table::new(title, ["Sentence", "Token", "Layer", "Model", "Text"]).with_rows(rows))
}

fn to_check(state: &Adjudication, site: Site) -> ToCheck<'_> {
    let choice = state.ruling(site).and_then(|ruling| ruling.model_choice.clone());
    ToCheck {
        place: Place::of(state, site),
        layer: &state.layers()[site.layer].name,
        word: state.words_at(site),
        value: choice.map(|choice| values::text_of(state, site, &choice)),
    }
}

fn in_context(state: &Adjudication, site: Site) -> String {
    let (sentence, tokens) = (state.corpus.sentence(site.sentence), state.shown_tokens(site));
    let (first, end) = (tokens.first(), tokens.last() + 1);
    let before = sentence.forms[first.saturating_sub(CONTEXT_WORDS)..first].join(" ");
    let after = sentence.forms[end..sentence.len().min(end + CONTEXT_WORDS)].join(" ");
    format!("{before} [{}] {after}", sentence.words(tokens)).trim().to_owned()
}
