//! Writing a file so that it is either whole or as it was.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{anyhow, bail};
use tempfile::{NamedTempFile, PersistError};

pub const SQLITE_MAGIC: &[u8; 16] = b"SQLite format 3\0";

/// Writes to a temporary file beside `path` and renames it. Never replaces a project, one of
/// `inputs`, or a file in a folder among `inputs`.
pub fn save(path: &Path, bytes: &[u8], inputs: &[PathBuf]) -> anyhow::Result<()> {
    let shown = path.display();
    // Following a link replaces the file that the user means, and leaves the link.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(&target).ok();
    if let Some(existing) = &existing {
        if !existing.is_file() {
            let kind = if existing.is_dir() { "a folder" } else { "not an ordinary file" };
            bail!("{shown} is {kind}; name a file to write");
        }
        let is_input = |file: &Path| inputs.iter().any(|input| is_same_file(input, file));
        if target.ancestors().any(is_input) {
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
    }
    replace(&target, bytes, existing.map(|it| it.permissions()))
        .map_err(|error| anyhow!("{shown} was not saved: {}", explain(&error)))
}

fn replace(path: &Path, bytes: &[u8], permissions: Option<fs::Permissions>) -> io::Result<()> {
    let mut file = temporary_beside(path)?;
    if let Some(permissions) = permissions {
        file.as_file().set_permissions(permissions)?;
    }
    file.as_file_mut().write_all(bytes)?;
    put_in_place(file, path, NamedTempFile::persist)
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Created as any new file is, and not for its owner alone as temporary files are.
pub fn temporary_beside(path: &Path) -> io::Result<NamedTempFile> {
    (tempfile::Builder::new().prefix(".adjudica-").suffix(".tmp"))
        .make_in(folder_of(path), |path| File::create_new(path))
}

/// Syncs `file` and has `rename` give it the name `path`.
pub fn put_in_place<'a>(
    file: NamedTempFile,
    path: &'a Path,
    rename: fn(NamedTempFile, &'a Path) -> Result<File, PersistError>,
) -> io::Result<()> {
    file.as_file().sync_all()?;
    rename(file, path)?;
    // Not every system can sync a folder, and the file is in place either way.
    let _ = File::open(folder_of(path)).and_then(|folder| folder.sync_all());
    Ok(())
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

#[cfg(unix)]
fn is_same_file(a: &Path, b: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |path| fs::metadata(path).ok().map(|it| (it.dev(), it.ino()));
    identity(a).is_some_and(|a| Some(a) == identity(b))
}

#[cfg(not(unix))]
fn is_same_file(a: &Path, b: &Path) -> bool {
    fs::canonicalize(a).is_ok_and(|a| fs::canonicalize(b).is_ok_and(|b| a == b))
}
