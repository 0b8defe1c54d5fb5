//! Save As where an open file cannot be deleted, as on Windows.

use std::time::{Duration, SystemTime};

use super::super::left_behind::{MOVED, leave_behind};
use super::*;

/// Returns the old project, still open, and the path of the copy.
fn saved_without_deleting(folder: &Path, data: &DataFolder) -> (Project, PathBuf) {
    let mut project = open_from_files(data);
    decide(&mut project, up(), "PRT").unwrap();
    let target = folder.join("mine.adjudica");
    project.store().save_copy(&target).unwrap();
    let refuse = |_: &Path| Err(std::io::ErrorKind::PermissionDenied.into());
    leave_behind(project.path(), &target, project.store(), refuse).unwrap();
    (project, target)
}

fn close_and_wait(project: Project) {
    let (sender, closed) = std::sync::mpsc::channel();
    project.store().send(StoreRequest::AfterClosing(Box::new(move || sender.send(()).unwrap())));
    drop(project);
    closed.recv().unwrap();
}

#[test]
fn the_files_lead_to_the_copy_and_the_old_file_goes_once_it_is_closed() {
    let folder = TempDir::new().unwrap();
    let data = DataFolder(folder.path().join("data"));
    let (old, target) = saved_without_deleting(folder.path(), &data);
    let old_path = old.path().to_owned();
    assert!(old_path.exists() && is_left_behind(&old_path));
    assert_eq!(open_from_files(&data).path(), target);
    assert_eq!(data.latest_for(&files(&[("a.tsv", A), ("b.tsv", B)])), Some(target));
    close_and_wait(old);
    assert!(!old_path.exists());
}

#[test]
fn an_old_file_with_later_decisions_is_kept_and_found() {
    let folder = TempDir::new().unwrap();
    let data = DataFolder(folder.path().join("data"));
    let (mut old, _) = saved_without_deleting(folder.path(), &data);
    // A test is quicker than the clock of a file system.
    let pointer = fs::File::options().write(true).open(old.path().with_extension(MOVED)).unwrap();
    pointer.set_modified(SystemTime::now() - Duration::from_secs(60)).unwrap();
    decide(&mut old, red(), "ADJ").unwrap();
    close_and_wait(old);
    assert_eq!(decided(&open_from_files(&data), red()), "ADJ");
}

#[test]
fn the_old_file_serves_while_the_copy_is_away() {
    let folder = TempDir::new().unwrap();
    let data = DataFolder(folder.path().join("data"));
    let (_old, target) = saved_without_deleting(folder.path(), &data);
    fs::remove_file(target).unwrap();
    assert_eq!(decided(&open_from_files(&data), up()), "PRT");
}
