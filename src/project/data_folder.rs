//! Where the window keeps projects that the user has not given a place.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use itertools::Itertools;

use super::error::StoreError;
use super::file::{self, EXTENSION};
use super::left_behind::{self, MOVED, is_left_behind, leave_behind};
use super::open_project::Project;
use super::origin::Files;
use super::store_thread::StoreHandle;
use super::{clock, contents};
use crate::control::Control;
use crate::formats::{ImportOptions, Source};
use crate::sample::Sample;

#[derive(Debug, Clone)]
pub struct DataFolder(pub PathBuf);

impl DataFolder {
    pub fn of_user() -> Result<Self> {
        let chosen = std::env::var_os("ADJUDICA_DATA").map(PathBuf::from);
        let folder = chosen.or_else(|| Some(dirs::data_dir()?.join("adjudica")));
        Ok(Self(folder.context("no data folder was found: set ADJUDICA_DATA to one")?))
    }

    pub fn holds(&self, project: &Path) -> bool {
        let folder = std::path::absolute(self.0.join("projects"));
        folder.is_ok_and(|folder| project.starts_with(folder))
    }

    /// The project last worked on that was made from these very files, however they were read.
    pub fn latest_for(&self, files: &Files) -> Option<PathBuf> {
        let made_from_them = latest(projects_in(&self.folder_for(files)));
        made_from_them.or_else(|| latest(self.updated_to(files)))
    }

    /// The projects that began with other files, and that an update has brought to these.
    fn updated_to(&self, files: &Files) -> Vec<PathBuf> {
        let folders = std::fs::read_dir(self.0.join("projects")).into_iter().flatten().flatten();
        let mut projects: Vec<_> = folders.flat_map(|folder| projects_in(&folder.path())).collect();
        // A project that cannot be read is not the one that is looked for.
        projects.retain(|project| holds_sources(project, &files.sources).unwrap_or(false));
        projects
    }

    /// The same files, read the same way, lead to the same project, and so to their decisions.
    pub fn open_or_create(
        &self,
        files: Files,
        options: &ImportOptions,
        control: &Control,
    ) -> Result<Project> {
        let folder = self.folder_for(&files);
        let mut variant = String::new();
        if *options != ImportOptions::default() {
            variant = format!(" ({:08x})", crc32fast::hash(&serde_json::to_vec(options)?));
        }
        let path = folder.join(format!("{}{variant}.{EXTENSION}", title(&files)));
        if let Some(known) = existing(&path).or_else(|| existing(&path.with_extension(MOVED))) {
            return Project::open(&known, control);
        }
        let mut updated = self.updated_to(&files);
        updated.retain(|project| was_read_with(project, options).unwrap_or(false));
        if let Some(known) = latest(updated) {
            return Project::open(&known, control);
        }
        std::fs::create_dir_all(&folder)
            .with_context(|| format!("cannot create {}", folder.display()))?;
        // A failed import must leave no empty folder. Removing one that holds projects just fails.
        Project::create(&path, files, options, control)
            .inspect_err(|_| drop(std::fs::remove_dir(&folder)))
    }

    fn folder_for(&self, files: &Files) -> PathBuf {
        let name = format!("{:09x}-{}", checksum(&files.sources), total_size(&files.sources));
        self.0.join("projects").join(name)
    }

    /// Copies the open project at `from` to `to`, with any decisions that could not be stored. One
    /// from this folder is moved; any other stays where it is too.
    pub fn save_as(
        &self,
        from: &Path,
        store: &StoreHandle,
        to: &Path,
        control: &Control,
    ) -> Result<Project> {
        store
            .save_copy(to)
            .with_context(|| format!("cannot save the project as {}", to.display()))?;
        let saved = Project::open(to, control)?;
        // After a failure the original may have another program's work, which the copy lacks.
        if self.holds(from) && store.flush().is_ok() {
            // The copy is safe by now; failing to tidy up loses nothing.
            let _ = leave_behind(from, saved.path(), store, |path| std::fs::remove_file(path));
        }
        Ok(saved)
    }

    /// Has the files that led to a damaged project of this folder lead to the recovered one.
    pub fn lead_on(&self, damaged: &Path, recovered: &Path) {
        if self.holds(damaged) {
            // Without the pointer, opening the files only offers the recovery again.
            let _ = left_behind::point(damaged, recovered);
        }
    }

    /// Copies the open project into this folder, with the decisions that could not be stored.
    pub fn rescue(&self, project: &Project) -> Result<PathBuf> {
        let folder = self.0.join("projects").join(format!("rescued-{}", clock::now()));
        std::fs::create_dir_all(&folder)?;
        let path = folder.join(format!("{} (rescued).{EXTENSION}", project.title()));
        project.store().save_copy(&path)?;
        Ok(std::path::absolute(path)?)
    }
}

/// The same in whatever order the files are given.
fn checksum(sources: &[Source]) -> u64 {
    sources.iter().map(|source| u64::from(crc32fast::hash(&source.bytes))).sum()
}

fn total_size(sources: &[Source]) -> usize {
    sources.iter().map(|source| source.bytes.len()).sum()
}

fn holds_sources(project: &Path, sources: &[Source]) -> Result<bool> {
    let connection = file::connect(project)?;
    if file::size_of_sources(&connection)? != total_size(sources) {
        return Ok(false);
    }
    match file::read_sources(&connection) {
        // Files of just that size are most likely these, and a fresh project would hide the decisions.
        Err(StoreError::Damaged(_)) => Ok(true),
        stored => Ok(checksum(&stored?) == checksum(sources)),
    }
}

fn was_read_with(project: &Path, options: &ImportOptions) -> Result<bool> {
    let mut stored = contents::read_origin(&file::connect(project)?)?.options;
    // An update sets this by itself, so it says nothing of how the user wants the files read.
    stored.custom_layer_as_tags = options.custom_layer_as_tags;
    Ok(stored == *options)
}

fn projects_in(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(|entry| existing(&entry.path())).collect()
}

fn latest(projects: Vec<PathBuf>) -> Option<PathBuf> {
    projects.into_iter().max_by_key(|path| left_behind::written_at(path))
}

/// The project that a file of the data folder is, or points to.
fn existing(path: &Path) -> Option<PathBuf> {
    match path.extension()?.to_str()? {
        EXTENSION if path.is_file() && !is_left_behind(path) => Some(path.to_owned()),
        MOVED => left_behind::destination(path),
        _ => None,
    }
}

fn title(files: &Files) -> String {
    let names: Vec<&Path> = files.sources.iter().map(|source| Path::new(&source.name)).collect();
    if let Some(sample) = Sample::ALL.into_iter().find(|sample| sample.passes() == names) {
        return format!("{} (model-labelled)", sample.title());
    }
    let stems =
        names.iter().filter_map(|it| it.file_stem()?.to_str()).sorted().dedup().collect_vec();
    let holds_all = |folder: &&Path| names.iter().all(|name| name.starts_with(folder));
    let folder =
        names.first().and_then(|name| name.ancestors().find(holds_all)?.file_name()?.to_str());
    let title = match folder {
        Some(folder) if names.len() > 3 || stems.len() < names.len() => folder.to_owned(),
        _ => stems[..stems.len().min(3)].join(" + "),
    };
    title.chars().filter(|c| c.is_alphanumeric() || " +-_.".contains(*c)).take(60).collect()
}
