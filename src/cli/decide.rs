//! `adjudica decide`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::ArgGroup;

use super::output::{print_line, tell, warn};
use crate::adjudication::{Aspect, Choice, Method, Site, split_token};
use crate::control::Control;
use crate::corpus::{Label, Layer, SentenceId};
use crate::project::{Project, login_name, stamp_now};
use crate::words::count;

#[derive(Debug, clap::Args)]
#[command(group(ArgGroup::new("what").required(true).multiple(true)))]
pub struct Args {
    project: PathBuf,
    /// The sentence's number, from 1
    #[arg(long, value_name = "N")]
    sentence: NonZeroUsize,
    /// The token's number in its sentence, from 1
    #[arg(long, value_name = "N", required_unless_present = "tokenisation")]
    token: Option<NonZeroUsize>,
    /// The token's tag
    #[arg(long, group = "what", value_name = "T", allow_hyphen_values = true)]
    tag: Option<String>,
    /// The token's XPOS, in a project that has UPOS too
    #[arg(long, group = "what", value_name = "T", allow_hyphen_values = true)]
    xpos: Option<String>,
    /// The number of the token's head; 0 is the root
    #[arg(long, group = "what", value_name = "H")]
    head: Option<usize>,
    /// The relation to its head
    #[arg(long, group = "what", value_name = "L")]
    label: Option<String>,
    /// Where annotators split the sentence differently, take this annotator's tokens
    #[arg(long, group = "what", value_name = "ANNOTATOR")]
    tokenisation: Option<String>,
    /// Flag the case as debatable; the annotators' labels all count as acceptable
    #[arg(long, group = "what")]
    flag: bool,
    /// Take the flag off
    #[arg(long, group = "what", conflicts_with = "flag")]
    unflag: bool,
    /// Add a note; an empty one removes it
    #[arg(long, group = "what", value_name = "TEXT", allow_hyphen_values = true)]
    note: Option<String>,
    /// Who decides [default: your login name]
    #[arg(long, value_name = "NAME")]
    by: Option<String>,
}

pub fn run(args: Args) -> Result<()> {
    let mut project = Project::open(&args.project, &Control::default())?;
    let place = || format!("{}, sentence {}", args.project.display(), args.sentence);
    let choices = choices(&mut project, &args).with_context(place)?;
    let state = project.state();
    let stamp = stamp_now(&args.by.clone().unwrap_or_else(login_name), Method::Single);
    // The flag and the note go with the first thing decided.
    let sites =
        choices.iter().enumerate().map(|(at, &(site, choice))| (site, (site, choice, at == 0)));
    let edit = state.amend(sites, &stamp, |ruling, (site, choice, is_first)| {
        if let Some(choice) = choice {
            ruling.decide(choice);
        }
        if is_first && (args.flag || args.unflag) {
            ruling.flag(args.flag, state.candidate_labels(site));
        }
        if let Some(note) = args.note.as_ref().filter(|_| is_first) {
            ruling.note = note.trim().to_owned();
        }
    });
    project.commit(&edit)?;
    let state = project.state();
    for change in &edit.0 {
        if let Some(old) =
            change.before.as_ref().filter(|old| old.choice != state.choice(change.site))
            && let Some(choice) = old.choice
        {
            tell(format_args!(
                "This replaces {} ({}).",
                state.describe(change.site, choice),
                old.stamp.describe()
            ));
        }
    }
    state.describe_problems(choices[0].0.sentence()).iter().for_each(warn);
    for (site, _) in choices {
        let choice = state
            .standing(site)
            .or(state.choice(site))
            .map_or("undecided".into(), |choice| state.describe(site, choice));
        let flag = if state.is_debatable(site) { ", debatable" } else { "" };
        print_line(format_args!("Saved. “{}”: {choice}{flag}.", state.corpus.form(site.token)))?;
    }
    print_line(format_args!("{} still open.", count(state.open_count(), "case")))
}

/// At least one site, each with the choice that the arguments make there.
fn choices(project: &mut Project, args: &Args) -> Result<Vec<(Site, Option<Choice>)>> {
    let corpus = std::sync::Arc::clone(&project.state().corpus);
    let sentence = corpus.sentences.get(args.sentence.get() - 1);
    let sentence = sentence.with_context(|| {
        format!("the project has {}", count(corpus.sentences.len(), "sentence"))
    })?;
    let id = SentenceId(args.sentence.get() as u32 - 1);
    let token = args.token.map_or(0, |token| token.get() - 1);
    ensure!(
        token < sentence.len(),
        "there is no token {}: the sentence has {}",
        token + 1,
        sentence.len()
    );
    let site = |layer: Layer| Site::new(id, token, layer);
    let mut choices = Vec::new();
    for (name, layer) in
        [(&args.tag, corpus.tag_layer().unwrap_or(Layer::Tag)), (&args.xpos, Layer::FineTag)]
    {
        if let Some(name) =
            name.as_ref().filter(|_| choices.iter().all(|&(own, _)| own != site(layer)))
        {
            choices.push((site(layer), Some(Choice::Tag(label(project, layer, name)?))));
        }
    }
    if args.head.is_some() || args.label.is_some() {
        ensure!(corpus.has_trees(), "the project has no trees: decide a tag with --tag");
        let head = args
            .head
            .map(|head| project.state().checked_head(site(Layer::Arc), head))
            .transpose()?;
        let relation =
            args.label.as_ref().map(|name| label(project, Layer::Arc, name)).transpose()?;
        choices.push((site(Layer::Arc), Some(Choice::Arc { head, relation })));
    }
    ensure!(choices.is_empty() || args.token.is_some(), "say which token with --token");
    if let Some(name) = &args.tokenisation {
        let token = split_token(sentence).context("all annotators split this sentence alike")?;
        let version = sentence
            .tokenisations
            .iter()
            .position(|v| v.annotators.iter().any(|&a| corpus.annotator(a) == name));
        let version =
            version.with_context(|| format!("no annotator of this sentence is called {name}"))?;
        choices.push((Site::new(id, token, Aspect::Split), Some(Choice::Split(version as u16))));
    }
    if choices.is_empty() {
        choices.push((project.state().main_site(site(Layer::Tag).token), None));
    }
    Ok(choices)
}

fn label(project: &mut Project, layer: Layer, name: &str) -> Result<Label> {
    let known = project.state().vocabulary()[layer].len();
    let label = project.typed_label(layer, name)?;
    if label.index() >= known {
        warn(format_args!("{name} is a new label: no annotator has used it"));
    }
    Ok(label)
}
