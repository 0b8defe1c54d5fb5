//! `adjudica rules`.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;

use anyhow::Result;

use super::output::{print_json, print_line, print_table};
use super::progress::with_progress;
use super::project_notes::{
    change_guideline, open_project, stamp_by, wait_until_saved, write_report,
};
use crate::adjudication::guideline::{GuidelineChange, KeptChange};
use crate::adjudication::rules::{self};
use crate::adjudication::{Adjudication, Method};
use crate::corpus::SentenceId;
use crate::json::List;
use crate::operations::list::setup::listed_rules;
use crate::operations::open::Input;
use crate::operations::report::Report;
use crate::operations::rules::{KeepRule, apply_rules, rule_numbered};
use crate::project::Project;
use crate::search::kept;
use crate::table::{Cell, Table};
use crate::words::{count, listed};

#[derive(Debug, clap::Args)]
pub struct Args {
    project: PathBuf,
    /// Keep as a rule how the group of one case was decided
    #[arg(long, group = "action", requires_all = ["sentence", "reason"])]
    keep: bool,
    /// The sentence of that case, from 1
    #[arg(long, value_name = "N", requires = "keep")]
    sentence: Option<NonZeroU32>,
    /// Its token, from 1; a whole text needs none
    #[arg(long, value_name = "N", requires = "keep")]
    token: Option<NonZeroUsize>,
    /// Its layer, if the token has cases on several
    #[arg(long, value_name = "NAME", requires = "keep")]
    layer: Option<String>,
    /// Why it is decided so
    #[arg(long, value_name = "TEXT", requires = "keep", allow_hyphen_values = true)]
    reason: Option<String>,
    /// Never propose the rule for the cases of its group that are open now
    #[arg(long, requires = "keep")]
    except_open: bool,
    /// Delete the rule with this number; the decisions stay
    #[arg(long, value_name = "N", group = "action")]
    delete: Option<NonZeroUsize>,
    /// Decide the open cases that the rules fit, as one step that can be undone
    #[arg(long, group = "action")]
    apply: bool,
    /// Apply only the rules with these numbers
    #[arg(long, value_name = "N,...", value_delimiter = ',', requires = "apply")]
    only: Vec<NonZeroUsize>,
    /// Write the rules as a guideline appendix, to a .md or .html file
    #[arg(short, long, value_name = "FILE", group = "action")]
    output: Option<PathBuf>,
    /// Print the rules and their proposals as JSON
    #[arg(long, group = "action")]
    json: bool,
    /// Who keeps or applies a rule [default: your login name]
    #[arg(long, value_name = "NAME")]
    by: Option<String>,
}

pub fn run(args: Args) -> Result<()> {
    let mut project = open_project(&args.project)?;
    if let (Some(sentence), Some(reason)) = (args.sentence, &args.reason) {
        let request = KeepRule {
            sentence: SentenceId(sentence.get() - 1),
            token: args.token,
            layer: args.layer,
            reason: reason.clone(),
            excepts_open_cases: args.except_open,
        };
        let said = request.run(&mut project, &stamp_by(args.by.as_deref(), Method::Rule))?;
        wait_until_saved(&mut project)?;
        return print_line(said);
    }
    if let Some(number) = args.delete {
        let rule = rule_numbered(project.state(), number)?.clone();
        change_guideline(&mut project, GuidelineChange::DeleteRule(rule.scope.clone()))?;
        return print_line(format_args!(
            "Saved. Deleted the rule “{}”; later rules move up by one.",
            rule.title()
        ));
    }
    if args.apply {
        return apply(&mut project, &args);
    }
    if let Some(path) = &args.output {
        return write_report(Report::Appendix, &Input::of_project(&project), path);
    }
    list(project.state(), args.json)
}

fn apply(project: &mut Project, args: &Args) -> Result<()> {
    for &number in &args.only {
        rule_numbered(project.state(), number)?;
    }
    let mut proposals = rules::proposals(project.state());
    if !args.only.is_empty() {
        proposals.retain(|proposal| args.only.iter().any(|number| number.get() == proposal.number));
    }
    if proposals.is_empty() {
        return print_line("No rule fits an open case, so nothing was changed.");
    }
    let decided = apply_rules(project, &proposals, stamp_by(args.by.as_deref(), Method::Rule))?;
    wait_until_saved(project)?;
    let state = project.state();
    print_line(format_args!(
        "Saved. {} decided by {}, {} still open. One Undo in the window takes this back.",
        count(rules::case_count(&proposals), "case"),
        count(proposals.len(), "rule"),
        state.open_count()
    ))?;
    decided.trees_left_faulty(state).map_or(Ok(()), print_line)
}

fn list(state: &Adjudication, is_json: bool) -> Result<()> {
    let proposals = rules::proposals(state);
    let listed_rules = listed_rules(state, &proposals);
    if is_json {
        return print_json(&List::Rules(listed_rules));
    }
    let rows = listed_rules.iter().zip(&state.guideline().rules).map(|(it, rule)| {
        vec![
            Cell::number(it.number),
            Cell::text(it.layer),
            Cell::text(rule.title()),
            Cell::text(it.reason),
            Cell::text(listed(&it.proposed)),
        ]
    });
    let header = ["Number", "Layer", "Rule", "Reason", "Proposed at sentence:token"];
    print_table(&Table::new(count(state.guideline().rules.len(), "rule"), header).with_rows(rows))?;
    let kept = &state.guideline().kept_changes;
    if !kept.is_empty() {
        let row = |(number, it): (usize, &KeptChange)| {
            vec![Cell::number(number), Cell::text(it.title()), Cell::text(&it.reason)]
        };
        let table = Table::new(count(kept.len(), "kept change"), ["Number", "Change", "Reason"]);
        print_table(&table.with_rows((1..).zip(kept).map(row)))?;
        let offers = with_progress("Searching", |control| kept::offers(state, control))?;
        offers.into_iter().try_for_each(print_line)?;
    }
    match rules::describe_proposals(&proposals) {
        Some(line) => print_line(format_args!("{line} --apply decides them.")),
        None => Ok(()),
    }
}
