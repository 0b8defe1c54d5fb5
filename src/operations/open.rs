//! Opening whatever a user names: a project, files, folders or built-in samples.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};

use super::change::ProjectChange;
use crate::adjudication::Adjudication;
use crate::control::{Control, is_cancelled};
use crate::corpus::Corpus;
use crate::formats::{self, ImportError, ImportOptions, Setting};
use crate::project::label_order::LabelOrder;
use crate::project::layers::{LayerChange, UnreadLayers};
use crate::project::{DataFolder, Files, GivenDecisions, Origin, Project, is_project};
use crate::words::listed;

/// What the operations that only read work on. It is a snapshot, so it can go to another thread.
#[derive(Clone)]
pub struct Input {
    pub title: String,
    /// Without the excluded annotators.
    pub corpus: Arc<Corpus>,
    pub origin: Arc<Origin>,
    decisions: Decisions,
}

#[derive(Clone)]
enum Decisions {
    OfProject(PathBuf, Box<Adjudication>),
    OfFiles(Arc<GivenDecisions>),
}

impl Input {
    pub fn open(paths: &[PathBuf], options: &ImportOptions, control: &Control) -> Result<Self> {
        match paths {
            [] => bail!("no input was given"),
            [path] if is_project(path) => Ok(Self::of_project(&Project::open(path, control)?)),
            _ => {
                let (mut corpus, origin) =
                    Files::load_with(paths, options)?.import(options, control)?;
                let title = listed(&corpus.annotators);
                let given = GivenDecisions::take_from(&mut corpus, &origin);
                let decisions = Decisions::OfFiles(given.into());
                Ok(Self { title, corpus: Arc::new(corpus), origin: Arc::new(origin), decisions })
            }
        }
    }

    /// As [`Self::open`], but a single set of labels is taken as it is.
    pub fn open_even_if_single(
        paths: &[PathBuf],
        options: &ImportOptions,
        control: &Control,
    ) -> Result<Self> {
        let is_single = |error: &anyhow::Error| matches!(error.downcast_ref(), Some(ImportError::Refused(it)) if it.remedies.contains(&Setting::Review));
        match Self::open(paths, options, control) {
            Err(error) if is_single(&error) => {
                Self::open(paths, &ImportOptions { review: true, ..options.clone() }, control)
            }
            opened => opened,
        }
    }

    pub fn of_project(project: &Project) -> Self {
        Self {
            title: project.title(),
            corpus: Arc::clone(&project.state().corpus),
            origin: Arc::clone(project.origin()),
            decisions: Decisions::OfProject(project.path().into(), project.state().clone().into()),
        }
    }

    pub fn project_path(&self) -> Option<&Path> {
        match &self.decisions {
            Decisions::OfProject(path, _) => Some(path),
            Decisions::OfFiles(_) => None,
        }
    }

    /// The files that no output may replace.
    pub fn protected_paths(&self) -> Vec<PathBuf> {
        self.origin.paths.iter().cloned().chain(self.project_path().map(Path::to_owned)).collect()
    }

    /// For files, this finds the cases.
    pub fn adjudication(&self) -> Adjudication {
        match &self.decisions {
            Decisions::OfProject(_, state) => {
                let mut state = (**state).clone();
                // The labels may have been given an order that is not the project's.
                state.corpus = Arc::clone(&self.corpus);
                state
            }
            Decisions::OfFiles(given) => {
                let mut state = Adjudication::new(Arc::clone(&self.corpus));
                given.apply_to(&mut state);
                state
            }
        }
    }

    /// A project whose files can no longer be read is still usable, so an error here is only worth a warning.
    pub fn unread_layers(&self, control: &Control) -> Result<UnreadLayers> {
        let Decisions::OfProject(path, state) = &self.decisions else {
            return Ok(UnreadLayers::default());
        };
        UnreadLayers::of(path, &self.origin, &state.whole_corpus, control)
            .context("the stored files could not be checked for lemmas and features")
    }
}

pub struct Create {
    pub project: PathBuf,
    pub inputs: Vec<PathBuf>,
    pub options: ImportOptions,
    pub label_orders: Vec<LabelOrder>,
}

impl Create {
    pub fn run(self, control: &Control) -> Result<Input> {
        let files = Files::load_with(&self.inputs, &self.options)?;
        let project = Project::create(&self.project, files, &self.options, control)?;
        if !self.label_orders.is_empty() {
            let change = LayerChange { label_orders: self.label_orders, ..LayerChange::default() };
            ProjectChange::Layers(change).run(&self.project, control).with_context(|| {
                format!("{} was created, but without the order", self.project.display())
            })?;
        }
        Ok(Input::of_project(&project))
    }
}

/// What came of opening something for work, where a project for files is made unasked.
pub enum Opening {
    Project(Box<Project>),
    /// Something is guessed or refused, so the user must see how the files are read.
    NeedsPreview(Files),
}

impl Opening {
    pub fn of(
        paths: &[PathBuf],
        options: &ImportOptions,
        folder: &DataFolder,
        control: &Control,
    ) -> Result<Self> {
        if let [path] = paths
            && is_project(path)
        {
            return Ok(Self::Project(Project::open(path, control)?.into()));
        }
        let files = Files::load_with(paths, options)?;
        if *options == ImportOptions::default()
            && let Some(earlier) = folder.latest_for(&files)
        {
            return Ok(Self::Project(Project::open(&earlier, control)?.into()));
        }
        if formats::preview(&files.sources, options).iter().any(|file| !file.guesses.is_empty()) {
            return Ok(Self::NeedsPreview(files));
        }
        match folder.open_or_create(files, options, control) {
            // The preview shows the error beside the means to mend it.
            Err(error) if error.is::<ImportError>() && !is_cancelled(&error) => {
                Ok(Self::NeedsPreview(Files::load_with(paths, options)?))
            }
            project => Ok(Self::Project(project?.into())),
        }
    }
}
