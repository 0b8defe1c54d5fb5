//! `adjudica guideline`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use super::output::{print_json, print_line, print_table, tell, warn};
use super::progress::with_progress;
use super::project_notes::change_guideline;
use crate::adjudication::Adjudication;
use crate::adjudication::described_labels::{
    OutsideLabel, layers_that_take_a_tagset, outside_tagset,
};
use crate::adjudication::guideline::{GuidelineChange, Tagset};
use crate::corpus::LayerId;
use crate::project::{LoadedTagset, Project, layers};
use crate::table::{Cell, Table};
use crate::words::listed;

#[derive(Debug, clap::Args)]
pub struct Args {
    project: PathBuf,
    /// Only this layer [default for --load: the one whose labels the tagset describes]
    #[arg(long, value_name = "NAME")]
    layer: Option<String>,
    /// Keep a tagset in the project: a table of labels and descriptions (text, .xlsx or JSON), or
    /// the built-in universal-12, ud-pos or ud-relations
    #[arg(long, value_name = "FILE", group = "change")]
    load: Option<PathBuf>,
    /// Give the layer no tagset, not even a built-in one that fits
    #[arg(long, requires = "layer", group = "change")]
    none: bool,
    /// Drop the layer's tagset, and go back to a built-in one if one fits
    #[arg(long, requires = "layer", group = "change")]
    reset: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let mut project = with_progress("Reading", |control| Project::open(&args.project, control))?;
    let corpus = project.state().corpus.clone();
    let mut listed_layers = layers_that_take_a_tagset(&corpus);
    let named = args.layer.as_deref().map(|name| layers::named(&corpus, name)).transpose()?;
    if let Some(layer) = named {
        let name = corpus.layers[layer].name.to_string();
        ensure!(
            listed_layers.contains(&layer),
            "the layer {name} has no labels that a tagset could list"
        );
        listed_layers = vec![layer];
        if args.none || args.reset {
            let tagset = if args.none { Some(Tagset::default()) } else { None };
            change_guideline(&mut project, GuidelineChange::SetTagset { layer: name, tagset })?;
        }
    }
    if let Some(path) = &args.load {
        let loaded = LoadedTagset::read(path, &corpus, named)?;
        let said = loaded.describe(&corpus);
        loaded.warnings.iter().for_each(warn);
        listed_layers = vec![loaded.layer];
        change_guideline(&mut project, loaded.into_change(&corpus))?;
        tell(format_args!("Saved. {said}"));
    }
    let state = project.state();
    if args.json {
        let tagsets: Vec<Value> =
            listed_layers.iter().map(|&layer| as_json(state, layer)).collect();
        return print_json(&json!({ "tagsets": tagsets }));
    }
    listed_layers.into_iter().try_for_each(|layer| print_layer(state, layer))
}

fn annotators_of<'a>(state: &'a Adjudication, outside: &OutsideLabel) -> Vec<&'a str> {
    outside.annotators.iter().map(|&who| state.corpus.annotator(who)).collect()
}

fn print_layer(state: &Adjudication, layer: LayerId) -> Result<()> {
    let name = &state.layers()[layer].name;
    let Some(tagset) = state.tagset(layer) else {
        return print_line(format_args!("The layer {name} has no tagset; --load gives it one.\n"));
    };
    let rows = tagset
        .entries()
        .map(|(label, description)| vec![Cell::text(label), Cell::text(description)]);
    let title = format!("The layer {name} has the tagset {}", tagset.name);
    print_table(&Table::new(title, ["Label", "Description"]).with_rows(rows))?;
    let outside = outside_tagset(state, layer);
    if outside.is_empty() {
        return print_line("The annotators used no label outside it.\n");
    }
    let rows = outside.iter().map(|it| {
        vec![
            Cell::text(&it.label),
            Cell::number(it.uses),
            Cell::text(listed(annotators_of(state, it))),
            Cell::text(format!(
                "{}:{}",
                it.first_use.sentence.number(),
                it.first_use.first_token() + 1
            )),
        ]
    });
    let header = ["Label", "Uses", "By", "First at sentence:token"];
    print_table(&Table::new("Labels outside the tagset", header).with_rows(rows))
}

fn as_json(state: &Adjudication, layer: LayerId) -> Value {
    let tagset = state.tagset(layer);
    let entries = tagset.into_iter().flat_map(Tagset::entries);
    let labels: Vec<Value> = entries
        .map(|(label, description)| json!({ "label": label, "description": description }))
        .collect();
    let outside_as_json = |outside: &OutsideLabel| {
        json!({
            "label": outside.label,
            "uses": outside.uses,
            "annotators": annotators_of(state, outside),
            "sentence": outside.first_use.sentence.number(),
            "token": outside.first_use.first_token() + 1,
        })
    };
    let outside: Vec<Value> = outside_tagset(state, layer).iter().map(outside_as_json).collect();
    json!({
        "layer": state.layers()[layer].name,
        "name": tagset.map(|tagset| &tagset.name),
        "labels": labels,
        "outside": outside,
    })
}
