//! `adjudica decide`.

use std::io::Read;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::ArgGroup;

use super::output::{print_line, tell, warn};
use super::progress::with_progress;
use super::project_notes::{open_project, stamp_by, wait_until_saved};
use crate::adjudication::{Method, Stamp, problems};
use crate::corpus::TokenRange;
use crate::formats::Source;
use crate::operations::decide::{Decide, describe_site};
use crate::operations::decide_from::DecideFrom;
use crate::operations::typed_decision::{Resolved, TypedDecision};
use crate::operations::values;
use crate::project::Project;
use crate::words::count;

const MOST_REPLACEMENTS_TOLD: usize = 10;

#[derive(Debug, clap::Args)]
#[command(group(ArgGroup::new("what").required(true).multiple(true)))]
pub struct Args {
    project: PathBuf,
    /// The sentence's number, from 1
    #[arg(long, value_name = "N", required_unless_present = "from")]
    sentence: Option<NonZeroUsize>,
    /// The token's number in its sentence, from 1
    #[arg(long, value_name = "N", required_unless_present_any = ["tokenisation", "layer", "from"])]
    token: Option<NonZeroUsize>,
    /// On a layer of spans, the first and last token of the span that --value labels
    #[arg(long, value_name = "A-B", requires = "layer", conflicts_with = "token", value_parser = values::token_range)]
    tokens: Option<TokenRange>,
    /// The layer that --value, a flag or a note is for: tag, xpos, lemma, feats, arc, tokenisation
    /// or the name of any other layer, as `adjudica layers` lists it
    #[arg(long, value_name = "NAME")]
    layer: Option<String>,
    /// A label, a lemma, a bundle such as Case=Nom|Number=Sing (_ for none), an arc as
    /// HEAD:RELATION, the annotator whose tokenisation to take, several labels as A|B, or all the
    /// spans of a case as "3-4:PER; 6-6:LOC" (_ for none)
    #[arg(long, group = "what", requires = "layer", value_name = "V", allow_hyphen_values = true)]
    value: Option<String>,
    /// Make --value the value of this one feature; _ says that the word lacks it
    #[arg(long, requires = "value", value_name = "NAME")]
    feature: Option<String>,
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
    /// Make many decisions as one step, each a line such as {"sentence": 3, "token": 7, "layer":
    /// "tag", "value": "PRT"}, with "last_token" for spans; - is standard input
    #[arg(long, group = "what", value_name = "FILE.jsonl", conflicts_with_all = [
        "sentence", "token", "tokens", "layer", "value", "feature", "tag", "xpos", "head", "label",
        "tokenisation", "flag", "unflag", "note",
    ])]
    from: Option<PathBuf>,
    /// Who decides [default: your login name]
    #[arg(long, value_name = "NAME")]
    by: Option<String>,
}

pub fn run(args: Args) -> Result<()> {
    let mut project = open_project(&args.project)?;
    let stamp = stamp_by(args.by.as_deref(), Method::Single);
    if let Some(file) = &args.from {
        return decide_from(&mut project, file, stamp);
    }
    let sentence = args.sentence.context("say which sentence with --sentence")?;
    let place = format!("{}, sentence {sentence}", args.project.display());
    let typed = TypedDecision {
        sentence,
        token: args.token,
        tokens: args.tokens,
        layer: args.layer,
        value: args.value,
        feature: args.feature,
        tag: args.tag,
        xpos: args.xpos,
        head: args.head,
        label: args.label,
        tokenisation: args.tokenisation,
        debatable: (args.flag || args.unflag).then_some(args.flag),
        note: args.note,
    };
    let Resolved { sentence, sites, intents, .. } =
        Resolved::of(&project, project.state(), &typed).context(place.clone())?;
    let decided = Decide { intents: &intents, stamp }.run(&mut project).context(place)?;
    wait_until_saved(&mut project)?;

    let state = project.state();
    decided.label_warnings(state, &sites).iter().for_each(warn);
    decided.what_it_replaces(state).iter().for_each(tell);
    problems::describe_sentence(state, sentence).iter().for_each(warn);
    for site in sites {
        print_line(format_args!("Saved. {}", describe_site(state, site)))?;
    }
    print_line(format_args!("{} still open.", count(state.open_count(), "case")))
}

fn decide_from(project: &mut Project, file: &Path, stamp: Stamp) -> Result<()> {
    let source = if file == Path::new("-") {
        let mut bytes = Vec::new();
        std::io::stdin().read_to_end(&mut bytes).context("cannot read standard input")?;
        Source::new("standard input", bytes)
    } else {
        Source::read(file)?
    };
    let request = DecideFrom { source: &source, stamp };
    let outcome = with_progress("Deciding", |control| request.run(project, control));
    let (decided, sites) = outcome.context("nothing was decided")?;
    wait_until_saved(project)?;

    let state = project.state();
    decided.label_warnings(state, &sites).iter().for_each(warn);
    let replaced = decided.what_it_replaces(state);
    replaced.iter().take(MOST_REPLACEMENTS_TOLD).for_each(tell);
    if replaced.len() > MOST_REPLACEMENTS_TOLD {
        tell(format_args!("It replaces {} more.", replaced.len() - MOST_REPLACEMENTS_TOLD));
    }
    decided.trees_left_faulty(state).iter().for_each(warn);
    let (decisions, open) = (count(sites.len(), "decision"), count(state.open_count(), "case"));
    print_line(format_args!("Saved {decisions}. {open} still open."))
}
