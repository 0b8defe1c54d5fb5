//! `adjudica layers`.

use std::path::PathBuf;

use anyhow::Result;
use serde::Serialize;

use super::label_order::LabelOrderFlag;
use super::output::{print_json, print_table, warn};
use super::progress::with_progress;
use super::project_notes::{tell_of_upgrade, warn_of_unread_layers};
use crate::adjudication::Adjudication;
use crate::project::Project;
use crate::project::layers::{self, LayerChange};
use crate::table::{Cell, Table};

#[derive(Debug, clap::Args)]
pub struct Args {
    project: PathBuf,
    /// Add the lemmas, features and extra columns that a project of format 1 was made without
    #[arg(long)]
    add: bool,
    /// Switch layers off: they have no cases, and an export takes the first annotator's values
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    off: Vec<String>,
    /// Switch layers on again
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    on: Vec<String>,
    #[command(flatten)]
    label_order: LabelOrderFlag,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct ListedLayer<'a> {
    name: &'a str,
    kind: &'static str,
    on: bool,
    cases: usize,
    open: usize,
}

pub fn run(args: Args) -> Result<()> {
    let label_orders = args.label_order.orders;
    if args.add || !label_orders.is_empty() || !args.on.is_empty() || !args.off.is_empty() {
        let change = LayerChange {
            add_unread: args.add,
            switch_on: args.on,
            switch_off: args.off,
            label_orders,
        };
        let changed =
            with_progress("Changing", |control| layers::change(&args.project, &change, control))?;
        changed.warning().iter().for_each(warn);
        if let Some(backup) = &changed.backup {
            tell_of_upgrade(backup);
        }
    }
    let project = with_progress("Reading", |control| Project::open(&args.project, control))?;
    warn_of_unread_layers(&project);
    let listed = listed_layers(project.state());
    if args.json {
        return print_json(&serde_json::json!({ "layers": listed }));
    }
    let rows = listed.iter().map(|layer| {
        vec![
            Cell::text(layer.name),
            Cell::text(layer.kind),
            Cell::text(if layer.on { "on" } else { "off" }),
            Cell::number(layer.cases),
            Cell::number(layer.open),
        ]
    });
    print_table(
        &Table::new("Layers", ["Name", "Kind", "Switched", "Cases", "Open"]).with_rows(rows),
    )
}

fn listed_layers(state: &Adjudication) -> Vec<ListedLayer<'_>> {
    let listed = |layer| {
        let cases = state.case_sites().filter(|site| site.layer == layer);
        ListedLayer {
            name: &state.layers()[layer].name,
            kind: state.layers()[layer].kind.name(),
            on: !state.cases.switched_off.contains(&layer),
            cases: cases.clone().count(),
            open: cases.filter(|&site| state.is_open(site)).count(),
        }
    };
    state.corpus.layers_in_use().into_iter().map(listed).collect()
}
