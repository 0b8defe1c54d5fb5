//! `adjudica maps`.

use std::path::PathBuf;

use anyhow::{Context, Result};

use super::output::{print_json, print_line, print_table, tell};
use super::project_notes::{change_project, open_project};
use crate::adjudication::Adjudication;
use crate::adjudication::result::main_token_layer;
use crate::corpus::LabelMap;
use crate::json::List;
use crate::operations::change::ProjectChange;
use crate::project::label_maps::LabelMapChange;
use crate::table::{Cell, Table};
use crate::words::count;

#[derive(Debug, clap::Args)]
pub struct Args {
    project: PathBuf,
    /// The labels that are to become the one of --into; a feature is written Case=Nom
    #[arg(long, value_name = "LABEL", num_args = 1.., requires = "into", allow_negative_numbers = true)]
    merge: Vec<String>,
    /// What they become: one of the labels, or a new name
    #[arg(long, value_name = "LABEL", requires = "merge", allow_negative_numbers = true)]
    into: Option<String>,
    /// The layer of those labels [default: the main one]
    #[arg(long, value_name = "NAME", requires = "merge")]
    layer: Option<String>,
    /// Map only the labels of this annotator, model or gold [default: everyone's]
    #[arg(long, value_name = "NAME", requires = "merge")]
    annotator: Option<String>,
    /// Undo the map that has this number in the list
    #[arg(long, value_name = "N", conflicts_with = "merge")]
    undo: Option<usize>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let mut project = open_project(&args.project)?;
    if let Some(change) = change_asked_for(&args, project.state())? {
        drop(project);
        let changed = change_project(&args.project, ProjectChange::LabelMaps(change))?;
        changed.summary.iter().for_each(tell);
        project = open_project(&args.project)?;
    }
    let maps = project.state().corpus.label_maps();
    if args.json {
        return print_json(&List::LabelMaps(maps));
    }
    if maps.is_empty() {
        return print_line("The project has no label maps. --merge A B --into C makes one.");
    }
    let rows = maps.iter().zip(1..).map(|(map, number)| {
        vec![
            Cell::number(number),
            Cell::text(&map.layer),
            Cell::text(map.labels.join(", ")),
            Cell::text(&map.into),
            Cell::text(map.annotator.as_deref().unwrap_or("everyone")),
        ]
    });
    let header = ["Number", "Layer", "Labels", "Become", "For"];
    print_table(&Table::new("Label maps, in the order they apply", header).with_rows(rows))
}

fn change_asked_for(args: &Args, state: &Adjudication) -> Result<Option<LabelMapChange>> {
    if let Some(number) = args.undo {
        let maps = state.corpus.label_maps();
        let map = number.checked_sub(1).and_then(|at| maps.get(at)).with_context(|| {
            format!("there is no map {number}: the project has {}", count(maps.len(), "label map"))
        })?;
        return Ok(Some(LabelMapChange::Undo(map.clone())));
    }
    let Some(into) = args.into.clone() else { return Ok(None) };
    let main_layer = || state.layers()[main_token_layer(state)].name.to_string();
    Ok(Some(LabelMapChange::Add(LabelMap {
        layer: args.layer.clone().unwrap_or_else(main_layer),
        annotator: args.annotator.clone(),
        labels: args.merge.clone(),
        into,
    })))
}
