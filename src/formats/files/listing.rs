//! Finds the data files among the paths and folders that a user names.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use rayon::prelude::*;

use super::brat_files;
use super::brat_files::Documents;
use super::clutter::{
    MAX_HIDDEN_DEPTH, SAMPLE_BYTES, is_clutter, is_hidden, is_system_folder, may_hold_labels,
    note_on_skipped,
};
use super::unlabelled::holds_no_labels;
use crate::formats::base::error::{ImportError, Result, Warning};
use crate::formats::base::file_names::file_name;
use crate::formats::base::limits::MAX_FILES;
use crate::formats::base::source::{Source, name_of, unreadable};

/// Stops a link that leads back to a folder above it.
const MAX_FOLDER_DEPTH: usize = 12;

/// Reads the files named, and the data files in and under the folders named, in order of name.
#[cfg(test)]
pub fn load(paths: &[PathBuf]) -> Result<Vec<Source>> {
    load_noting_skipped(paths, &mut Vec::new())
}

/// As [`load`]. It adds to `skipped` the files that were passed over though they may hold labels,
/// and the raw texts and metadata sheets that lie in the folders.
pub fn load_noting_skipped(paths: &[PathBuf], skipped: &mut Vec<String>) -> Result<Vec<Source>> {
    let mut listing = Listing { files: Vec::new(), skipped };
    let mut files_by_path = Vec::new();
    for path in paths {
        let (files_before, skipped_before) = (listing.files.len(), listing.skipped.len());
        if path.is_dir() {
            listing.add_folder(path, 0).map_err(|error| unreadable(path, &error))?;
        } else {
            listing.files.push(path.clone());
            let text = path.with_extension("txt");
            if brat_files::has_brat_extension(&name_of(path)) && text.is_file() {
                listing.files.push(text);
            }
        }
        if listing.files.len() == files_before {
            let empty = || Warning::in_file(&name_of(path), "the folder holds no data files");
            let cause = note_on_skipped(&listing.skipped[skipped_before..]).unwrap_or_else(empty);
            return Err(ImportError::Refused(cause));
        }
        files_by_path.push(files_before..listing.files.len());
    }
    // Gathered first, so that the error is that of the first bad file whichever thread is faster.
    let outcomes: Vec<_> = listing.files.par_iter().map(|path| Source::read(path)).collect();
    let (mut outcomes, mut sources) = (outcomes.into_iter(), Vec::new());
    for files in files_by_path {
        let own = outcomes.by_ref().take(files.len());
        sources.extend(without_unlabelled(own.try_collect()?, listing.skipped));
    }
    Ok(sources)
}

/// Takes the files of one path. If none has labels, all stay, so that a reader can say why.
fn without_unlabelled(files: Vec<Source>, skipped: &mut Vec<String>) -> Vec<Source> {
    // INCEpTION's own records say what each file of its export is.
    if files.iter().any(|file| file_name(&file.name).starts_with("exportedproject")) {
        return files;
    }
    let of_brat = Documents::among(&files);
    let (unlabelled, others): (Vec<_>, Vec<_>) = files.into_iter().partition(|file| {
        !of_brat.have_text_in(&file.name) && holds_no_labels(&file.name, &file.bytes)
    });
    if others.is_empty() {
        return unlabelled;
    }
    skipped.extend(unlabelled.into_iter().map(|file| file.name));
    others
}

struct Listing<'a> {
    files: Vec<PathBuf>,
    skipped: &'a mut Vec<String>,
}

impl Listing<'_> {
    fn add_folder(&mut self, folder: &Path, depth: usize) -> io::Result<()> {
        if depth > MAX_FOLDER_DEPTH {
            let cause = format!("folders nest more than {MAX_FOLDER_DEPTH} deep");
            return Err(io::Error::other(cause));
        }
        for path in sorted_entries(folder)? {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            if path.is_dir() && (is_hidden(&name) || is_system_folder(&name)) {
                self.skip(&path, 0);
            } else if path.is_dir() {
                self.add_folder(&path, depth + 1)?;
            } else if is_clutter(&name) {
                self.skip(&path, 0);
            } else if path.is_file() || !path.exists() {
                self.files.push(path);
            }
            if self.files.len() > MAX_FILES {
                return Err(io::Error::other(format!("it holds more than {MAX_FILES} files")));
            }
        }
        Ok(())
    }

    /// Nothing here is needed, so what cannot be read is no error.
    fn skip(&mut self, path: &Path, depth: usize) {
        let name = name_of(path);
        if path.is_file() {
            let mut start = Vec::new();
            let _ = File::open(path).and_then(|it| it.take(SAMPLE_BYTES).read_to_end(&mut start));
            if may_hold_labels(&name, &start) {
                self.skipped.push(name);
            }
        } else if depth < MAX_HIDDEN_DEPTH && !is_system_folder(file_name(&name)) {
            for entry in sorted_entries(path).unwrap_or_default() {
                self.skip(&entry, depth + 1);
            }
        }
    }
}

fn sorted_entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let entries: Vec<_> = fs::read_dir(folder)?.try_collect()?;
    Ok(entries.iter().map(fs::DirEntry::path).sorted().collect())
}
