//! `adjudica advise`.

use std::path::PathBuf;

use anyhow::Result;

use super::encoder::fetch_if_missing;
use super::output::{print_json, print_line, print_table, tell};
use super::progress::with_progress;
use super::project_notes::{change_project, open_project};
use crate::encoder::EncoderName;
use crate::operations::advise::{Advise, Advised, AdvisedList};
use crate::operations::adviser_change::{AdviserChange, Given};
use crate::operations::change::ProjectChange;
use crate::operations::values;
use crate::report::agreement::candidates_in_words;
use crate::table::{Cell, Table};
use crate::words::count;

/// What takes a reference or an encoder away.
const NONE: &str = "none";

#[derive(Debug, clap::Args)]
pub struct Args {
    project: PathBuf,
    /// Only this layer, such as tag, lemma, feats or arc
    #[arg(long, value_name = "NAME")]
    layer: Option<String>,
    /// Store a corpus in the project whose conventions the adviser is to follow, or "none"
    #[arg(long, value_name = "INPUT", num_args = 1..)]
    reference: Vec<PathBuf>,
    /// From now on use this encoder: english, multilingual, a name on the Hugging Face hub, a
    /// folder, or "none". It is downloaded if need be
    #[arg(long, value_name = "NAME|FOLDER")]
    encoder: Option<String>,
    /// How many places to list
    #[arg(long, value_name = "N", default_value_t = 20)]
    next: usize,
    /// List the cases whose suggestion your decisions have changed
    #[arg(long)]
    changed: bool,
    /// List the places that no annotator disputes, but the adviser doubts
    #[arg(long, conflicts_with = "changed")]
    doubted: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let mut project = open_project(&args.project)?;
    let layer =
        args.layer.as_deref().map(|name| values::layer_named(&project, name)).transpose()?;
    if !args.reference.is_empty() || args.encoder.is_some() {
        drop(project);
        let change = ProjectChange::Adviser(change_of_setup(&args)?);
        change_project(&args.project, change)?.summary.iter().for_each(tell);
        project = open_project(&args.project)?;
    }
    let list = match (args.changed, args.doubted) {
        (true, _) => AdvisedList::Changed,
        (false, true) => AdvisedList::Doubted,
        (false, false) => AdvisedList::MostToLearn,
    };
    let request = Advise { layer, list, most_listed: args.next };
    let advised = with_progress("Learning", |control| request.run(project.state(), control))?;
    if args.json {
        print_json(&advised.listed())?;
    } else {
        print_table(&table_of(&advised, list))?;
        advised.advice.describe_learning().map_or(Ok(()), print_line)?;
        if list != AdvisedList::Doubted && !advised.advice.doubted.is_empty() {
            let doubted = count(advised.advice.doubted.len(), "place");
            print_line(format_args!(
                "The adviser doubts {doubted} that nobody disputes; --doubted lists them."
            ))?;
        }
    }
    advised.advice.estimates.caveats().iter().for_each(tell);
    Ok(())
}

fn change_of_setup(args: &Args) -> Result<AdviserChange> {
    let reference = match &args.reference[..] {
        [] => Given::Keep,
        [only] if only.as_os_str() == NONE => Given::Remove,
        paths => Given::Set(paths.to_vec()),
    };
    let encoder = match args.encoder.as_deref() {
        None => Given::Keep,
        Some(NONE) => Given::Remove,
        Some(typed) => {
            let name: EncoderName = typed.parse()?;
            fetch_if_missing(&name)?;
            Given::Set(name.to_string())
        }
    };
    Ok(AdviserChange { reference, encoder, ..AdviserChange::default() })
}

fn table_of(advised: &Advised, list: AdvisedList) -> Table {
    let state = &advised.advice.estimates.state;
    let rows = advised.suggestions().map(|(site, reason, estimate)| {
        vec![
            Cell::number(site.sentence.number()),
            Cell::number(state.shown_token(site) + 1),
            Cell::text(state.words_at(site)),
            Cell::text(state.layers()[site.layer].name.as_str()),
            Cell::text(state.describe(site, &estimate.choice)),
            Cell::number(estimate.confidence.in_percent()),
            Cell::text(candidates_in_words(state, site)),
            Cell::text(reason),
        ]
    });
    let title = match list {
        AdvisedList::MostToLearn => "Most to learn from: decide these in order",
        AdvisedList::Changed => "Suggestions that your decisions have changed",
        AdvisedList::Doubted => "Undisputed, but doubted",
    };
    let header =
        ["Sentence", "Token", "Word", "Layer", "Suggested", "Confidence", "Votes", "Reason"];
    Table::new(title, header).with_rows(rows)
}
