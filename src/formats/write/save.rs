//! Writing a file so that it is either whole or as it was.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::bail;
use rustc_hash::FxHashSet;
use tempfile::{NamedTempFile, PersistError};

pub use super::temporary::Temporary;
use crate::formats::base::system_errors::{OfficeProgram, OperatingSystem};

pub const SQLITE_MAGIC: &[u8; 16] = b"SQLite format 3\0";

/// The system's error is kept apart from the message, since the log takes only the former.
#[derive(Debug, thiserror::Error)]
#[error("{} was not saved: {reason}", path.display())]
pub struct NotSaved {
    path: PathBuf,
    reason: String,
    pub kind: ErrorKind,
    pub code: Option<i32>,
}

/// Writes to a temporary file beside `path` and renames it, unless [`Protected::check`] objects.
pub fn save(path: &Path, bytes: &[u8], inputs: &[PathBuf]) -> anyhow::Result<()> {
    Protected::new(inputs).check(path)?;
    // Following a link replaces the file that the user means, and leaves the link.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let permissions = fs::metadata(&target).ok().map(|existing| existing.permissions());
    let not_saved = |error: &io::Error, reason| NotSaved {
        path: path.to_owned(),
        reason,
        kind: error.kind(),
        code: error.raw_os_error(),
    };
    let is_replacing = permissions.is_some();
    let file = write_beside(&target, bytes, permissions)
        .map_err(|error| not_saved(&error, explain(&error)))?;
    put_in_place(file, &target, NamedTempFile::persist).map_err(|error| {
        let in_use = if is_replacing {
            OperatingSystem::THIS
                .explain_in_use_on_replacing(&error, OfficeProgram::that_marked(&target))
        } else {
            None
        };
        not_saved(&error, in_use.unwrap_or_else(|| explain(&error))).into()
    })
}

/// Files and folders that were read, under whatever name.
pub struct Protected(FxHashSet<Identity>);

impl Protected {
    pub fn new(inputs: &[PathBuf]) -> Self {
        Self(inputs.iter().filter_map(|input| identity(input)).collect())
    }

    /// Refuses an input, a file in a folder among the inputs, a project and a read-only file.
    pub fn check(&self, path: &Path) -> anyhow::Result<()> {
        let shown = path.display();
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let Ok(existing) = fs::metadata(&target) else { return Ok(()) };
        if !existing.is_file() {
            let kind = if existing.is_dir() { "a folder" } else { "not an ordinary file" };
            bail!("{shown} is {kind}; name a file to write");
        }
        if target.ancestors().filter_map(identity).any(|own| self.0.contains(&own)) {
            bail!(
                "{shown} is one of the input files, which are never written; choose another name"
            );
        }
        if is_database(&target) {
            bail!("{shown} is a project, and would be lost; choose another name");
        }
        if existing.permissions().readonly() {
            bail!("{shown} was not saved: the file is read-only");
        }
        Ok(())
    }
}

fn write_beside(
    path: &Path,
    bytes: &[u8],
    permissions: Option<fs::Permissions>,
) -> io::Result<Temporary> {
    let file = temporary_beside(path)?;
    if let Some(permissions) = permissions {
        file.as_file().set_permissions(permissions)?;
    }
    file.as_file().write_all(bytes)?;
    Ok(file)
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn temporary_beside(path: &Path) -> io::Result<Temporary> {
    Temporary::in_folder(folder_of(path))
}

/// Syncs the file and has `rename` give it the name `path`.
pub fn put_in_place<'a>(
    temporary: Temporary,
    path: &'a Path,
    rename: fn(NamedTempFile, &'a Path) -> Result<File, PersistError>,
) -> io::Result<()> {
    sync(temporary.as_file())?;
    rename(temporary.file, path)?;
    // Not every system can sync a folder, and the file is in place either way.
    let _ = File::open(folder_of(path)).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Waits until the file is on the disk, if its drive can tell.
pub fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(error) if OperatingSystem::THIS.says_drive_cannot_sync(&error) => Ok(()),
        outcome => outcome,
    }
}

/// For [`put_in_place`], where no file may be replaced.
pub fn rename_to_free_name(file: NamedTempFile, path: &Path) -> Result<File, PersistError> {
    match file.persist_noclobber(path) {
        // Some USB sticks and network drives cannot check and rename in one step.
        Err(failure)
            if path.symlink_metadata().is_err_and(|it| it.kind() == ErrorKind::NotFound) =>
        {
            failure.file.persist(path)
        }
        outcome => outcome,
    }
}

fn explain(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => "its folder does not exist".into(),
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            "its folder is read-only".into()
        }
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "the disk is full".into(),
        _ => error.to_string(),
    }
}

pub fn is_database(path: &Path) -> bool {
    let mut start = [0; 16];
    File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *SQLITE_MAGIC
}

/// The same for every name of one file or folder.
#[cfg(unix)]
type Identity = (u64, u64);
#[cfg(not(unix))]
type Identity = PathBuf;

#[cfg(unix)]
fn identity(path: &Path) -> Option<Identity> {
    use std::os::unix::fs::MetadataExt;
    fs::metadata(path).ok().map(|it| (it.dev(), it.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<Identity> {
    fs::canonicalize(path).ok()
}
