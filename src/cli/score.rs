//! `adjudica score`.

use anyhow::{Result, bail};
use itertools::Itertools;

use super::inputs::Inputs;
use super::output::{print_json, print_line, print_table};
use super::progress::with_progress;
use crate::corpus::Layer;
use crate::json::List;
use crate::operations::list::sources::scored_layer;
use crate::profiles::GoldScores;
use crate::project::layers;
use crate::report::gold;
use crate::words::listed;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// The layer to score [default: all]
    #[arg(long, value_name = "NAME")]
    layer: Option<String>,
    /// Also print this annotator's or model's F1 by label, and their confusions
    #[arg(long, value_name = "NAME", conflicts_with = "json")]
    annotator: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let input = args.inputs.open()?;
    let state = input.adjudication();
    if !state.corpus.has_gold() {
        let command = if input.project_path().is_some() { "adjudica roles PROJECT " } else { "" };
        bail!(
            "there is no gold to score against; the labels come from {}. To name it: {command}--role NAME=gold",
            listed(state.whole_corpus.source_names())
        );
    }
    let ids = match &args.layer {
        Some(name) => vec![layers::named(&state.corpus, name)?],
        None => gold::scored_layers(&state.corpus),
    };
    let mut scored = Vec::new();
    for id in ids {
        let scores = with_progress("Scoring", |control| GoldScores::of(&state, id, control))?;
        scored.push((&state.layers()[id], scores));
    }
    if args.json {
        let layers = scored.iter().map(|(layer, scores)| scored_layer(layer, scores));
        return print_json(&List::Scores(layers.collect()));
    }
    if let Some(name) = &args.annotator {
        let sources = scored.iter().flat_map(|(_, scores)| scores.rows());
        let known = sources.map(|source| &source.name).sorted().dedup().collect_vec();
        if !known.contains(&name) {
            bail!("{name} is not among those who are scored: {}", listed(known));
        }
    }
    for (layer, scores) in &scored {
        print_layer(layer, scores, args.annotator.as_ref())?;
    }
    Ok(())
}

fn print_layer(layer: &Layer, scores: &GoldScores, in_detail: Option<&String>) -> Result<()> {
    if scores.rows().is_empty() {
        return print_line(format_args!("{}: {}\n", layer.title, gold::NOTHING_SHARED));
    }
    print_table(&gold::table(layer, scores))?;
    print_line(format_args!("{}\n", gold::note(layer)))?;
    for source in scores.rows().into_iter().filter(|source| Some(&source.name) == in_detail) {
        print_table(&gold::label_table(layer, source))?;
        print_table(&gold::heatmap_table(layer, source))?;
    }
    Ok(())
}
