//! Writing a file without harm to those that a project was made from, wherever they are by now.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::origin::Origin;
use super::{contents, file};
use crate::control::Control;
use crate::formats::save::{Protected, folder_of};
use crate::formats::{self, Source};

/// As [`formats::save`], but a project among `protected` also protects its inputs after they have
/// been moved or copied.
pub fn save(path: &Path, bytes: &[u8], protected: &[PathBuf]) -> Result<()> {
    if path.exists() {
        let guard = InputGuard::new(protected)?;
        guard.check_place(path)?;
        guard.check_content(path)?;
    }
    formats::save(path, bytes, &[])
}

/// Writes each name and content into `folder`, which is made if it is missing. If any of them would
/// replace an input, none is written.
pub fn save_into_folder(
    folder: &Path,
    files: &[(String, impl AsRef<[u8]>)],
    protected: &[PathBuf],
    control: &Control,
) -> Result<()> {
    let shown = folder.display();
    ensure!(folder.is_dir() || !folder.exists(), "{shown} is a file; name a folder to write into");
    let guard = InputGuard::new(if folder.exists() { protected } else { &[] })?;
    let mut to_write = Vec::new();
    for (name, bytes) in files {
        control.check()?;
        let (path, bytes) = (folder.join(name), bytes.as_ref());
        guard.check_place(&path)?;
        // An earlier export of a document without changes cannot be told from its input.
        if !holds(&path, bytes) {
            guard.check_content(&path)?;
            to_write.push((path, bytes));
        }
    }
    fs::create_dir_all(folder).with_context(|| format!("the folder {shown} cannot be made"))?;
    control.begin(to_write.len() as u64);
    for (path, bytes) in to_write {
        control.check()?;
        formats::save(&path, bytes, &[])?;
        control.advance(1);
    }
    Ok(())
}

struct InputGuard {
    places: Protected,
    projects: Vec<(Origin, Vec<Source>)>,
}

impl InputGuard {
    /// Reads the stored files of the projects among `protected`.
    pub fn new(protected: &[PathBuf]) -> Result<Self> {
        let mut places = protected.to_vec();
        let mut projects = Vec::new();
        for project in protected.iter().filter(|path| path.is_file() && file::is_project(path)) {
            let (origin, sources) = stored_inputs(project).with_context(|| {
                format!(
                    "no file is replaced while the inputs of {} are unknown; choose a new name",
                    project.display()
                )
            })?;
            // A project and its inputs mostly move together, and an input may have been edited since.
            places.extend(origin.names.iter().map(|name| folder_of(project).join(name)));
            projects.push((origin, sources));
        }
        Ok(Self { places: Protected::new(&places), projects })
    }

    pub fn check_place(&self, path: &Path) -> Result<()> {
        self.places.check(path)
    }

    /// `path` must have passed [`Self::check_place`], and so is an ordinary file or none.
    pub fn check_content(&self, path: &Path) -> Result<()> {
        let Ok(target) = fs::canonicalize(path) else { return Ok(()) };
        let size = fs::metadata(&target)?.len();
        for (origin, sources) in &self.projects {
            for source in sources.iter().filter(|source| source.bytes.len() as u64 == size) {
                ensure!(
                    !holds(&target, &source.bytes) || is_spare_copy(&target, source, origin),
                    "{} is the input {}, moved or copied, and inputs are never written; choose another name",
                    path.display(),
                    source.name
                );
            }
        }
        Ok(())
    }
}

pub fn stored_inputs(project: &Path) -> Result<(Origin, Vec<Source>)> {
    let connection = file::connect_to_known_project(project)?;
    Ok((contents::read_origin(&connection)?, file::read_sources(&connection)?))
}

/// An earlier export that changed nothing has an input's content too. It has another name, though,
/// and the input is still in its place.
fn is_spare_copy(target: &Path, source: &Source, origin: &Origin) -> bool {
    let mut originals = origin.paths.iter().filter(|path| holds(path, &source.bytes)).peekable();
    originals.peek().is_some() && originals.all(|path| path.file_name() != target.file_name())
}

fn holds(path: &Path, bytes: &[u8]) -> bool {
    let has_that_size = |file: fs::Metadata| file.is_file() && file.len() == bytes.len() as u64;
    fs::metadata(path).is_ok_and(has_that_size) && fs::read(path).is_ok_and(|own| own == bytes)
}
