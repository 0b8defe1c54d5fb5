//! `adjudica audit`.

use std::path::PathBuf;

use anyhow::Result;
use serde::Serialize;

use super::output::{print_json, print_line, print_table};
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
    sentence: u32,
    token: usize,
    layer: &'a str,
    word: &'a str,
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
            Cell::number(listed.sentence),
            Cell::number(listed.token),
            Cell::text(listed.layer),
            Cell::text(listed.value.unwrap_or_default()),
            Cell::text(in_context(state, site)),
        ]
    });
    let title = "\nCheck these in order: give each its right value with `decide`, also where the model has it";
    print_table(&Table::new(title, ["Sentence", "Token", "Layer", "Model", "Text"]).with_rows(rows))
}

fn to_check(state: &Adjudication, site: Site) -> ToCheck<'_> {
    let choice = state.ruling(site).and_then(|ruling| ruling.model_choice);
    ToCheck {
        sentence: site.sentence.number(),
        token: state.shown_token(site) + 1,
        layer: &state.layers()[site.layer].name,
        word: state.word_at(site),
        value: choice.map(|choice| values::text_of(state, site, choice)),
    }
}

fn in_context(state: &Adjudication, site: Site) -> String {
    let (forms, token) = (&state.corpus.sentence(site.sentence).forms, state.shown_token(site));
    let before = forms[token.saturating_sub(CONTEXT_WORDS)..token].join(" ");
    let after = forms[token + 1..forms.len().min(token + 1 + CONTEXT_WORDS)].join(" ");
    format!("{before} [{}] {after}", forms[token]).trim().to_owned()
}
