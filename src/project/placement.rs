//! Where new files go among those that a project has stored.

use std::collections::VecDeque;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::formats::{ImportOptions, Source};
use crate::words::{count, listed};

/// Beyond this many files with the same fate, the summary gives the first and their number.
const MOST_FILES_NAMED: usize = 4;

pub struct Placement {
    /// For each new file, the stored one whose place it takes, and the name that it is stored under.
    /// Annotators and documents are named after files, so a replaced file's name stays.
    pub places: Vec<(Option<usize>, String)>,
    /// Ascending.
    pub removed: Vec<usize>,
    /// What happens to the files, in sentences.
    pub summary: Vec<String>,
}

/// What names alone do not say.
#[derive(Default)]
pub struct Hints {
    /// They say which files are a pre-annotation, which never trades places with anyone's work.
    pub options: ImportOptions,
    /// For a new file that is a later export of a stored one, that one. Both are by their places.
    pub superseded: FxHashMap<usize, usize>,
}

impl Placement {
    /// A new file replaces its namesake or its earlier export, or else the next of `retired`, or
    /// else is added.
    pub fn of(
        stored: &[String],
        new: &[Source],
        retired: &[String],
        hints: &Hints,
    ) -> Result<Self> {
        let mut targets = targets(stored, new, hints)?;
        let mut taken = FxHashSet::default();
        for (source, (place, name)) in new.iter().zip(&targets) {
            let is_free = place.is_none_or(|at| taken.insert(at));
            ensure!(is_free, "{} and another file would both replace {name}", source.name);
        }
        let endings = Endings::of(stored, |_| true);
        let mut leaving = VecDeque::new();
        for name in retired {
            let at = endings.most_like(name, 1)?;
            let at =
                at.with_context(|| format!("it has no file {name}, only {}", listed(stored)))?;
            if taken.insert(at) {
                leaving.push_back(at);
            }
        }
        let is_work = |name: &str| !hints.options.is_pre_annotation(name);
        for target in targets.iter_mut().filter(|it| it.0.is_none() && is_work(&it.1)) {
            if let Some(at) = leaving.pop_front() {
                *target = (Some(at), stored[at].clone());
            }
        }
        let removed = leaving.into_iter().sorted().collect_vec();
        let summary = summary(stored, new, &targets, &removed);
        Ok(Self { places: targets, removed, summary })
    }
}

/// As [`Placement::places`], before any retired file gives up its place.
fn targets(
    stored: &[String],
    new: &[Source],
    hints: &Hints,
) -> Result<Vec<(Option<usize>, String)>> {
    let is_work = |name: &str| !hints.options.is_pre_annotation(name);
    let work = Endings::of(stored, is_work);
    let pre_annotation = Endings::of(stored, |name| !is_work(name));
    let mut folders = stored.iter().filter(|name| is_work(name)).map(|name| folder(name));
    let shared_folder = folders.all_equal_value().ok();

    let mut places = Vec::new();
    let mut moved_folders = FxHashMap::default();
    for (nth, Source { name, .. }) in new.iter().enumerate() {
        // With a folder for each annotator, a file name alone says which document, not whose.
        let needs_folder = shared_folder.is_none() && folder(name) != Path::new("");
        let namesake = match is_work(name) {
            true => work.most_like(name, if needs_folder { 2 } else { 1 })?,
            false => pre_annotation.most_like(name, 1)?,
        };
        if let Some(at) = namesake {
            let (from, to) = differing_starts(name, &stored[at]);
            moved_folders.entry(from).or_insert(to);
        }
        places.push(namesake.or(hints.superseded.get(&nth).copied()));
    }

    let by_name: FxHashMap<&str, usize> = stored.iter().map(String::as_str).zip(0..).collect();
    let target = |(Source { name, .. }, place): (&Source, Option<usize>)| match place {
        Some(at) => (place, stored[at].clone()),
        None if !is_work(name) => (None, name.clone()),
        None => {
            let name = name_among_stored(name, shared_folder, &moved_folders);
            (by_name.get(name.as_str()).copied(), name)
        }
    };
    Ok(new.iter().zip(places).map(target).collect())
}

fn folder(name: &str) -> &Path {
    Path::new(name).parent().unwrap_or(Path::new(""))
}

/// The two paths without the ending that they share.
fn differing_starts<'a>(a: &'a str, b: &'a str) -> (&'a Path, &'a Path) {
    let (mut a, mut b) = (Path::new(a), Path::new(b));
    while a.file_name() == b.file_name()
        && let (Some(above_a), Some(above_b)) = (a.parent(), b.parent())
    {
        (a, b) = (above_a, above_b);
    }
    (a, b)
}

/// A file that joins one folder of files is read as if it lay in that folder. So is one that comes
/// in a later copy of a stored folder, which `moved_folders` leads from.
fn name_among_stored(
    name: &str,
    shared_folder: Option<&Path>,
    moved_folders: &FxHashMap<&Path, &Path>,
) -> String {
    let path = Path::new(name);
    let moved = |from: &Path| -> Option<PathBuf> {
        Some(moved_folders.get(from)?.join(path.strip_prefix(from).ok()?))
    };
    let path = match (shared_folder, path.file_name()) {
        (Some(folder), Some(file_name)) => Some(folder.join(file_name)),
        _ => path.ancestors().filter(|it| *it != Path::new("")).find_map(moved),
    };
    path.map_or_else(|| name.to_owned(), |path| path.to_string_lossy().replace('\\', "/"))
}

fn summary(
    stored: &[String],
    new: &[Source],
    places: &[(Option<usize>, String)],
    removed: &[usize],
) -> Vec<String> {
    let (mut replaced, mut added) = (Vec::new(), Vec::new());
    for (Source { name, .. }, (place, stored_name)) in new.iter().zip(places) {
        match place {
            Some(_) => replaced.push(format!("{name} replaces the stored {stored_name}")),
            None => added.push(format!("{name} is added")),
        }
    }
    let removed = removed.iter().map(|&at| format!("{} is removed", stored[at])).collect();
    let sentences = |lines: Vec<String>| match &lines[..] {
        [first, rest @ ..] if lines.len() > MOST_FILES_NAMED => {
            vec![format!("{first}, and likewise {}.", count(rest.len(), "more file"))]
        }
        _ => lines.into_iter().map(|line| line + ".").collect(),
    };
    [replaced, added, removed].into_iter().flat_map(sentences).collect()
}

/// Stored files, by each ending of their paths. An ending has its last part first.
struct Endings<'a> {
    stored: &'a [String],
    files: FxHashMap<Vec<&'a OsStr>, Vec<usize>>,
}

impl<'a> Endings<'a> {
    fn of(stored: &'a [String], is_included: impl Fn(&str) -> bool) -> Self {
        let mut files = FxHashMap::<_, Vec<usize>>::default();
        for (at, name) in stored.iter().enumerate().filter(|(_, name)| is_included(name)) {
            let parts: Vec<&OsStr> = Path::new(name).iter().rev().collect();
            for length in 1..=parts.len() {
                files.entry(parts[..length].to_vec()).or_default().push(at);
            }
        }
        Self { stored, files }
    }

    /// The file that has the longest ending in common with `name`, of at least `min_parts` parts.
    fn most_like(&self, name: &str, min_parts: usize) -> Result<Option<usize>> {
        let parts: Vec<&OsStr> = Path::new(name).iter().rev().collect();
        let mut lengths = (min_parts..=parts.len()).rev();
        match lengths.find_map(|length| self.files.get(&parts[..length])).map(Vec::as_slice) {
            None => Ok(None),
            Some(&[only]) => Ok(Some(only)),
            Some(several) => bail!(
                "{name} could be any of {}: give it with its annotator's folder",
                listed(several.iter().map(|&at| &self.stored[at]))
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names_stored(stored: &str, new: &str, retired: &str) -> Result<String> {
        let list = |names: &str| names.split_whitespace().map(str::to_owned).collect::<Vec<_>>();
        let new: Vec<_> = list(new).into_iter().map(|name| Source::new(name, "")).collect();
        let places = Placement::of(&list(stored), &new, &list(retired), &Hints::default())?.places;
        let sign = |at: Option<usize>| if at.is_some() { "=" } else { "+" };
        Ok(listed(places.into_iter().map(|(at, name)| format!("{}{name}", sign(at)))))
    }

    #[test]
    fn a_file_replaces_only_its_own_annotators_version() {
        let folders = "f/anna/d1 f/anna/d2 f/ben/d1";
        for (stored, new, retired, expected) in [
            (folders, "f/ben/d2 carl/d2", "", "+f/ben/d2, +carl/d2"),
            (folders, "mail/ben/d1", "", "=f/ben/d1"),
            (folders, "g/ben/d1 g/ben/d2", "", "=f/ben/d1, +f/ben/d2"),
            ("anna ben", "ben2 anna2", "ben anna", "=ben, =anna"),
            ("f/d1-anna f/d1-ben", "mail/d1-ben d2-ben", "", "=f/d1-ben, +f/d2-ben"),
        ] {
            assert_eq!(names_stored(stored, new, retired).unwrap(), expected);
        }
        assert!(names_stored(folders, "d1", "").is_err());
        assert!(names_stored("anna ben", "x/ben y/ben", "").is_err());
    }
}
