//! `adjudica inspect`.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::import_flags::ImportFlags;
use super::output::{advice_on_error, print_json, print_line, print_table, warn_of_import};
use super::progress::with_progress;
use crate::formats::{self, Reading, Settlement, reading};
use crate::json::{Inspected, InspectedTable};
use crate::operations::inspect::Inspection;
use crate::table::{Cell, Table};
use crate::words::listed;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Annotators' files or folders, or a project
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Write the reading as a file to edit, and to give back with --reading
    #[arg(short, long, value_name = "READING.toml")]
    output: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    import: ImportFlags,
}

pub fn run(args: Args) -> Result<()> {
    let options = args.import.options()?;
    let (inspection, protected) =
        with_progress("Reading", |control| Inspection::of_paths(&args.inputs, &options, control))?;
    let settlements = inspection.settlements();
    if let Some(path) = &args.output {
        ensure!(!settlements.is_empty(), "no input is a table, so there is no reading to write");
        let readings: Vec<Reading> = settlements.iter().map(|it| it.reading.clone()).collect();
        formats::save(path, reading::to_text(&readings)?.as_bytes(), &protected)?;
    }
    let found = inspection.outcome.as_ref().ok();
    let error =
        inspection.outcome.as_ref().err().map(|error| format!("{error}{}", advice_on_error(error)));
    if args.json {
        let tables = settlements.iter().map(|it| InspectedTable {
            basis: it.basis,
            is_close: it.close_choices > 0,
            reading: &it.reading,
            choices: &it.choices,
        });
        return print_json(&Inspected {
            tables: tables.collect(),
            summary: found.map(|found| found.summary.as_str()),
            unread: found.map_or(&[], |found| &found.import.unread),
            error,
        });
    }
    for preview in inspection.previews.iter().filter(|preview| preview.table.is_none()) {
        let (file, format) = (&preview.file, &preview.format);
        print_line(format_args!("{file}: {format}, which says itself what it holds"))?;
    }
    settlements.into_iter().try_for_each(print_settlement)?;
    found.iter().flat_map(|found| &found.import.warnings).for_each(warn_of_import);
    match found {
        Some(found) => print_line(format_args!("This gives {}.", found.summary)),
        None => print_line(format_args!("This does not open: {}", error.unwrap_or_default())),
    }
}

fn print_settlement(settlement: &Settlement) -> Result<()> {
    let reading = &settlement.reading;
    let title = format!("{}: each row is {}", listed(&reading.files), reading.rows.in_words());
    let shown = (0..reading.columns.len()).filter(|&at| !reading.is_opened(at));
    let rows = shown
        .map(|at| &reading.columns[at])
        .map(|it| vec![Cell::text(it.path()), Cell::text(it.in_words()), Cell::text(&it.why)]);
    print_table(&Table::new(title, ["Column", "Read as", "Why"]).with_rows(rows))?;
    for choice in &settlement.choices {
        print_line(format_args!(
            "--read-as {} (score {:.1}): {}",
            choice.name, choice.score, choice.words
        ))?;
        for reason in &choice.reasons {
            print_line(format_args!("  {:+.1} {}", reason.points, reason.words))?;
        }
    }
    Ok(())
}
