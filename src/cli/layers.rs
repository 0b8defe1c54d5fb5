//! `adjudica layers`.

use std::path::PathBuf;

use anyhow::Result;

use super::label_order::LabelOrderFlag;
use super::output::{print_json, print_table};
use super::project_notes::{change_project, open_project, warn_of_unread_layers};
use crate::json::List;
use crate::operations::change::ProjectChange;
use crate::operations::list::setup::listed_layers;
use crate::operations::open::Input;
use crate::project::layers::LayerChange;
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

pub fn run(args: Args) -> Result<()> {
    let label_orders = args.label_order.orders;
    if args.add || !label_orders.is_empty() || !args.on.is_empty() || !args.off.is_empty() {
        let change = LayerChange {
            add_unread: args.add,
            switch_on: args.on,
            switch_off: args.off,
            label_orders,
        };
        change_project(&args.project, ProjectChange::Layers(change))?;
    }
    let project = open_project(&args.project)?;
    warn_of_unread_layers(&Input::of_project(&project));
    let listed = listed_layers(project.state());
    if args.json {
        return print_json(&List::Layers(listed));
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
    let header = ["Name", "Kind", "Switched", "Cases", "Open"];
    print_table(&Table::new("Layers", header).with_rows(rows))
}
