//! The work that the window waits for: opening, updating and moving projects, and reading files.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, bail};

use crate::adjudication::{Ruling, Site, Stamp, described_labels};
use crate::app::status_text::{self};
use crate::app::update_offer::UpdateOffer;
use crate::app::views::train::read_plan;
use crate::control::Control;
use crate::corpus::{Corpus, LayerId};
use crate::experiment::{Plan, SavedModel};
use crate::formats::{ImportOptions, Source, TagMap};
use crate::operations::change::ProjectChange;
use crate::operations::open::Opening;
use crate::operations::predict::read_model;
use crate::operations::recover::Recover;
use crate::operations::vote::VotePreview;
use crate::project::update::WouldDropDecisions;
use crate::project::{
    Changed, DataFolder, Files, LoadedTagset, Project, SharedFolder, StoreHandle, StoredRuns,
};
use crate::sample;
use crate::words::count;

/// All that is read in the background before a project is shown.
pub struct OpenedProject {
    pub project: Project,
    pub runs: StoredRuns,
    /// What the user is to be told.
    pub notice: Vec<String>,
    pub shared_folder: Option<SharedFolder>,
}

pub enum Loaded {
    OtherProject(Box<OpenedProject>),
    /// The open project, moved or changed: the user stays where they are.
    SameProject(Box<OpenedProject>),
    FilesToPreview(Files, Box<ImportOptions>),
    MoreFilesToImport(Files),
    PreAnnotation(Files),
    TagMap(TagMap),
    Tagset(LoadedTagset),
    FilesForUpdate(Files),
    Plan(Box<Plan>),
    Model(Arc<SavedModel>),
}

/// What a job needs of the project that is open.
pub struct CurrentProject {
    pub path: PathBuf,
    pub store: StoreHandle,
}

pub enum Load {
    Open(Vec<PathBuf>, ImportOptions),
    /// Files that the preview has shown.
    Import(Files, ImportOptions),
    /// Annotators' files, and what they are read for.
    Files(Vec<PathBuf>, fn(Files) -> Loaded),
    TagMap(PathBuf),
    Tagset(PathBuf, Arc<Corpus>, LayerId),
    Plan(PathBuf),
    Model(PathBuf),
    SaveAs(PathBuf),
    Recover(Recover),
    Change(ProjectChange),
    Vote(Arc<VotePreview>, Stamp),
    /// Another program has changed the project.
    Reopen,
}

impl Load {
    pub fn title(&self) -> &'static str {
        match self {
            Self::Open(..) | Self::Import(..) | Self::Reopen => "Opening",
            Self::Files(..)
            | Self::TagMap(_)
            | Self::Tagset(..)
            | Self::Plan(_)
            | Self::Model(_) => "Reading",
            Self::SaveAs(_) => "Saving",
            Self::Recover(_) => "Recovering",
            Self::Change(change) => change.activity(),
            Self::Vote(..) => "Deciding",
        }
    }

    pub fn run(
        self,
        folder: &DataFolder,
        current: Option<CurrentProject>,
        control: &Control,
    ) -> Result<Loaded> {
        // Whatever is read next must have every decision so far.
        let stored = current.as_ref().map_or(Ok(()), |current| current.store.flush());
        let saved_project = || {
            stored.clone().context("some changes are not saved yet, and would be lost")?;
            current.as_ref().map(|current| &current.path).context("no project is open")
        };
        Ok(match self {
            Self::Open(paths, options) => match Opening::of(&paths, &options, folder, control)? {
                Opening::Project(project) => other_project(*project)?,
                Opening::NeedsPreview(files) => Loaded::FilesToPreview(files, Box::new(options)),
            },
            Self::Import(files, options) => {
                other_project(folder.open_or_create(files, &options, control)?)?
            }
            Self::Files(paths, as_loaded) => as_loaded(Files::load(&paths)?),
            Self::TagMap(path) => Loaded::TagMap(TagMap::read(&Source::read(&path)?)?),
            Self::Tagset(path, corpus, layer) => {
                Loaded::Tagset(LoadedTagset::read(&path, &corpus, Some(layer))?)
            }
            Self::Plan(path) => Loaded::Plan(Box::new(read_plan(&path)?)),
            Self::Model(path) => Loaded::Model(read_model(&path)?),
            Self::SaveAs(path) => {
                let current = current.context("no project is open")?;
                let project = folder.save_as(&current.path, &current.store, &path, control)?;
                let notice = format!(
                    "The project is now {}. Decisions go there as you make them.",
                    path.display()
                );
                Loaded::SameProject(opened(project, vec![notice])?)
            }
            Self::Recover(recover) => {
                let notice = recover.run(control)?;
                // The project is written, so cancelling now would only hide what was lost.
                let project = Project::open(&recover.output, &Control::default())?;
                folder.lead_on(&recover.project, project.path());
                Loaded::OtherProject(opened(project, notice)?)
            }
            Self::Change(change) => {
                let path = saved_project()?;
                let changed = match change.run(path, control) {
                    Err(error) if error.is::<WouldDropDecisions>() => {
                        bail!(
                            "{error:#}. If these are the right files, tick “Allow decisions to be dropped”"
                        )
                    }
                    other => other?,
                };
                // The change is made, so cancelling now would only leave the window behind the file.
                same_project(Project::open(path, &Control::default())?, changed)?
            }
            Self::Vote(preview, stamp) => {
                let mut project = Project::open(saved_project()?, control)?;
                let changed = preview.apply(&mut project, &stamp)?;
                same_project(project, changed)?
            }
            Self::Reopen => {
                let said = "Another program has changed the project, so it was opened again.";
                let project = Project::open(saved_project()?, control)?;
                same_project(project, Changed::saying(vec![said.into()], None))?
            }
        })
    }
}

fn same_project(project: Project, changed: Changed) -> Result<Loaded> {
    let mut notice = changed.summary;
    if changed.conflicts > 0 {
        let conflicts = count(changed.conflicts, "open conflict");
        notice.push(format!(
            "To see the {conflicts}, choose “Conflicts” above the queue in Adjudicate."
        ));
    }
    notice.extend(changed.warnings.iter().map(|line| status_text::of_warning(line)));
    notice.extend(changed.backup.as_deref().map(status_text::of_upgrade));
    Ok(Loaded::SameProject(opened(project, notice)?))
}

fn opened(project: Project, mut notice: Vec<String>) -> Result<Box<OpenedProject>> {
    let runs = StoredRuns::read(project.path())?;
    notice.extend(runs.warnings().map(|line| status_text::of_warning(&line)));
    let shared_folder = SharedFolder::holding(project.path());
    Ok(Box::new(OpenedProject { project, runs, notice, shared_folder }))
}

fn other_project(project: Project) -> Result<Loaded> {
    let came_with_the_files = |(_, ruling): (Site, &Ruling)| !ruling.stamp.has_time();
    let is_new = !project.can_undo() && project.state().rulings().iter().all(came_with_the_files);
    let is_sample = project.origin().names.iter().all(|name| name.starts_with(sample::PREFIX));
    let mut notice = Vec::new();
    if is_new && !is_sample {
        notice.extend(project.origin().warnings().iter().map(|warning| format!("⚠ {warning}")));
        let outside_tagsets = described_labels::warnings(project.state());
        notice.extend(outside_tagsets.iter().map(|line| status_text::of_warning(line)));
        if let Some(offer) = UpdateOffer::first_for(project.origin()) {
            notice.push(format!("To {}, use File → Show notes on the import.", offer.purpose));
        }
    }
    Ok(Loaded::OtherProject(opened(project, notice)?))
}
