//! `adjudica experiment`.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use indicatif::HumanDuration;

use super::import_flags::ImportFlags;
use super::output::{print_json, tell};
use super::progress::with_progress;
use super::train::{prepare, print_outcome};
use crate::control::Control;
use crate::json::FinishedShard;
use crate::operations::train::{KeptRuns, read_plan};

/// How often a log, which has no progress bar, is told the time that remains.
const LOG_EVERY: Duration = Duration::from_secs(10);

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A plan in TOML, written by hand or saved by the window
    plan: PathBuf,
    /// Do only the Ith of N equal parts of the runs, from 1
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<Shard>,
    /// Train nothing: report on the runs that shards have left, or fail if any is missing
    #[arg(long, conflicts_with = "shard")]
    merge: bool,
    /// Where finished runs are kept [default: the plan's name with the extension .runs]
    #[arg(long, value_name = "FOLDER")]
    runs: Option<PathBuf>,
    /// Results are the same with any number [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    import: ImportFlags,
}

#[derive(Debug, Clone, Copy)]
struct Shard {
    /// From 0.
    index: usize,
    count: usize,
}

fn shard(text: &str) -> Result<Shard, &'static str> {
    let numbers = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
    match numbers {
        Some((number @ 1.., count)) if number <= count => Ok(Shard { index: number - 1, count }),
        _ => Err("give I/N with I from 1 to N, such as 2/8"),
    }
}

pub fn run(args: Args) -> Result<()> {
    let plan = read_plan(&args.plan)?;
    plan.check().with_context(|| args.plan.display().to_string())?;
    let beside = args.plan.parent().unwrap_or(Path::new(""));
    let (experiment, _) = prepare(&plan, args.import.options()?, beside)?;
    let all_runs = args.runs.unwrap_or_else(|| args.plan.with_extension("runs"));
    let Shard { index, count } = args.shard.unwrap_or(Shard { index: 0, count: 1 });
    let wanted = experiment.runs().into_iter().skip(index).step_by(count);
    let mut kept = KeptRuns::find(&experiment, &all_runs, wanted)?;
    let (done, folder) = (kept.done.len(), kept.folder.display().to_string());
    let total = done + kept.missing.len();
    ensure!(!args.merge || done == total, "{folder} has only {done} of the {total} runs");
    if done > 0 {
        tell(format_args!("{done} of {total} runs are done already, in {folder}"));
    }
    if done < total {
        with_progress("Training", |control| {
            let log = TimeLeft::new(control);
            kept.do_missing(&experiment, args.threads.unwrap_or(0), control, &|| {
                log.print_time_left()
            })
        })?;
    }
    if count == 1 {
        return print_outcome(&experiment.outcome(kept.done)?, args.json, true);
    }
    let shard = format!("{}/{count}", index + 1);
    tell(format_args!("shard {shard} is done; when all are, --merge gives the results"));
    if args.json {
        print_json(&FinishedShard { shard, runs: total, folder })?;
    }
    Ok(())
}

struct TimeLeft<'a> {
    control: &'a Control,
    began: Instant,
    last_printed: Mutex<Instant>,
}

impl<'a> TimeLeft<'a> {
    fn new(control: &'a Control) -> Self {
        Self { control, began: Instant::now(), last_printed: Mutex::new(Instant::now()) }
    }

    fn print_time_left(&self) {
        if let Ok(mut last_printed) = self.last_printed.lock()
            && last_printed.elapsed() >= LOG_EVERY
            && !std::io::stderr().is_terminal()
            && let Some(done) = self.control.fraction()
            && done > 0.0
        {
            *last_printed = Instant::now();
            let left = HumanDuration(self.began.elapsed().mul_f32((1.0 - done) / done));
            tell(format_args!("{:.0}% done, about {left} left", 100.0 * done));
        }
    }
}
