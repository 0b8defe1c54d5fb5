//! `adjudica audit`.

use std::path::PathBuf;

use anyhow::Result;

use super::output::{print_json, print_line, print_table};
use super::project_notes::open_project;
use crate::adjudication::audit::Audit;
use crate::adjudication::{Adjudication, Site};
use crate::operations::list::sites::listed_audit;
use crate::operations::values;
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

pub fn run(args: Args) -> Result<()> {
    let project = open_project(&args.project)?;
    let layer =
        args.layer.as_deref().map(|name| values::layer_named(&project, name)).transpose()?;
    let state = project.state();
    let audit = Audit::of(state, layer);
    let listed = listed_audit(state, &audit, args.next);
    if args.json {
        return print_json(&listed);
    }
    print_line(audit.describe())?;
    if listed.next.is_empty() {
        return Ok(());
    }
    let rows = listed.next.into_iter().zip(&audit.unchecked).map(|(listed, &site)| {
        vec![
            Cell::number(listed.site.place.sentence),
            Cell::number(listed.site.place.token),
            Cell::text(listed.site.layer),
            Cell::text(listed.value.unwrap_or_default()),
            Cell::text(in_context(state, site)),
        ]
    });
    let title = "\nCheck these in order: give each its right value with `decide`, also where the model has it";
    print_table(&Table::new(title, ["Sentence", "Token", "Layer", "Model", "Text"]).with_rows(rows))
}

fn in_context(state: &Adjudication, site: Site) -> String {
    let (sentence, tokens) = (state.corpus.sentence(site.sentence), state.shown_tokens(site));
    let (first, end) = (tokens.first(), tokens.last() + 1);
    let before = sentence.forms[first.saturating_sub(CONTEXT_WORDS)..first].join(" ");
    let after = sentence.forms[end..sentence.len().min(end + CONTEXT_WORDS)].join(" ");
    format!("{before} [{}] {after}", sentence.words(tokens)).trim().to_owned()
}
