//! Where new files go among those that a project has stored.

use std::collections::VecDeque;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use crate::formats::Source;
use crate::words::listed;

pub struct Placement {
    /// For each new file, the stored one whose place it takes, and the name that it is stored under.
    /// Annotators and documents are named after files, so a replaced file's name stays.
    pub places: Vec<(Option<usize>, String)>,
    /// Ascending.
    pub removed: Vec<usize>,
    /// What happens to each file, in sentences.
    pub summary: Vec<String>,
}

impl Placement {
    /// A new file replaces its namesake, or else the next of `retired`, or else is added.
    pub fn of(stored: &[String], new: &[Source], retired: &[String]) -> Result<Self> {
        let shared_folder = stored.first().map(|name| folder(name));
        let shared_folder =
            shared_folder.filter(|&own| stored.iter().all(|name| folder(name) == own));
        // With a folder for each annotator, a file name alone says which document, not whose.
        let namesake = |source: &Source| {
            let has_folder = folder(&source.name) != Path::new("");
            ending_like(
                stored,
                &source.name,
                if shared_folder.is_none() && has_folder { 2 } else { 1 },
            )
        };
        let namesakes: Vec<_> = new.iter().map(namesake).collect::<Result<_>>()?;
        let mut leaving = VecDeque::new();
        for name in retired {
            let at = ending_like(stored, name, 1)?;
            let at =
                at.with_context(|| format!("it has no file {name}, only {}", listed(stored)))?;
            if !namesakes.contains(&Some(at)) && !leaving.contains(&at) {
                leaving.push_back(at);
            }
        }
        let mut placement = Self { places: Vec::new(), removed: Vec::new(), summary: Vec::new() };
        for (Source { name, .. }, namesake) in new.iter().zip(namesakes) {
            let (place, line) = match namesake.or_else(|| leaving.pop_front()) {
                Some(at) => {
                    let is_free = placement.places.iter().all(|place| place.0 != Some(at));
                    ensure!(is_free, "{name} and another file would both replace {}", stored[at]);
                    (
                        (Some(at), stored[at].clone()),
                        format!("{name} replaces the stored {}.", stored[at]),
                    )
                }
                None => ((None, beside(shared_folder, name)), format!("{name} is added.")),
            };
            placement.places.push(place);
            placement.summary.push(line);
        }
        placement.removed = leaving.into();
        placement.removed.sort_unstable();
        placement
            .summary
            .extend(placement.removed.iter().map(|&at| format!("{} is removed.", stored[at])));
        Ok(placement)
    }
}

fn folder(name: &str) -> &Path {
    Path::new(name).parent().unwrap_or(Path::new(""))
}

/// A file that joins one folder of files is read as if it lay in that folder.
fn beside(shared_folder: Option<&Path>, name: &str) -> String {
    let moved =
        shared_folder.zip(Path::new(name).file_name()).map(|(folder, name)| folder.join(name));
    moved.map_or_else(|| name.to_owned(), |path| path.to_string_lossy().replace('\\', "/"))
}

/// The stored name that has the longest ending in common with `name`, of at least `parts` parts.
fn ending_like(stored: &[String], name: &str, parts: usize) -> Result<Option<usize>> {
    let shared_ending = |other: &String| {
        let (a, b) = (Path::new(name).iter().rev(), Path::new(other).iter().rev());
        a.zip(b).take_while(|(a, b)| a == b).count()
    };
    let longest = stored.iter().map(shared_ending).max().unwrap_or(0);
    let best: Vec<_> =
        (0..stored.len()).filter(|&at| shared_ending(&stored[at]) == longest).collect();
    match best[..] {
        _ if longest < parts => Ok(None),
        [only] => Ok(Some(only)),
        _ => bail!(
            "{name} could be any of {}: give it with its annotator's folder",
            listed(best.iter().map(|&at| &stored[at]))
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names_stored(stored: &str, new: &str, retired: &str) -> Result<String> {
        let list = |names: &str| names.split_whitespace().map(str::to_owned).collect::<Vec<_>>();
        let new: Vec<_> = list(new).into_iter().map(|name| Source::new(name, "")).collect();
        let places = Placement::of(&list(stored), &new, &list(retired))?.places;
        Ok(listed(
            places
                .iter()
                .map(|(at, name)| format!("{}{name}", if at.is_some() { "=" } else { "+" })),
        ))
    }

    #[test]
    fn a_file_replaces_only_its_own_annotators_version() {
        let folders = "f/anna/d1 f/anna/d2 f/ben/d1";
        for (stored, new, retired, expected) in [
            (folders, "f/ben/d2 carl/d2", "", "+f/ben/d2, +carl/d2"),
            (folders, "mail/ben/d1", "", "=f/ben/d1"),
            ("anna ben", "ben2 anna2", "ben anna", "=ben, =anna"),
            ("f/d1-anna f/d1-ben", "mail/d1-ben d2-ben", "", "=f/d1-ben, +f/d2-ben"),
        ] {
            assert_eq!(names_stored(stored, new, retired).unwrap(), expected);
        }
        assert!(names_stored(folders, "d1", "").is_err());
        assert!(names_stored("anna ben", "x/ben y/ben", "").is_err());
    }
}
