//! Temporary files, which a later run clears away if their program was killed.
//!
//! Beside each lies a claim: a small file that its program keeps locked. The system drops the lock
//! however the program ends. The temporary file itself cannot carry it, since SQLite locks that too.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex};

use tempfile::{NamedTempFile, TempPath};

const PREFIX: &str = ".adjudica-";
const CLAIM_SUFFIX: &str = ".lock";
const EXTENSION: &str = "tmp";
const EXTENSION_OF_JOURNAL: &str = "tmp-journal";

/// It tells a claim from a user's file. A lock does not reach the other computers that share a
/// synced folder, so each clears away only its own.
static TEXT_OF_CLAIM: LazyLock<String> = LazyLock::new(|| {
    let name = fs::read_to_string("/proc/sys/kernel/hostname").ok();
    let computer = (name.or(std::env::var("COMPUTERNAME").ok()), dirs::home_dir());
    let mark = crc32fast::hash(format!("{computer:?}").as_bytes());
    format!("Adjudica is writing the .{EXTENSION} file of this name on computer {mark}.\n")
});

/// Dropping it deletes the file, and then the claim.
pub struct Temporary {
    pub(super) file: NamedTempFile,
    _claim: NamedTempFile,
}

impl Temporary {
    /// Created as any new file is, and not for its owner alone as temporary files are.
    pub fn in_folder(folder: &Path) -> io::Result<Self> {
        // An export may put thousands of files into one folder, which is searched only once.
        static SEARCHED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
        if SEARCHED.lock().is_ok_and(|mut searched| searched.insert(folder.to_owned())) {
            clear_leftovers(folder);
        }
        let mut claim = (tempfile::Builder::new().prefix(PREFIX).suffix(CLAIM_SUFFIX))
            .make_in(folder, |path| File::create_new(path))?;
        let path = claim.path().with_extension(EXTENSION);
        let file =
            NamedTempFile::from_parts(File::create_new(&path)?, TempPath::try_from_path(path)?);
        // On a drive without locks the claim stays empty, and is never taken for a leftover.
        if claim.as_file().try_lock().is_ok() {
            claim.as_file_mut().write_all(TEXT_OF_CLAIM.as_bytes())?;
        }
        Ok(Self { file, _claim: claim })
    }

    pub fn path(&self) -> &Path {
        self.file.path()
    }

    pub fn as_file(&self) -> &File {
        self.file.as_file()
    }
}

/// This is only tidying up, so what cannot be read or deleted stays.
fn clear_leftovers(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let is_named_so = |name: &str| name.starts_with(PREFIX) && name.ends_with(CLAIM_SUFFIX);
        if entry.file_name().to_str().is_some_and(is_named_so)
            && entry.file_type().is_ok_and(|kind| kind.is_file())
        {
            let _ = clear_if_abandoned(&entry.path());
        }
    }
}

fn clear_if_abandoned(path: &Path) -> io::Result<()> {
    let (mut claim, mut text) = (File::open(path)?, String::new());
    // An empty claim may be about to be locked by its program, which must not find it taken.
    if claim.metadata()?.len() != TEXT_OF_CLAIM.len() as u64 {
        return Ok(());
    }
    claim.try_lock_shared()?;
    claim.read_to_string(&mut text)?;
    if text != *TEXT_OF_CLAIM {
        return Ok(());
    }
    drop(claim);
    for extension in [EXTENSION, EXTENSION_OF_JOURNAL] {
        match fs::remove_file(path.with_extension(extension)) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            _ => {}
        }
    }
    fs::remove_file(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names_in(folder: &Path) -> BTreeSet<PathBuf> {
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into()).collect()
    }

    #[test]
    fn the_next_file_in_a_folder_clears_away_what_a_killed_program_left() {
        let (elsewhere, folder) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
        let temporary = Temporary::in_folder(elsewhere.path()).unwrap();
        fs::write(temporary.path().with_extension(EXTENSION_OF_JOURNAL), "pages").unwrap();
        // A killed program leaves its files as they were, and no lock.
        for name in names_in(elsewhere.path()) {
            fs::copy(elsewhere.path().join(&name), folder.path().join(&name)).unwrap();
        }
        assert_eq!(names_in(folder.path()).len(), 3);
        drop(Temporary::in_folder(folder.path()).unwrap());
        assert_eq!(names_in(folder.path()), BTreeSet::new());
    }

    #[test]
    fn the_files_of_a_running_program_of_another_computer_and_of_the_user_stay() {
        let folder = tempfile::tempdir().unwrap();
        let _running = Temporary::in_folder(folder.path()).unwrap();
        let of_another_computer = TEXT_OF_CLAIM.replace(|it: char| it.is_ascii_digit(), "x");
        for (name, text) in [
            (".adjudica-backup.tmp", "mine"),
            (".adjudica-notes1.tmp", "mine"),
            (".adjudica-notes1.lock", ""),
            (".adjudica-a1B2c3.tmp", "half an export"),
            (".adjudica-a1B2c3.lock", &of_another_computer),
            ("copy.tmp", "mine"),
            ("copy.lock", &TEXT_OF_CLAIM),
        ] {
            fs::write(folder.path().join(name), text).unwrap();
        }
        let before = names_in(folder.path());
        clear_leftovers(folder.path());
        assert_eq!((before.len(), names_in(folder.path())), (9, before));
    }
}
