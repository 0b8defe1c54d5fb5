//! `adjudica annotators`.

use std::sync::Arc;

use anyhow::{Result, bail};

use super::inputs::Inputs;
use super::output::{print_json, print_line, print_table, tell, warn};
use super::progress::with_progress;
use super::project_notes::{change_project, open_project};
use crate::adjudication::Adjudication;
use crate::adjudication::result::main_token_layer;
use crate::agreement::UNNAMED_RATERS;
use crate::operations::change::ProjectChange;
use crate::operations::list::sources::listed_annotators;
use crate::operations::open::Input;
use crate::profiles::{EstimateBasis, Profiles};
use crate::project::exclusion::AnnotatorChange;
use crate::project::layers;
use crate::report::annotators::{self, ProfileColumn, RowOrder};

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum AnnotatorOrder {
    /// Who did most first
    Work,
    /// The lowest estimated accuracy first
    Accuracy,
    Name,
}

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// The layer to measure [default: the main one]
    #[arg(long, value_name = "NAME")]
    layer: Option<String>,
    /// Leave these annotators out of a project's figures, cases, votes, training and exports
    #[arg(long, value_name = "NAME,...")]
    exclude: Vec<String>,
    /// Take excluded annotators in again
    #[arg(long, value_name = "NAME,...")]
    include: Vec<String>,
    #[arg(long, value_enum, default_value = "work")]
    order: AnnotatorOrder,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let input = args.inputs.open()?;
    let before = input.adjudication();
    if before.corpus.has_unnamed_raters {
        bail!("there are no annotators to list, since {UNNAMED_RATERS}; adjudica agree gives α");
    }
    let layer = match &args.layer {
        Some(name) => layers::named(&before.whole_corpus, name)?,
        None => main_token_layer(&before),
    };
    let everyone = &before.whole_corpus.annotators;
    let change = AnnotatorChange {
        exclude: names_in(&args.exclude, everyone),
        include: names_in(&args.include, everyone),
    };
    let state = if change.is_empty() { before } else { changed(&input, change)? };
    let profiles = with_progress("Measuring", |control| Profiles::of(&state, layer, control))?;
    let order = RowOrder::by(match args.order {
        AnnotatorOrder::Work => ProfileColumn::Labelled,
        AnnotatorOrder::Accuracy if profiles.basis != EstimateBasis::ThreeOrMore => {
            ProfileColumn::WithOthers
        }
        AnnotatorOrder::Accuracy => ProfileColumn::Estimated,
        AnnotatorOrder::Name => ProfileColumn::Name,
    });
    if !args.json {
        print_table(&annotators::table(&state, &profiles, order))?;
        return print_line(annotators::note(&profiles));
    }
    print_json(&listed_annotators(&state.layers()[layer], &profiles, order))
}

/// Commas part names, unless the whole value is someone's name, such as `Lind, Sara`.
fn names_in(values: &[String], everyone: &[String]) -> Vec<String> {
    let mut names = Vec::new();
    for value in values {
        if everyone.contains(value) {
            names.push(value.clone());
        } else {
            names.extend(value.split(',').map(|name| name.trim().to_owned()));
        }
    }
    names
}

fn changed(input: &Input, change: AnnotatorChange) -> Result<Adjudication> {
    let Some(path) = input.project_path() else {
        let excluded = change.excluded_after(&input.adjudication())?;
        warn("only a project keeps an exclusion, so this one holds for this table alone");
        let (corpus, switched_off) = (Arc::clone(&input.corpus), Default::default());
        return Ok(Adjudication::without_layers_and_annotators(corpus, switched_off, &excluded));
    };
    change_project(path, ProjectChange::Annotators(change))?.summary.iter().for_each(tell);
    Ok(open_project(path)?.state().clone())
}
