//! `adjudica vote`.

use std::path::PathBuf;

use anyhow::{Result, bail};

use super::output::{print_json, print_line, print_table, tell};
use super::progress::with_progress;
use super::project_notes::{open_project, stamp_by, tell_of_upgrade};
use super::usage::Usage;
use crate::estimation::{CrowdModel, Reach};
use crate::json::ListedVote;
use crate::operations::list::sites::listed_vote;
use crate::operations::vote::{Vote, VotePreview};
use crate::report::agreement::candidates_in_words;
use crate::table::{Cell, Table};
use crate::words::count;

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
enum VoteMethod {
    /// What more than half of the annotators chose
    Majority,
    /// Weigh each annotator by an estimate of their confusions
    DawidSkene,
    /// Follow the adviser, which also learns from the words, your decisions and a reference
    Model,
    /// What the gold has, also where all annotators agree on something else
    Gold,
}

#[derive(Debug, clap::Args)]
pub struct Args {
    project: PathBuf,
    /// How to decide
    #[arg(long, value_enum, default_value = "majority")]
    method: VoteMethod,
    /// Leave open the cases of which dawid-skene or model is less sure than this, from 0 to 1
    #[arg(long, value_name = "P", value_parser = probability)]
    min_confidence: Option<f32>,
    /// Let model also change what all annotators agreed on, though never what a person decided
    #[arg(long)]
    also_agreed: bool,
    /// Store the decisions; without this they are only listed
    #[arg(long)]
    apply: bool,
    /// Who decides [default: your login name]
    #[arg(long, value_name = "NAME")]
    by: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn probability(text: &str) -> Result<f32, &'static str> {
    match text.parse() {
        Ok(number) if (0.0..=1.0).contains(&number) => Ok(number),
        _ => Err("give a number from 0 to 1, such as 0.9"),
    }
}

pub fn run(args: Args) -> Result<()> {
    let reach = if args.also_agreed { Reach::AlsoAgreed } else { Reach::Cases };
    let by_model =
        |model| Vote::Model { model, min_confidence: args.min_confidence.unwrap_or(0.0), reach };
    let vote = match args.method {
        VoteMethod::Model => by_model(CrowdModel::Full),
        _ if args.also_agreed => bail!(Usage("--also-agreed needs --method model".into())),
        VoteMethod::DawidSkene => by_model(CrowdModel::DawidSkene),
        _ if args.min_confidence.is_some() => {
            bail!(Usage("--min-confidence needs --method dawid-skene or --method model".into()))
        }
        VoteMethod::Majority => Vote::Majority,
        VoteMethod::Gold => Vote::Gold,
    };
    let mut project = open_project(&args.project)?;
    if vote == Vote::Gold && !project.state().corpus.has_gold() {
        let path = args.project.display();
        bail!("the project has no gold. To name it: adjudica roles {path} --role NAME=gold");
    }
    let preview =
        with_progress("Voting", |control| vote.preview(project.state().clone(), None, control))?;
    let mut summary = Vec::new();
    if args.apply {
        let changed = preview.apply(&mut project, &stamp_by(args.by.as_deref(), vote.method()))?;
        tell_of_upgrade(changed.backup);
        summary = changed.summary;
    }
    if args.json {
        let open = if args.apply { project.state().open_count() } else { preview.open_count };
        print_json(&ListedVote { applied: args.apply, open, ..listed_vote(&preview) })?;
        summary.iter().skip(1).for_each(tell);
    } else if args.apply {
        print_line(summary.join("\n"))?;
    } else {
        print_table(&table_of(&preview))?;
    }
    preview.notes.iter().filter(|note| !summary.contains(note)).for_each(tell);
    Ok(())
}

fn table_of(VotePreview { vote, state, decisions, open_count, .. }: &VotePreview) -> Table {
    let cases = count(decisions.len(), "case");
    let (title, headings) = match vote {
        Vote::Majority => (format!("{cases} with a majority"), &["Majority"][..]),
        Vote::Gold => {
            (format!("{} from the gold", count(decisions.len(), "decision")), &["Gold"][..])
        }
        Vote::Model { .. } => (
            format!("The model decides {cases} and leaves {open_count} open"),
            &["Model", "Confidence"][..],
        ),
    };
    let rows = decisions.iter().map(|decision| {
        let site = decision.site;
        let mut row = vec![
            Cell::number(site.sentence.number()),
            Cell::number(state.shown_token(site) + 1),
            Cell::text(state.words_at(site)),
            Cell::text(state.describe(site, &decision.choice)),
        ];
        row.extend(decision.confidence.map(|it| Cell::number(it.in_percent())));
        row.push(Cell::text(candidates_in_words(state, site)));
        row
    });
    let header = [&["Sentence", "Token", "Word"], headings, &["Votes"]].concat();
    Table::new(format!("{title}; --apply stores them"), header).with_rows(rows)
}
