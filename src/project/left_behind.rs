//! What Save As leaves in the data folder: a pointer to the new place, and at times the old file.
//!
//! Windows deletes no file that a program has open, and the window still has the old one open. So
//! the pointer alone decides where the project is, and deleting is only tidying up.

use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::store_thread::{StoreHandle, StoreRequest};

/// The extension of a pointer, which is otherwise named as the project was.
pub const MOVED: &str = "moved";

/// Leads from the project at `from`, which `store` has open, to its copy at `to`.
pub fn leave_behind(
    from: &Path,
    to: &Path,
    store: &StoreHandle,
    remove_while_open: fn(&Path) -> io::Result<()>,
) -> io::Result<()> {
    point(from, to)?;
    if remove_while_open(from).is_ok() {
        return Ok(());
    }
    let from = from.to_owned();
    store.send(StoreRequest::AfterClosing(Box::new(move || {
        if is_left_behind(&from) {
            // Another program may still have it open. It then stays, and is passed over.
            let _ = std::fs::remove_file(from);
        }
    })));
    Ok(())
}

pub fn point(from: &Path, to: &Path) -> io::Result<()> {
    std::fs::write(from.with_extension(MOVED), to.as_os_str().as_encoded_bytes())
}

/// The project that `pointer` leads to, if it is still there.
pub fn destination(pointer: &Path) -> Option<PathBuf> {
    let project = PathBuf::from(std::fs::read_to_string(pointer).ok()?);
    project.is_file().then_some(project)
}

/// Whether Save As has taken the project elsewhere. If the old file has been written since, it has
/// work that the copy lacks, and counts as a project of its own.
pub fn is_left_behind(project: &Path) -> bool {
    let pointer = project.with_extension(MOVED);
    match (written_at(&pointer), written_at(project)) {
        (Some(moved), Some(changed)) => moved >= changed && destination(&pointer).is_some(),
        _ => false,
    }
}

pub fn written_at(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|file| file.modified()).ok()
}
