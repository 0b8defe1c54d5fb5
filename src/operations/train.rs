//! Training: a plan's files are read, and its runs are done at once or kept one by one.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};

use super::open::Input;
use super::plan_files::PlanFiles;
use crate::control::Control;
use crate::encoder::EncoderName;
use crate::experiment::{Experiment, Plan, Run, RunId};
use crate::formats::{self, ImportOptions, Source, Warning};

#[derive(Clone, Default)]
pub struct Train {
    pub options: ImportOptions,
    /// A relative name is looked for here first, then in the working directory.
    pub folder: PathBuf,
    /// It is taken from memory where the plan names it, so that reading it holds up no decision.
    pub open_project: Option<Input>,
}

pub struct PreparedTraining {
    pub experiment: Result<Experiment>,
    /// They may explain why there is no experiment.
    pub import_warnings: Vec<Warning>,
    /// What was read, and so may not be written over.
    pub read: Vec<PathBuf>,
}

impl Train {
    pub fn prepare(self, plan: &Plan, control: &Control) -> PreparedTraining {
        let mut files = PlanFiles::new(self.options, &self.folder, control);
        files.open_project = self.open_project;
        let experiment = Experiment::prepare(plan, &mut files, control);
        PreparedTraining { experiment, import_warnings: files.warnings, read: files.read }
    }
}

pub fn read_plan(path: &Path) -> Result<Plan> {
    let (source, shown) = (Source::read(path)?, path.display());
    let text = str::from_utf8(&source.bytes).map_err(|_| anyhow!("{shown}: not UTF-8 text"))?;
    let mut plan = Plan::from_toml(text).map_err(|error| anyhow!("{shown}, {error}"))?;
    // As with its other files, an encoder's folder is looked for beside the plan first.
    if let Some(name @ (EncoderName::Hub(_) | EncoderName::Folder(_))) = &mut plan.encoder {
        let own = PathBuf::from(name.to_string());
        let folders = [path.parent().unwrap_or(path).join(&own), own];
        if let Some(folder) = folders.iter().find(|folder| folder.is_dir()) {
            *name = EncoderName::of_folder(folder)?;
        }
    }
    Ok(plan)
}

/// Each run is kept in a file of its own as it ends, so resuming a plan and joining its shards
/// are one thing: reading the runs that are there.
pub struct KeptRuns {
    pub folder: PathBuf,
    pub done: Vec<Run>,
    pub missing: Vec<RunId>,
}

impl KeptRuns {
    /// Runs of other settings or other data are in other folders of `all_runs`, and are never mixed in.
    pub fn find(
        experiment: &Experiment,
        all_runs: &Path,
        wanted: impl Iterator<Item = RunId>,
    ) -> Result<Self> {
        let folder = all_runs.join(format!("{:08x}", experiment.fingerprint()?));
        let mut kept = Self { folder, done: Vec::new(), missing: Vec::new() };
        for id in wanted {
            match std::fs::read(kept.file(id)).ok().and_then(|bytes| Run::from_bytes(&bytes)) {
                Some(run) if run.id == id => kept.done.push(run),
                _ => kept.missing.push(id),
            }
        }
        Ok(kept)
    }

    fn file(&self, id: RunId) -> PathBuf {
        self.folder.join(format!("{}-{}-{}.run", id.repeat, id.split, id.system))
    }

    pub fn do_missing(
        &mut self,
        experiment: &Experiment,
        threads: usize,
        control: &Control,
        after_each: &(dyn Fn() + Sync),
    ) -> Result<()> {
        let shown = self.folder.display();
        std::fs::create_dir_all(&self.folder)
            .with_context(|| format!("cannot keep runs in {shown}; --runs names another folder"))?;
        let runs = experiment.run_some(&self.missing, threads, control, &|run| {
            after_each();
            formats::save(&self.file(run.id), &run.to_bytes()?, &[])
        })?;
        self.done.extend(runs);
        self.missing.clear();
        Ok(())
    }
}
