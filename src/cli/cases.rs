//! `adjudica cases`.

use std::path::PathBuf;

use anyhow::Result;

use super::output::{print_json, print_table, tell};
use super::progress::with_progress;
use super::project_notes::{open_project, warn_of_unread_layers};
use crate::adjudication::queue::Status;
use crate::adjudication::team::conflicts;
use crate::adjudication::{Adjudication, Site};
use crate::estimation::ImpactGroups;
use crate::json::{List, ListedGroup, ModelSuggestion};
use crate::operations::list::cases::{ListCases, listed_case};
use crate::operations::open::Input;
use crate::operations::values;
use crate::report::agreement::candidates_in_words;
use crate::table::{Cell, Table};
use crate::words::{count, listed};

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
enum CaseOrder {
    /// As they come in the text
    Corpus,
    /// The largest group first
    Size,
    /// The most errors first, as a model of the annotators expects them. Groups are then by word
    /// and suggested label, and take in agreed words and the model's decisions
    Impact,
}

#[derive(Debug, clap::Args)]
pub struct Args {
    project: PathBuf,
    /// Only the cases of this layer, such as tag, lemma, feats or arc
    #[arg(long, value_name = "NAME")]
    layer: Option<String>,
    /// List groups of like cases, in place of single cases
    #[arg(long)]
    groups: bool,
    /// Also list what is decided already
    #[arg(long)]
    all: bool,
    /// Only the cases that merged copies decided differently
    #[arg(long, conflicts_with_all = ["groups", "all"])]
    conflicts: bool,
    /// [default: corpus for cases, size for groups]
    #[arg(long, value_enum)]
    order: Option<CaseOrder>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let project = open_project(&args.project)?;
    let layer =
        args.layer.as_deref().map(|name| values::layer_named(&project, name)).transpose()?;
    warn_of_unread_layers(&Input::of_project(&project));
    let status = match (args.all, args.conflicts) {
        (true, _) => Status::All,
        (false, true) => Status::Conflicts,
        (false, false) => Status::Open,
    };
    let (state, request) = (project.state(), ListCases { layer, status });
    let fit = || with_progress("Fitting", |control| request.estimates(state, control));
    if args.groups && args.order == Some(CaseOrder::Impact) {
        let estimates = fit()?;
        let ranked = ImpactGroups::of(&estimates);
        print_groups(request.groups_by_impact(&estimates.state, &ranked), &args)?;
        tell("Expected errors are the model's own estimate, and are not calibrated.");
        return Ok(());
    }
    if args.groups {
        let mut groups = request.groups(state);
        if args.order == Some(CaseOrder::Corpus) {
            groups.sort_by_key(|it| (it.members[0].place.sentence, it.members[0].place.token));
        }
        return print_groups(groups, &args);
    }
    let mut sites = request.in_reading_order(state);
    match args.order {
        Some(CaseOrder::Size) => sites.sort_by_cached_key(|&site| state.cases.group_rank(site)),
        Some(CaseOrder::Impact) => fit()?.sort_least_certain_first(state, &mut sites),
        Some(CaseOrder::Corpus) | None => {}
    }
    print_cases(state, &sites, &args)
}

fn print_cases(state: &Adjudication, sites: &[Site], args: &Args) -> Result<()> {
    if args.json {
        return print_json(&List::Cases(sites.iter().map(|&it| listed_case(state, it)).collect()));
    }
    let mut header = vec!["Sentence", "Token", "Word", "Layer", "Candidates"];
    if args.all {
        header.push("Decision");
    }
    let has_conflicts = sites.iter().any(|&site| state.is_in_conflict(site));
    if has_conflicts {
        header.push("Conflict");
    }
    let rows = sites.iter().map(|&site| {
        let case = listed_case(state, site);
        let mut offered = candidates_in_words(state, site);
        if let Some(fault) = case.fault {
            offered += &format!(" ({fault})");
        }
        for ModelSuggestion { name, value } in &case.models {
            offered += &format!(" [{name} suggests {value}]");
        }
        let mut row = vec![
            Cell::number(case.site.place.sentence),
            Cell::number(case.site.place.token),
            Cell::text(case.site.word),
            Cell::text(case.site.layer),
            Cell::text(offered),
        ];
        if args.all {
            let decision = state.choice(site).map(|choice| state.describe(site, &choice));
            row.push(Cell::text(decision.unwrap_or_default()));
        }
        if has_conflicts {
            row.push(Cell::text(conflicts::describe(state, site).unwrap_or_default()));
        }
        row
    });
    let title = count(sites.len(), if args.all { "case" } else { "open case" });
    print_table(&Table::new(title, header).with_rows(rows))
}

fn print_groups(groups: Vec<ListedGroup>, args: &Args) -> Result<()> {
    if args.json {
        return print_json(&List::Groups(groups));
    }
    let rows = groups.iter().map(|group| {
        let mut row = vec![
            Cell::number(group.members.len()),
            Cell::text(group.layer),
            Cell::text(group.subject),
            Cell::text(group.options.join(" / ")),
        ];
        if let Some(errors) = group.expected_errors {
            row.extend([Cell::text(group.suggested), Cell::number(format!("{errors:.1}"))]);
        }
        row.push(Cell::text(listed(group.members.iter().map(|member| &member.place))));
        row
    });
    let mut header = vec!["Cases", "Layer", "Word or class", "Options"];
    if args.order == Some(CaseOrder::Impact) {
        header.extend(["Suggested", "Expected errors"]);
    }
    header.push("Sentence:token");
    print_table(&Table::new(count(groups.len(), "group"), header).with_rows(rows))
}
