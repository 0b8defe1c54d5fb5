//! The command line: a thin front on the library, a file per command.

mod advise;
mod agree;
mod along;
mod annotators;
mod audit;

mod cases;
mod change;
mod completions;
mod decide;
mod encoder;
mod experiment;
mod export;
mod feedback;
mod guideline;
mod import_flags;
mod inputs;
mod inspect;
mod label_order;
mod layers;
mod man_page;
mod maps;
mod merge;
mod new;
mod output;

mod predict;
mod progress;
mod project_notes;
mod recover;
mod release;
mod report;
mod roles;
mod rules;
mod score;
mod search;
mod train;
mod update;
mod usage;
mod validate;

mod vote;
mod window;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::operations::recover::Damage;
use usage::Usage;

#[derive(Debug, Parser)]
#[command(name = "adjudica", version, about, args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<CliCommand>,
    /// A project or annotators' files to open in the window. With no command, the window opens
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    import: import_flags::ImportFlags,
}

#[derive(Debug, Subcommand)]
enum CliCommand {
    /// Measure how well annotators agree
    Agree(agree::Args),
    /// Show how files are read, the other ways to read them, and what stays unread
    Inspect(inspect::Args),
    /// List the annotators with their work and accuracy, and exclude or include some
    Annotators(annotators::Args),
    /// Score annotators and models against the gold
    Score(score::Args),
    /// Create a project from annotators' files
    New(new::Args),
    /// List a project's open cases, or its groups of like cases
    Cases(cases::Args),
    /// List a project's layers, switch them off or on, or add those that it lacks
    Layers(layers::Args),
    /// List a project's sources of labels, and make one an annotator, a model, gold or a result
    Roles(roles::Args),
    /// List a project's label maps, merge or rename labels, or undo that
    Maps(maps::Args),
    /// Decide, flag or annotate one token of a project
    Decide(decide::Args),
    /// Find words and structures, with a request in Grew's syntax
    Search(search::Args),
    /// Set labels, features, relations or heads at every hit of a request
    Change(change::Args),
    /// List what is most worth deciding next, and give the adviser a reference or an encoder
    Advise(advise::Args),
    /// Decide open cases by majority, by a model of the annotators, or as the gold has them
    Vote(vote::Args),
    /// Check a random sample of a model's decisions, and see their error rate
    Audit(audit::Args),
    /// Take corrected files or one more annotator into a project
    Update(update::Args),
    /// Take in the decisions, flags and notes of colleagues' copies of a project
    Merge(merge::Args),
    /// Save what is intact in a damaged project as a new project
    Recover(recover::Args),
    /// Show or load the tagsets that describe a project's labels, and list labels outside them
    Guideline(guideline::Args),
    /// List, keep, delete, apply or export the rules that were made of groups' decisions
    Rules(rules::Args),
    /// Write a project's adjudicated corpus
    Export(export::Args),
    /// List the errors that the validator of Universal Dependencies finds in a project
    Validate(validate::Args),
    /// Write what gets published: gold data in splits, the annotators' votes, and a data card
    Release(release::Args),
    /// Write one HTML page on agreement, flagged cases and experiments
    Report(report::Args),
    /// Write a page for each annotator on how their work compares with the decisions
    Feedback(feedback::Args),
    /// Train weighted learners against a baseline
    Train(train::Args),
    /// Tag or parse new text with a saved model
    Predict(predict::Args),
    /// Run a plan of experiments
    Experiment(experiment::Args),
    /// Print a script with which a shell completes commands and flags
    Completions(completions::Args),
    /// Print the manual page, in the format that man reads
    ManPage,
}

fn run(cli: Cli) -> anyhow::Result<()> {
    let Some(command) = cli.command else {
        return window::run(cli.inputs, &cli.import, &Cli::command());
    };
    match command {
        CliCommand::Agree(args) => agree::run(args),
        CliCommand::Inspect(args) => inspect::run(args),
        CliCommand::Annotators(args) => annotators::run(args),
        CliCommand::Score(args) => score::run(args),
        CliCommand::New(args) => new::run(args),
        CliCommand::Cases(args) => cases::run(args),
        CliCommand::Layers(args) => layers::run(args),
        CliCommand::Roles(args) => roles::run(args),
        CliCommand::Maps(args) => maps::run(args),
        CliCommand::Decide(args) => decide::run(args),
        CliCommand::Search(args) => search::run(args),
        CliCommand::Change(args) => change::run(args),
        CliCommand::Advise(args) => advise::run(args),
        CliCommand::Vote(args) => vote::run(args),
        CliCommand::Audit(args) => audit::run(args),
        CliCommand::Update(args) => update::run(args),
        CliCommand::Merge(args) => merge::run(args),
        CliCommand::Recover(args) => recover::run(args),
        CliCommand::Guideline(args) => guideline::run(args),
        CliCommand::Rules(args) => rules::run(args),
        CliCommand::Export(args) => export::run(args),
        CliCommand::Validate(args) => validate::run(args),
        CliCommand::Release(args) => release::run(args),
        CliCommand::Report(args) => report::run(args),
        CliCommand::Feedback(args) => feedback::run(args),
        CliCommand::Train(args) => train::run(args),
        CliCommand::Predict(args) => predict::run(args),
        CliCommand::Experiment(args) => experiment::run(args),
        CliCommand::Completions(args) => completions::run(args, Cli::command()),
        CliCommand::ManPage => man_page::run(Cli::command()),
    }
}

#[cfg(test)]
pub fn run_line(line: &str) {
    run(Cli::parse_from(["adjudica"].into_iter().chain(line.split(' ')))).unwrap();
}

/// Runs the program with the arguments of this process.
pub fn main() -> ExitCode {
    match run(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            let advice = error.downcast_ref().map(output::advice_on_error);
            let advice = advice.or(Damage::behind(&error).map(recover::advice)).unwrap_or_default();
            output::tell(format_args!("error: {error:#}{advice}"));
            ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
        }
    }
}
