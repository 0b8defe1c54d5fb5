//! `adjudica train`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::de::DeserializeOwned;

use super::encoder::fetch_if_missing;
use super::import_flags::ImportFlags;
use super::output::{print_json, print_line, print_table, tell, warn, warn_of_import};
use super::usage::Usage;

use super::progress::with_progress;

use crate::encoder::EncoderName;
use crate::experiment::{
    Experiment, Learner, Loss, Options, Outcome, Plan, Preset, Protocol, TagColumn, Task,
};
use crate::formats::ImportOptions;
use crate::learn::tagger::{FeatureSet, Regularizer};
use crate::operations::train::Train;

#[derive(Debug, clap::Args)]
// The task must come first: after a list of files it would be taken for one more.
#[command(
    override_usage = "adjudica train <tagger|parser|spans|classifier> --train <FILE>... <--test <FILE>...|--folds <N>> [OPTIONS]"
)]
pub struct Args {
    /// What to train: a tagger of words, a parser, a tagger of spans, or a classifier of whole texts
    #[arg(value_name = "tagger|parser|spans|classifier", value_parser = named::<Task>)]
    task: Task,
    /// Labelled files, or a project for its adjudicated labels. With --loss votes, any input that
    /// has several annotators
    #[arg(long, value_name = "FILE", num_args = 1.., required = true)]
    train: Vec<String>,
    /// Labelled files or projects, each scored on its own
    #[arg(long, value_name = "FILE", num_args = 1.., required_unless_present = "folds")]
    test: Vec<String>,
    /// Cross-validate on the training data in this many folds, in place of test files
    #[arg(long, value_name = "N", conflicts_with_all = ["test", "save"])]
    folds: Option<usize>,
    /// The doubly annotated sample that γ is estimated from [default: built-in counts of 500
    /// tweets, if the tags are the 12 universal ones]
    #[arg(long, value_name = "INPUT", num_args = 1..)]
    agreement: Vec<String>,
    /// Parsers: label, labeld, childposd, headpos, headposd. The others: f1, cm, cm-joint,
    /// category, tree. All: votes, which learns disputed cases from their vote shares, and shuffled,
    /// the control for the first weighted loss. The baseline is always run [default: cm or labeld,
    /// and shuffled; for texts with open cases and no --agreement, votes and shuffled]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = named::<Loss>)]
    loss: Vec<Loss>,
    /// Learn disputed cases from their majority, as the baseline of votes does [default: for spans
    /// with open cases, if neither --loss nor --agreement is given]
    #[arg(long)]
    majority: bool,
    /// Settings to start from: default or as-published
    #[arg(long, value_name = "NAME", value_parser = named::<Preset>)]
    preset: Option<Preset>,
    /// The perceptron tagger's features [default: rich]
    #[arg(long, value_name = "plain|rich", value_parser = named::<FeatureSet>)]
    features: Option<FeatureSet>,
    /// Also learn from a pretrained encoder: english, multilingual, a name on the Hugging Face hub,
    /// or a folder. It is downloaded if it is not on this machine
    #[arg(long, value_name = "NAME|FOLDER")]
    encoder: Option<EncoderName>,
    /// The tagger's learner [default: perceptron]
    #[arg(long, value_name = "perceptron|svm", value_parser = named::<Learner>)]
    learner: Option<Learner>,
    /// averaging, dropout, zipfian, antagonistic, linf or bagging; several are compared
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = named::<Regularizer>)]
    regularizer: Vec<Regularizer>,
    /// How often a regularizer deletes a feature [default: as in its paper]
    #[arg(long, value_name = "X")]
    rate: Option<f32>,
    /// Add X·γ to wrong labels when decoding in training
    #[arg(long, value_name = "X")]
    margin: Option<f32>,
    /// Scale how far each γ is from 1 [default: 1]
    #[arg(long, value_name = "X")]
    strength: Option<f32>,
    /// Estimate γ only from the disagreements that a project flags as debatable
    #[arg(long)]
    debatable_only: bool,
    /// Tag categories: penn, universal, ud or a file [default: the one that fits]
    #[arg(long, value_name = "NAME|FILE")]
    hierarchy: Option<String>,
    /// The layer of spans or of whole-text labels to learn [default: the first]
    #[arg(long, value_name = "NAME")]
    layer: Option<String>,
    /// Learn XPOS, not UPOS
    #[arg(long)]
    xpos: bool,
    /// Give the parser a tagger's tags, not the gold ones
    #[arg(long)]
    predicted_pos: bool,
    /// Passes over the training data
    #[arg(long, value_name = "N")]
    epochs: Option<usize>,
    /// Runs of each loss [default: 20; 10 for spans; 5 for the parser and the SVM]
    #[arg(long, value_name = "N")]
    seeds: Option<usize>,
    /// The first seed
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u32,
    /// Results are the same with any number [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Save the first seed's model
    #[arg(long, value_name = "MODEL")]
    save: Option<PathBuf>,
    /// Whose model to save [default: the first weighted loss, or else the baseline]
    #[arg(long, value_name = "NAME", requires = "save", value_parser = named::<Loss>)]
    save_loss: Option<Loss>,
    /// Print every table; with --json, score after every epoch
    #[arg(long)]
    details: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    import: ImportFlags,
}

/// A value by the name that it has in a plan.
fn named<T: DeserializeOwned>(name: &str) -> Result<T, serde::de::value::Error> {
    T::deserialize(serde::de::value::StrDeserializer::new(&name.trim().to_lowercase()))
}

impl Args {
    fn flags_without_effect(&self, plan: &Plan) -> impl Iterator<Item = &str> {
        let (is_parser, is_svm) = (plan.task == Task::Parser, plan.learner == Learner::Svm);
        let has_own_features = is_parser || is_svm || plan.task == Task::Classifier;
        let has_rate = plan.regularizers.iter().any(|it| it.published_rate().is_some());
        let estimates_gamma =
            plan.losses.is_empty() || plan.losses.iter().any(|loss| loss.weighting().is_some());
        let flags = [
            ("--debatable-only", self.debatable_only && !estimates_gamma),
            ("--features", self.features.is_some() && has_own_features),
            ("--margin", self.margin.is_some() && is_svm),
            ("--hierarchy", self.hierarchy.is_some() && is_parser),
            ("--rate", self.rate.is_some() && !has_rate),
        ];
        flags.into_iter().filter(|&(_, has_no_effect)| has_no_effect).map(|(flag, _)| flag)
    }

    fn plan(&self) -> Result<Plan, Usage> {
        let mut plan = Plan::with_learner(self.task, self.learner.unwrap_or_default());
        plan.set_losses(self.loss.clone());
        if let Some(preset) = self.preset {
            plan.apply(preset);
        }
        if let Some(folds) = self.folds {
            (plan.protocol, plan.folds, plan.bootstrap) = (Protocol::CrossValidation, folds, false);
        }
        if !self.regularizer.is_empty() {
            plan.regularizers.clone_from(&self.regularizer);
        }
        let plan = Plan {
            train: self.train.clone(),
            test: self.test.clone(),
            agreement: self.agreement.clone(),
            layer: self.xpos.then_some(TagColumn::FineTag),
            layer_name: self.layer.clone(),
            strength: self.strength.unwrap_or(plan.strength),
            debatable_only: self.debatable_only,
            hierarchy: self.hierarchy.clone(),
            learner: self.learner.unwrap_or(plan.learner),
            features: self.features.unwrap_or(plan.features),
            encoder: self.encoder.clone(),
            majority: self.majority,
            rate: self.rate,
            margin: self.margin.unwrap_or(plan.margin),
            predicted_pos: self.predicted_pos,
            epochs: self.epochs.unwrap_or(plan.epochs),
            seeds: self.seeds.unwrap_or(plan.seeds),
            first_seed: self.seed,
            curves: self.details && self.json,
            ..plan
        };
        plan.check().map_err(|error| Usage(error.to_string()))?;
        if let Some(loss) = self.save_loss
            && loss != Loss::Baseline
            && !plan.losses.contains(&loss)
        {
            return Err(Usage(format!("--save-loss {}: --loss does not list it", loss.name())));
        }
        Ok(plan)
    }
}

pub fn run(args: Args) -> Result<()> {
    let plan = args.plan()?;
    args.flags_without_effect(&plan)
        .for_each(|flag| warn(format_args!("{flag} has no effect on this run")));
    let (experiment, read) = prepare(&plan, args.import.options()?, Path::new(""))?;
    let options = Options { threads: args.threads.unwrap_or(0), keep_models: args.save.is_some() };
    let finished = with_progress("Training", |control| experiment.run(options, control, &|_| {}))?;
    // The results first: they are not to be lost to a full disk.
    print_outcome(&finished.outcome, args.json, args.details)?;
    if let Some(path) = &args.save {
        let loss = args.save_loss.or(experiment.plan().first_weighted()).unwrap_or_default();
        let mut models = finished.outcome.systems.iter().zip(&finished.models);
        let (_, model) = models.find(|(it, _)| it.loss == loss).context("no model was kept")?;
        crate::project::save(path, &model.to_bytes()?, &read)?;
        tell(format_args!("saved the {} model as {}", model.system, path.display()));
    }
    Ok(())
}

/// Loads a plan's files and warns of what is amiss. Also returns the files that were read.
pub fn prepare(
    plan: &Plan,
    options: ImportOptions,
    folder: &Path,
) -> Result<(Experiment, Vec<PathBuf>)> {
    plan.encoder.iter().try_for_each(fetch_if_missing)?;
    let train = Train { options, folder: folder.to_owned(), open_project: None };
    let prepared = with_progress("Preparing", |control| train.prepare(plan, control));
    prepared.import_warnings.iter().for_each(warn_of_import);
    let experiment = prepared.experiment?;
    experiment.warnings().iter().for_each(warn);
    Ok((experiment, prepared.read))
}

pub fn print_outcome(outcome: &Outcome, json: bool, details: bool) -> Result<()> {
    if json {
        return print_json(outcome);
    }
    let tables = if details { outcome.tables() } else { outcome.main_tables() };
    tables.iter().try_for_each(print_table)?;
    for coverage in &outcome.coverage {
        print_line(format_args!("{}.", coverage.text(outcome.plan.task)))?;
    }
    outcome.verdicts.iter().try_for_each(|verdict| print_line(format_args!("\n{}", verdict.text)))
}
