//! `adjudica vote`.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Result, bail};
use serde::Serialize;

use super::output::{print_json, print_line, print_table, tell};
use super::place::Place;
use super::progress::with_progress;
use super::project_notes::{stamp_by, wait_until_saved};
use super::usage::Usage;
use super::values;
use crate::adjudication::curation::gold_as_decisions;
use crate::adjudication::{Adjudication, Intent, Method, Site, majority, problems};
use crate::control::Control;
use crate::merging::{Estimates, Model, Proposal, Suggestion};
use crate::project::Project;
use crate::report::agreement::candidates_in_words;
use crate::table::{Cell, Table};
use crate::words::count;

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum, Serialize)]
#[serde(rename_all = "kebab-case")]
enum MergeMethod {
    /// What more than half of the annotators chose
    Majority,
    /// Weigh each annotator by an estimate of their confusions
    DawidSkene,
    /// As dawid-skene, and learn from the words too
    Model,
    /// What the gold has, also where all annotators agree on something else
    Gold,
}

#[derive(Debug, clap::Args)]
pub struct Args {
    project: PathBuf,
    /// How to decide
    #[arg(long, value_enum, default_value = "majority")]
    method: MergeMethod,
    /// Leave open the cases of which dawid-skene or model is less sure than this, from 0 to 1
    #[arg(long, value_name = "P", value_parser = probability)]
    min_confidence: Option<f32>,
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

#[derive(Serialize)]
struct ListedDecision<'a> {
    #[serde(flatten)]
    place: Place,
    layer: &'a str,
    word: String,
    value: String,
    confidence: Option<f32>,
    calibrated: bool,
}

#[derive(Serialize)]
struct Outcome<'a> {
    method: MergeMethod,
    applied: bool,
    decided: usize,
    revised: usize,
    withdrawn: usize,
    open: usize,
    /// How long the model took to fit, without reading and writing.
    fit_seconds: Option<f64>,
    decisions: Vec<ListedDecision<'a>>,
}

pub fn run(args: Args) -> Result<()> {
    let model = match args.method {
        MergeMethod::Majority | MergeMethod::Gold if args.min_confidence.is_some() => {
            return Err(Usage(
                "--min-confidence needs --method dawid-skene or --method model".into(),
            )
            .into());
        }
        MergeMethod::Majority | MergeMethod::Gold => None,
        MergeMethod::DawidSkene => Some(Model::DawidSkene),
        MergeMethod::Model => Some(Model::Full),
    };
    let mut project = Project::open(&args.project, &Control::default())?;
    match model {
        Some(model) => by_model(&mut project, model, &args),
        None if args.method == MergeMethod::Gold => by_gold(&mut project, &args),
        None => by_majority(&mut project, &args),
    }
}

fn by_majority(project: &mut Project, args: &Args) -> Result<()> {
    let majorities = majority::of_open_cases(project.state());
    let cases = count(majorities.len(), "case");
    let mut open = project.state().open_count().saturating_sub(majorities.len());
    if args.apply {
        let faulty = store(project, &[Intent::Choose(majorities.clone())], Method::Vote, args)?;
        open = project.state().open_count();
        if !args.json {
            print_line(format_args!("Saved. {cases} decided by majority, {open} still open."))?;
            return faulty.map_or(Ok(()), print_line);
        }
        faulty.into_iter().for_each(tell);
    }
    let state = project.state();
    if args.json {
        let listed = majorities
            .iter()
            .map(|&(site, ref choice)| listed(state, site, values::text_of(state, site, &choice)));
        let (method, applied, decided) = (args.method, args.apply, majorities.len());
        return print_json(&Outcome {
            method,
            applied,
            decided,
            revised: 0,
            withdrawn: 0,
            open,
            fit_seconds: None,
            decisions: listed.collect(),
        });
    }
    let rows = majorities
        .into_iter()
        .map(|(site, choice)| row(state, site, state.describe(site, &choice)));
    let title = format!("{cases} with a majority; --apply stores them");
    print_table(
        &Table::new(title, ["Sentence", "Token", "Word", "Majority", "Votes"]).with_rows(rows),
    )
}

fn by_gold(project: &mut Project, args: &Args) -> Result<()> {
    if !project.state().corpus.has_gold() {
        let path = args.project.display();
        bail!("the project has no gold. To name it: adjudica roles {path} --role NAME=gold");
    }
    let stamp = stamp_by(args.by.as_deref(), Method::Single);
    let (state, edit) = if args.apply {
        let edit = project.take_gold(&stamp);
        wait_until_saved(project)?;
        (project.state().clone(), edit)
    } else {
        let mut state = project.state().clone();
        let edit = gold_as_decisions(&mut state, &stamp);
        state.apply(&edit);
        (state, edit)
    };
    let (state, open) = (&state, state.open_count());
    problems::describe_faulty(&problems::sentences_left_faulty(state, &edit))
        .into_iter()
        .for_each(tell);
    let decisions: Vec<_> = edit.sites().filter_map(|it| Some((it, state.choice(it)?))).collect();
    if args.json {
        let listed = (decisions.iter())
            .map(|&(site, ref choice)| listed(state, site, values::text_of(state, site, &choice)));
        return print_json(&Outcome {
            method: args.method,
            applied: args.apply,
            decided: decisions.len(),
            revised: 0,
            withdrawn: 0,
            open,
            fit_seconds: None,
            decisions: listed.collect(),
        });
    }
    let taken = count(decisions.len(), "decision");
    if args.apply {
        return print_line(format_args!("Saved. {taken} taken from the gold, {open} still open."));
    }
    let rows =
        decisions.into_iter().map(|(site, choice)| row(state, site, state.describe(site, &choice)));
    let title = format!("{taken} from the gold; --apply stores them");
    print_table(&Table::new(title, ["Sentence", "Token", "Word", "Gold", "Votes"]).with_rows(rows))
}

fn by_model(project: &mut Project, model: Model, args: &Args) -> Result<()> {
    let started = Instant::now();
    let estimates =
        with_progress("Fitting", |control| Estimates::fit(project.state(), model, control))?;
    let fit_seconds = started.elapsed().as_secs_f64();
    let proposal = Proposal::new(Arc::new(estimates), args.min_confidence.unwrap_or(0.0));
    let mut notes = proposal.remarks();
    notes.extend(proposal.estimates.caveats());
    if args.apply {
        notes.extend(store(project, &proposal.intents(project.state()), Method::Model, args)?);
    }
    let (state, open) = (&proposal.estimates.state, proposal.open_count);
    let cases = count(proposal.decisions.len(), "case");
    if args.json {
        let decision =
            |&(site, Suggestion { ref choice, confidence }): &(Site, Suggestion)| ListedDecision {
                confidence: Some(confidence.probability),
                calibrated: confidence.is_calibrated,
                ..listed(state, site, values::text_of(state, site, &choice))
            };
        print_json(&Outcome {
            method: args.method,
            applied: args.apply,
            decided: proposal.decisions.len(),
            revised: proposal.revised_count,
            withdrawn: proposal.withdrawn.len(),
            open,
            fit_seconds: Some(fit_seconds),
            decisions: proposal.decisions.iter().map(decision).collect(),
        })?;
    } else if args.apply {
        print_line(format_args!("Saved. {cases} decided by model, {open} still open."))?;
    } else {
        let rows =
            proposal.decisions.iter().map(|&(site, Suggestion { ref choice, confidence })| {
                let mut row = row(state, site, state.describe(site, &choice));
                row.insert(4, Cell::number(confidence.in_percent()));
                row
            });
        let title =
            format!("The model decides {cases} and leaves {open} open; --apply stores them");
        let header = ["Sentence", "Token", "Word", "Model", "Confidence", "Votes"];
        print_table(&Table::new(title, header).with_rows(rows))?;
    }
    notes.iter().for_each(tell);
    Ok(())
}

/// Returns what to say of the trees that are left faulty.
fn store(
    project: &mut Project,
    intents: &[Intent],
    method: Method,
    args: &Args,
) -> Result<Option<String>> {
    let stamp = stamp_by(args.by.as_deref(), method);
    let edit = project.carry_out(intents, &stamp)?;
    wait_until_saved(project)?;
    Ok(problems::describe_faulty(&problems::sentences_left_faulty(project.state(), &edit)))
}

fn listed(state: &Adjudication, site: Site, value: String) -> ListedDecision<'_> {
    ListedDecision {
        place: Place::of(state, site),
        layer: &state.layers()[site.layer].name,
        word: state.words_at(site),
        value,
        confidence: None,
        calibrated: false,
    }
}

fn row(state: &Adjudication, site: Site, decision: String) -> Vec<Cell> {
    vec![
        Cell::number(site.sentence.number()),
        Cell::number(state.shown_token(site) + 1),
        Cell::text(state.words_at(site)),
        Cell::text(decision),
        Cell::text(candidates_in_words(state, site)),
    ]
}
