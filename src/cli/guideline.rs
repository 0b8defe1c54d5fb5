//! `adjudica guideline`.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::output::{print_json, print_line, print_table, tell, warn};
use super::project_notes::{change_guideline, open_project};
use crate::adjudication::described_labels::layers_that_take_a_tagset;
use crate::adjudication::guideline::{GuidelineChange, Tagset};
use crate::json::{List, ListedTagset};
use crate::operations::list::setup::listed_tagset;
use crate::project::{LoadedTagset, layers};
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
    let mut project = open_project(&args.project)?;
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
    let tagsets = listed_layers.into_iter().map(|layer| listed_tagset(project.state(), layer));
    if args.json {
        return print_json(&List::Tagsets(tagsets.collect()));
    }
    tagsets.into_iter().try_for_each(print_tagset)
}

fn print_tagset(ListedTagset { layer, name, labels, outside }: ListedTagset) -> Result<()> {
    let Some(name) = name else {
        return print_line(format_args!("The layer {layer} has no tagset; --load gives it one.\n"));
    };
    let rows = labels.iter().map(|it| vec![Cell::text(it.label), Cell::text(it.description)]);
    let title = format!("The layer {layer} has the tagset {name}");
    print_table(&Table::new(title, ["Label", "Description"]).with_rows(rows))?;
    if outside.is_empty() {
        return print_line("The annotators used no label outside it.\n");
    }
    let rows = outside.into_iter().map(|it| {
        vec![
            Cell::text(it.label),
            Cell::number(it.uses),
            Cell::text(listed(it.annotators)),
            Cell::text(it.first_use.to_string()),
        ]
    });
    let header = ["Label", "Uses", "By", "First at sentence:token"];
    print_table(&Table::new("Labels outside the tagset", header).with_rows(rows))
}
