//! `adjudica change`.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};

use super::output::{print_json, print_line, warn};
use super::progress::with_progress;
use super::project_notes::{change_guideline, open_project, stamp_by, wait_until_saved};
use super::search::{SearchedFlags, find, line_of};
use crate::adjudication::Method;
use crate::adjudication::guideline::{GuidelineChange, KeptChange};
use crate::operations::change_hits::ChangeHits;
use crate::operations::list::hits::listed_change;
use crate::project::Project;
use crate::search::{Obstacle, Preview, Proposal, Search, kept};
use crate::words::count;

#[derive(Debug, clap::Args)]
pub struct Args {
    project: PathBuf,
    /// What to search for, in Grew's syntax
    #[arg(requires = "set", required_unless_present_any = ["kept", "forget"])]
    request: Option<String>,
    /// What to set at each hit, such as X.upos=SYM, X.Number=_, X.deprel=obl or X.head=Y
    #[arg(long, value_name = "NODE.FIELD=VALUE", num_args = 1.., requires = "request")]
    set: Vec<String>,
    #[command(flatten)]
    searched: SearchedFlags,
    /// Leave out the hits in these sentences
    #[arg(long, value_name = "N,...", value_delimiter = ',')]
    except: Vec<NonZeroU32>,
    /// Also change what a person has decided
    #[arg(long)]
    overwrite: bool,
    /// Store the change, as one step; without this it is only listed
    #[arg(long)]
    apply: bool,
    /// Also keep the change as a rule, for this reason
    #[arg(long, value_name = "REASON", requires = "apply")]
    keep: Option<String>,
    /// Make the kept change with this number again; adjudica rules lists them
    #[arg(long, value_name = "N", conflicts_with_all = ["request", "annotator", "differences"])]
    kept: Option<NonZeroUsize>,
    /// Delete the kept change with this number; its decisions stay
    #[arg(long, value_name = "N", conflicts_with_all = ["request", "kept", "json"])]
    forget: Option<NonZeroUsize>,
    /// Who changes [default: your login name]
    #[arg(long, value_name = "NAME")]
    by: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let mut project = open_project(&args.project)?;
    if let Some(number) = args.forget {
        let title = kept_numbered(&project, number)?.title();
        change_guideline(&mut project, GuidelineChange::ForgetChange(title.clone()))?;
        return print_line(format_args!("Saved. Deleted the kept change “{title}”."));
    }
    let (search, assignments) = match args.kept {
        Some(number) => {
            let kept = kept_numbered(&project, number)?;
            (kept::search_of(kept), kept.assignments.clone())
        }
        None => {
            let request = args.request.unwrap_or_default();
            (Search { request, searched: args.searched.searched() }, args.set)
        }
    };
    let hits = Arc::new(find(&search, project.state())?);
    let preview = with_progress("Checking", |control| Preview::of(hits, &assignments, control))?;
    let is_ticked = |it: &Proposal| {
        let is_overwritten = args.overwrite && matches!(it.obstacle, Some(Obstacle::DecidedBy(_)));
        (it.obstacle.is_none() || is_overwritten)
            && !args.except.iter().any(|number| number.get() == it.site.sentence.number())
    };
    let ticks: Vec<bool> = preview.proposals.iter().map(is_ticked).collect();
    let ticked = ticks.iter().filter(|&&is_ticked| is_ticked).count();
    let is_applied = args.apply && (ticked > 0 || args.keep.is_some());
    if is_applied {
        let stamp = stamp_by(args.by.as_deref(), Method::Rule);
        let reason_to_keep = args.keep.as_deref();
        let change = ChangeHits { preview: &preview, ticks: &ticks, reason_to_keep, stamp };
        let step = with_progress("Changing", |control| change.prepare(control))?;
        project.take(step).context("the project changed meanwhile")?;
        wait_until_saved(&mut project)?;
    }
    if args.json {
        print_json(&listed_change(&preview, &ticks, is_applied))?;
    } else {
        let lines = preview.proposals.iter().zip(&ticks).map(|(it, &is_ticked)| {
            let why = it.obstacle.as_ref().map_or("excepted".into(), Obstacle::describe);
            let left_out = if is_ticked { String::new() } else { format!("\tleft out, {why}") };
            format!("{}\t{}{left_out}\n", line_of(&preview.hits, it.hit), it.describe())
        });
        print_line(lines.chain([preview.summary()]).collect::<String>())?;
        let hits = count(ticked, "hit");
        if is_applied {
            print_line(format_args!(
                "Saved. Changed {hits}. One Undo in the window takes this back."
            ))?;
        } else if ticked > 0 {
            print_line(format_args!("Nothing was changed. --apply changes {hits}."))?;
        }
    }
    let mut obstacles = preview.proposals.iter().filter_map(|it| it.obstacle.as_ref());
    if !args.overwrite && obstacles.any(|it| matches!(it, Obstacle::DecidedBy(_))) {
        warn("what a person has decided is left out; --overwrite changes that too");
    }
    let refused: Vec<_> = preview.proposals.iter().filter(|it| it.is_refused()).collect();
    if let Some(Proposal { site, obstacle: Some(Obstacle::Refused(cause)), .. }) = refused.first() {
        let (hits, number) = (count(refused.len(), "hit"), site.sentence.number());
        let refusal = format!("{hits} refused, the first in sentence {number}: {cause}");
        ensure!(!args.apply || is_applied, "nothing was changed: {refusal}");
        warn(refusal);
    }
    Ok(())
}

fn kept_numbered(project: &Project, number: NonZeroUsize) -> Result<&KeptChange> {
    let kept = &project.state().guideline().kept_changes;
    kept.get(number.get() - 1).with_context(|| {
        format!("there is no kept change {number}: the project has {}", kept.len())
    })
}
