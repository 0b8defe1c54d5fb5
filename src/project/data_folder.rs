//! Where the window keeps projects that the user has not given a place.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::{EXTENSION, Files, Project, file};
use crate::control::Control;
use crate::formats::ImportOptions;
use crate::sample::Sample;

/// Marks where Save As has taken a project, so that its files still lead to it.
const MOVED: &str = "moved";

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
        let entries = std::fs::read_dir(self.folder_for(files)).ok()?.flatten();
        let projects = entries.filter_map(|entry| existing(&entry.path()));
        projects.max_by_key(|path| path.metadata().and_then(|file| file.modified()).ok())
    }

    /// The same files, read the same way, lead to the same project, and so to their decisions.
    pub fn open_or_create(
        &self,
        files: &Files,
        options: &ImportOptions,
        control: &Control,
    ) -> Result<Project> {
        let folder = self.folder_for(files);
        let variant = match *options == ImportOptions::default() {
            true => String::new(),
            false => format!(" ({:08x})", crc32fast::hash(&serde_json::to_vec(options)?)),
        };
        let path = folder.join(format!("{}{variant}.{EXTENSION}", title(files)));
        if let Some(known) = existing(&path).or_else(|| existing(&path.with_extension(MOVED))) {
            return Project::open(&known, control);
        }
        std::fs::create_dir_all(&folder)
            .with_context(|| format!("cannot create {}", folder.display()))?;
        // Only an empty folder goes.
        Project::create(&path, files, options, control)
            .inspect_err(|_| drop(std::fs::remove_dir(&folder)))
    }

    fn folder_for(&self, files: &Files) -> PathBuf {
        let checksums =
            files.sources.iter().map(|source| u64::from(crc32fast::hash(&source.bytes)));
        let size: usize = files.sources.iter().map(|source| source.bytes.len()).sum();
        self.0.join("projects").join(format!("{:09x}-{size}", checksums.sum::<u64>()))
    }

    /// Copies a project to `to`. One from this folder is moved; any other stays where it is too.
    pub fn save_as(&self, from: &Path, to: &Path, control: &Control) -> Result<Project> {
        let cannot = || format!("cannot save the project as {}", to.display());
        let original = file::connect(from).with_context(cannot)?;
        let copy =
            |temporary: &Path| Ok(original.backup(rusqlite::MAIN_DB, temporary, None::<fn(_)>)?);
        file::create_atomically(to, copy).with_context(cannot)?;
        let saved = Project::open(to, control)?;
        if self.holds(from) {
            drop(original);
            // The copy is safe by now; failing to tidy up loses nothing.
            let pointer = saved.path().as_os_str().as_encoded_bytes();
            let _ = std::fs::write(from.with_extension(MOVED), pointer)
                .and_then(|()| std::fs::remove_file(from));
        }
        Ok(saved)
    }
}

/// The project that a file of the data folder is, or points to.
fn existing(path: &Path) -> Option<PathBuf> {
    let project = match path.extension()?.to_str()? {
        EXTENSION => path.to_owned(),
        MOVED => std::fs::read_to_string(path).ok()?.into(),
        _ => return None,
    };
    project.is_file().then_some(project)
}

fn title(files: &Files) -> String {
    let names: Vec<&Path> = files.sources.iter().map(|source| Path::new(&source.name)).collect();
    if let Some(sample) = Sample::ALL.into_iter().find(|sample| sample.passes() == names) {
        return format!("{} (model-labelled)", sample.title());
    }
    let mut stems: Vec<_> = names.iter().filter_map(|name| name.file_stem()?.to_str()).collect();
    stems.sort_unstable();
    stems.dedup();
    let holds_all = |folder: &&Path| names.iter().all(|name| name.starts_with(folder));
    let folder =
        names.first().and_then(|name| name.ancestors().find(holds_all)?.file_name()?.to_str());
    let title = match folder {
        Some(folder) if names.len() > 3 || stems.len() < names.len() => folder.to_owned(),
        _ => stems[..stems.len().min(3)].join(" + "),
    };
    title.chars().filter(|c| c.is_alphanumeric() || " +-_.".contains(*c)).take(60).collect()
}
